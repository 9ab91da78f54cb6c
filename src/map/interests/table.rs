//! A compiled interests map, read in place. `docs/interests-format.md` gives the layout.

use std::borrow::Cow;
use std::ops::Range;

use crate::error::Result;
use crate::map::MapId;
use crate::map::frame::{Frame, cut_short, damaged};
use crate::map::hashed::{Domain, hash};
use crate::map::id::{IdHasher, Kind};

pub(in crate::map) const FRAME: Frame = Frame {
    magic: b"NSI\0",
    version: 1,
};

pub(super) const DIMENSIONS: usize = 128;
/// The length of a stored vector.
pub(super) const STORED_LENGTH: i64 = 200;
/// How many integers stand for a field.
pub(super) const FIELD_SLOTS: u8 = 8;

pub(in crate::map) struct Table {
    bytes: Cow<'static, [u8]>,
    id: MapId,
    parts: [Range<usize>; PARTS],
}

/// When a key applies. The number is hashed with its text.
#[derive(Clone, Copy)]
pub(super) enum Use {
    Word = 0,
    /// With its accents, where those change the meaning.
    Spelling = 1,
    /// As a whole interest, where within a phrase it is an English word.
    Alone = 2,
    FunctionWord = 3,
    /// Such as the fruit for "apple". The other words of a phrase choose.
    OtherSense = 4,
}

/// What a key stands for.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) term: u32,
    pub(super) fit: Fit,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    English,
    Translation,
    /// Close to its term, but perhaps not the same.
    Near,
}

/// An English word or phrase with a meaning. Listed terms come first, then the commonest.
pub(super) struct Term<'a> {
    pub(super) name: &'a str,
    flags: u8,
    /// Its field and its groups. Empty unless it is listed.
    listing: &'a [u8],
}

/// Interests that are all related. The anchor of the same index is their centre.
pub(super) struct Group {
    pub(super) field: Option<u16>,
    /// The two of its field's integers that a member has.
    pub(super) slots: [u8; 2],
}

impl Table {
    /// Only finds the parts, so the bytes must be of our own making.
    pub(in crate::map) fn trusted(bytes: Cow<'static, [u8]>) -> Result<Self> {
        let [id, parts @ ..] = FRAME.parts::<{ PARTS + 1 }>(&bytes)?;
        let id = MapId::from_bytes(*bytes[id].first_chunk().ok_or_else(cut_short)?);
        Ok(Self { bytes, id, parts })
    }

    /// Reads every record once, so that no look-up meets a bad one.
    pub(in crate::map) fn with_sound_records(bytes: Vec<u8>) -> Result<Self> {
        FRAME.verify(&bytes)?;
        let table = Self::trusted(bytes.into())?;
        table.check().map_err(damaged)?;
        Ok(table)
    }

    pub(in crate::map) fn checked(bytes: Vec<u8>) -> Result<Self> {
        let table = Self::with_sound_records(bytes)?;
        match table.id == table.digest() {
            true => Ok(table),
            false => Err(damaged("its identity is not that of its contents")),
        }
    }

    pub(in crate::map) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(in crate::map) fn id(&self) -> MapId {
        self.id
    }

    /// Only a fingerprint of each key is stored. About one unknown key in 500,000 is found too.
    pub(super) fn find(&self, purpose: Use, key: &str) -> Option<Entry> {
        let hash = hash(Domain::Key, &[&[purpose as u8], key.as_bytes()].concat());
        let starts = self.records::<3>(Part::Buckets);
        let bucket = (hash >> 32) as usize % (starts.len() - 1);
        let range = number(&starts[bucket]) as usize..number(&starts[bucket + 1]) as usize;
        let mut entries = self.records::<5>(Part::Entries)[range].iter().map(number);
        let found = entries.find(|entry| entry >> 19 == hash % (1 << 21))?;
        Some(entry(found))
    }

    pub(super) fn terms(&self) -> u32 {
        self.part(Part::Flags).len() as u32
    }

    pub(super) fn is_listed(&self, term: u32) -> bool {
        (term as usize) < self.records::<LISTING_BYTES>(Part::Listings).len()
    }

    /// Below this are the listed terms and the commonest English words.
    pub(super) fn common_terms(&self) -> u32 {
        self.records::<LISTING_BYTES>(Part::Listings).len() as u32 + COMMON_WORDS
    }

    pub(super) fn term(&self, term: u32) -> Term<'_> {
        let at = term as usize;
        let start = number(&self.records::<3>(Part::NameStarts)[at / NAMES_IN_A_BLOCK]) as usize;
        let mut names = self.part(Part::Names)[start..].split(|&byte| byte == b'\n');
        let name = names.nth(at % NAMES_IN_A_BLOCK).map(str::from_utf8);
        let listing = self.records::<LISTING_BYTES>(Part::Listings).get(at);
        Term {
            name: name.and_then(|name| name.ok()).unwrap_or_default(),
            flags: self.part(Part::Flags)[at],
            listing: listing.map_or(&[], |listing| listing),
        }
    }

    /// Each byte of a term's code picks four numbers from a codebook of its own.
    pub(super) fn vector(&self, term: u32) -> [i32; DIMENSIONS] {
        let code = &self.records::<{ DIMENSIONS / 4 }>(Part::Codes)[term as usize];
        let codebooks = self.records::<4>(Part::Codebooks);
        let value = |at: usize| codebooks[at / 4 * 256 + usize::from(code[at / 4])][at % 4];
        std::array::from_fn(|at| value(at).cast_signed().into())
    }

    /// Vectors of signed bytes. An interest has the integers of the nearest.
    pub(super) fn anchors(&self) -> &[[u8; DIMENSIONS]] {
        self.records(Part::Anchors)
    }

    pub(super) fn anchor_name(&self, anchor: usize) -> &str {
        self.name_in(Part::AnchorNames, anchor)
    }

    pub(super) fn field_name(&self, field: u16) -> &str {
        self.name_in(Part::FieldNames, field.into())
    }

    pub(super) fn group(&self, anchor: usize) -> Option<Group> {
        let &[low, high, first, second] = self.records(Part::Groups).get(anchor)?;
        Some(Group {
            field: index(&[low, high]),
            slots: [first, second],
        })
    }

    fn name_in(&self, part: Part, at: usize) -> &str {
        self.term(number(&self.records::<3>(part)[at]) as u32).name
    }

    fn part(&self, part: Part) -> &[u8] {
        &self.bytes[self.parts[part as usize].clone()]
    }

    fn records<const N: usize>(&self, part: Part) -> &[[u8; N]] {
        self.part(part).as_chunks().0
    }

    fn digest(&self) -> MapId {
        let mut hasher = IdHasher::new(Kind::Interests);
        for part in &self.parts {
            hasher.add_bytes(&self.bytes[part.clone()]);
        }
        hasher.finish()
    }

    fn check(&self) -> std::result::Result<(), &'static str> {
        let require = |holds: bool, fault| holds.then_some(()).ok_or(fault);
        let terms = self.terms() as usize;
        let numbers = |part| self.records::<3>(part).iter().map(|x| number(x) as usize);

        let entries = self.records::<5>(Part::Entries);
        let starts = self.records::<3>(Part::Buckets);
        let is_small =
            |pair: &[[u8; 3]]| number(&pair[1]).wrapping_sub(number(&pair[0])) <= MAX_BUCKET;
        let ends_within = numbers(Part::Buckets).next_back() == Some(entries.len());
        let has_buckets = starts.len() > 1 && starts.windows(2).all(is_small) && ends_within;
        require(has_buckets, "its index of words is out of order")?;
        let is_term = |bytes| entry(number(bytes)).term < self.terms();
        require(entries.iter().all(is_term), "a word has no term")?;

        let has_vectors = self.part(Part::Codes).len() == terms * DIMENSIONS / 4
            && self.part(Part::Codebooks).len() == 256 * DIMENSIONS;
        require(has_vectors, "a term has no vector")?;
        require(
            self.has_names(),
            "a term's name is missing, too long or not text",
        )?;

        let anchors = self.anchors().len();
        require(anchors <= MAX_ANCHORS, "it has too many anchors")?;
        let mut names = numbers(Part::AnchorNames).chain(numbers(Part::FieldNames));
        let are_named =
            numbers(Part::AnchorNames).len() == anchors && names.all(|term| term < terms);
        require(are_named, "an anchor or a field has no name")?;

        let is_field = |field: Option<u16>| {
            field.is_none_or(|field| usize::from(field) < numbers(Part::FieldNames).len())
        };
        let groups = self.records::<4>(Part::Groups).len();
        let mut listed = (0..self.terms())
            .take_while(|&term| self.is_listed(term))
            .map(|term| self.term(term));
        let are_in_range = groups <= anchors
            && (0..groups)
                .filter_map(|at| self.group(at))
                .all(|group| is_field(group.field))
            && listed
                .all(|term| is_field(term.field()) && term.groups().all(|group| group < groups));
        require(are_in_range, "a group or a field is out of range")
    }

    fn has_names(&self) -> bool {
        let Ok(names) = str::from_utf8(self.part(Part::Names)) else {
            return false;
        };
        let mut starts = self.records::<3>(Part::NameStarts).iter().map(number);
        let (mut count, mut offset) = (0, 0);
        for name in names.split_terminator('\n') {
            let is_misplaced = count % NAMES_IN_A_BLOCK == 0 && starts.next() != Some(offset);
            if is_misplaced || name.len() > MAX_NAME_BYTES || name.contains(char::is_control) {
                return false;
            }
            (count, offset) = (count + 1, offset + name.len() as u64 + 1);
        }
        count == self.terms() as usize
    }
}

impl Term<'_> {
    /// Whether it adds next to nothing to a phrase, as "fan" and "playing" do.
    pub(super) fn is_generic(&self) -> bool {
        self.flags & 1 != 0
    }

    /// Whether it is a listed name, such as "MongoDB".
    pub(super) fn is_proper_name(&self) -> bool {
        self.name.contains(|c: char| c.is_ascii_uppercase())
    }

    /// Its name, unless that may give offence.
    pub(super) fn shown_name(&self) -> Option<&str> {
        (self.flags & 2 != 0).then_some(self.name)
    }

    /// The field that it names, as "music" does.
    pub(super) fn field(&self) -> Option<u16> {
        self.listing.first_chunk().and_then(index)
    }

    pub(super) fn groups(&self) -> impl Iterator<Item = usize> {
        let indexes = self.listing.as_chunks().0.iter().skip(1);
        indexes.filter_map(index).map(usize::from)
    }
}

/// Those after the identity, in the order of the file.
#[derive(Clone, Copy)]
enum Part {
    Buckets,
    Entries,
    Codes,
    Codebooks,
    Flags,
    Listings,
    NameStarts,
    Names,
    Anchors,
    AnchorNames,
    Groups,
    FieldNames,
}

fn entry(bits: u64) -> Entry {
    Entry {
        term: (bits % (1 << 17)) as u32,
        fit: match bits >> 17 & 3 {
            0 => Fit::English,
            1 => Fit::Translation,
            _ => Fit::Near,
        },
    }
}

fn number<const N: usize>(bytes: &[u8; N]) -> u64 {
    (bytes.iter().rev()).fold(0, |number, &byte| number << 8 | u64::from(byte))
}

fn index(bytes: &[u8; 2]) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes)).filter(|&index| index != u16::MAX)
}

const PARTS: usize = Part::FieldNames as usize + 1;
const LISTING_BYTES: usize = 8;
const COMMON_WORDS: u32 = 5000;
const NAMES_IN_A_BLOCK: usize = 16;
/// These three bound the time that a look-up takes in a map from anywhere.
const MAX_BUCKET: u64 = 64;
const MAX_ANCHORS: usize = 1 << 14;
const MAX_NAME_BYTES: usize = 240;
