//! The state of one phone's adapter.

use std::collections::VecDeque;

use rand::RngExt;

use crate::bluetooth::{LinkId, RadioError, RadioEvents};
use crate::radio::simulator::faults::{Rates, next_strike};
use crate::radio::simulator::{Dice, MILLISECOND, Micros};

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
    pub(super) taken: Micros,
    /// The share of the last advertising interval in which it was free.
    pub(super) idle: f64,
    pub(super) on: bool,
    pub(super) toggles_at: Micros,
    pub(super) rotates_fast: bool,
    pub(super) rotates_at: Micros,
    pub(super) can_advertise: bool,
    pub(super) advertising: bool,
    pub(super) scan: Scan,
    pub(super) scan_starts: VecDeque<Micros>,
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
    pub(super) fn is_advertising(&self) -> bool {
        let is_hidden = self.hides_as_peripheral && self.slots.iter().any(|slot| slot.answered);
        self.advertising && self.has_free_slot() && !is_hidden
    }

    pub(super) fn report_state(&self) {
        match &self.events {
            Some(events) if self.on => events.available(self.can_advertise),
            Some(events) => events.unavailable(RadioError::Off),
            None => {}
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Scan {
    #[default]
    Stopped,
    Since(Micros),
    /// Android refused the start, and did not say so.
    Throttled,
}

/// One of a controller's few places for a link. Once the app knows of it, only the app frees it.
pub(super) struct Slot {
    pub(super) link: u64,
    /// The app's name for the link, while it has one.
    pub(super) id: Option<LinkId>,
    /// Whether this is the peripheral's end.
    pub(super) answered: bool,
    pub(super) dialling: bool,
}

/// Android's balanced mode.
pub(super) const ADVERTISING_INTERVAL: Micros = 250 * MILLISECOND;
/// Android 13 and 14. Dials count too.
const MAX_LINKS: usize = 7;
