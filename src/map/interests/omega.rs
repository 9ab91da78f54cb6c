//! An interest's pieces to its integers, each with a weight and a name.
//!
//! One integer stands for the interest itself. The others stand for the groups that list it, the
//! words that it is about, the anchors nearest to its vector, and its field.

use std::cmp::Reverse;

use super::direction::Direction;
use super::letters;
use super::pieces::Piece;
use super::table::{FIELD_SLOTS, Fit, Table, Use};
use super::words;
use crate::map::closeness::{Closeness, Part};
use crate::map::hashed::{Domain, FreeRange};

/// Hashed over the whole range, so that sums of two or three seldom meet by chance.
pub(in crate::map) fn range() -> FreeRange {
    FreeRange::above(0)
}

/// Equal for all wordings of one interest.
pub(super) fn identity(table: &Table, pieces: &[Piece]) -> String {
    let name = |piece: &Piece| match piece.entry {
        Some(entry) if entry.fit < Fit::Near => words::key(table.term(entry.term).name),
        _ => piece.key.clone(),
    };
    let mut names = Vec::from_iter(pieces.iter().map(name));
    // Languages differ in the order of words. Unknown ones may have been cut anywhere.
    if pieces.iter().all(|piece| piece.entry.is_some()) {
        names.sort_unstable();
    }
    names.concat()
}

/// The integers, ascending, and what each counts for.
pub(super) fn omega(
    table: &Table,
    item: &str,
    pieces: &[Piece],
    identity: &str,
) -> (Vec<u64>, Closeness) {
    let mut omega = Omega {
        table,
        parts: Vec::new(),
    };
    omega.add(
        Domain::Interest,
        identity.as_bytes(),
        Closeness::SAME.into(),
        None,
    );
    let direction = Direction::of_terms(table, terms(pieces));
    let nearest = direction.nearest_anchors(table, ANCHOR_COSINE);
    let listed = match pieces {
        [
            Piece {
                entry: Some(entry), ..
            },
        ] => Vec::from_iter(table.term(entry.term).groups()),
        _ => Vec::new(),
    };
    for &group in &listed {
        omega.add_anchor(group, GROUP_WEIGHT);
    }
    omega.add_words(pieces, &direction);
    for letters in letters::telling(table, pieces, item).iter().take(MAX_WORDS) {
        omega.add(Domain::Word, letters.as_bytes(), FLOOR, None);
    }
    let nearest_group = nearest
        .iter()
        .find(|&&(cosine, anchor)| cosine >= GROUP_COSINE && table.group(anchor).is_some());
    for &group in listed.iter().take(2).chain(
        nearest_group
            .filter(|_| listed.is_empty())
            .map(|(_, anchor)| anchor),
    ) {
        omega.add_field_of(group);
    }
    for (cosine, anchor) in nearest {
        omega.add_anchor(anchor, (cosine - ANCHOR_COSINE) / COSINE_FOR_A_WEIGHT);
    }
    omega.finish()
}

struct Omega<'a> {
    table: &'a Table,
    /// The most telling first.
    parts: Vec<(u64, Part)>,
}

impl Omega<'_> {
    /// The words that the interest is about: "photography" in "street photography", but not
    /// "house" in "house music".
    fn add_words(&mut self, pieces: &[Piece], direction: &Direction) {
        let table = self.table;
        let whole = Vec::from_iter(terms(pieces));
        let inner = whole.iter().flat_map(|&term| inner_terms(table, term));
        let candidates = (whole
            .iter()
            .map(|&term| (term, Thresholds::of(table, term).least)))
        .chain(inner.map(|term| (term, INNER_WORD_COSINE)));
        let mut about = Vec::new();
        for (term, least) in candidates {
            let cosine = direction.cosine(&Direction::of_terms(table, [term]));
            if cosine >= least
                && (!table.term(term).is_generic() || pieces.len() == 1 && term == whole[0])
            {
                about.push((Reverse(cosine), term));
            }
        }
        about.sort_unstable();
        about.dedup();
        for (Reverse(cosine), index) in about.into_iter().take(MAX_WORDS) {
            let term = table.term(index);
            let weight = FLOOR * cosine / Thresholds::of(table, index).enough;
            self.add(
                Domain::Term,
                &index.to_le_bytes(),
                weight,
                term.shown_name(),
            );
            if let Some(field) = term.field().filter(|_| cosine >= FIELD_COSINE) {
                (0..FIELD_SLOTS).for_each(|slot| self.add_field(field, slot));
            }
        }
    }

    fn add_anchor(&mut self, anchor: usize, weight: i64) {
        let name = self.table.anchor_name(anchor);
        self.add(
            Domain::Anchor,
            &(anchor as u16).to_le_bytes(),
            weight,
            Some(name),
        );
    }

    /// A field has eight integers, and each of its groups two of them. So "jazz" meets "music",
    /// and through that alone does not meet "techno".
    fn add_field_of(&mut self, group: usize) {
        if let Some(group) = self.table.group(group)
            && let Some(field) = group.field
        {
            group
                .slots
                .into_iter()
                .for_each(|slot| self.add_field(field, slot));
        }
    }

    fn add_field(&mut self, field: u16, slot: u8) {
        let [low, high] = field.to_le_bytes();
        let name = self.table.field_name(field);
        self.add(Domain::Field, &[low, high, slot], FLOOR / 2, Some(name));
    }

    fn add(&mut self, domain: Domain, bytes: &[u8], weight: i64, name: Option<&str>) {
        let integer = range().integer(domain, bytes);
        if self.parts.len() < Closeness::MAX_INTEGERS
            && self.parts.iter().all(|&(other, _)| other != integer)
        {
            let weight = weight.clamp(0, Closeness::SAME.into()) as u8;
            let name = name.map(str::to_owned);
            self.parts.push((integer, Part { weight, name }));
        }
    }

    fn finish(mut self) -> (Vec<u64>, Closeness) {
        self.parts.sort_unstable_by_key(|&(integer, _)| integer);
        let (integers, parts) = self.parts.into_iter().unzip();
        (integers, Closeness { parts })
    }
}

/// The cosines between a word and an interest that has it.
struct Thresholds {
    /// From here the interest has the word's integer.
    least: i64,
    /// From here that integer alone makes a peer's interest related.
    enough: i64,
}

impl Thresholds {
    /// Two interests share a rare word or a name by chance less often than a common word.
    fn of(table: &Table, term: u32) -> Self {
        match term < table.common_terms() && !table.term(term).is_proper_name() {
            true => Self {
                least: 640,
                enough: 820,
            },
            false => Self {
                least: 500,
                enough: 800,
            },
        }
    }
}

fn terms(pieces: &[Piece]) -> impl Iterator<Item = u32> {
    pieces.iter().filter_map(|piece| Some(piece.entry?.term))
}

/// The English words of a compound.
fn inner_terms(table: &Table, compound: u32) -> impl Iterator<Item = u32> {
    let words = Some(words::words(table.term(compound).name)).filter(|words| words.len() > 1);
    let entries = words
        .into_iter()
        .flatten()
        .filter_map(|word| table.find(Use::Word, &word.key));
    entries
        .filter(|entry| entry.fit == Fit::English)
        .map(|entry| entry.term)
}

// Cosines are in thousandths. docs/interests.md says how these were chosen.

const FLOOR: i64 = Closeness::FLOOR as i64;
/// One shared group is always enough.
const GROUP_WEIGHT: i64 = 100;
/// An unlisted interest is in the field of a group that is this near.
const GROUP_COSINE: i64 = 670;
/// An anchor counts for nothing at this cosine, and is enough alone from 930.
const ANCHOR_COSINE: i64 = 570;
const COSINE_FOR_A_WEIGHT: i64 = 9;
const INNER_WORD_COSINE: i64 = 690;
/// An interest that is this near to a field's name stands for the whole field.
const FIELD_COSINE: i64 = 770;
const MAX_WORDS: usize = 4;
