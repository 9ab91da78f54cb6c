//! Finds the first few true words, from which the rest follow.

use std::cmp::Reverse;

use super::Guess;
use super::dictionary::{Dictionary, Term};
use super::gaps::Sample;
use super::partners::Candidates;
use super::reading::Reading;
use crate::error::Result;
use crate::keys::KeySet;
use crate::work::Work;

pub(super) fn run(keys: &KeySet, dictionary: &Dictionary, work: &Work) -> Result<Vec<Guess>> {
    let seed_size = usize::from(keys.level()) - 1;
    let mut best: Option<Reading> = None;
    let mut hints = Vec::new();
    let total = (RANKINGS.len() * SEEDS_PER_RANKING) as u64;

    'search: for (round, ranking) in RANKINGS.into_iter().enumerate() {
        work.progress((round * SEEDS_PER_RANKING) as u64, total);
        let ranked = match ranking {
            _ if seed_size == 0 => Vec::new(),
            Ranking::Gaps(sample) => sample(keys).rank(keys, dictionary, work)?,
            Ranking::Partners => by_partners(keys, dictionary, work)?,
        };
        for (tried, seed) in seeds(&ranked, seed_size).enumerate() {
            work.progress((round * SEEDS_PER_RANKING + tried) as u64, total);
            let Some(reading) = Reading::grow(&seed, keys, dictionary, work)? else {
                continue;
            };
            if best
                .as_ref()
                .is_none_or(|best| reading.sum_count() > best.sum_count())
            {
                best = Some(reading);
            }
            if best.as_ref().is_some_and(Reading::is_convincing) {
                break 'search;
            }
        }
        if hints.is_empty() {
            hints = ranked;
        }
    }

    let guesses = match best {
        Some(reading) => reading.guesses(work)?,
        None => hints.iter().take(MAX_HINTS).map(|t| t.guess(0.0)).collect(),
    };
    work.progress(total, total);
    Ok(guesses)
}

#[derive(Clone, Copy)]
enum Ranking {
    Gaps(fn(&KeySet) -> Sample),
    Partners,
}

/// Words of one integer have no gaps. At level 2, the true ones have the most partners.
fn by_partners<'a>(
    keys: &KeySet,
    dictionary: &'a Dictionary,
    work: &Work,
) -> Result<Vec<&'a Term>> {
    if keys.level() != 2 {
        return Ok(Vec::new());
    }
    let singles = || dictionary.terms.iter().filter(|t| t.omega.len() == 1);
    let integers: Vec<u64> = singles().map(|term| term.omega[0]).collect();
    let work = work.quiet();
    let counts = Candidates::new(integers.iter().copied(), &work)?.count(&integers, keys, &work)?;
    let mut ranked: Vec<_> = singles().zip(counts).filter(|&(_, n)| n > 0).collect();
    ranked.sort_by_key(|&(_, count)| Reverse(count));
    Ok(ranked.into_iter().map(|(term, _)| term).collect())
}

/// The ways to choose `size` of `ranked`, using up the better terms before a worse one.
fn seeds<'a>(ranked: &[&'a Term], size: usize) -> impl Iterator<Item = Vec<&'a Term>> {
    let first: Vec<usize> = (0..size).collect();
    let choices = std::iter::successors(Some(first), move |previous| {
        let has_room = |&at: &usize| previous.get(at + 1) != Some(&(previous[at] + 1));
        let at = (0..size).find(has_room)?;
        let later = previous[at + 1..].iter().copied();
        Some((0..at).chain([previous[at] + 1]).chain(later).collect())
    });
    choices
        .map_while(|choice| choice.iter().map(|&at| ranked.get(at).copied()).collect())
        .take(SEEDS_PER_RANKING)
}

/// The cheapest first.
const RANKINGS: [Ranking; 3] = [
    Ranking::Gaps(Sample::ends),
    Ranking::Gaps(Sample::spread),
    Ranking::Partners,
];
/// Each seed costs a pass over the dictionary. At level 5 this is every 4 of the best 10.
const SEEDS_PER_RANKING: usize = 256;
/// How many untested words are named when no seed grows.
const MAX_HINTS: usize = 15;
