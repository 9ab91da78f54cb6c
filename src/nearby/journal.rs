//! What the store has yet to be told, and the events that wait for it.
//!
//! Changes gather into batches, and one batch is written at a time. Whatever must not be repeated
//! after a kill waits for the [`Ticket`] of the change that records it.

use std::collections::{BTreeSet, VecDeque};

use super::Event;

/// Names a batch. The default one counts as written.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticket(u64);

pub(super) struct Journal {
    has_store: bool,
    gathering: Changes,
    /// The last batch that was handed out, and the last that was written.
    begun: Ticket,
    written: Ticket,
    events: VecDeque<(Ticket, Event)>,
}

#[derive(Default, PartialEq)]
pub(super) struct Changes {
    /// Every match goes, before those below are written.
    pub(super) forget_all: bool,
    /// Those that have changed or gone.
    pub(super) matches: BTreeSet<u64>,
    pub(super) interests: bool,
    pub(super) snapshot: bool,
}

impl Journal {
    pub(super) fn new(has_store: bool) -> Self {
        Self {
            has_store,
            gathering: Changes::default(),
            begun: Ticket::default(),
            written: Ticket::default(),
            events: VecDeque::new(),
        }
    }

    pub(super) fn note(&mut self, change: impl FnOnce(&mut Changes)) -> Ticket {
        if self.has_store {
            change(&mut self.gathering);
        }
        self.ticket()
    }

    pub(super) fn note_snapshot(&mut self) -> Ticket {
        self.note(|changes| changes.snapshot = true)
    }

    pub(super) fn note_matches(&mut self, ids: impl IntoIterator<Item = u64>) -> Ticket {
        self.note(|changes| changes.matches.extend(ids))
    }

    /// Covers every change so far.
    pub(super) fn ticket(&self) -> Ticket {
        Ticket(self.begun.0 + u64::from(self.gathering != Changes::default()))
    }

    pub(super) fn is_written(&self, ticket: Ticket) -> bool {
        ticket <= self.written
    }

    pub(super) fn poll_changes(&mut self) -> Option<Changes> {
        if self.written < self.begun || self.ticket() == self.begun {
            return None;
        }
        self.begun = self.ticket();
        Some(std::mem::take(&mut self.gathering))
    }

    /// The batch is over, even if the store refused it: meetings go on without one.
    pub(super) fn handle_written(&mut self) {
        self.written = self.begun;
    }

    pub(super) fn tell(&mut self, event: Event) {
        self.events.push_back((Ticket::default(), event));
    }

    pub(super) fn tell_once_written(&mut self, event: Event) {
        self.events.push_back((self.ticket(), event));
    }

    pub(super) fn poll_event(&mut self) -> Option<Event> {
        let mut events = self.events.iter();
        let first = events.position(|(ticket, _)| self.is_written(*ticket))?;
        self.events.remove(first).map(|(_, event)| event)
    }
}
