//! How to read a list, and what comes of it.

use std::fmt;

use crate::error::{Error, Result};
use crate::map::exact::Region;

/// How [`Map::read_list`](crate::Map::read_list) reads a file. Start from the default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListOptions {
    /// The columns to take from a table, each by its name or by its number, counted from 1.
    /// A name also finds the header.
    pub columns: Vec<String>,
    /// Skips the header, and any title above it.
    pub header: bool,
    /// Takes each line of a list as one item, with its commas, quotes and bullets.
    pub verbatim: bool,
}

/// The items of a file, and what its owner should know about how they were read.
#[derive(Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ItemList {
    /// In the file's order. They may repeat.
    pub items: Vec<String>,
    /// One for each kind of doubt, in the order of their lines.
    pub notes: Vec<ListNote>,
}

impl fmt::Debug for ItemList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ItemList")
            .field("items", &self.items.len())
            .field("notes", &self.notes)
            .finish()
    }
}

/// Something in a file that was left out, or may have been meant otherwise. It holds no item.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListNote {
    /// The first line that it is about, counted from 1.
    pub line: u64,
    /// How many places in the file it is about.
    pub count: u64,
    /// What was found, and what to do about it.
    pub reason: String,
}

impl fmt::Display for ListNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            ..=1 => write!(f, "line {}: {}", self.line, self.reason),
            count => write!(
                f,
                "line {} and {} more: {}",
                self.line,
                count - 1,
                self.reason
            ),
        }
    }
}

/// What the map will take the items for.
#[derive(Clone, Copy)]
pub(in crate::map) enum Content {
    Words,
    Interests,
    Ids(Option<Region>),
    Unknown,
}

impl Content {
    /// Whether marks such as `|` and `/` can be no part of an id.
    pub(super) fn is_prose(self) -> bool {
        matches!(self, Self::Words | Self::Interests)
    }

    pub(super) fn is_ids(self) -> bool {
        matches!(self, Self::Ids(_))
    }
}

/// The kind of place that a value stood in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Verbatim,
    List,
    Column,
    /// A chosen column with a name like "Phone", which may yet hold something else.
    ContactColumn,
    /// A field that its format keeps for numbers or addresses.
    ContactField,
}

pub(super) struct Value {
    pub(super) text: String,
    pub(super) line: u32,
    pub(super) origin: Origin,
}

/// What a reader has found so far.
#[derive(Default)]
pub(super) struct Found {
    pub(super) values: Vec<Value>,
    pub(super) notes: Vec<ListNote>,
}

impl Found {
    /// Passes over a blank value.
    pub(super) fn push(&mut self, line: usize, text: &str, origin: Origin) -> Result<()> {
        let (text, line) = (text.trim().to_owned(), line as u32);
        if !text.is_empty() {
            if origin != Origin::Verbatim {
                Error::check_size("items or more", self.values.len() as u64 + 1, MAX_ITEMS)?;
            }
            self.values.push(Value { text, line, origin });
        }
        Ok(())
    }

    pub(super) fn note(&mut self, line: usize, reason: &str) {
        match self.notes.iter_mut().find(|note| note.reason == reason) {
            Some(note) => note.count += 1,
            None => self.notes.push(ListNote {
                line: line as u64,
                count: 1,
                reason: reason.to_owned(),
            }),
        }
    }

    pub(super) fn into_list(mut self) -> ItemList {
        self.notes.sort_by_key(|note| note.line);
        ItemList {
            items: self.values.into_iter().map(|value| value.text).collect(),
            notes: self.notes,
        }
    }
}

/// An item takes about 100 bytes while it is read, however short it is.
pub(super) const MAX_ITEMS: u64 = 10_000_000;
