//! Under `Blind`, how many integers peers have asked about in the last hour.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::circle::PeerKey;
use crate::protocol::{Policy, Refusal, Scheme, Terms};

#[derive(Default)]
pub(super) struct QueryBudget {
    /// Oldest first. Each took a whole handshake, which bounds how many an hour can hold.
    asked: VecDeque<(Instant, PeerKey, u64)>,
}

impl QueryBudget {
    pub(super) fn admit(
        &mut self,
        now: Instant,
        peer: PeerKey,
        terms: &Terms,
        policy: &Policy,
    ) -> Result<(), Refusal> {
        let expired = self.asked.partition_point(|&(at, ..)| at + SPAN <= now);
        self.asked.drain(..expired);
        let (mut by_peer, mut by_all) = (terms.peer_keys, terms.peer_keys);
        for &(_, key, integers) in &self.asked {
            by_all += integers;
            by_peer += if key == peer { integers } else { 0 };
        }
        let over = by_peer > policy.probes_per_peer || by_all > policy.probes_per_hour;
        match terms.scheme {
            Scheme::Blind if over => Err(Refusal::ProbeBudget),
            _ => Ok(()),
        }
    }

    pub(super) fn charge(&mut self, now: Instant, peer: PeerKey, terms: &Terms) {
        if terms.scheme == Scheme::Blind {
            self.asked.push_back((now, peer, terms.peer_keys));
        }
    }
}

const SPAN: Duration = Duration::from_secs(3600);
