//! One phone's adapter: power, address, advertising and scanning.

use std::collections::VecDeque;

use rand::RngExt;

use super::dialling::{Parting, Slot};
use super::{Task, World};
use crate::bluetooth::{RadioError, RadioEvents};
use crate::radio::simulator::faults::{FAST_ADDRESS_LIFE, OFF_FOR, Rates, next_strike};
use crate::radio::simulator::floor::{reception, rssi};
use crate::radio::simulator::{Dice, MILLISECOND, Micros, Record, SECOND};

#[derive(Default)]
pub(super) struct Adapter {
    pub(super) events: Option<RadioEvents>,
    pub(super) address: String,
    pub(super) slots: Vec<Slot>,
    /// The phones that are dialling the present address, each with its link.
    pub(super) callers: VecDeque<(usize, u64)>,
    pub(super) can_hang_up: bool,
    pub(super) hides_as_peripheral: bool,
    /// The radio does one thing at a time, and is taken until then.
    pub(super) free_at: Micros,
    /// How long it has been taken since the last beat.
    taken: Micros,
    /// The share of the last advertising interval in which it was free.
    idle: f64,
    on: bool,
    pub(super) toggles_at: Micros,
    rotates_fast: bool,
    rotates_at: Micros,
    can_advertise: bool,
    advertising: bool,
    scan: Scan,
    scan_starts: VecDeque<Micros>,
}

impl Adapter {
    pub(super) fn new(now: Micros, rates: &Rates, dice: &mut Dice) -> Self {
        Self {
            can_hang_up: !dice.random_bool(rates.phone_cannot_hang_up),
            on: true,
            toggles_at: next_strike(rates.toggle_every, now, dice),
            rotates_fast: dice.random_bool(rates.phone_rotates_fast),
            // No draw without the fault, so that it leaves a seed's other runs as they are.
            hides_as_peripheral: rates.phone_hides_as_peripheral > 0.0
                && dice.random_bool(rates.phone_hides_as_peripheral),
            can_advertise: true,
            ..Self::default()
        }
    }

    pub(super) fn check_on(&self) -> Result<(), RadioError> {
        self.on.then_some(()).ok_or(RadioError::Off)
    }

    pub(super) fn has_free_slot(&self) -> bool {
        self.slots.len() < MAX_LINKS
    }

    pub(super) fn occupy(&mut self, from: Micros, length: Micros) {
        self.free_at = self.free_at.max(from) + length;
        self.taken += length;
    }

    /// A controller with no link to spare stops its connectable advertisement.
    fn is_advertising(&self) -> bool {
        let is_hidden = self.hides_as_peripheral && self.slots.iter().any(|slot| slot.answered);
        self.advertising && self.has_free_slot() && !is_hidden
    }

    fn report_state(&self) {
        match &self.events {
            Some(events) if self.on => events.available(self.can_advertise),
            Some(events) => events.unavailable(RadioError::Off),
            None => {}
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Scan {
    #[default]
    Stopped,
    Since(Micros),
    /// Android refused the start, and did not say so.
    Throttled,
}

impl World {
    pub(crate) fn open(&mut self, phone: usize, events: RadioEvents) {
        self.adapters[phone].events = Some(events);
        self.adapters[phone].report_state();
    }

    pub(crate) fn close(&mut self, phone: usize) {
        self.adapters[phone].events = None;
        self.fall_quiet(phone, Parting::Announced);
    }

    pub(crate) fn switch(&mut self, phone: usize, on: bool) {
        let adapter = &mut self.adapters[phone];
        let mean = self.rates.toggle_every.filter(|_| on);
        adapter.toggles_at = next_strike(mean, self.now, &mut self.dice);
        if std::mem::replace(&mut adapter.on, on) == on {
            return;
        }
        adapter.report_state();
        self.record(|at| Record::Switched { at, phone, on });
        if on {
            self.rotate_address(phone);
        } else {
            self.fall_quiet(phone, Parting::Silent);
        }
    }

    pub(crate) fn set_can_advertise(&mut self, phone: usize, can_advertise: bool) {
        let adapter = &mut self.adapters[phone];
        adapter.can_advertise = can_advertise;
        adapter.advertising &= can_advertise;
        adapter.report_state();
    }

    pub(crate) fn set_advertising(&mut self, phone: usize, on: bool) -> Result<(), RadioError> {
        let adapter = &mut self.adapters[phone];
        if on {
            adapter.check_on()?;
            adapter
                .can_advertise
                .then_some(())
                .ok_or(RadioError::Unsupported)?;
        }
        adapter.advertising = on;
        Ok(())
    }

    pub(crate) fn set_scanning(&mut self, phone: usize, on: bool) -> Result<(), RadioError> {
        let adapter = &mut self.adapters[phone];
        if !on {
            adapter.scan = Scan::Stopped;
        } else if adapter.scan == Scan::Stopped {
            adapter.check_on()?;
            adapter
                .scan_starts
                .retain(|start| self.now - start < THROTTLE_PERIOD);
            adapter.scan = Scan::Throttled;
            if adapter.scan_starts.len() < THROTTLE_STARTS {
                adapter.scan_starts.push_back(self.now);
                adapter.scan = Scan::Since(self.now);
            }
        }
        Ok(())
    }

    /// All that a phone does once in an advertising interval.
    pub(super) fn beat(&mut self, phone: usize) {
        let delay = self.dice.random_range(0..ADVERTISING_JITTER);
        self.plan(
            self.now + ADVERTISING_INTERVAL + delay,
            Task::Beat { phone },
        );
        self.step(phone);

        let adapter = &mut self.adapters[phone];
        let taken = std::mem::take(&mut adapter.taken) as f64 / ADVERTISING_INTERVAL as f64;
        adapter.idle = (1.0 - taken).max(0.0);
        if self.now >= adapter.toggles_at {
            self.toggle(phone);
        }
        if self.now >= self.adapters[phone].rotates_at {
            self.rotate_address(phone);
        }
        if self.adapters[phone].is_advertising() {
            self.adapters[phone].occupy(self.now, ADVERTISING_TIME);
            self.answer(phone);
        }
        self.listen(phone);
    }

    pub(super) fn rotate_address(&mut self, phone: usize) {
        let address = loop {
            let bytes: [u8; 6] = self.dice.random();
            let address = bytes.map(|byte| format!("{byte:02X}")).join(":");
            if !self.owners.contains_key(&address) {
                break address;
            }
        };
        self.owners.insert(address.clone(), phone);
        let adapter = &mut self.adapters[phone];
        adapter.address = address;
        adapter.callers.clear();
        let life = self.dice.random_range(self.rates.address_life.clone());
        adapter.rotates_at = self.now
            + if adapter.rotates_fast {
                FAST_ADDRESS_LIFE
            } else {
                life
            };
    }

    fn toggle(&mut self, phone: usize) {
        let on = !self.adapters[phone].on;
        self.switch(phone, on);
        if !on {
            self.adapters[phone].toggles_at = self.now + self.dice.random_range(OFF_FOR);
        }
    }

    fn fall_quiet(&mut self, phone: usize, parting: Parting) {
        let adapter = &mut self.adapters[phone];
        adapter.advertising = false;
        adapter.scan = Scan::Stopped;
        for slot in std::mem::take(&mut adapter.slots) {
            self.part(slot.link, parting);
        }
    }

    /// Reports this interval's advertisements. Links come first on both radios, so an
    /// advertisement is heard only in the time that they leave.
    fn listen(&mut self, phone: usize) {
        let listener = &self.adapters[phone];
        let (Scan::Since(start), Some(events)) = (listener.scan, &listener.events) else {
            return;
        };
        let age = self.now - start;
        let duty = match age {
            ..ADVERTISING_INTERVAL => age as f64 / ADVERTISING_INTERVAL as f64,
            ADVERTISING_INTERVAL..LONG_SCAN => 1.0,
            LONG_SCAN.. => LONG_SCAN_DUTY,
        };
        for (other, metres) in self.floor.neighbours(phone) {
            let speaker = &self.adapters[other];
            let chance = duty * listener.idle * speaker.idle * reception(metres);
            if speaker.is_advertising() && self.dice.random_bool(chance) {
                events.discovered(&speaker.address, Some(rssi(metres, &mut self.dice)));
            }
        }
    }
}

/// Android's balanced mode.
pub(super) const ADVERTISING_INTERVAL: Micros = 250 * MILLISECOND;
const ADVERTISING_JITTER: Micros = 10 * MILLISECOND;
/// A packet on each of three channels, and listening after each.
const ADVERTISING_TIME: Micros = 1_500;
/// Android 13 and 14. Dials count too.
const MAX_LINKS: usize = 7;
const THROTTLE_STARTS: usize = 5;
const THROTTLE_PERIOD: Micros = 30 * SECOND;
/// Android slows a scan that has run for this long.
const LONG_SCAN: Micros = 600 * SECOND;
const LONG_SCAN_DUTY: f64 = 0.1;
