//! Ranks words by how often the gaps within their omega recur in the key set.
//!
//! Swapping one integer of a word for another of that word turns a key into a key. So a true
//! word's omega appears in the set again and again, shifted by the sum of the rest.

use std::cmp::Reverse;

use super::dictionary::{Dictionary, Term};
use crate::error::Result;
use crate::keys::KeySet;
use crate::work::Work;

/// The keys at which shifted omegas are looked for.
pub(super) struct Sample {
    /// Tried as the place of a word's smallest integer.
    low: Vec<u64>,
    /// Tried as the place of its largest.
    high: Vec<u64>,
}

impl Sample {
    /// The smallest key is a sum of words' smallest integers, and the largest of their largest.
    /// Keys are sparse out there too, so few words fit by chance.
    pub(super) fn ends(keys: &KeySet) -> Self {
        Self::at_ranks(keys, (0..END_KEYS).collect())
    }

    /// For when the ends belong to elements that the map does not list. It thins out towards the
    /// middle, where chance fits are many.
    pub(super) fn spread(keys: &KeySet) -> Self {
        let rank = |step: u64| keys.len() / 2 * step.pow(2) / SPREAD_KEYS.pow(2);
        let mut ranks: Vec<u64> = (0..SPREAD_KEYS).map(rank).collect();
        ranks.dedup();
        Self::at_ranks(keys, ranks)
    }

    /// The terms whose gaps recur, best first. One that lies within a better one is left out.
    pub(super) fn rank<'a>(
        &self,
        keys: &KeySet,
        dictionary: &'a Dictionary,
        work: &Work,
    ) -> Result<Vec<&'a Term>> {
        let mut scored = Vec::new();
        for term in &dictionary.terms {
            work.check()?;
            let [smallest, inner @ .., largest] = &term.omega[..] else {
                continue;
            };
            let fits = |key: u64, anchor: u64, far_end: u64| {
                key.checked_sub(anchor)
                    .filter(|shift| shift.checked_add(*largest).is_some())
                    .is_some_and(|shift| {
                        keys.contains(shift + far_end) && term.completes(shift, keys)
                    })
            };
            let low = self.low.iter().filter(|&&k| fits(k, *smallest, *largest));
            let high = self.high.iter().filter(|&&k| fits(k, *largest, *smallest));
            let recurring_gaps = (low.count() + high.count()) * (inner.len() + 1);
            if recurring_gaps > 0 {
                scored.push((recurring_gaps, term));
            }
        }
        scored.sort_by_key(|&(recurring_gaps, _)| Reverse(recurring_gaps));

        let mut best: Vec<&Term> = Vec::new();
        for (_, term) in scored {
            if best.len() == MAX_RANKED {
                break;
            }
            if !best.iter().any(|better| term.is_within(better)) {
                best.push(term);
            }
        }
        Ok(best)
    }

    /// `ranks` ascend, and count from each end.
    fn at_ranks(keys: &KeySet, mut ranks: Vec<u64>) -> Self {
        ranks.retain(|&rank| rank < keys.len());
        let from_top = |&rank: &u64| keys.key_at(keys.len() - 1 - rank);
        Self {
            low: ranks.iter().filter_map(|&rank| keys.key_at(rank)).collect(),
            high: ranks.iter().filter_map(from_top).collect(),
        }
    }
}

const END_KEYS: u64 = 16;
const SPREAD_KEYS: u64 = 128;
/// As many as the search has time to try at level 2.
const MAX_RANKED: usize = 256;
