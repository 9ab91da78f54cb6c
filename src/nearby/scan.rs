//! When to scan.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::Power;

pub(super) struct ScanDuty {
    power: Power,
    /// When the scan that is running began.
    since: Option<Instant>,
    ended_at: Instant,
    rest_until: Instant,
    /// The last starts, kept across `stop` and across the adapter going off.
    starts: VecDeque<Instant>,
}

impl ScanDuty {
    pub(super) fn new(now: Instant, power: Power) -> Self {
        Self {
            power,
            since: None,
            ended_at: now,
            rest_until: now,
            starts: VecDeque::new(),
        }
    }

    pub(super) fn set_power(&mut self, now: Instant, power: Power) {
        (self.power, self.rest_until) = (power, now);
    }

    /// Whether to switch the scan on or off now.
    pub(super) fn poll_switch(&mut self, now: Instant) -> Option<bool> {
        if now < self.poll_timeout() {
            return None;
        }
        if self.since.is_some() {
            self.handle_end(now, self.cycle().1);
            return Some(false);
        }
        if self.starts.len() == MAX_STARTS {
            self.starts.pop_front();
        }
        self.starts.push_back(now);
        self.since = Some(now);
        Some(true)
    }

    pub(super) fn poll_timeout(&self) -> Instant {
        match (self.since, self.starts.front()) {
            (Some(since), _) => since + self.cycle().0,
            (None, Some(&oldest)) if self.starts.len() == MAX_STARTS => {
                self.rest_until.max(oldest + THROTTLE_SPAN)
            }
            (None, _) => self.rest_until,
        }
    }

    /// The scan has ended, and the next may begin after `rest`.
    pub(super) fn handle_end(&mut self, now: Instant, rest: Duration) {
        if self.since.take().is_some() {
            self.ended_at = now;
        }
        self.rest_until = now + rest;
    }

    /// How long a phone that is still there may have gone unseen. Dialling one that has left,
    /// or has changed its address, holds a link until the deadline.
    pub(super) fn max_sighting_age(&self, now: Instant) -> Duration {
        match self.since {
            Some(since) if now >= since + SIGHTING_TIME => SIGHTING_TIME,
            _ => SIGHTING_TIME + (now - self.ended_at),
        }
    }

    /// How long a phone in range may go unseen at worst.
    pub(super) fn longest_unseen(&self) -> Duration {
        SIGHTING_TIME + self.cycle().1
    }

    /// How long to scan, and how long to rest.
    fn cycle(&self) -> (Duration, Duration) {
        let (scan, rest) = match self.power {
            Power::Low => (4, 26),
            Power::Balanced => (5, 5),
            // Android slows a scan that has run for ten minutes.
            Power::High => (300, 0),
        };
        (Duration::from_secs(scan), Duration::from_secs(rest))
    }
}

/// Phones advertise at least once a second, and a scan may miss one.
const SIGHTING_TIME: Duration = Duration::from_millis(2500);
/// Android silently ignores a sixth start in 30 seconds. One is left for the app's own scans.
const MAX_STARTS: usize = 4;
const THROTTLE_SPAN: Duration = Duration::from_secs(31);
