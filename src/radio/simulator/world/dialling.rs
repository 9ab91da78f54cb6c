//! How links begin and end.

use std::ops::Range;
use std::time::Duration;

use rand::RngExt;

use super::adapter::Slot;
use super::connection::{Connection, PERIPHERAL};
use super::{Task, World};
use crate::bluetooth::{LinkId, RadioError};
use crate::radio::simulator::floor::reception;
use crate::radio::simulator::{Micros, Record, SECOND};

/// How the ends of a link learn that it is over.
#[derive(Clone, Copy)]
pub(super) enum Parting {
    /// One end hung up, which the other hears in the next connection event if it is in range.
    Announced,
    /// By the supervision timeout.
    Silent,
    /// Each end in one of those two ways, by chance.
    Dropped,
}

impl World {
    pub(crate) fn dial(
        &mut self,
        phone: usize,
        id: LinkId,
        address: &str,
    ) -> Result<(), RadioError> {
        let adapter = &mut self.adapters[phone];
        adapter.check_on()?;
        if !adapter.has_free_slot() {
            let reason = "all links are in use".to_owned();
            return Err(RadioError::Other { reason });
        }
        self.dials += 1;
        let link = self.dials;
        adapter.slots.push(Slot {
            link,
            id: Some(id),
            answered: false,
            dialling: true,
        });
        self.plan(self.now + DIAL_TIMEOUT, Task::GiveUp { phone, link });
        if let Some(peer) = self.owner_of(address)
            && peer != phone
            && self.adapters[peer].address == address
        {
            self.adapters[peer].callers.push_back((phone, link));
        }
        Ok(())
    }

    pub(crate) fn hang_up(&mut self, phone: usize, id: LinkId) {
        let adapter = &mut self.adapters[phone];
        let Some(place) = adapter.slots.iter().position(|slot| slot.id == Some(id)) else {
            return;
        };
        let link = adapter.slots[place].link;
        let connection = self.connections.get(&link);
        if !adapter.can_hang_up && connection.is_some_and(|c| c.phones[PERIPHERAL] == phone) {
            adapter.slots[place].id = None;
        } else if let (Some(delay), Some(connection)) = (self.rates.hang_up_takes, connection) {
            adapter.slots[place].id = None;
            let phones = connection.phones;
            self.plan(self.now + delay, Task::Sever { phones });
        } else {
            adapter.slots.remove(place);
            self.part(link, Parting::Announced);
        }
    }

    /// One advertisement answers at most one dial: the oldest whose phone hears it.
    pub(super) fn answer(&mut self, phone: usize) {
        let mut callers = std::mem::take(&mut self.adapters[phone].callers);
        callers.retain(|&(caller, link)| self.slot(caller, link).is_some_and(|slot| slot.dialling));
        let hears = |&(caller, _): &(usize, u64)| {
            self.dice
                .random_bool(reception(self.floor.distance(phone, caller)))
        };
        let answered = callers
            .iter()
            .position(hears)
            .and_then(|place| callers.remove(place));
        self.adapters[phone].callers = callers;
        let Some((caller, link)) = answered else {
            return;
        };

        if self.rates.crossed_dial_fails && !self.links_between([caller, phone]).is_empty() {
            return self.give_up(caller, link);
        }
        if let Some(slot) = self.slot(caller, link) {
            slot.dialling = false;
        }
        self.adapters[phone].slots.push(Slot {
            link,
            id: None,
            answered: true,
            dialling: false,
        });
        let wait = self
            .rates
            .dial_waits
            .map_or(0, |most| self.dice.random_range(0..most));
        let opens_at = self.now + wait + self.dice.random_range(SET_UP);
        let connection = Connection::new(
            [caller, phone],
            self.now,
            opens_at,
            &self.timing,
            self.rates,
            &mut self.dice,
        );
        self.plan(connection.anchor, Task::Anchor { link });
        self.connections.insert(link, Box::new(connection));
    }

    pub(super) fn give_up(&mut self, phone: usize, link: u64) {
        if self
            .slot(phone, link)
            .is_some_and(|slot| std::mem::take(&mut slot.dialling))
        {
            self.notice_end(phone, link);
        }
    }

    pub(super) fn sever(&mut self, phones: [usize; 2]) {
        for link in self.links_between(phones) {
            self.part(link, Parting::Announced);
        }
    }

    fn links_between(&self, [one, other]: [usize; 2]) -> Vec<u64> {
        let joins = |link: &u64| {
            self.connections
                .get(link)
                .is_some_and(|c| c.phones.contains(&other))
        };
        self.adapters[one]
            .slots
            .iter()
            .map(|slot| slot.link)
            .filter(joins)
            .collect()
    }

    /// Ends a link on the air. What was still queued is lost.
    pub(super) fn part(&mut self, link: u64, parting: Parting) {
        let Some(connection) = self.connections.remove(&link) else {
            return;
        };
        let phones = connection.phones;
        let in_range = reception(self.floor.distance(phones[0], phones[1])) > 0.0;
        for phone in phones {
            let at_once = match parting {
                Parting::Announced => in_range,
                Parting::Silent => false,
                Parting::Dropped => self.dice.random(),
            };
            let soonest = self.now + self.timing.interval;
            let timeout = soonest.max(connection.heard_at + SUPERVISION_TIMEOUT);
            self.plan(
                if at_once { soonest } else { timeout },
                Task::Notice { phone, link },
            );
        }
        self.record(|at| Record::LinkEnded {
            at,
            link,
            phones,
            answered_at: Duration::from_micros(connection.answered_at),
            opened_at: connection.opened_at.map(Duration::from_micros),
            bytes_sent: connection.bytes_sent,
        });
    }

    pub(super) fn notice_end(&mut self, phone: usize, link: u64) {
        let id = self.slot(phone, link).and_then(|slot| slot.id);
        let adapter = &mut self.adapters[phone];
        match (id, &adapter.events) {
            (Some(id), Some(events)) => events.disconnected(id),
            _ => adapter.slots.retain(|slot| slot.link != link),
        }
    }

    pub(super) fn slot(&mut self, phone: usize, link: u64) -> Option<&mut Slot> {
        self.adapters[phone]
            .slots
            .iter_mut()
            .find(|slot| slot.link == link)
    }
}

pub(super) const SUPERVISION_TIMEOUT: Micros = 5 * SECOND;
/// Android's. An iPhone never gives up.
const DIAL_TIMEOUT: Micros = 30 * SECOND;
/// Raising the MTU, finding the service and subscribing.
const SET_UP: Range<Micros> = SECOND..3 * SECOND;
