//! Integers for what the dictionary lacks: an unknown word, or a phrase.

use super::PartOfSpeech;
use super::lookup::{find, undecorated};
use crate::map::dictionary::{Dictionary, Lemma, Sense};
use crate::map::hashed::Domain;
use crate::map::text::{Script, StopWords, script};

/// An integer of its own, so that only its equal matches it fully, and a few for each part.
pub(super) fn omega(dictionary: &Dictionary, key: &str) -> Vec<u64> {
    if !key.contains(' ') {
        return unknown_word(dictionary, key);
    }
    // "kite surfing" thus meets "kitesurfing", whether or not the dictionary has that.
    let closed = closed_up(key);
    let mut omega = vec![hashed(dictionary, &closed)];
    omega.extend(dictionary.lemma(&closed).iter().flat_map(core));
    let words: Vec<&str> = key.split(' ').collect();
    for part in (1..=MAX_PART_WORDS).flat_map(|width| words.windows(width)) {
        // Never the caller's list: a phrase must have the same integers on every phone.
        if part.iter().all(|word| StopWords::English.contains(word)) {
            continue;
        }
        let lemmas = find(dictionary, &part.join(" "), None);
        omega.extend(lemmas.iter().flat_map(core));
        if let ([word], []) = (part, &lemmas[..]) {
            omega.extend(unknown_word(dictionary, &undecorated(word)));
        }
    }
    omega
}

/// The part of a word's omega that a phrase takes: its commonest senses, without their pointers.
///
/// Related words still match, since their own omegas point here.
pub(super) fn core(lemma: &Lemma) -> Vec<u64> {
    let senses = PartOfSpeech::ALL.map(|part| lemma.senses(part).take(SENSES_PER_PART));
    let mut core = Vec::from_iter(senses.into_iter().flatten().filter_map(Sense::integer));
    if core.is_empty() {
        core = lemma.omega();
        core.truncate(TABLE_CORE);
    }
    core
}

/// Chinese and Japanese put no spaces between words, so a run of them may be a whole clause.
/// As in search engines, each pair of Han characters and each run of katakana counts as a word.
fn unknown_word(dictionary: &Dictionary, word: &str) -> Vec<u64> {
    let mut omega = vec![hashed(dictionary, word)];
    if word.is_ascii() {
        return omega;
    }
    let characters: Vec<char> = word.chars().collect();
    for run in characters.chunk_by(|&a, &b| script(a) == script(b)) {
        let width = match script(run[0]) {
            Script::Han => run.len().min(2),
            Script::Katakana if run.len() > 1 => run.len(),
            _ => continue,
        };
        let parts = run.windows(width).map(String::from_iter);
        omega.extend(parts.map(|part| hashed(dictionary, &part)));
    }
    omega
}

/// Without its spaces, but for those that keep two numbers apart.
fn closed_up(key: &str) -> String {
    let is_digit = |c: char| c.is_ascii_digit();
    key.split(' ').fold(String::new(), |mut closed, word| {
        if closed.ends_with(is_digit) && word.starts_with(is_digit) {
            closed.push(' ');
        }
        closed + word
    })
}

fn hashed(dictionary: &Dictionary, word: &str) -> u64 {
    let free = dictionary.free_range();
    free.integer(Domain::Word, word.as_bytes())
}

/// A part may be a compound, as in "ice cream making". Few are longer than this.
const MAX_PART_WORDS: usize = 3;
/// WordNet lists the commonest senses first.
const SENSES_PER_PART: usize = 2;
/// A table has no senses to choose by.
const TABLE_CORE: usize = 16;
