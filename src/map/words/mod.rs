//! Items and free text to elements, under a map of words.

mod base_forms;
mod free_text;
mod lookup;
mod phrase;
mod pin;

use std::collections::HashSet;

use self::lookup::{find, undecorated};
pub use self::pin::PartOfSpeech;
pub(super) use self::pin::Pin;
use super::collector::Collector;
use super::dictionary::{Dictionary, Lemma, Sense};
use super::text::{self, StopWords};
use crate::error::{Error, Result};

pub(super) fn add_item(dictionary: &Dictionary, item: &str, out: &mut Collector) -> Result<()> {
    if let Some((word, pin)) = Pin::split(item).filter(|_| dictionary.has_senses()) {
        return add_pinned(dictionary, item, word, pin, out);
    }
    let key = item_key(dictionary, item);
    if key.is_empty() {
        out.ignore(item, item);
        return Ok(());
    }
    add_term(dictionary, item, &key, out)
}

pub(super) fn add_text(
    dictionary: &Dictionary,
    text: &str,
    stop_words: &StopWords,
    out: &mut Collector,
) -> Result<()> {
    // Only saves look-ups: the collector drops repeats.
    let mut seen = HashSet::new();
    free_text::for_each_term(dictionary, text, |typed, key| {
        if seen.contains(&key) {
            return Ok(());
        }
        if stop_words.contains(&key) || key.split(' ').all(|word| stop_words.contains(word)) {
            out.ignore(typed, &key);
        } else {
            add_term(dictionary, typed, &key, out)?;
        }
        if seen.len() == free_text::MAX_REMEMBERED_WORDS {
            seen.clear();
        }
        seen.insert(key);
        Ok(())
    })
}

pub(super) fn add_pinned(
    dictionary: &Dictionary,
    typed: &str,
    word: &str,
    pin: Pin,
    out: &mut Collector,
) -> Result<()> {
    let lemmas = find(dictionary, &item_key(dictionary, word), Some(pin.part));
    let mut senses: Vec<Sense> = lemmas.iter().flat_map(|l| l.senses(pin.part)).collect();
    if let Some(number) = pin.sense {
        let chosen = number.checked_sub(1).and_then(|i| senses.get(i as usize));
        senses = Vec::from_iter(chosen.copied());
    }
    if senses.is_empty() {
        let reason = format!("the map has no sense {pin} of this word");
        return Err(Error::invalid("pin", reason));
    }
    let omega = || senses.into_iter().flat_map(Sense::omega).collect();
    out.add(typed, format!("{}{pin}", name(&lemmas)), omega)
}

fn add_term(dictionary: &Dictionary, typed: &str, key: &str, out: &mut Collector) -> Result<()> {
    let lemmas = find(dictionary, key, None);
    if lemmas.is_empty() {
        let key = undecorated(key);
        return out.add(typed, key.clone(), || phrase::omega(dictionary, &key));
    }
    // Like "walking", "running" has senses of its own, which the 57 of "run" would drown.
    let share = |lemma: &Lemma| match base_forms::is_doubled_gerund(&lemmas[0].word, &lemma.word) {
        true => phrase::core(lemma),
        false => lemma.omega(),
    };
    let omega = || lemmas.iter().flat_map(share).collect();
    out.add(typed, name(&lemmas), omega)
}

/// An item that is spelt just like a word of the dictionary is that word: "no." is not "no".
fn item_key(dictionary: &Dictionary, item: &str) -> String {
    let is_plain = item.bytes().all(|b| b.is_ascii_alphanumeric() || b == b' ');
    let spelling = (!is_plain).then(|| text::spelling(item));
    let listed = spelling.filter(|spelling| dictionary.lemma(spelling).is_some());
    listed.unwrap_or_else(|| text::key(item))
}

/// "cat" and "cats" have one name, and so count once.
fn name(lemmas: &[Lemma]) -> String {
    let mut words: Vec<&str> = lemmas.iter().map(|lemma| lemma.word.as_str()).collect();
    words.sort_unstable();
    words.join("\n")
}
