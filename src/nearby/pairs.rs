//! The peers that we know, by the keys that they show.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::alias::RECOGNITION_TIME;
use super::clock::{Age, Time};
use super::eviction::evict_oldest;
use super::pair::{Ongoing, Pair, SavedPair};
use crate::circle::PeerKey;
use crate::encoding::{Decode, Encode};
use crate::protocol::Peer;

/// Stays the same when the peer takes a new alias.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(test, derive(Default))]
pub(super) struct PairId(u64);

#[derive(Default)]
pub(super) struct Pairs {
    entries: BTreeMap<PairId, Entry>,
    by_key: BTreeMap<PeerKey, PairId>,
    /// Those that may have a meeting, so that the rest are not searched at every turn.
    meeting: BTreeSet<PairId>,
    made: u64,
}

impl Pairs {
    /// The peer's pair: its own, the one under its former alias, or a new one. The flag says that
    /// it was the second.
    pub(super) fn find(&mut self, now: Instant, peer: &Peer) -> (PairId, bool) {
        let known = |key| self.by_key.get(&key).copied();
        let (own, inherited) = (known(peer.key), peer.former.and_then(known));
        let id = own.or(inherited);
        let Some((id, entry)) = id.and_then(|id| Some((id, self.entries.get_mut(&id)?))) else {
            return (
                self.insert(now, peer.key, peer.long_term, Pair::default()),
                false,
            );
        };
        entry.seen_at = now;
        if own.is_none() {
            // A link that opened under the last alias may still be greeting.
            let last = std::mem::replace(&mut entry.key, peer.key);
            if let Some(oldest) = entry.former.replace(last) {
                self.by_key.remove(&oldest);
            }
            entry.long_term = peer.long_term;
            self.by_key.insert(peer.key, id);
        }
        (id, own.is_none())
    }

    pub(super) fn get(&self, id: PairId) -> Option<&Pair> {
        Some(&self.entries.get(&id)?.pair)
    }

    pub(super) fn get_mut(&mut self, id: PairId) -> Option<&mut Pair> {
        Some(&mut self.entries.get_mut(&id)?.pair)
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Pair> {
        self.entries.values_mut().map(|entry| &mut entry.pair)
    }

    /// The pair of a match, if its peer was seen since then.
    pub(super) fn of_match(&self, match_id: u64, since: Instant) -> Option<PairId> {
        let mut recent = self
            .entries
            .iter()
            .filter(|(_, entry)| entry.seen_at >= since);
        let found = recent.find(|(_, entry)| entry.pair.match_id() == Some(match_id));
        found.map(|(&id, _)| id)
    }

    /// To be called when a pair begins a meeting.
    pub(super) fn watch(&mut self, id: PairId) {
        self.meeting.insert(id);
    }

    /// The first meeting of which `pick` makes something.
    pub(super) fn find_in_meetings<T>(
        &mut self,
        mut pick: impl FnMut(PairId, &mut Ongoing) -> Option<T>,
    ) -> Option<T> {
        let entries = &mut self.entries;
        let mut ids = self.meeting.iter();
        ids.find_map(|&id| pick(id, entries.get_mut(&id)?.pair.ongoing_mut()?))
    }

    /// Drops the parked meetings that have waited too long, or are too many.
    pub(super) fn prune(&mut self, now: Instant) {
        let mut parked: Vec<_> = self.parked().collect();
        parked.sort_unstable_by(|a, b| b.cmp(a));
        for (newer, (touched_at, id)) in parked.into_iter().enumerate() {
            if let Some(pair) = self.get_mut(id)
                && (newer >= MAX_PARKED || now >= touched_at + PARKING_TIME)
            {
                pair.drop_parked();
            }
        }
        let entries = &self.entries;
        let is_meeting = |entry: &Entry| entry.pair.ongoing().is_some();
        self.meeting
            .retain(|id| entries.get(id).is_some_and(is_meeting));
    }

    pub(super) fn poll_timeout(&self) -> Option<Instant> {
        let oldest = self.parked().map(|(touched_at, _)| touched_at).min();
        oldest.map(|touched_at| touched_at + PARKING_TIME)
    }

    /// Leaves out the aliases that nobody can show any more, and after the same time the
    /// identities that are no remembered match's.
    pub(super) fn save(&self, now: Time, remembered: &BTreeSet<u64>) -> Vec<SavedEntry> {
        let is_kept = |entry: &&Entry| {
            let is_remembered = entry
                .pair
                .match_id()
                .is_some_and(|id| remembered.contains(&id));
            (entry.long_term && is_remembered) || now.instant < entry.seen_at + RECOGNITION_TIME
        };
        let save = |entry: &Entry| {
            Some(SavedEntry {
                key: entry.key.to_bytes(),
                long_term: entry.long_term,
                seen: now.age_of(entry.seen_at),
                pair: entry.pair.save(now)?,
            })
        };
        self.entries
            .values()
            .filter(is_kept)
            .filter_map(save)
            .collect()
    }

    pub(super) fn restore(saved: Vec<SavedEntry>, instant_of: impl Fn(Age) -> Instant) -> Self {
        let mut pairs = Self::default();
        for entry in saved {
            let (key, pair) = (
                PeerKey::from_bytes(entry.key),
                Pair::restore(entry.pair, &instant_of),
            );
            pairs.insert(instant_of(entry.seen), key, entry.long_term, pair);
        }
        pairs
    }

    fn insert(&mut self, seen_at: Instant, key: PeerKey, long_term: bool, pair: Pair) -> PairId {
        if self.entries.len() >= MAX_PAIRS {
            evict_oldest(&mut self.entries, |entry| {
                entry.pair.link().is_none().then_some(entry.seen_at)
            });
            self.by_key.retain(|_, id| self.entries.contains_key(id));
        }
        self.made += 1;
        let id = PairId(self.made);
        let entry = Entry {
            key,
            former: None,
            long_term,
            seen_at,
            pair,
        };
        self.entries.insert(id, entry);
        self.by_key.insert(key, id);
        id
    }

    fn parked(&self) -> impl Iterator<Item = (Instant, PairId)> {
        let parked = |&id: &PairId| Some((self.get(id)?.parked()?.touched_at, id));
        self.meeting.iter().filter_map(parked)
    }
}

#[derive(Encode, Decode)]
pub(super) struct SavedEntry {
    key: [u8; 32],
    long_term: bool,
    seen: Age,
    pair: SavedPair,
}

struct Entry {
    key: PeerKey,
    former: Option<PeerKey>,
    long_term: bool,
    seen_at: Instant,
    pair: Pair,
}

/// A day at a large conference, in under 1 MB. A peer that is dropped may be met again.
const MAX_PAIRS: usize = 2048;
/// Each holds up to the policy's byte budget.
const MAX_PARKED: usize = 16;
/// A peer that has not come back by then has walked away.
const PARKING_TIME: Duration = Duration::from_secs(300);
