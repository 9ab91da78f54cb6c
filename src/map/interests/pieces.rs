//! Words to the terms that they stand for. The longest known phrase wins.

use std::ops::Range;

use super::direction::Direction;
use super::forms;
use super::split::{self, Kind};
use super::table::{Entry, Fit, Table, Use};
use super::words::{self, Word};

/// A word or a phrase of an interest.
pub(super) struct Piece {
    /// As it was typed, folded.
    pub(super) key: String,
    /// `None` for a word that the map does not know.
    pub(super) entry: Option<Entry>,
}

/// What one interest is made of. It is empty for text without letters, digits or emoji.
pub(super) fn of_item(table: &Table, item: &str) -> Vec<Piece> {
    let mut words = words::words(item);
    // Beside words an emoji is an ornament.
    if !words.iter().all(Word::is_emoji) {
        words.retain(|word| !word.is_emoji());
    }
    words.dedup_by(|word, before| word.is_emoji() && word.key == before.key);
    let key = joined_key(&words);
    if key.is_empty() {
        return Vec::new();
    }
    let alone = table
        .find(Use::Alone, &key)
        .filter(|_| words.iter().all(|word| word.key == word.spelling));
    if let Some(entry) = alone.or_else(|| phrase(table, &words)) {
        let entry = Some(confirmed(table, &key, entry));
        return vec![Piece { key, entry }];
    }
    let (words, rest) = words.split_at(words.len().min(MAX_WORDS));
    let mut pieces = Vec::new();
    for_each_phrase(table, words, |range, entry| match entry {
        Some(_) if range.len() > 1 || !is_function_word(table, &words[range.start]) => {
            pieces.push(Piece {
                key: joined_key(&words[range]),
                entry,
            });
        }
        _ if is_function_word(table, &words[range.start]) || is_possessive(words, range.start) => {}
        _ => pieces.extend(of_unknown_word(table, &words[range.start])),
    });
    if words.len() > 1 && !is_plain_english(&pieces) {
        // A slip may be in any word of a phrase, or in a space.
        let entry = forms::slip(table, &key).filter(|entry| entry.fit < Fit::Near);
        if entry.is_some() {
            return vec![Piece { key, entry }];
        }
    }
    if pieces.is_empty() {
        return vec![Piece { key, entry: None }];
    }
    join_translated_compounds(table, &mut pieces);
    choose_senses(table, &mut pieces);
    if !rest.is_empty() {
        pieces.push(Piece {
            key: joined_key(rest),
            entry: None,
        });
    }
    pieces
}

/// Hands on the longest known phrase at each place, or else one word without an entry.
pub(super) fn for_each_phrase(
    table: &Table,
    words: &[Word],
    mut emit: impl FnMut(Range<usize>, Option<Entry>),
) {
    let mut start = 0;
    while start < words.len() {
        let linked = words[start + 1..].iter().take_while(|word| word.linked);
        let longest = start + 1 + linked.take(MAX_PHRASE_WORDS - 1).count();
        // "the rapist" is no therapist.
        let is_bounded = |end: usize| {
            end == start + 1
                || [start, end - 1]
                    .iter()
                    .all(|&at| !is_function_word(table, &words[at]))
        };
        let mut ends = (start + 1..=longest).rev().filter(|&end| is_bounded(end));
        let found = ends.find_map(|end| Some((end, phrase(table, &words[start..end])?)));
        let end = found.map_or(start + 1, |(end, _)| end);
        emit(start..end, found.map(|(_, entry)| entry));
        start = end;
    }
}

pub(super) fn is_function_word(table: &Table, word: &Word) -> bool {
    table.find(Use::FunctionWord, &word.spelling).is_some()
}

/// The best reading of a word that has no key.
pub(super) fn of_unknown_word(table: &Table, word: &Word) -> Vec<Piece> {
    let key = &word.key;
    let whole = |entry| {
        vec![Piece {
            key: key.clone(),
            entry,
        }]
    };
    if word.is_emoji() {
        // Such as a woman climbing, where the map has a person climbing.
        let first = key.chars().next().map(String::from).unwrap_or_default();
        return whole(table.find(Use::Word, &first));
    }
    if key.len() > MAX_WORD_BYTES {
        return whole(None);
    }
    if word.is_unspaced() {
        return cut_up(table, key, 1).0;
    }
    let slip = forms::slip(table, key);
    if let Some(entry) = slip
        .filter(|entry| entry.fit < Fit::Near)
        .or_else(|| forms::verb(table, key))
    {
        return whole(Some(entry));
    }
    let (mut pieces, uncovered) = cut_up(table, key, SHORTEST_UNKNOWN_PIECE);
    let letters = key.chars().count();
    let known = pieces.iter().filter(|piece| piece.entry.is_some()).count();
    if uncovered <= 1 && known > 1 && letters >= 4 * known {
        return pieces;
    }
    if let Some(entry) = forms::declined(table, key).or(slip) {
        return whole(Some(entry));
    }
    let has_listed =
        (pieces.iter().filter_map(|piece| piece.entry)).any(|entry| table.is_listed(entry.term));
    let is_covered = 10 * uncovered <= 3 * letters && (letters >= 4 * known || has_listed);
    let is_long_and_listed = |piece: &Piece| {
        piece.key.len() > 4 && piece.entry.is_some_and(|entry| table.is_listed(entry.term))
    };
    if !is_covered && !pieces.iter().any(is_long_and_listed) {
        return whole(None);
    }
    if let Some(entry) = pieces
        .iter_mut()
        .find_map(|piece| piece.entry.as_mut())
        .filter(|_| uncovered > 0)
    {
        entry.fit = Fit::Near;
    }
    pieces
}

/// The pieces of a word, and how many of its letters are in no known one.
fn cut_up(table: &Table, word: &str, shortest_unknown: usize) -> (Vec<Piece>, usize) {
    let (mut pieces, mut uncovered) = (Vec::new(), 0);
    for cut in split::split(table, word) {
        let key = word[cut.range].to_owned();
        match cut.kind {
            Kind::Known(entry) => pieces.push(Piece {
                key,
                entry: Some(entry),
            }),
            Kind::FunctionWord => {}
            Kind::Unknown => {
                let letters = key.chars().count();
                uncovered += letters;
                if letters >= shortest_unknown || key.contains(|c: char| c.is_ascii_digit()) {
                    pieces.push(Piece { key, entry: None });
                }
            }
        }
    }
    (pieces, uncovered)
}

/// The entry of these words as one phrase.
fn phrase(table: &Table, words: &[Word]) -> Option<Entry> {
    let key = joined_key(words);
    let spelling: String = words.iter().map(|word| word.spelling.as_str()).collect();
    let spelled = Some(spelling).filter(|spelling| *spelling != key);
    let entry = spelled.and_then(|spelling| table.find(Use::Spelling, &spelling));
    let entry = entry.or_else(|| forms::known(table, &key))?;
    // Two words may by chance spell a third of some other language.
    (words.len() == 1 || entry.fit < Fit::Near).then_some(entry)
}

/// "hockey sur glace" gives "hockey" and "ice", which English joins in one order or the other.
fn join_translated_compounds(table: &Table, pieces: &mut Vec<Piece>) {
    pieces.dedup_by(|second, first| {
        let Some((one, other)) = first.entry.zip(second.entry) else {
            return false;
        };
        let fit = one.fit.max(other.fit);
        if fit == Fit::English {
            return false;
        }
        let [one, other] = [one, other].map(|entry| words::key(table.term(entry.term).name));
        let mut orders = [format!("{one}{other}"), format!("{other}{one}")].into_iter();
        let compound = orders
            .find_map(|key| forms::known(table, &key).filter(|entry| entry.fit == Fit::English));
        if let Some(entry) = compound {
            first.key.push_str(&second.key);
            first.entry = Some(Entry { fit, ..entry });
        }
        compound.is_some()
    });
}

/// Gives a word with two meanings the one that fits the other words: "apple" in "apple picking".
fn choose_senses(table: &Table, pieces: &mut [Piece]) {
    for at in 0..pieces.len().min(MAX_WORDS) {
        let Piece {
            key,
            entry: Some(usual),
        } = &pieces[at]
        else {
            continue;
        };
        let others = pieces.iter().enumerate().filter(|&(other, _)| other != at);
        let others = others.filter_map(|(_, piece)| Some(piece.entry?.term));
        let context =
            Direction::of_terms(table, others.filter(|&term| !table.term(term).is_generic()));
        let fit = |entry: Entry| context.cosine(&Direction::of_terms(table, [entry.term]));
        let senses = [Use::OtherSense, Use::Alone]
            .into_iter()
            .filter_map(|sense| table.find(sense, key));
        let least = fit(*usual) + OTHER_SENSE_MARGIN;
        if let Some(better) = senses
            .filter(|&entry| fit(entry) > least)
            .max_by_key(|&entry| fit(entry))
        {
            pieces[at].entry = Some(better);
        }
    }
}

/// The web's word lists hold common slips. One that is close in meaning too is the interest itself.
fn confirmed(table: &Table, key: &str, entry: Entry) -> Entry {
    let direction = |entry: &Entry| Direction::of_terms(table, [entry.term]);
    let agrees = |slip: &Entry| {
        slip.fit < Fit::Near && direction(slip).cosine(&direction(&entry)) >= AGREEING_COSINE
    };
    match entry.fit {
        Fit::Near => forms::slip(table, key).filter(agrees).unwrap_or(entry),
        _ => entry,
    }
}

fn is_plain_english(pieces: &[Piece]) -> bool {
    (pieces.iter()).all(|piece| piece.entry.is_some_and(|entry| entry.fit == Fit::English))
}

fn is_possessive(words: &[Word], at: usize) -> bool {
    at > 0 && words[at].key == "s"
}

fn joined_key(words: &[Word]) -> String {
    words.iter().map(|word| word.key.as_str()).collect()
}

/// In thousandths, as cosines are.
const AGREEING_COSINE: i64 = 900;
const OTHER_SENSE_MARGIN: i64 = 50;
/// An interest's meaning is taken from so many words. The rest only tell it from others.
const MAX_WORDS: usize = 16;
const MAX_PHRASE_WORDS: usize = 6;
/// A sentence of a script without spaces. Anything longer is not cut up.
const MAX_WORD_BYTES: usize = 512;
/// Fewer letters left over in a word are an ending, and say nothing.
const SHORTEST_UNKNOWN_PIECE: usize = 4;
