//! Counts each candidate integer's partners in a level 2 key set.

use super::budget::check_memory;
use crate::error::{Error, Result};
use crate::keys::KeySet;
use crate::work::Work;

/// A set of integers that is quick to say no.
pub(super) struct Candidates {
    ascending: Vec<u64>,
    /// One bit for each remainder, set if a candidate has it.
    filter: Vec<u64>,
}

impl Candidates {
    pub(super) fn new(integers: impl Iterator<Item = u64> + Clone, work: &Work) -> Result<Self> {
        check_memory(integers.clone().count().saturating_mul(BYTES_EACH), work)?;
        let mut ascending: Vec<u64> = integers.collect();
        ascending.sort_unstable();
        ascending.dedup();
        let mut filter = vec![0; ascending.len().next_power_of_two()];
        for &x in &ascending {
            let (word, bit) = place(x, &filter);
            filter[word] |= bit;
        }
        Ok(Self { ascending, filter })
    }

    pub(super) fn len(&self) -> usize {
        self.ascending.len()
    }

    /// How many partners each of `integers` has among the candidates.
    pub(super) fn count(&self, integers: &[u64], keys: &KeySet, work: &Work) -> Result<Vec<u64>> {
        self.count_up_to(usize::MAX, integers, keys, work)
    }

    /// Ascending.
    pub(super) fn with_a_partner(&self, keys: &KeySet, work: &Work) -> Result<Vec<u64>> {
        let counts = self.count_up_to(1, &self.ascending, keys, work)?;
        let flagged = self.ascending.iter().zip(counts).filter(|&(_, n)| n > 0);
        Ok(flagged.map(|(&x, _)| x).collect())
    }

    /// Drops the weakest candidates until each makes a key with a quarter of the others.
    pub(super) fn dense_core(mut self, keys: &KeySet, work: &Work) -> Result<Vec<u64>> {
        // The rounds shrink by half, so the first is most of the progress.
        let mut counts = self.count(&self.ascending, keys, work)?;
        loop {
            let bound = (self.len() as u64).div_ceil(4);
            let weak = counts.iter().filter(|&&count| count < bound).count();
            if weak == 0 {
                return Ok(self.ascending);
            }
            let mut ranked: Vec<(u64, u64)> = counts.into_iter().zip(self.ascending).collect();
            ranked.sort_unstable();
            // Among many false candidates the true ones are weak too, so half stay each round.
            let kept = &ranked[weak.min(ranked.len().div_ceil(2))..];
            self = Self::new(kept.iter().map(|&(_, x)| x), work)?;
            counts = self.count(&self.ascending, keys, &work.quiet())?;
        }
    }

    fn count_up_to(
        &self,
        most: usize,
        integers: &[u64],
        keys: &KeySet,
        work: &Work,
    ) -> Result<Vec<u64>> {
        if keys.level() != 2 {
            return Err(Error::invalid("level", "partners exist only at level 2"));
        }
        // Walk the keys and look up candidates, or the reverse, whichever is less work.
        let listed: Option<Vec<u64>> =
            (keys.len() <= self.len() as u64 * KEYS_PER_CANDIDATE).then(|| keys.iter().collect());
        let mut counts = Vec::with_capacity(integers.len());
        for (done, &x) in integers.iter().enumerate() {
            work.check()?;
            if done % PROGRESS_STEP == 0 {
                work.progress(done as u64, integers.len() as u64);
            }
            let count = if let Some(listed) = &listed {
                let above = &listed[listed.partition_point(|&key| key < x)..];
                let partners = above.iter().filter(|&&key| self.contains(key - x));
                partners.take(most).count()
            } else {
                let sums = self.ascending.iter().map_while(|y| y.checked_add(x));
                sums.filter(|&sum| keys.contains(sum)).take(most).count()
            };
            counts.push(count as u64);
        }
        work.progress(integers.len() as u64, integers.len() as u64);
        Ok(counts)
    }

    fn contains(&self, x: u64) -> bool {
        let (word, bit) = place(x, &self.filter);
        self.filter[word] & bit != 0 && self.ascending.binary_search(&x).is_ok()
    }
}

fn place(x: u64, filter: &[u64]) -> (usize, u64) {
    ((x / 64) as usize & (filter.len() - 1), 1 << (x % 64))
}

/// The filter answers about this much faster than a key set does.
const KEYS_PER_CANDIDATE: u64 = 4;
/// A candidate, its part of the filter and of the listed keys, its count and its rank.
const BYTES_EACH: usize = 80;
const PROGRESS_STEP: usize = 1024;
