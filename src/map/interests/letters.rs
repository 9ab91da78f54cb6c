//! The letters by which interests meet where the map has no meaning for them: names, jargon and
//! abbreviations.

use super::pieces::{Piece, is_function_word};
use super::table::{Fit, Table};
use super::words::{self, Word};

/// Strings that a related interest is likely to have too, and no other.
pub(super) fn telling(table: &Table, pieces: &[Piece], item: &str) -> Vec<String> {
    let words = words::words(item);
    let is_guess = |piece: &Piece| piece.entry.is_none_or(|entry| entry.fit == Fit::Near);
    let mut found = Vec::new();
    for piece in pieces {
        let is_name = piece.entry.is_some_and(|entry| {
            entry.fit == Fit::English && table.term(entry.term).is_proper_name()
        });
        let is_rare = piece
            .entry
            .is_some_and(|entry| entry.fit == Fit::English && entry.term >= table.common_terms());
        let is_one_word = words.iter().any(|word| word.key == piece.key);
        if piece.entry.is_none()
            || is_one_word
                && (is_guess(piece) || (is_name || is_rare) && piece.key.len() <= LONGEST_INITIALS)
        {
            found.push(without_version(&piece.key).to_owned());
        }
        if piece.key.is_ascii() && (piece.entry.is_none() || is_name && is_one_word) {
            found.extend(piece.key.get(..STEM_LETTERS).map(str::to_owned));
        }
    }
    // A word that was cut up may have been cut wrongly.
    let is_cut = |word: &&Word| {
        !word.is_unspaced() && !pieces.iter().any(|piece| piece.key.contains(&word.key))
    };
    let cut = words
        .iter()
        .filter(is_cut)
        .filter(|word| word.key.len() > LONGEST_INITIALS && !is_function_word(table, word));
    found.extend(cut.map(|word| without_version(&word.key).to_owned()));
    found.extend(initials(table, &words, pieces));
    found.retain(|letters| {
        letters.len() >= SHORTEST && !letters.bytes().all(|byte| byte.is_ascii_digit())
    });
    found
}

/// "ocr" for "optical character recognition". Two letters stand for too many things.
fn initials(table: &Table, words: &[Word], pieces: &[Piece]) -> Option<String> {
    let is_english = |piece: &Piece| piece.entry.is_none_or(|entry| entry.fit == Fit::English);
    let content = words.iter().filter(|word| !is_function_word(table, word));
    let initials: String = content.filter_map(|word| word.key.chars().next()).collect();
    (initials.is_ascii() && initials.len() <= LONGEST_INITIALS && pieces.iter().all(is_english))
        .then_some(initials)
}

/// "ggplot" for "ggplot2".
fn without_version(key: &str) -> &str {
    let name = key.trim_end_matches(|c: char| c.is_ascii_digit());
    if name.len() >= SHORTEST { name } else { key }
}

const SHORTEST: usize = 3;
const LONGEST_INITIALS: usize = 5;
/// "mongo" meets "mongodb" by these.
const STEM_LETTERS: usize = 5;
