//! The advertisers in range, and which of them to dial next.
//!
//! An address says nothing of who is behind it until a handshake has, and a phone changes it
//! every few minutes. So this only saves dialling; `pairs` is what keeps results unique.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::backoff::Backoff;
use super::eviction::evict_oldest;
use super::pairs::PairId;
use crate::bluetooth::Advertiser;
use crate::bluetooth::inbox::Sighting;
use crate::protocol::{Failure, Refusal};

pub(super) struct Addresses {
    entries: BTreeMap<String, Entry>,
    /// No address is worth dialling before this.
    next_due: Option<Instant>,
    /// Until then, only addresses that are all but sure to be in use are dialled.
    wary_until: Option<Instant>,
    jitter: SmallRng,
}

/// What the end of a link means for dialling that peer again.
#[derive(Clone, Copy)]
pub(super) enum Redial {
    /// There is nothing to do but look, after this long, whether anything has changed.
    Recheck(Duration),
    /// Try again after a wait that grows.
    Retry,
    /// Try again after about this long.
    After(Duration),
    /// The link was a second one, and the first decides.
    Duplicate,
}

impl Redial {
    pub(super) const SETTLED: Self = Self::Recheck(REST);
    pub(super) const SOON: Self = Self::After(Duration::from_secs(1));

    pub(super) fn after(failure: Failure) -> Self {
        match failure {
            Failure::Refused(refusal) | Failure::RefusedByPeer(refusal) => match refusal {
                Refusal::Busy => Self::After(Duration::from_secs(3)),
                Refusal::TooFar => Self::After(Duration::from_secs(15)),
                Refusal::CoolDown => Self::After(Duration::from_secs(30)),
                Refusal::OverTime | Refusal::ScoringFailed => Self::Recheck(LONG_REST),
                _ => Self::SETTLED,
            },
            Failure::OverTime | Failure::ScoringFailed => Self::Recheck(LONG_REST),
            Failure::PeerMisbehaved => Self::SETTLED,
            _ => Self::Retry,
        }
    }
}

impl Addresses {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            entries: BTreeMap::new(),
            next_due: None,
            wary_until: None,
            jitter: SmallRng::seed_from_u64(seed),
        }
    }

    pub(super) fn handle_sighting(&mut self, now: Instant, sighting: &Sighting) {
        let entry = self.entry(now, &sighting.address);
        entry.advertiser = sighting.advertiser;
        // Stacks report 127 for "unknown".
        if let Some(rssi) = sighting
            .rssi
            .filter(|rssi| (-127..=20).contains(rssi))
            .map(f32::from)
        {
            let earlier = entry.signal(now).unwrap_or(rssi);
            entry.rssi = Some(earlier + (rssi - earlier) * SMOOTHING);
        }
        entry.seen_at = Some(now);
        entry.touched_at = now;
        let due_at = entry.due_at;
        self.wake_by(due_at);
    }

    /// The smoothed signal, in dBm, if it is recent.
    pub(super) fn rssi(&self, now: Instant, address: &str) -> Option<i16> {
        self.entries
            .get(address)?
            .signal(now)
            .map(|rssi| rssi.round() as i16)
    }

    /// Applies the redial to the link's address, and to every other one of the same peer.
    pub(super) fn handle_link_end(
        &mut self,
        now: Instant,
        address: &str,
        peer: Option<PairId>,
        redial: Redial,
    ) {
        let spread = self.jitter.random_range(0.75..1.25);
        let entry = self.entry(now, address);
        entry.peer = peer.or(entry.peer);
        let wait = match redial {
            Redial::Duplicate => {
                entry.due_at = entry.due_at.max(now + DUPLICATE_WAIT);
                return self.wake_by(now);
            }
            Redial::Retry if entry.backoff.failures() >= MAX_QUICK_RETRIES => REST,
            Redial::Retry => entry.backoff.next(LONGEST_RETRY_WAIT),
            Redial::Recheck(wait) | Redial::After(wait) => {
                entry.backoff = Backoff::default();
                wait
            }
        };
        let due_at = now + wait.mul_f32(spread);
        let schedule = |entry: &mut Entry| {
            (entry.due_at, entry.is_recheck) = (due_at, matches!(redial, Redial::Recheck(_)));
        };
        schedule(entry);
        if peer.is_some() {
            self.entries
                .values_mut()
                .filter(|entry| entry.peer == peer)
                .for_each(schedule);
        }
        // The end of a link may also have freed an address that was passed over.
        self.wake_by(now);
    }

    /// Whether the last link with this address left nothing to do.
    pub(super) fn is_settled(&self, address: &str) -> bool {
        self.entries
            .get(address)
            .is_some_and(|entry| entry.is_recheck)
    }

    /// A dial went unanswered to its deadline, so phones here may change their addresses often.
    pub(super) fn handle_unanswered(&mut self, now: Instant) {
        self.wary_until = Some(now + WARY_TIME);
    }

    /// Makes the addresses of one peer, or all, worth dialling again.
    pub(super) fn reconsider(&mut self, now: Instant, peer: Option<PairId>) {
        for entry in self
            .entries
            .values_mut()
            .filter(|entry| peer.is_none() || entry.peer == peer)
        {
            *entry = Entry {
                due_at: now + FIRST_WAIT.mul_f32(self.jitter.random()),
                is_recheck: false,
                backoff: Backoff::default(),
                ..*entry
            };
        }
        self.wake_by(now);
    }

    /// The address that has waited longest, among those seen within `max_sighting_age` that `suits`.
    pub(super) fn poll_dial(
        &mut self,
        now: Instant,
        max_sighting_age: Duration,
        suits: impl Fn(&str, Option<PairId>, Option<i16>) -> bool,
    ) -> Option<String> {
        self.next_due.take_if(|at| *at <= now)?;
        self.entries
            .retain(|_, entry| now < entry.touched_at + MEMORY);
        let is_wary = self.wary_until.is_some_and(|until| now < until);
        let present = self.entries.iter().filter(|(address, entry)| {
            entry.seen_at.is_some_and(|at| now < at + max_sighting_age)
                && (!is_wary || entry.is_surely_in_use(now))
                && suits(address, entry.peer, self.rssi(now, address))
        });
        let (due, later): (Vec<_>, Vec<_>) = present.partition(|(_, entry)| entry.due_at <= now);
        self.next_due = match due.len() {
            0 | 1 => later.iter().map(|(_, entry)| entry.due_at).min(),
            _ => Some(now),
        };
        // A recheck gives way to every peer not yet met, though not for ever.
        let handicap = |entry: &Entry| {
            if entry.is_recheck {
                REST
            } else {
                Duration::ZERO
            }
        };
        let best = due
            .iter()
            .min_by_key(|(_, entry)| entry.due_at + handicap(entry));
        best.map(|(address, _)| (*address).clone())
    }

    pub(super) fn poll_timeout(&self) -> Option<Instant> {
        self.next_due
    }

    /// Sightings from before the radio closed are no evidence of who is there now.
    pub(super) fn forget_sightings(&mut self) {
        self.entries
            .values_mut()
            .for_each(|entry| entry.seen_at = None);
    }

    fn entry(&mut self, now: Instant, address: &str) -> &mut Entry {
        if !self.entries.contains_key(address) {
            if self.entries.len() >= MAX_ADDRESSES {
                evict_oldest(&mut self.entries, |entry| Some(entry.touched_at));
            }
            let entry = Entry {
                made_at: now,
                touched_at: now,
                seen_at: None,
                rssi: None,
                advertiser: Advertiser::Unknown,
                peer: None,
                due_at: now + FIRST_WAIT.mul_f32(self.jitter.random()),
                is_recheck: false,
                backoff: Backoff::default(),
            };
            self.entries.insert(address.to_owned(), entry);
        }
        self.entries
            .get_mut(address)
            .expect("it was there, or has just been put there")
    }

    fn wake_by(&mut self, deadline: Instant) {
        self.next_due = Some(self.next_due.map_or(deadline, |at| at.min(deadline)));
    }
}

#[derive(Clone, Copy)]
struct Entry {
    made_at: Instant,
    touched_at: Instant,
    seen_at: Option<Instant>,
    rssi: Option<f32>,
    advertiser: Advertiser,
    peer: Option<PairId>,
    due_at: Instant,
    is_recheck: bool,
    backoff: Backoff,
}

impl Entry {
    /// It was seen just now, or is not of the kind that lasts only moments.
    fn is_surely_in_use(&self, now: Instant) -> bool {
        self.seen_at
            .is_some_and(|at| now < at + JUST_NOW || at >= self.made_at + LASTING)
    }

    fn signal(&self, now: Instant) -> Option<f32> {
        self.rssi
            .filter(|_| self.seen_at.is_some_and(|at| now < at + SIGNAL_LIFETIME))
    }
}

/// Two phones that see each other at once then seldom dial at once, and a crowd spreads out.
const FIRST_WAIT: Duration = Duration::from_millis(800);
/// After these, about three minutes in all, an address is tried only once in each `REST`.
const MAX_QUICK_RETRIES: u32 = 12;
const LONGEST_RETRY_WAIT: Duration = Duration::from_secs(20);
/// A dial to an address that has changed holds one of very few places until its deadline. A phone
/// that cannot be dialled would spend most of its time so, and never get round to some peers.
const WARY_TIME: Duration = Duration::from_secs(120);
/// Two advertisements, in Android's balanced mode.
const JUST_NOW: Duration = Duration::from_millis(500);
/// From one scan to the next, at the default power.
const LASTING: Duration = Duration::from_secs(10);
/// Long enough for a first link that has died unnoticed to time out.
const DUPLICATE_WAIT: Duration = Duration::from_secs(10);
/// Dialling every few seconds can wedge Android's stack.
const REST: Duration = Duration::from_secs(300);
/// After a side gave up. Even at its shortest, it outlasts the time for which that side refuses.
const LONG_REST: Duration = Duration::from_secs(900);
/// How long an address that has gone quiet is kept.
const MEMORY: Duration = Duration::from_secs(120);
/// Longer than the pause between two scans at low power.
const SIGNAL_LIFETIME: Duration = Duration::from_secs(35);
/// The weight of one reading. Single readings swing by 10 dB.
const SMOOTHING: f32 = 0.25;
/// More than a full hall puts within range of one phone.
const MAX_ADDRESSES: usize = 1024;
