//! How many integers peers have asked about in the last hour: the policy's probe budget.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::clock::{Age, Time};
use crate::circle::PeerKey;
use crate::protocol::{Policy, Refusal};

#[derive(Default)]
pub(super) struct QueryBudget {
    /// Oldest first. Each took a whole request, which bounds how many an hour can hold.
    charges: VecDeque<Charge>,
}

/// The hour's budget has no room for a usual peer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Shortage {
    /// Nothing, if the limit itself is too low.
    pub(super) until: Option<Instant>,
}

impl QueryBudget {
    pub(super) fn admit(
        &self,
        now: Instant,
        peer: PeerKey,
        queries: u64,
        policy: &Policy,
    ) -> Result<(), Refusal> {
        let (mut by_peer, mut by_all) = (queries, queries);
        for charge in self.current(now) {
            by_all += u64::from(charge.queries);
            if charge.peer == peer {
                by_peer += u64::from(charge.queries);
            }
        }
        if queries > 0 && (by_peer > policy.probes_per_peer || by_all > policy.probes_per_hour) {
            return Err(Refusal::ProbeBudget);
        }
        Ok(())
    }

    pub(super) fn charge(&mut self, now: Instant, peer: PeerKey, queries: u64) {
        self.charges.retain(|charge| charge.counts_at(now));
        self.charges.push_back(Charge {
            at: now,
            peer,
            queries: queries.try_into().unwrap_or(u32::MAX),
        });
    }

    /// A usual peer asks as much as the median of the hour, and none asks less than `least`.
    pub(super) fn shortage(&self, now: Instant, least: u64, policy: &Policy) -> Option<Shortage> {
        if least == 0 {
            return None;
        }
        if least > policy.probes_per_hour.min(policy.probes_per_peer) {
            return Some(Shortage { until: None });
        }
        let mut sizes = Vec::from_iter(self.current(now).map(|charge| u64::from(charge.queries)));
        sizes.sort_unstable();
        let median = *sizes.get(sizes.len().saturating_sub(1) / 2)?;
        let mut wanted = sizes.iter().sum::<u64>() + median.min(policy.probes_per_hour);
        let mut shortage = None;
        for charge in self.current(now) {
            if wanted <= policy.probes_per_hour {
                break;
            }
            wanted -= u64::from(charge.queries);
            let until = Some(charge.at + SPAN);
            shortage = Some(Shortage { until });
        }
        shortage
    }

    pub(super) fn save(&self, now: Time) -> Vec<SavedCharge> {
        let save = |charge: &Charge| {
            (
                now.age_of(charge.at),
                charge.peer.to_bytes(),
                charge.queries,
            )
        };
        self.current(now.instant).map(save).collect()
    }

    pub(super) fn restore(saved: Vec<SavedCharge>, instant_of: impl Fn(Age) -> Instant) -> Self {
        let restore = |(age, peer, queries)| Charge {
            at: instant_of(age),
            peer: PeerKey::from_bytes(peer),
            queries,
        };
        Self {
            charges: saved.into_iter().map(restore).collect(),
        }
    }

    fn current(&self, now: Instant) -> impl Iterator<Item = &Charge> {
        self.charges
            .iter()
            .filter(move |charge| charge.counts_at(now))
    }
}

pub(super) type SavedCharge = (Age, [u8; 32], u32);

struct Charge {
    at: Instant,
    peer: PeerKey,
    queries: u32,
}

impl Charge {
    fn counts_at(&self, now: Instant) -> bool {
        now < self.at + SPAN
    }
}

const SPAN: Duration = Duration::from_secs(3600);
