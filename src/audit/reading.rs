//! From a few words that may be right to all the words that fit with them.
//!
//! With `level - 1` true words in hand, any other word can be tested outright: it is in the set
//! only if each of its integers makes a key with each of their sums.

use std::collections::{HashMap, HashSet};

use rand::SeedableRng;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;

use super::Guess;
use super::dictionary::{Dictionary, Term};
use crate::error::Result;
use crate::keys::KeySet;
use crate::work::Work;

/// Words that all fit with one another.
pub(super) struct Reading<'a> {
    keys: &'a KeySet,
    terms: Vec<&'a Term>,
    /// A sample of the sums of `level - 1` integers from different terms.
    sums: Vec<u64>,
    /// Every term that fitted at some point, whether it was taken or not.
    fitted: Vec<&'a Term>,
    rng: StdRng,
}

impl<'a> Reading<'a> {
    /// Grows `seed`, of `level - 1` terms, if any word fits with it.
    pub(super) fn grow(
        seed: &[&'a Term],
        keys: &'a KeySet,
        dictionary: &'a Dictionary,
        work: &Work,
    ) -> Result<Option<Self>> {
        let mut reading = Self {
            keys,
            terms: Vec::new(),
            sums: Vec::new(),
            fitted: Vec::new(),
            rng: StdRng::seed_from_u64(0),
        };
        reading.start_from(seed.to_vec());
        reading.take_all_that_fit(dictionary, work)?;
        if reading.terms.len() == seed.len() {
            return Ok(None);
        }
        // A seed may be only a part of a true word, so each must win its place again.
        for _ in seed {
            reading.start_from(reading.terms[1..].to_vec());
            reading.take_all_that_fit(dictionary, work)?;
            if reading.terms.len() == seed.len() {
                return Ok(None);
            }
        }
        Ok(Some(reading))
    }

    /// How many sums the words make, which is the most keys that they can account for.
    pub(super) fn sum_count(&self) -> f64 {
        let mut by_level = vec![0.0; self.level() + 1];
        by_level[0] = 1.0;
        for term in &self.terms {
            for level in (1..by_level.len()).rev() {
                by_level[level] += by_level[level - 1] * term.omega.len() as f64;
            }
        }
        by_level[self.level()]
    }

    /// Whether it accounts for the whole set, or holds more than chance brings together. Just
    /// `level` words could be the true ones shifted against each other; one more rules that out.
    pub(super) fn is_convincing(&self) -> bool {
        let sums = self.sum_count();
        sums >= self.keys.len() as f64
            || (self.terms.len() > self.level() && sums >= CONVINCING_SUMS)
    }

    /// The words, and after them those that fit with most and bring integers of their own. Two
    /// parts of one phrase are like that, since an element makes no key with itself.
    pub(super) fn guesses(mut self, work: &Work) -> Result<Vec<Guess>> {
        self.terms.sort_by(|a, b| a.order().cmp(&b.order()));
        if self.level() == 1 {
            self.drop_the_covered();
        }
        self.fitted.sort_by(|a, b| a.order().cmp(&b.order()));
        self.fitted.dedup_by(|a, b| std::ptr::eq(*a, *b));
        let mut guesses: Vec<Guess> = self.terms.iter().map(|term| term.guess(1.0)).collect();
        let mut known = self.integers();
        for term in &self.fitted {
            work.check()?;
            if guesses.len() >= MAX_GUESSES || term.omega.iter().all(|x| known.contains(x)) {
                continue;
            }
            let completed = |&&sum: &&u64| term.completes(sum, self.keys);
            let support =
                self.sums.iter().filter(completed).count() as f64 / self.sums.len() as f64;
            if support >= 0.5 {
                known.extend(&term.omega);
                guesses.push(term.guess(support));
            }
        }
        guesses.sort_by(|a, b| b.support.total_cmp(&a.support));
        Ok(guesses)
    }

    /// The largest first, so that the fewest words cover the integers.
    fn take_all_that_fit(&mut self, dictionary: &'a Dictionary, work: &Work) -> Result<()> {
        let first_sums = self.sums.len();
        let mut known = self.integers();
        for term in &dictionary.terms {
            work.check()?;
            let completed = |&sum: &u64| term.completes(sum, self.keys);
            if !self.sums[..first_sums].iter().all(completed) {
                continue;
            }
            self.fitted.push(term);
            // Above level 1, a word within another makes keys that the other alone would not.
            let is_news = if self.level() == 1 {
                term.omega.iter().any(|x| !known.contains(x))
            } else {
                !self.terms.iter().any(|taken| std::ptr::eq(*taken, term))
            };
            if is_news && self.sums[first_sums..].iter().all(completed) {
                if self.terms.len() >= MAX_GUESSES {
                    break;
                }
                known.extend(&term.omega);
                self.take(term);
            }
        }
        Ok(())
    }

    /// At level 1 a word that straddles two true ones fits as well as they do.
    fn drop_the_covered(&mut self) {
        let mut holders: HashMap<u64, usize> = HashMap::new();
        for &x in self.terms.iter().flat_map(|term| &term.omega) {
            *holders.entry(x).or_default() += 1;
        }
        self.terms.retain(|term| {
            let is_needed = term.omega.iter().any(|x| holders[x] == 1);
            if !is_needed {
                for &x in &term.omega {
                    *holders.entry(x).or_default() -= 1;
                }
            }
            is_needed
        });
    }

    fn start_from(&mut self, terms: Vec<&'a Term>) {
        self.terms.clear();
        self.sums = if self.level() == 1 { vec![0] } else { vec![] };
        terms.into_iter().for_each(|term| self.take(term));
    }

    fn take(&mut self, term: &'a Term) {
        if let Some(others) = self.level().checked_sub(2)
            && self.terms.len() >= others
            && self.sums.len() < MAX_SUMS
        {
            let mut sums: Vec<u64> = (0..SUMS_PER_TERM)
                .map(|draw| self.draw_sum(term, others, draw))
                .collect();
            sums.sort_unstable();
            sums.dedup();
            self.sums.extend(sums);
        }
        self.terms.push(term);
    }

    /// A sum over `term` and so many `others`. The first two draws are extremes, which land where
    /// even a crowded set is sparse.
    fn draw_sum(&mut self, term: &Term, others: usize, draw: usize) -> u64 {
        let others = self.terms.sample(&mut self.rng, others).copied();
        let integer = |term: &Term| match draw {
            0 => term.omega.first().copied(),
            1 => term.omega.last().copied(),
            _ => term.omega.choose(&mut self.rng).copied(),
        };
        others.chain([term]).filter_map(integer).sum()
    }

    fn integers(&self) -> HashSet<u64> {
        let omegas = self.terms.iter().flat_map(|term| &term.omega);
        omegas.copied().collect()
    }

    fn level(&self) -> usize {
        self.keys.level().into()
    }
}

/// Even where half of all numbers are keys, a wrong integer passes so many once in 65,000 times.
const SUMS_PER_TERM: usize = 16;
/// Chance does not make keys of so many sums, short of a set in which nearly all are.
const CONVINCING_SUMS: f64 = 40.0;
/// With [`MAX_GUESSES`], bounds the work on a set so full that every word fits.
const MAX_SUMS: usize = 2048;
const MAX_GUESSES: usize = 10_000;
