//! The time by which links are judged. It leaves out the gaps in which the app did not run.

use std::time::{Duration, Instant};

pub(super) struct LinkClock {
    now: LinkTime,
    /// When we asked to be woken.
    due: Option<Instant>,
}

#[derive(Clone, Copy)]
pub(super) struct LinkTime {
    /// For cool-downs, budgets and expiry.
    pub(super) real: Instant,
    /// For the deadlines of links and dials.
    pub(super) running: Instant,
}

impl LinkClock {
    pub(super) fn new(now: Instant) -> Self {
        Self {
            now: LinkTime {
                real: now,
                running: now,
            },
            due: None,
        }
    }

    pub(super) fn now(&self) -> LinkTime {
        self.now
    }

    /// Returns the length of the gap that has just ended, if we were woken far too late.
    pub(super) fn advance(&mut self, real: Instant) -> Option<Duration> {
        let step = real - self.now.real;
        let is_late = self.due.take().is_some_and(|due| real > due + TICK);
        self.now.real = real;
        // Some time always counts, or on a starved phone no link would ever time out.
        self.now.running += if is_late { step.min(TICK) } else { step };
        is_late.then(|| step.saturating_sub(TICK))
    }

    /// When to wake for the sooner of two deadlines. While there is a running one we wake at every
    /// tick, since only a missed waking shows a gap.
    pub(super) fn poll_timeout(
        &mut self,
        real: Option<Instant>,
        running: Option<Instant>,
    ) -> Option<Instant> {
        let running = running.map(|at| self.now.real + (at - self.now.running).min(TICK));
        self.due = real.into_iter().chain(running).min();
        self.due = self.due.map(|due| due.max(self.now.real));
        self.due
    }
}

const TICK: Duration = Duration::from_secs(1);
