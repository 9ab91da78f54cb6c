//! The state of one link on the air.

use rand::RngExt;

use crate::radio::simulator::airtime::{SendQueue, Timing};
use crate::radio::simulator::faults::{Host, READS_20_FOR, Rates, next_strike};
use crate::radio::simulator::{Dice, Micros};

/// A link on the air. Its arrays hold the central's part, then the peripheral's.
pub(super) struct Connection {
    pub(super) phones: [usize; 2],
    pub(super) bytes_sent: [u64; 2],
    pub(super) answered_at: Micros,
    pub(super) opened_at: Option<Micros>,
    pub(super) heard_at: Micros,
    /// The start of the present or next interval.
    pub(super) anchor: Micros,
    pub(super) opens_at: Micros,
    pub(super) breaks_at: Micros,
    /// When a dial that was bound to fail does so.
    pub(super) fails_at: Micros,
    pub(super) timing: Timing,
    /// It got no turn on the radios in its last interval, and so goes first in this one.
    pub(super) starved: bool,
    pub(super) ends: [End; 2],
}

impl Connection {
    pub(super) fn new(
        phones: [usize; 2],
        now: Micros,
        opens_at: Micros,
        timing: &Timing,
        rates: &Rates,
        dice: &mut Dice,
    ) -> Self {
        let breaks_at = if dice.random_bool(rates.connect_fails) {
            dice.random_range(now..opens_at)
        } else {
            next_strike(rates.drop_every, opens_at + timing.interval, dice)
        };
        let hosts = [Host::of_central(), Host::of_peripheral(rates, dice)];
        let ends = hosts.map(|host| {
            let reads_20 = dice.random_bool(rates.end_reads_20_at_first);
            End {
                queue: SendQueue::default(),
                value_size: if reads_20 {
                    LEAST_VALUE_SIZE
                } else {
                    timing.value_size
                },
                reads_20,
                resizes_at: match reads_20 {
                    true => opens_at + READS_20_FOR,
                    false => next_strike(rates.resize_every, opens_at, dice),
                },
                congested_until: 0,
                refused: false,
                never_ready: dice.random_bool(rates.end_never_ready),
                host,
                overheard: Vec::new(),
            }
        });
        Self {
            phones,
            bytes_sent: [0; 2],
            answered_at: now,
            opened_at: None,
            heard_at: now,
            anchor: now + dice.random_range(1..=timing.interval),
            opens_at,
            breaks_at,
            fails_at: Micros::MAX,
            timing: *timing,
            starved: false,
            ends,
        }
    }

    pub(super) fn side_of(&self, phone: usize) -> usize {
        usize::from(self.phones[PERIPHERAL] == phone)
    }
}

/// One phone's stack, for one link.
pub(super) struct End {
    pub(super) queue: SendQueue,
    /// The longest value that this end can send.
    pub(super) value_size: u16,
    pub(super) reads_20: bool,
    pub(super) resizes_at: Micros,
    pub(super) congested_until: Micros,
    /// A value was refused, so a ready signal is owed.
    pub(super) refused: bool,
    pub(super) never_ready: bool,
    pub(super) host: Host,
    /// Notifications that were meant for another central.
    pub(super) overheard: Vec<Vec<u8>>,
}

impl End {
    pub(super) fn has_room(&self, now: Micros, capacity: usize) -> bool {
        self.queue.len() < capacity && now >= self.congested_until
    }

    pub(super) fn has_news(&self, now: Micros) -> bool {
        !self.host.ready.is_empty()
            || !self.overheard.is_empty()
            || self.refused
            || now >= self.resizes_at
    }
}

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

pub(super) const CENTRAL: usize = 0;
pub(super) const PERIPHERAL: usize = 1;
pub(super) const LEAST_VALUE_SIZE: u16 = 20;
