//! A map's words, grouped by omega.

use std::cmp::Reverse;

use super::Guess;
use super::budget::check_memory;
use crate::error::{Error, Result};
use crate::keys::KeySet;
use crate::map::Map;
use crate::work::Work;

pub(super) struct Dictionary {
    /// The largest omega first: the more integers fit, the less likely it is chance.
    pub(super) terms: Vec<Term>,
}

impl Dictionary {
    pub(super) fn new(key_set: &KeySet, map: &Map, work: &Work) -> Result<Self> {
        map.id().check_same(key_set.map())?;
        let entries = map.entries().ok_or_else(|| {
            Error::invalid(
                "map",
                "it lists no words to try; the audit needs WordNet, a table or an interests map",
            )
        })?;
        let mut terms = Vec::new();
        let mut memory = 0;
        for (word, mut omega) in entries {
            work.check()?;
            // As an item, a plural also brings the senses of its singular.
            if word.ends_with('s')
                && let Ok(profile) = map.items([&word])
                && let [element] = profile.elements()
            {
                omega = element.integers().to_vec();
            }
            memory += BYTES_PER_WORD + word.len() + size_of_val(&omega[..]);
            check_memory(memory, work)?;
            let words = vec![word];
            terms.push(Term { omega, words });
        }
        terms.sort_by(|a, b| a.order().cmp(&b.order()));
        terms.dedup_by(|later, first| {
            let same = later.omega == first.omega;
            if same {
                first.words.append(&mut later.words);
            }
            same
        });
        Ok(Self { terms })
    }
}

/// The words that have one omega.
pub(super) struct Term {
    /// Ascending, and never empty.
    pub(super) omega: Vec<u64>,
    pub(super) words: Vec<String>,
}

impl Term {
    pub(super) fn guess(&self, support: f64) -> Guess {
        Guess {
            word: self.words[0].clone(),
            synonyms: self.words[1..].to_vec(),
            support,
        }
    }

    /// Whether each of the integers makes a key with `rest`.
    pub(super) fn completes(&self, rest: u64, keys: &KeySet) -> bool {
        self.omega.iter().all(|x| keys.contains(rest + x))
    }

    pub(super) fn is_within(&self, other: &Self) -> bool {
        let in_other = |x| other.omega.binary_search(x).is_ok();
        self.omega.iter().all(in_other)
    }

    pub(super) fn order(&self) -> impl Ord {
        (Reverse(self.omega.len()), &self.omega)
    }
}

/// A term, its three allocations, and its share of the growing, sorting and ranking.
const BYTES_PER_WORD: usize = 200;
