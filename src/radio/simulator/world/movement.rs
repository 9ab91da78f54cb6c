//! Moving the phones.

use std::time::Duration;

use rand::SeedableRng;

use super::World;
use crate::radio::simulator::floor::{Leg, Point, Wanderer};
use crate::radio::simulator::{Dice, Record};

impl World {
    pub(crate) fn position(&self, phone: usize) -> Point {
        self.walkers[phone].leg.position(self.now)
    }

    pub(crate) fn go(&mut self, phone: usize, to: Point, pace: f64) {
        self.walkers[phone].wanderer = None;
        self.set_off(phone, Leg::new(self.position(phone), to, self.now, pace));
    }

    pub(crate) fn wander(&mut self, phone: usize, room: Point) {
        let mut wanderer = Wanderer::new(room, self.now, Dice::from_rng(&mut self.seeds));
        self.go(phone, wanderer.anywhere(), f64::INFINITY);
        self.walkers[phone].wanderer = Some(wanderer);
    }

    pub(super) fn step(&mut self, phone: usize) {
        let position = self.position(phone);
        self.floor.put(phone, position);
        let wanderer = self.walkers[phone].wanderer.as_mut();
        if let Some(leg) = wanderer.and_then(|wanderer| wanderer.stroll(position, self.now)) {
            self.set_off(phone, leg);
        }
    }

    fn set_off(&mut self, phone: usize, leg: Leg) {
        self.walkers[phone].leg = leg;
        self.floor.put(phone, leg.position(self.now));
        self.record(|at| Record::Moved {
            at,
            phone,
            from: leg.from,
            to: leg.to,
            arrives_at: Duration::from_micros(leg.ends),
        });
    }
}
