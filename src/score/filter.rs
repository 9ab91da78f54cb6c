//! The support filter: the set of our integers that best explains the shared keys.
//!
//! A set's value is its evidence less a cost for having been chosen among so many sets. The filter
//! climbs from a few seeds, and names the best set if chance is clearly the worse explanation.

use super::evidence::{DECISIVE, Judge, Support};
use super::omegas::{Id, Omegas};
use super::peer::Peer;
use super::seeds;
use crate::error::Result;
use crate::keys::KeySet;
use crate::work::Work;

/// The integers that the peer is judged to have.
pub(super) struct Named {
    pub integers: Vec<bool>,
    pub confidence: f64,
}

/// Filters the `used` integers, which are those that take part in some shared key.
pub(super) fn run(
    omegas: &Omegas,
    own: &KeySet,
    peer: &Peer,
    used: &[bool],
    work: &Work,
) -> Result<Option<Named>> {
    let mut filter = Filter {
        judge: Judge::new(omegas, peer, own.level().into()),
        candidates: (0..used.len()).filter(|&id| used[id]).collect(),
        element_cost: (omegas.elements.len() as f32).ln(),
        integer_cost: (omegas.integers.len() as f32).ln(),
        best: None,
        work,
    };
    // From the cheapest way to find a seed to the dearest.
    filter.climb_from(seeds::whole_elements(&filter.judge, used))?;
    if !filter.is_decided() {
        filter.climb_from(seeds::whole_elements_but_one(
            &filter.judge,
            used,
            &filter.candidates,
        ))?;
    }
    if !filter.is_decided() {
        let candidates = filter.candidates.clone();
        let seed = seeds::dense_core(&mut filter.judge, candidates, own.len(), work)?;
        filter.climb(seed)?;
    }
    Ok(filter.best.map(|(_, named)| named))
}

struct Filter<'a> {
    judge: Judge<'a>,
    candidates: Vec<Id>,
    /// What it costs to choose a whole element, and one integer alone.
    element_cost: f32,
    integer_cost: f32,
    best: Option<(f32, Named)>,
    work: &'a Work,
}

/// A set of integers, and the element through which each was chosen.
struct Choice {
    members: Vec<Id>,
    parts: Vec<Part>,
}

struct Part {
    /// Where its integers lie in `members`.
    range: std::ops::Range<usize>,
    cost: f32,
}

impl Filter<'_> {
    fn is_decided(&self) -> bool {
        (self.best.as_ref()).is_some_and(|&(value, _)| value >= DECISIVE)
    }

    fn climb_from(&mut self, seeds: Vec<Vec<Id>>) -> Result<()> {
        for seed in seeds {
            if !self.is_decided() {
                self.climb(seed)?;
            }
        }
        Ok(())
    }

    /// Admits the integers that the members support and drops the rest, until nothing changes.
    fn climb(&mut self, mut members: Vec<Id>) -> Result<()> {
        for sweep in 1..=MAX_SWEEPS {
            if members.is_empty() {
                break;
            }
            let panel = self.judge.panel(&members, PANEL);
            // Two integers that exclude each other would come and go for ever, so admission ends.
            let tried = if sweep <= OPEN_SWEEPS {
                &self.candidates
            } else {
                &members
            };
            let mut supports = vec![Support::default(); self.judge.omegas.integers.len()];
            for &id in tried {
                self.work.check()?;
                supports[id] = self.judge.support(id, &panel, DECISIVE);
            }
            let choice = self.choose(&supports);
            let mut next = choice.members.clone();
            next.sort_unstable();
            if next == members || sweep == MAX_SWEEPS {
                self.offer(&choice, &supports);
                break;
            }
            members = next;
        }
        Ok(())
    }

    /// The integers that are worth their cost: whole elements first, since those cost least.
    fn choose(&self, supports: &[Support]) -> Choice {
        let mut taken = vec![false; supports.len()];
        let (mut members, mut parts) = (Vec::new(), Vec::new());
        let evidence = |id: Id| supports[id].evidence;
        for as_whole in [true, false] {
            for ids in self.judge.omegas.elements.iter().rev() {
                let start = members.len();
                let fresh = ids.iter().copied().filter(|&id| !taken[id]);
                let cost = if as_whole {
                    let alone = |id| evidence(id).min(self.integer_cost);
                    if !fresh.clone().all(|id| evidence(id) > 0.0)
                        || fresh.clone().map(alone).sum::<f32>() < self.element_cost
                    {
                        continue;
                    }
                    members.extend(fresh);
                    self.element_cost
                } else {
                    members.extend(fresh.filter(|&id| evidence(id) > self.integer_cost));
                    self.integer_cost * (members.len() - start) as f32
                };
                let range = start..members.len();
                if !range.is_empty() {
                    members[start..].iter().for_each(|&id| taken[id] = true);
                    parts.push(Part { range, cost });
                }
            }
        }
        Choice { members, parts }
    }

    /// Keeps `choice` if it is worth naming and the best so far.
    fn offer(&mut self, choice: &Choice, supports: &[Support]) {
        let evidence = |ids: &[Id]| ids.iter().map(|&id| supports[id].evidence).sum::<f32>();
        let cost: f32 = choice.parts.iter().map(|part| part.cost).sum();
        // Each key was counted once for each of its integers.
        let value = evidence(&choice.members) / self.judge.level as f32 - cost;
        let value = value.min(self.value_against_shifts(choice, supports));
        let to_beat = self.best.as_ref().map_or(LEAST_VALUE, |&(value, _)| value);
        if value <= to_beat {
            return;
        }
        let mut integers = vec![false; supports.len()];
        let mut margins = vec![None; self.judge.omegas.elements.len()];
        for part in &choice.parts {
            let ids = &choice.members[part.range.clone()];
            let margin = evidence(ids) - part.cost;
            for &id in ids {
                integers[id] = true;
                for &owner in &self.judge.omegas.owners[id] {
                    margins[owner] = Some(margin.max(margins[owner].unwrap_or(margin)));
                }
            }
        }
        let named = margins.iter().flatten();
        let right = named
            .clone()
            .map(|&margin| probability(margin))
            .sum::<f64>();
        let confidence = probability(value - LEAST_VALUE) * right / named.count() as f64;
        self.best = Some((
            value,
            Named {
                integers,
                confidence,
            },
        ));
    }

    /// With only `level` parts, moving one up and another down by the same amount leaves every key
    /// as it is. The peer may have such shifted integers, which takes far fewer coincidences than
    /// there are keys: one for the sum, and one for each further integer of a shifted part.
    fn value_against_shifts(&self, choice: &Choice, supports: &[Support]) -> f32 {
        let level = self.judge.level;
        if choice.parts.len() > level {
            return f32::INFINITY;
        }
        let members = choice.members.iter().map(|&id| supports[id]);
        let hits: u32 = members.clone().map(|support| support.hits).sum();
        let weight = members.map(|support| support.from_hits).sum::<f32>() / hits.max(1) as f32;
        let mut parts: Vec<&Part> = choice.parts.iter().collect();
        parts.sort_by_key(|part| part.range.len());

        let log_keys = (self.judge.peer.keys.len() as f32).ln();
        let (mut least, mut integers, mut cost, mut isolation) = (f32::INFINITY, 0, 0.0, 1);
        for (shifted, part) in (1..).zip(&parts) {
            let ids = &choice.members[part.range.clone()];
            integers += ids.len();
            cost += part.cost;
            let isolations = ids.iter().map(|&id| self.judge.omegas.isolation(id));
            isolation = isolations.fold(isolation, u64::max);
            if shifted > 1 {
                // The coincidences are among the peer's sums of `shifted` integers. Those are fewer
                // than its keys, but more crowded, so half of that gain is counted.
                let log_sums = log_keys * shifted as f32 / level as f32;
                let weight = weight + (log_keys - log_sums) / 2.0;
                // A far-off integer is not matched by luck, however dense the keys that it leads to.
                let far_off = (isolation as f32).ln() - log_sums - CLUSTERING;
                let differences = (integers - shifted) as f32 * weight;
                least = least.min(differences + weight.max(far_off) - cost);
            }
        }
        least
    }
}

fn probability(evidence: f32) -> f64 {
    1.0 / (1.0 + f64::from(-evidence).exp())
}

/// Before the keys are seen, the odds are taken as 20 to 1 against any match. This value evens them.
const LEAST_VALUE: f32 = 3.0;

/// Sums crowd into about a twentieth of their range.
const CLUSTERING: f32 = 3.0;

/// Enough partners to tell a shared integer where chance fills four sums in five.
const PANEL: usize = 384;

/// A climb settles in two or three sweeps. Those after `OPEN_SWEEPS` only drop integers.
const MAX_SWEEPS: usize = 8;
const OPEN_SWEEPS: usize = 4;
