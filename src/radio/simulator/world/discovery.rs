//! What makes a phone findable: power, address, advertising and scanning.

use rand::RngExt;

use super::adapter::{ADVERTISING_INTERVAL, Scan};
use super::dialling::Parting;
use super::{Task, World};
use crate::bluetooth::{RadioError, RadioEvents};
use crate::radio::simulator::faults::{FAST_ADDRESS_LIFE, OFF_FOR, next_strike};
use crate::radio::simulator::floor::{reception, rssi};
use crate::radio::simulator::{MILLISECOND, Micros, Record, SECOND};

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

const ADVERTISING_JITTER: Micros = 10 * MILLISECOND;
/// A packet on each of three channels, and listening after each.
const ADVERTISING_TIME: Micros = 1_500;
const THROTTLE_STARTS: usize = 5;
const THROTTLE_PERIOD: Micros = 30 * SECOND;
/// Android slows a scan that has run for this long.
const LONG_SCAN: Micros = 600 * SECOND;
const LONG_SCAN_DUTY: f64 = 0.1;
