//! What makes a phone findable: power, address, advertising and scanning.

use rand::RngExt;

use super::adapter::{BEAT, Scan};
use super::connection::Parting;
use super::{Task, World};
use crate::bluetooth::{Power, RadioError, RadioEvents};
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

    /// Android needs a new advertising set for a new interval, and that has a new address.
    pub(crate) fn set_power(&mut self, phone: usize, power: Power) {
        let adapter = &mut self.adapters[phone];
        let interval = adapter.advertising_interval();
        adapter.power = power;
        if adapter.advertising && adapter.advertising_interval() != interval {
            self.rotate_address(phone);
        }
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

    /// All that a phone does once in a beat.
    pub(super) fn beat(&mut self, phone: usize) {
        let delay = self.dice.random_range(0..ADVERTISING_JITTER);
        self.plan(self.now + BEAT + delay, Task::Beat { phone });
        self.step(phone);

        let adapter = &mut self.adapters[phone];
        let taken = std::mem::take(&mut adapter.taken) as f64 / BEAT as f64;
        adapter.idle = (1.0 - taken).max(0.0);
        if self.now >= adapter.toggles_at {
            self.toggle(phone);
        }
        if self.now >= self.adapters[phone].rotates_at {
            self.rotate_address(phone);
        }
        let adapter = &mut self.adapters[phone];
        let (is_ideal, is_advertising) = (adapter.stack.is_ideal(), adapter.is_advertising());
        if is_advertising {
            let length = ADVERTISING_TIME as f64 * adapter.advertisements_per_beat();
            adapter.occupy(self.now, length as Micros);
        }
        if !is_ideal {
            self.review_collisions(phone);
        } else if is_advertising {
            self.answer_oldest(phone);
        }
        self.listen(phone);
    }

    pub(super) fn rotate_address(&mut self, phone: usize) {
        let address = self.new_address(phone);
        let dialling_address = match self.adapters[phone].stack.is_ideal() {
            true => address.clone(),
            false => self.new_address(phone),
        };
        let adapter = &mut self.adapters[phone];
        (adapter.address, adapter.dialling_address) = (address, dialling_address);
        adapter.callers.clear();
        let life = self.dice.random_range(self.rates.address_life.clone());
        adapter.rotates_at = self.now
            + if adapter.rotates_fast {
                FAST_ADDRESS_LIFE
            } else {
                life
            };
    }

    fn new_address(&mut self, phone: usize) -> String {
        loop {
            let bytes: [u8; 6] = self.dice.random();
            let address = bytes.map(|byte| format!("{byte:02X}")).join(":");
            if !self.owners.contains_key(&address) {
                self.owners.insert(address.clone(), phone);
                return address;
            }
        }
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

    /// Reports this beat's advertisements, one for each phone at most. Links come first on both radios, so an
    /// advertisement is heard only in the time that they leave.
    fn listen(&mut self, phone: usize) {
        let listener = &self.adapters[phone];
        let (Scan::Since(start), Some(events)) = (listener.scan, &listener.events) else {
            return;
        };
        let age = self.now - start;
        let duty = match age {
            ..BEAT => age as f64 / BEAT as f64,
            BEAT..LONG_SCAN => 1.0,
            LONG_SCAN.. => LONG_SCAN_DUTY,
        };
        for (other, metres) in self.floor.neighbours(phone) {
            let speaker = &self.adapters[other];
            let each = duty
                * listener.idle
                * speaker.idle
                * reception(metres)
                * listener.clearness.advertisements;
            let chance = match speaker.advertisements_per_beat() {
                count @ ..=1.0 => each * count,
                count => 1.0 - (1.0 - each).powf(count),
            };
            if speaker.is_advertising() && self.dice.random_bool(chance) {
                let rssi = Some(rssi(metres, &mut self.dice));
                events.sighted(&speaker.address, rssi, speaker.stack.advertiser());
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
