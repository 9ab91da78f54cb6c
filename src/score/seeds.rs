//! Where the support filter starts: sets of integers that look shared.

use std::slice;

use super::evidence::{DECISIVE, Judge};
use super::omegas::{Id, MAX_PICK};
use crate::error::Result;
use crate::work::Work;

/// The likeliest groups of `level` elements that the peer seems to have whole.
pub(super) fn whole_elements(judge: &Judge, used: &[bool]) -> Vec<Vec<Id>> {
    let mut best = Best::default();
    each_group(judge, used, judge.level, |group| {
        best.consider(judge, group)
    });
    best.into_seeds()
}

/// The same with one element fewer, and one more integer of any other.
pub(super) fn whole_elements_but_one(
    judge: &Judge,
    used: &[bool],
    candidates: &[Id],
) -> Vec<Vec<Id>> {
    let mut best = Best::default();
    each_group(judge, used, judge.level - 1, |whole| {
        let mut group = [whole[0]; MAX_PICK];
        group[..whole.len()].copy_from_slice(whole);
        let is_outside = |id: &&Id| whole.iter().all(|ids| ids.binary_search(id).is_err());
        candidates.iter().filter(is_outside).all(|id| {
            group[whole.len()] = slice::from_ref(id);
            best.consider(judge, &group[..judge.level])
        })
    });
    best.into_seeds()
}

/// Drops the least supported of `members` in batches, until the rest mostly make keys together.
pub(super) fn dense_core(
    judge: &mut Judge,
    mut members: Vec<Id>,
    own_keys: u64,
    work: &Work,
) -> Result<Vec<Id>> {
    let affordable = own_keys / KEYS_PER_PROBE / members.len().max(1) as u64;
    let size = affordable.clamp(MIN_PANEL, MAX_PANEL) as usize;
    loop {
        let panel = judge.panel(&members, size);
        let mut weak = Vec::new();
        let mut kept = Vec::with_capacity(members.len());
        for &id in &members {
            work.check()?;
            let support = judge.support(id, &panel, f32::INFINITY);
            if support.hits > support.misses {
                kept.push(id);
            } else if support.hits > 0 {
                weak.push((
                    support.from_hits / (support.hits + support.misses) as f32,
                    id,
                ));
            }
        }
        // When few are weak the climb sorts them out, and each round here removes a fixed share.
        let batch = members.len().div_ceil(3);
        let is_last = members.len() - kept.len() < batch;
        let unsupported = members.len() - kept.len() - weak.len();
        weak.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let spared = weak.iter().skip(batch.saturating_sub(unsupported));
        kept.extend(spared.map(|&(_, id)| id));
        kept.sort_unstable();
        members = kept;
        if is_last || members.is_empty() {
            return Ok(members);
        }
    }
}

/// The groups with the most evidence so far, best first.
#[derive(Default)]
struct Best {
    groups: Vec<(f32, Vec<Id>)>,
    probes: usize,
}

impl Best {
    /// Returns whether to look further.
    fn consider(&mut self, judge: &Judge, group: &[&[Id]]) -> bool {
        if let Some(evidence) = self.spot_check(judge, group) {
            let rank = self.groups.partition_point(|&(other, _)| other >= evidence);
            if rank < MAX_SEEDS {
                self.groups.insert(rank, (evidence, group.concat()));
                self.groups.truncate(MAX_SEEDS);
            }
            if evidence >= DECISIVE {
                return false;
            }
        }
        self.probes < MAX_PROBES
    }

    /// The evidence of some keys that are all there if the peer has all of `group`, or `None` if one is not.
    fn spot_check(&mut self, judge: &Judge, group: &[&[Id]]) -> Option<f32> {
        let picks = (group.iter()).fold(1_u64, |picks, ids| picks.saturating_mul(ids.len() as u64));
        let mut evidence = 0.0;
        for check in 0..picks.min(SPOT_CHECKS) {
            self.probes += 1;
            // The digits of `pick` choose one integer from each omega.
            let mut pick = check * STRIDE;
            let mut key = 0;
            for ids in group {
                key += judge.omegas.integers[ids[(pick % ids.len() as u64) as usize]];
                pick /= ids.len() as u64;
            }
            evidence += judge.weigh(key)?;
            if evidence >= DECISIVE {
                break;
            }
        }
        Some(evidence)
    }

    fn into_seeds(self) -> Vec<Vec<Id>> {
        let seed = |(_, mut ids): (f32, Vec<Id>)| {
            ids.sort_unstable();
            ids.dedup();
            ids
        };
        self.groups.into_iter().map(seed).collect()
    }
}

/// Visits groups of `size` elements whose integers are all `used`, while `visit` returns true.
fn each_group<'a>(
    judge: &Judge<'a>,
    used: &[bool],
    size: usize,
    mut visit: impl FnMut(&[&'a [Id]]) -> bool,
) {
    let elements = judge.omegas.elements.iter().map(Vec::as_slice);
    let covered: Vec<&[Id]> = elements
        .filter(|ids| ids.iter().all(|&id| used[id]))
        .collect();
    if covered.len() < size {
        return;
    }
    let mut places: [usize; MAX_PICK] = std::array::from_fn(|place| place);
    for _ in 0..MAX_PROBES {
        let group = places.map(|place| covered.get(place).copied().unwrap_or_default());
        if !visit(&group[..size]) || !next_group(&mut places[..size], covered.len()) {
            break;
        }
    }
}

/// Steps ascending `places` to the next combination of `0..count`, if there is one.
fn next_group(places: &mut [usize], count: usize) -> bool {
    let slack = count - places.len();
    let Some(moved) = (0..places.len()).rfind(|&index| places[index] < slack + index) else {
        return false;
    };
    let start = places[moved] + 1;
    for (place, value) in places[moved..].iter_mut().zip(start..) {
        *place = value;
    }
    true
}

/// Enough for every pair of 360 elements, or every triple of 74. Larger profiles rely on the dense core.
const MAX_PROBES: usize = 1 << 16;

/// Any true group leads to the same result, so more only help when chance ranks higher.
const MAX_SEEDS: usize = 3;

/// Chance passes this many only where it fills most sums.
const SPOT_CHECKS: u64 = 32;

/// A large prime, so that its multiples are different picks from all over the group.
const STRIDE: u64 = (1 << 58) - 27;

/// The first round probes once for this many of our keys, so all rounds cost about one encryption.
const KEYS_PER_PROBE: u64 = 16;

/// At level 2 this tries every pair of an everyday profile.
const MIN_PANEL: u64 = 512;

/// A panel of this size takes 1 MB.
const MAX_PANEL: u64 = 1 << 14;
