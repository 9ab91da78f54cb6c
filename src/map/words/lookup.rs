//! Finds the entries of a word, however it is inflected or punctuated.

use super::{PartOfSpeech, base_forms};
use crate::map::dictionary::{Dictionary, Lemma};

pub(super) fn find<'a>(
    dictionary: &'a Dictionary,
    key: &str,
    only: Option<PartOfSpeech>,
) -> Vec<Lemma<'a>> {
    let lemmas = base_forms::lemmas(dictionary, key, only);
    if lemmas.is_empty() && key.contains(['\'', '.']) {
        return base_forms::lemmas(dictionary, &undecorated(key), only);
    }
    lemmas
}

/// Without a final possessive, and without the dots of initials: "d.j's" is "dj".
pub(super) fn undecorated(key: &str) -> String {
    let key = key.strip_suffix("'s").unwrap_or(key);
    let is_initials = |part: &str| part.len() <= 2 && part.bytes().all(|b| b.is_ascii_lowercase());
    if key.split('.').all(is_initials) {
        return key.replace('.', "");
    }
    key.to_owned()
}
