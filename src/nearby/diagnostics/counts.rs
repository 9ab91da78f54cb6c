//! Counts of what the radio did, and the last links by phase.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use crate::nearby::link_clock::LinkTime;
use crate::protocol::{Ending, Failure};

pub(in crate::nearby) struct Counts {
    pub(super) since: Instant,
    pub(super) sightings: u64,
    pub(super) addresses: u64,
    pub(super) last_sighting: Option<(Instant, Option<i16>)>,
    pub(super) dials: u64,
    pub(super) connected: u64,
    pub(super) accepted: u64,
    pub(super) completed: u64,
    pub(super) last_link_failure: Option<Failure>,
    pub(super) has_failed_dial: bool,
    /// By what happened and the platform's cause.
    pub(super) troubles: BTreeMap<String, u64>,
    /// Oldest first.
    pub(super) links: VecDeque<EndedLink>,
}

/// When a link reached each phase, on the running clock.
#[derive(Clone, Copy)]
pub(in crate::nearby) struct Phases {
    /// Only the dialler knows when set-up began.
    pub(in crate::nearby) dialled: Option<Instant>,
    pub(in crate::nearby) opened: Instant,
    pub(in crate::nearby) greeted: Option<Instant>,
}

pub(super) struct EndedLink {
    pub(super) at: Instant,
    pub(super) set_up: Option<Duration>,
    pub(super) handshake: Duration,
    pub(super) exchange: Option<Duration>,
    pub(super) bytes_sent: u64,
    pub(super) outcome: String,
}

impl Counts {
    pub(in crate::nearby) fn new(since: Instant) -> Self {
        Self {
            since,
            sightings: 0,
            addresses: 0,
            last_sighting: None,
            dials: 0,
            connected: 0,
            accepted: 0,
            completed: 0,
            last_link_failure: None,
            has_failed_dial: false,
            troubles: BTreeMap::new(),
            links: VecDeque::new(),
        }
    }

    pub(in crate::nearby) fn note_sighting(
        &mut self,
        now: Instant,
        rssi: Option<i16>,
        is_new: bool,
    ) {
        self.sightings += 1;
        self.addresses += u64::from(is_new);
        self.last_sighting = Some((now, rssi));
    }

    pub(in crate::nearby) fn note_dial(&mut self) {
        self.dials += 1;
    }

    pub(in crate::nearby) fn note_link(&mut self, phases: Phases) {
        match phases.dialled {
            Some(_) => self.connected += 1,
            None => self.accepted += 1,
        }
    }

    /// Returns the words that it was counted under.
    pub(in crate::nearby) fn note_failure(
        &mut self,
        failure: Failure,
        cause: Option<&str>,
    ) -> String {
        match failure {
            Failure::Stopped => {}
            Failure::ConnectFailed => self.has_failed_dial = true,
            _ => self.last_link_failure = Some(failure),
        }
        self.note_trouble(&failure.to_string(), cause)
    }

    /// Returns the words that it was counted under.
    pub(in crate::nearby) fn note_trouble(&mut self, what: &str, cause: Option<&str>) -> String {
        let words = cause.map_or_else(
            || what.to_owned(),
            |cause| format!("{what} ({})", one_line(cause)),
        );
        let has_room = self.troubles.len() < MAX_CAUSES || self.troubles.contains_key(&words);
        let key = if has_room { &words } else { "other causes" };
        *self.troubles.entry(key.to_owned()).or_default() += 1;
        words
    }

    /// Returns the outcome in words.
    pub(in crate::nearby) fn note_end(
        &mut self,
        LinkTime { real: at, running }: LinkTime,
        (phases, bytes_sent): (Phases, u64),
        result: Result<(), Ending>,
        cause: Option<&str>,
    ) -> String {
        let outcome = match result {
            Ok(()) => {
                self.completed += 1;
                "completed".to_owned()
            }
            Err(Ending::Duplicate) => "a second link to one peer".to_owned(),
            Err(Ending::Failed(failure)) => self.note_failure(failure, cause),
        };
        if self.links.len() == MAX_LINKS {
            self.links.pop_front();
        }
        self.links.push_back(EndedLink {
            at,
            set_up: phases.dialled.map(|dialled| phases.opened - dialled),
            handshake: phases.greeted.unwrap_or(running) - phases.opened,
            exchange: phases.greeted.map(|greeted| running - greeted),
            bytes_sent,
            outcome: outcome.clone(),
        });
        outcome
    }
}

/// A platform's or an app's words, made safe for a terminal and short enough to paste.
pub(super) fn one_line(text: &str) -> String {
    let visible = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    visible.take(MAX_CHARACTERS).collect()
}

/// A platform's cause may hold a number that differs each time.
const MAX_CAUSES: usize = 24;
const MAX_LINKS: usize = 10;
const MAX_CHARACTERS: usize = 255;
