//! Compiles a table of words and their integers.

use std::collections::BTreeMap;

use super::blocks::encode_steps;
use super::file::{self, Header};
use super::index::{Index, MAX_WORD_BYTES};
use super::synsets::Synsets;
use super::{Dictionary, MAX_TABLE_OMEGA, group_by_key, table_text};
use crate::error::{Error, Result};
use crate::map::id::{IdHasher, Kind};
use crate::map::{MAX_INTEGER, text};

pub(in crate::map) fn from_text(table: &str) -> Result<Dictionary> {
    Error::check_size("bytes of table", table.len() as u64, MAX_TABLE_BYTES)?;
    if let Some(line) = table_text::line_without_word(table) {
        let reason = NO_WORD.to_owned();
        return Err(Error::InvalidText { line, reason });
    }
    let mut entries = Vec::new();
    for (row, line) in table_text::rows(table) {
        check_rows(entries.len() as u64 + 1)?;
        let invalid = |reason: &str| Error::InvalidText {
            line,
            reason: reason.to_owned(),
        };
        let (word, integers) = table_text::parse_row(row).map_err(invalid)?;
        check_entry(word, &integers).map_err(invalid)?;
        entries.push((word.to_owned(), integers));
    }
    compile(entries)
}

pub(in crate::map) fn from_entries(
    rows: impl Iterator<Item = (impl AsRef<str>, impl IntoIterator<Item = u64>)>,
) -> Result<Dictionary> {
    let mut entries = Vec::new();
    let mut bytes = 0;
    for ((word, integers), number) in rows.zip(1_u64..) {
        check_rows(number)?;
        let word = word.as_ref();
        let integers: Vec<u64> = integers.into_iter().take(MAX_TABLE_OMEGA + 1).collect();
        bytes += (word.len() + size_of_val(&integers[..])) as u64;
        Error::check_size("bytes of table", bytes, MAX_TABLE_BYTES)?;
        check_entry(word, &integers)
            .map_err(|reason| Error::invalid("table", format!("entry {number}: {reason}")))?;
        entries.push((word.to_owned(), integers));
    }
    compile(entries)
}

fn check_rows(count: u64) -> Result<()> {
    Error::check_size("rows or more in the table", count, MAX_ROWS)
}

fn check_entry(word: &str, integers: &[u64]) -> Result<(), &'static str> {
    let spelling = text::spelling(word);
    if spelling.is_empty() {
        Err(NO_WORD)
    } else if spelling.len().max(text::key(word).len()) > MAX_WORD_BYTES {
        Err("the word is longer than 255 bytes")
    } else if integers.is_empty() {
        Err("the word has no integers")
    } else if integers.len() > MAX_TABLE_OMEGA {
        Err("the word has more than 65,536 integers")
    } else if integers.iter().any(|&integer| integer > MAX_INTEGER) {
        Err(table_text::INTEGER_TOO_LARGE)
    } else {
        Ok(())
    }
}

fn compile(entries: Vec<(String, Vec<u64>)>) -> Result<Dictionary> {
    if entries.is_empty() {
        return Err(Error::invalid("table", "it is empty"));
    }
    let mut id = IdHasher::new(Kind::Table);
    let mut largest_integer = 0;
    let mut words = BTreeMap::new();
    for (word, mut omega) in group_by_key(entries) {
        omega.sort_unstable();
        omega.dedup();
        Error::check_size(
            "integers of one word",
            omega.len() as u64,
            MAX_TABLE_OMEGA as u64,
        )?;
        largest_integer = omega.iter().copied().fold(largest_integer, u64::max);
        id.add(&word, &omega);
        words.insert(word, encode_steps(0, &omega));
    }
    let header = Header {
        id: id.finish().to_bytes(),
        largest_integer,
        synset_ends: [0; 4],
    };
    let no_forms = Index::write(BTreeMap::new());
    let sections = [Index::write(words), no_forms, Synsets::write(&[])];
    Dictionary::checked(file::write(&header, &sections))
}

const NO_WORD: &str = "there is no word before the integers";
/// Seven times all of WordNet as a table.
const MAX_TABLE_BYTES: u64 = 64 << 20;
/// A row takes some 300 bytes while it is compiled, however short it is.
const MAX_ROWS: u64 = 2_000_000;
