//! What one of your own key sets gives away to anyone who holds the map.
//!
//! Run it before you choose n-Sum for an app. What it names is exposed; what it misses may still
//! be found by a better method.
//!
//! ```
//! use nsum::{KeySet, Map, Work, audit};
//!
//! let (map, work) = (Map::wordnet(), Work::default());
//! let key_set = KeySet::encrypt(&map.text("laser reheat cappuccino")?, 2, &work)?;
//!
//! let guesses = audit::words(&key_set, &map, &work)?;
//! assert_eq!(guesses.len(), 3);
//! assert!(guesses.iter().any(|guess| guess.word == "reheat"));
//! # Ok::<(), nsum::Error>(())
//! ```

mod budget;
mod dictionary;
mod gaps;
mod guess;
mod partners;
mod reading;
mod search;

use self::dictionary::Dictionary;
pub use self::guess::Guess;
use self::partners::Candidates;
use crate::error::Result;
use crate::keys::KeySet;
use crate::map::Map;
use crate::work::Work;

/// The words of `map` that `key_set` gives away, likeliest first, at any level.
///
/// The map must be the key set's own, and one that lists its words: WordNet, a table or an
/// interests map. Of a
/// phrase that the map lacks, this finds words that share its senses.
pub fn words(key_set: &KeySet, map: &Map, work: &Work) -> Result<Vec<Guess>> {
    search::run(key_set, &Dictionary::new(key_set, map, work)?, work)
}

/// The paper's own test of a level 2 key set: flag each integer of the map that makes a key with
/// any other. It flags far too many, which is why the paper took the words to be hidden.
pub fn brute_force(key_set: &KeySet, map: &Map, work: &Work) -> Result<BruteForce> {
    let dictionary = Dictionary::new(key_set, map, work)?;
    let omegas = dictionary.terms.iter().flat_map(|term| &term.omega);
    let candidates = Candidates::new(omegas.copied(), work)?;
    let flagged = candidates.with_a_partner(key_set, work)?;
    let mut result = BruteForce {
        integers: candidates.len() as u64,
        flagged_integers: flagged.len() as u64,
        words: 0,
        flagged_words: 0,
    };
    for term in &dictionary.terms {
        result.words += term.words.len() as u64;
        if term.omega.iter().all(|x| flagged.binary_search(x).is_ok()) {
            result.flagged_words += term.words.len() as u64;
        }
    }
    Ok(result)
}

/// For each of `candidates`, how many distinct candidates add up with it to a key of a level 2
/// set. A candidate may be its own partner.
///
/// The paper's test flags every count above 0. A true integer's count is far above that.
pub fn partners(key_set: &KeySet, candidates: &[u64], work: &Work) -> Result<Vec<u64>> {
    Candidates::new(candidates.iter().copied(), work)?.count(candidates, key_set, work)
}

/// Those of `candidates` that a level 2 set was made from, ascending: the dense core, in which
/// each integer makes a key with at least a quarter of the others.
///
/// This suits maps without words, such as the cells of a grid.
pub fn integers(key_set: &KeySet, candidates: &[u64], work: &Work) -> Result<Vec<u64>> {
    Candidates::new(candidates.iter().copied(), work)?.dense_core(key_set, work)
}

/// What the paper's test flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BruteForce {
    /// The distinct integers of the map.
    pub integers: u64,
    /// Those that take part in some key.
    pub flagged_integers: u64,
    /// The words of the map.
    pub words: u64,
    /// Those whose integers are all flagged.
    pub flagged_words: u64,
}
