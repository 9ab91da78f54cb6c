//! The handshakes that peers have lately left without a report.
//!
//! A peer knows the six-digit code once the handshake is over. Someone in the middle could leave
//! every one whose code does not suit, so each counts as a guess.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::pairs::PairId;
use crate::protocol::Refusal;

/// Oldest first.
#[derive(Default)]
pub(super) struct AbandonedHandshakes(VecDeque<Abandoned>);

impl AbandonedHandshakes {
    /// Whether a new meeting may begin.
    pub(super) fn admit(
        &self,
        now: Instant,
        (pair, address): (PairId, &str),
        cool_down: Duration,
    ) -> Result<(), Refusal> {
        let span = cool_down.min(LONGEST_SPAN);
        let recent = || self.0.iter().filter(|entry| now - entry.at < span);
        let by_peer = recent().filter(|entry| entry.pair == pair || entry.address == address);
        if by_peer.count() >= MAX_BY_PEER || recent().count() >= MAX_BY_ALL {
            return Err(Refusal::CoolDown);
        }
        Ok(())
    }

    pub(super) fn add(&mut self, at: Instant, pair: PairId, address: &str) {
        if self.0.len() >= MAX_BY_ALL {
            self.0.pop_front();
        }
        let address = address.to_owned();
        self.0.push_back(Abandoned { at, pair, address });
    }

    /// The pair has a report, which the app is shown, so its broken links were bad luck.
    pub(super) fn clear(&mut self, pair: PairId) {
        self.0.retain(|entry| entry.pair != pair);
    }
}

struct Abandoned {
    at: Instant,
    pair: PairId,
    address: String,
}

/// Links break by themselves, so the first few are free.
const MAX_BY_PEER: usize = 4;
/// Keys and addresses cost nothing, so only this binds a guesser: 3,600 of a million codes in an
/// hour. A crowd that dials at once stays well below it.
const MAX_BY_ALL: usize = 60;
/// An app's long cool-down between meetings must not turn a bad minute into a lost day.
const LONGEST_SPAN: Duration = Duration::from_secs(60);
