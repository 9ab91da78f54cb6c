//! What the search for words gives.

use std::fmt;

/// A word that a key set gives away.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Guess {
    /// The word, as the map spells it.
    pub word: String,
    /// The other words with the same integers. No key set can tell them from this one.
    pub synonyms: Vec<String>,
    /// The share of its tested sums with the other guesses that are keys: 1 for a word that fits
    /// throughout, and 0 for one that only its gaps suggest.
    pub support: f64,
}

impl fmt::Debug for Guess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guess")
            .field("support", &self.support)
            .finish_non_exhaustive()
    }
}
