//! Finds a word under another ending, another keyboard's letters, or one slip of the finger.

use super::table::{Entry, Fit, Table, Use};

/// The word as it stands, or as the singular or plural of a known one.
pub(super) fn known(table: &Table, key: &str) -> Option<Entry> {
    let is_sure = |entry: &Entry| {
        entry.fit < Fit::Near && (key.len() > SHORTEST_STEM + 1 || table.is_listed(entry.term))
    };
    match table.find(Use::Word, key) {
        Some(near) if near.fit == Fit::Near => retyped(table, key).filter(is_sure).or(Some(near)),
        Some(entry) => Some(entry),
        None => (with_endings(table, key, NUMBER).find(is_sure)).or_else(|| retyped(table, key)),
    }
}

/// Without umlauts, "bücher" is typed "buecher". Before conversion, "アニメ" is typed "あにめ".
fn retyped(table: &Table, key: &str) -> Option<Entry> {
    let katakana = |c| match c {
        'ぁ'..='ゖ' => char::from_u32(u32::from(c) + 0x60).unwrap_or(c),
        _ => c,
    };
    let plain = key.replace("ae", "a").replace("oe", "o").replace("ue", "u");
    let other: String = plain.chars().map(katakana).collect();
    let entry =
        (other != key && key.len() > SHORTEST_STEM).then(|| table.find(Use::Word, &other))??;
    (entry.fit != Fit::English).then_some(entry)
}

/// An unknown word as a form of an English verb.
pub(super) fn verb(table: &Table, key: &str) -> Option<Entry> {
    let undoubled = || {
        let stem = key.strip_suffix("ing")?;
        let mut letters = stem.chars();
        let last = letters.next_back()?;
        let single = Some(letters.as_str()).filter(|single| single.ends_with(last))?;
        table.find(Use::Word, single)
    };
    (with_endings(table, key, VERB).chain(undoubled())).find(|entry| entry.fit == Fit::English)
}

/// An unknown word with the ending of another case, gender or number.
pub(super) fn declined(table: &Table, key: &str) -> Option<Entry> {
    let endings: &[&str] = match key.chars().next_back()? {
        'a'..='z' => &["", "a", "e", "o", "i", "en"],
        'а'..='я' => &["", "а", "я", "ы", "и", "е", "о", "ь", "ый", "ий"],
        '\u{621}'..='\u{64a}' => &["", "ه", "ات"],
        '\u{900}'..='\u{97f}' => &["", "ा", "ी"],
        _ => return None,
    };
    let cuts = key.char_indices().rev().take(3).map(|(at, _)| &key[..at]);
    let mut stems = [key]
        .into_iter()
        .chain(cuts)
        .filter(|stem| stem.chars().count() > SHORTEST_STEM);
    let entry = stems.find_map(|stem| {
        let forms = endings
            .iter()
            .filter_map(|ending| table.find(Use::Word, &format!("{stem}{ending}")));
        forms
            .filter(|entry| entry.fit != Fit::English)
            .min_by_key(|entry| entry.fit)
    })?;
    Some(Entry {
        fit: Fit::Near,
        ..entry
    })
}

/// The likeliest known word that is one added, lost, changed or swapped letter away.
pub(super) fn slip(table: &Table, key: &str) -> Option<Entry> {
    let letters: Vec<char> = key.chars().collect();
    let alphabet = match letters.first()? {
        'a'..='z' => 'a'..='z',
        'а'..='я' => 'а'..='я',
        'α'..='ω' => 'α'..='ω',
        '\u{621}'..='\u{64a}' => '\u{621}'..='\u{64a}',
        '\u{900}'..='\u{97f}' => '\u{902}'..='\u{94d}',
        _ => return None,
    };
    if !(4..=LONGEST_SLIP).contains(&letters.len()) || letters.iter().any(char::is_ascii_digit) {
        return None;
    }
    let (mut best, mut candidate) = (None, String::new());
    // Takes `skipped` letters out at `at`, and puts others in their place.
    let mut consider = |at: usize, skipped: usize, put: &[char]| {
        let Some(rest) = letters.get(at + skipped..) else {
            return;
        };
        candidate.clear();
        candidate.extend(letters[..at].iter().chain(put).chain(rest));
        if let Some(entry) = table
            .find(Use::Word, &candidate)
            .filter(|entry| entry.fit < Fit::Near)
        {
            // Nearly any word is one changed letter from some other, so that is the last guess.
            let is_changed = skipped == 1 && put.len() == 1;
            let rank = (
                !table.is_listed(entry.term),
                entry.fit,
                is_changed,
                entry.term,
            );
            best = Some(best.map_or(rank, |best| rank.min(best)));
        }
    };
    for at in 0..=letters.len() {
        consider(at, 1, &[]);
        if let Some(&[first, second]) = letters.get(at..at + 2) {
            consider(at, 2, &[second, first]);
        }
        for letter in alphabet.clone() {
            consider(at, 0, &[letter]);
            consider(at, 1, &[letter]);
        }
    }
    let (is_unlisted, fit, is_changed, term) = best?;
    let fit = match (
        is_unlisted,
        letters.len() - usize::from(is_changed || fit != Fit::English),
    ) {
        (false, 4..) => fit,
        (false, _) if fit == Fit::English => Fit::Near,
        (true, 6..) => Fit::Near,
        _ => return None,
    };
    Some(Entry { term, fit })
}

fn with_endings(table: &Table, key: &str, endings: &[(&str, &str)]) -> impl Iterator<Item = Entry> {
    endings.iter().filter_map(move |(ending, other)| {
        let stem = key.strip_suffix(ending).filter(|stem| stem.len() >= 3)?;
        table.find(Use::Word, &format!("{stem}{other}"))
    })
}

const NUMBER: &[(&str, &str)] = &[("s", ""), ("ies", "y"), ("es", ""), ("y", "ies"), ("", "s")];
const VERB: &[(&str, &str)] = &[
    ("ing", "e"),
    ("ing", ""),
    ("ed", "e"),
    ("ed", ""),
    ("", "ing"),
    ("e", "ing"),
    ("er", "ing"),
];
/// Shorter stems are part of too many words.
const SHORTEST_STEM: usize = 4;
/// Bounds the work, which grows with the square of the length.
const LONGEST_SLIP: usize = 32;
