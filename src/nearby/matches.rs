//! The remembered matches, and their records in the store.

use std::collections::VecDeque;
use std::time::{Duration, SystemTime};

use super::Match;
use crate::circle::PeerKey;
use crate::encoding::{self, Decode, Encode};
use crate::error::{Error, Format, Result};
use crate::protocol::Scheme;
use crate::score::{ElementScore, Report};

/// Newest first.
#[derive(Default)]
pub(super) struct MatchHistory(VecDeque<Match>);

impl MatchHistory {
    pub(super) fn of(mut matches: Vec<Match>) -> Self {
        matches.sort_by_key(|met| std::cmp::Reverse(met.met_at));
        Self(matches.into())
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Match> {
        self.0.iter()
    }

    pub(super) fn get(&self, id: u64) -> Option<&Match> {
        self.iter().find(|met| met.id == id)
    }

    pub(super) fn get_mut(&mut self, id: u64) -> Option<&mut Match> {
        self.0.iter_mut().find(|met| met.id == id)
    }

    /// Adds or replaces a match, and returns the id of one that had to make room.
    pub(super) fn insert(&mut self, met: Match) -> Option<u64> {
        self.remove(met.id);
        self.0.push_front(met);
        if self.0.len() <= MAX_MATCHES {
            return None;
        }
        // Strangers can make matches at will, but not ones that the owner has accepted.
        let oldest = self.0.iter().rposition(|met| !met.accepted);
        self.0
            .remove(oldest.unwrap_or(MAX_MATCHES))
            .map(|met| met.id)
    }

    pub(super) fn remove(&mut self, id: u64) {
        self.0.retain(|met| met.id != id);
    }
}

pub(super) fn to_record(met: &Match) -> Vec<u8> {
    let report = &met.report;
    let element = |element: &ElementScore| (element.text.clone(), element.raw_score, element.score);
    let since_epoch = met
        .met_at
        .duration_since(SystemTime::UNIX_EPOCH)
        .unwrap_or_default();
    let record = Record {
        keys: [report.keys, report.peer_keys, report.shared_keys],
        overlap: report.overlap,
        confidence: report.confidence,
        inconclusive: report.inconclusive,
        elements: report.elements.iter().map(element).collect(),
        level: match met.scheme {
            Scheme::NSum { level } => level,
            Scheme::Blind => 0,
        },
        introduction: met.introduction.clone(),
        accepted: met.accepted,
        identity: met.identity.map(PeerKey::to_bytes),
        code: met.code.clone(),
        confirmed: met.confirmed,
        since_epoch,
        address: met.address.clone(),
        duration: met.duration,
        bytes_sent: met.bytes_sent,
    };
    encoding::encode(&(RECORD_VERSION, record))
}

pub(crate) fn from_record(id: u64, bytes: &[u8]) -> Result<Match> {
    let damaged = || Error::damaged(Format::Store, "a match cannot be read");
    let (&version, bytes) = bytes.split_first().ok_or_else(damaged)?;
    if version > RECORD_VERSION {
        return Err(Error::NewerFormat {
            format: Format::Store,
            version: version.into(),
            supported: RECORD_VERSION.into(),
        });
    }
    let (record, _) = encoding::decode::<Record, MAX_RECORD_BYTES>(bytes).map_err(|_| damaged())?;
    let element = |(text, raw_score, score)| ElementScore::of_shares(text, raw_score, score);
    let [keys, peer_keys, shared_keys] = record.keys;
    Ok(Match {
        id,
        report: Report {
            keys,
            peer_keys,
            shared_keys,
            overlap: record.overlap,
            confidence: record.confidence,
            inconclusive: record.inconclusive,
            elements: record.elements.into_iter().map(element).collect(),
        },
        scheme: match record.level {
            0 => Scheme::Blind,
            level => Scheme::NSum { level },
        },
        introduction: record.introduction,
        accepted: record.accepted,
        identity: record.identity.map(PeerKey::from_bytes),
        code: record.code,
        confirmed: record.confirmed,
        met_at: SystemTime::UNIX_EPOCH
            .checked_add(record.since_epoch)
            .ok_or_else(damaged)?,
        address: record.address,
        duration: record.duration,
        bytes_sent: record.bytes_sent,
    })
}

#[derive(Encode, Decode)]
struct Record {
    /// Ours, the peer's, and the shared ones.
    keys: [u64; 3],
    overlap: f64,
    confidence: f64,
    inconclusive: bool,
    /// Text, raw score and score.
    elements: Vec<(String, f64, f64)>,
    /// 0 for `Blind`.
    level: u8,
    introduction: Option<String>,
    accepted: bool,
    identity: Option<[u8; 32]>,
    code: String,
    confirmed: bool,
    since_epoch: Duration,
    address: String,
    duration: Duration,
    bytes_sent: u64,
}

const RECORD_VERSION: u8 = 1;
/// About 1 MB of memory with ten interests.
const MAX_MATCHES: usize = 1000;
/// Room for a report on more elements than any set that fits a Bluetooth link.
const MAX_RECORD_BYTES: usize = 64 << 20;

#[cfg(test)]
mod tests {
    use super::*;

    const FROZEN: &[u8] = include_bytes!("../../tests/fixtures/nearby/match-v1.bin");

    #[test]
    fn a_frozen_record_opens_whole_even_with_later_fields() {
        let met = from_record(7, &[FROZEN, b"a later field"].concat()).unwrap();
        let element = &met.report.elements[0];
        assert_eq!(
            (met.report.peer_keys, &*element.text, element.score),
            (21, "café", 0.5)
        );
        assert_eq!(
            (met.introduction.as_deref(), &*met.code),
            (Some("table 4"), "012345")
        );
        assert_eq!(
            (met.duration, met.bytes_sent),
            (Duration::from_millis(1500), 470)
        );
        assert_eq!(to_record(&met), FROZEN);
    }

    #[test]
    fn a_record_that_is_cut_anywhere_is_damaged() {
        for length in 0..FROZEN.len() {
            assert!(matches!(
                from_record(7, &FROZEN[..length]),
                Err(Error::Damaged { .. })
            ));
        }
    }

    #[test]
    fn the_oldest_match_that_was_not_accepted_makes_room() {
        let mut memory = MatchHistory::default();
        let evicted = (0..=MAX_MATCHES as u64).filter_map(|id| {
            let accepted = id == 0;
            memory.insert(Match {
                accepted,
                ..from_record(id, FROZEN).unwrap()
            })
        });
        assert_eq!(Vec::from_iter(evicted), [1]);
    }
}
