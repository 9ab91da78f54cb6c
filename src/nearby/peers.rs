//! Who has been met, and the meetings that are under way.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::Match;
use super::eviction::evict_oldest;
use crate::bluetooth::LinkId;
use crate::circle::PeerKey;
use crate::protocol::{Meeting, Peer};

#[derive(Default)]
pub(super) struct Peers {
    pub(super) records: BTreeMap<PeerKey, Record>,
    pub(super) meetings: BTreeMap<PeerKey, Ongoing>,
}

pub(super) struct Record {
    seen_at: Instant,
    /// The profiles that our last report was about, and when it was made.
    pub(super) reported: Option<(Revisions, Instant)>,
    pub(super) match_id: Option<u64>,
    /// The one link that is the pair's.
    pub(super) link: Option<LinkId>,
    /// A match that is held back until its link ends, in case a card follows.
    pub(super) unannounced: Option<Box<Match>>,
}

impl Record {
    pub(super) fn has_reported(&self, revisions: Revisions) -> bool {
        self.reported
            .is_some_and(|(reported, _)| reported == revisions)
    }
}

/// Ours, then the peer's.
pub(super) type Revisions = (u64, u64);

/// A meeting, with what its match will tell of it.
pub(super) struct Ongoing {
    pub(super) meeting: Meeting,
    pub(super) peer: Peer,
    pub(super) address: String,
    pub(super) started_at: Instant,
    /// When its last link began or ended.
    pub(super) touched_at: Instant,
    /// These two count the links that have ended.
    pub(super) connected_for: Duration,
    pub(super) bytes_sent: u64,
}

impl Ongoing {
    pub(super) fn revisions(&self) -> Revisions {
        (
            self.meeting.agreement.terms.offer.revision,
            self.peer.revision,
        )
    }
}

impl Peers {
    /// The peer's record: its own, the one under its former alias, or a new one.
    pub(super) fn record(&mut self, now: Instant, peer: &Peer) -> &mut Record {
        let is_new = !self.records.contains_key(&peer.key);
        let is_free = |key: &PeerKey| {
            self.records
                .get(key)
                .is_some_and(|record| record.link.is_none())
        };
        let former = peer.former.filter(|former| is_new && is_free(former));
        let inherited = former.and_then(|former| self.records.remove(&former));
        if is_new && self.records.len() >= MAX_RECORDS {
            evict_oldest(&mut self.records, |record| {
                record.link.is_none().then_some(record.seen_at)
            });
        }
        let record = self
            .records
            .entry(peer.key)
            .or_insert(inherited.unwrap_or(Record {
                seen_at: now,
                reported: None,
                match_id: None,
                link: None,
                unannounced: None,
            }));
        record.seen_at = now;
        record
    }

    pub(super) fn link(&self, key: PeerKey) -> Option<LinkId> {
        self.records.get(&key)?.link
    }

    /// Drops the broken meetings that have waited too long, or are too many.
    pub(super) fn prune(&mut self, now: Instant) {
        let mut parked: Vec<_> = self.parked().collect();
        parked.sort_unstable_by(|a, b| b.cmp(a));
        for (newer, (touched_at, key)) in parked.into_iter().enumerate() {
            if newer >= MAX_PARKED || now >= touched_at + PARKING_TIME {
                self.meetings.remove(&key);
            }
        }
    }

    pub(super) fn poll_timeout(&self) -> Option<Instant> {
        self.parked()
            .map(|(touched_at, _)| touched_at + PARKING_TIME)
            .min()
    }

    fn parked(&self) -> impl Iterator<Item = (Instant, PeerKey)> {
        let parked = self
            .meetings
            .iter()
            .filter(|(key, _)| self.link(**key).is_none());
        parked.map(|(&key, ongoing)| (ongoing.touched_at, key))
    }
}

/// A day at a large conference, in about 300 kB. A peer that is dropped may be met again.
const MAX_RECORDS: usize = 2048;
/// Each holds up to the policy's byte budget.
const MAX_PARKED: usize = 16;
/// A peer that has not come back by then has walked away.
const PARKING_TIME: Duration = Duration::from_secs(300);
