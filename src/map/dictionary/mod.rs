//! The data of a map of words, WordNet or a table, read in place from its compiled bytes.

mod blocks;
mod file;
mod index;
mod source;
mod synsets;
pub(super) mod table;
mod table_text;
pub(super) mod wordnet;

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use self::blocks::{Blocks, Reader};
pub(super) use self::file::FRAME;
use self::file::{Header, Sections};
use self::index::Index;
pub(super) use self::source::read_file;
use self::synsets::Synsets;
use super::frame::damaged;
use super::hashed::FreeRange;
use super::id::Kind;
use super::{MAX_INTEGER, MapId, PartOfSpeech, text};
use crate::error::Result;

pub(super) struct Dictionary {
    bytes: Cow<'static, [u8]>,
    header: Header,
    sections: Sections<Range<usize>>,
}

impl Dictionary {
    /// Reads only the header, so the bytes must be of our own making.
    pub(super) fn trusted(bytes: Cow<'static, [u8]>) -> Result<Self> {
        let (header, sections) = file::read(&bytes)?;
        Ok(Self {
            bytes,
            header,
            sections,
        })
    }

    /// Reads every record once, so that no look-up meets a bad one.
    pub(super) fn checked(bytes: Vec<u8>) -> Result<Self> {
        FRAME.verify(&bytes)?;
        let dictionary = Self::trusted(bytes.into())?;
        let checked = dictionary.check();
        checked.ok_or_else(|| damaged("a record is out of order or out of range"))?;
        Ok(dictionary)
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn id(&self) -> MapId {
        MapId::from_bytes(self.header.id)
    }

    pub(super) fn free_range(&self) -> FreeRange {
        FreeRange::above(self.header.largest_integer)
    }

    /// WordNet has senses and parts of speech. A table has only integers.
    pub(super) fn has_senses(&self) -> bool {
        self.id().kind() == Some(Kind::WordNet)
    }

    pub(super) fn lemma(&self, word: &str) -> Option<Lemma<'_>> {
        let value = self.words().get(word)?;
        Some(self.lemma_of(word.to_owned(), value))
    }

    /// Whether some compound starts with these whole words.
    pub(super) fn has_compound_after(&self, words: &str) -> bool {
        self.words().has_prefix(&format!("{words} "))
    }

    /// The base forms that WordNet's exception lists give for `word`.
    pub(super) fn irregular_bases(&self, word: &str) -> Vec<(PartOfSpeech, &str)> {
        let value = self.irregular_forms().get(word);
        value.and_then(decode_bases).unwrap_or_default()
    }

    #[cfg(any(test, feature = "audit"))]
    pub(super) fn lemmas(&self) -> impl Iterator<Item = Lemma<'_>> {
        let entries = self.words().entries();
        entries.map(|(word, value)| self.lemma_of(word, value))
    }

    fn lemma_of<'a>(&'a self, word: String, value: &'a [u8]) -> Lemma<'a> {
        Lemma {
            word,
            value: Reader(value),
            dictionary: self,
        }
    }

    fn check(&self) -> Option<()> {
        let Header {
            largest_integer,
            synset_ends,
            ..
        } = self.header;
        (largest_integer <= MAX_INTEGER && synset_ends.is_sorted()).then_some(())?;
        for section in &self.sections {
            Blocks::new(&self.bytes[section.clone()])?;
        }
        let synsets = u64::from(synset_ends[3]);
        let (most, end) = match self.id().kind()? {
            Kind::WordNet => (MAX_SENSES, synsets),
            Kind::Table => (MAX_TABLE_OMEGA, largest_integer + 1),
            Kind::Exact | Kind::Grid | Kind::Interests => return None,
        };
        self.synsets().check(synsets, largest_integer)?;
        self.irregular_forms()
            .check(|value| decode_bases(value).is_some())?;
        self.words()
            .check(|value| !value.is_empty() && Reader(value).holds_steps(0, most, end))
    }

    fn words(&self) -> Index<'_> {
        Index(self.section(0))
    }

    fn irregular_forms(&self) -> Index<'_> {
        Index(self.section(1))
    }

    fn synsets(&self) -> Synsets<'_> {
        Synsets(self.section(2))
    }

    fn section(&self, which: usize) -> Blocks<'_> {
        Blocks::new(&self.bytes[self.sections[which].clone()]).unwrap_or_default()
    }
}

/// A word that the dictionary lists.
pub(super) struct Lemma<'a> {
    pub(super) word: String,
    /// A table's integers, or the places of WordNet's synsets.
    value: Reader<'a>,
    dictionary: &'a Dictionary,
}

impl<'a> Lemma<'a> {
    /// In no order, and with repeats.
    pub(super) fn omega(&self) -> Vec<u64> {
        let values = self.value.steps(0);
        if !self.dictionary.has_senses() {
            return values.collect();
        }
        values.flat_map(|place| self.sense(place).omega()).collect()
    }

    /// The commonest first. A table's words have none.
    pub(super) fn senses(&self, part: PartOfSpeech) -> impl Iterator<Item = Sense<'a>> {
        let ends = self.dictionary.header.synset_ends.map(u64::from);
        let start = (part as usize).checked_sub(1).map_or(0, |i| ends[i]);
        let places = start..ends[part as usize];
        let own = self.value.steps(0).filter(move |at| places.contains(at));
        own.map(|place| self.sense(place))
    }

    /// A table's words pass for nouns.
    pub(super) fn can_be(&self, part: PartOfSpeech) -> bool {
        if !self.dictionary.has_senses() {
            return part == PartOfSpeech::Noun;
        }
        self.senses(part).next().is_some()
    }

    fn sense(&self, place: u64) -> Sense<'a> {
        let synsets = self.dictionary.synsets();
        Sense { synsets, place }
    }
}

/// One meaning of a word: a synset.
#[derive(Clone, Copy)]
pub(super) struct Sense<'a> {
    synsets: Synsets<'a>,
    place: u64,
}

impl<'a> Sense<'a> {
    pub(super) fn integer(self) -> Option<u64> {
        self.synsets.integer(self.place)
    }

    /// Its own integer, and those that it points to.
    pub(super) fn omega(self) -> impl Iterator<Item = u64> + use<'a> {
        let own = self.integer();
        own.into_iter().chain(self.synsets.neighbours(self.place))
    }
}

/// Files each word's values under its key, so that "ice-cream" and "ice_cream" are one entry.
///
/// A word whose punctuation alone tells it from another, as "no." from "no", keeps its spelling.
fn group_by_key(words: Vec<(String, Vec<u64>)>) -> BTreeMap<String, Vec<u64>> {
    let fold = |(word, values): (String, _)| (text::key(&word), text::spelling(&word), values);
    let folded: Vec<_> = words.into_iter().map(fold).collect();
    let bare = folded.iter().filter(|(key, spelling, _)| key == spelling);
    let bare: HashSet<&str> = bare.map(|(key, ..)| key.as_str()).collect();
    let mut groups = BTreeMap::<String, Vec<u64>>::new();
    for (key, spelling, values) in &folded {
        let keeps_spelling = key.is_empty() || bare.contains(key.as_str());
        let name = if keeps_spelling { spelling } else { key };
        groups.entry(name.clone()).or_default().extend(values);
    }
    groups
}

fn decode_bases(value: &[u8]) -> Option<Vec<(PartOfSpeech, &str)>> {
    let mut reader = Reader(value);
    let mut bases = Vec::new();
    while !reader.is_empty() && bases.len() < MAX_BASES {
        let part = *PartOfSpeech::ALL.get(usize::from(reader.byte()?))?;
        let base = reader
            .counted()
            .filter(|b| b.len() <= index::MAX_WORD_BYTES)?;
        bases.push((part, str::from_utf8(base).ok()?));
    }
    reader.is_empty().then_some(bases)
}

/// Two words of this many integers already make more keys than any phone holds.
const MAX_TABLE_OMEGA: usize = 1 << 16;
/// With the limit on pointers, this bounds an omega. "break" has the most senses, 75.
const MAX_SENSES: usize = 128;
/// "better" has the most, 3.
const MAX_BASES: usize = 8;
