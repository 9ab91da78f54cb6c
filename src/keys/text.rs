//! The paper's `keys.txt`: written one key a line, and read as people and spreadsheets save it.

use std::io;

use unicode_normalization::UnicodeNormalization;

use super::builder::Builder;
use super::level::largest_key;
use super::sort::sort_distinct;
use super::sorted::Keys;
use crate::error::{Error, Format, Result};
use crate::map::spreadsheet::{Lost, grouped, is_digits, whole_number};
use crate::work::Work;

pub(super) fn write(keys: &Keys, mut out: impl io::Write) -> io::Result<()> {
    let mut buffer = Vec::with_capacity(BUFFER_BYTES + LINE_BYTES);
    for mut key in keys.iter() {
        // `write!` takes three times as long, and a level 3 set has millions of lines.
        let mut line = [b'\n'; LINE_BYTES];
        let digits = key.checked_ilog10().unwrap_or(0) as usize + 1;
        for digit in line[..digits].iter_mut().rev() {
            *digit = b'0' + (key % 10) as u8;
            key /= 10;
        }
        let end = buffer.len() + digits + 1;
        buffer.extend_from_slice(&line);
        buffer.truncate(end);
        if end >= BUFFER_BYTES {
            out.write_all(&buffer)?;
            buffer.clear();
        }
    }
    out.write_all(&buffer)?;
    // A buffered writer that is dropped here would lose its last error.
    out.flush()
}

pub(super) fn read(text: &str, level: u8, work: &Work) -> Result<Keys> {
    let text = text.trim_start_matches('\u{feff}');
    let one_line = rows(text).nth(1).is_none();
    let mut keys = Vec::new();
    for (line, row) in rows(text) {
        let invalid = |reason: &str| Error::InvalidText {
            line,
            reason: reason.to_owned(),
        };
        let mut push = |key: Result<u64, &str>| {
            let key = key.map_err(invalid)?;
            if key > largest_key(level) {
                return Err(invalid(TOO_LARGE));
            }
            let count = keys.len() as u64 + 1;
            Error::check_size("keys or more in the text", count, work.max_keys)?;
            let what = "bytes of memory or more for the keys";
            Error::check_size(what, count * BYTES_A_KEY, work.max_memory)?;
            keys.push(key);
            work.check()
        };
        if let Some(key) = digits(row) {
            push(key)?;
        } else if one_line {
            list(row).map_err(invalid)?.map(cell).try_for_each(push)?;
        } else if !is_heading(row) {
            push(unambiguous(row, line).and_then(cell))?;
        }
    }
    if keys.is_empty() {
        return Err(Error::damaged(Format::KeySet, "it is empty"));
    }
    if !keys.is_sorted_by(|a, b| a < b) {
        sort_distinct(&mut keys, &mut Vec::new());
    }
    Ok(Builder::of_ascending(&keys))
}

/// The lines that hold something, with their numbers, less their padding and empty cells.
fn rows(text: &str) -> impl Iterator<Item = (u64, &str)> {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    let padding = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '\u{feff}' | '\u{200b}');
    let rows = (1..).zip(lines.map(move |line| line.trim_matches(padding)));
    rows.filter(|(_, row)| !unquoted(row).is_empty() && !is_remark(row))
}

/// A comment, the fence of a pasted code block, or a spreadsheet's note of its separator.
fn is_remark(row: &str) -> bool {
    row == "#"
        || row.starts_with("# ")
        || row.starts_with("```")
        || unquoted(row).starts_with("sep=")
}

fn is_heading(row: &str) -> bool {
    ["key", "keys"]
        .iter()
        .any(|name| unquoted(row).eq_ignore_ascii_case(name))
}

/// The cells of a file that has all its keys on one line.
fn list(row: &str) -> Result<impl Iterator<Item = &str>, &'static str> {
    let inner = row
        .strip_prefix(['[', '{'])
        .and_then(|row| row.strip_suffix([']', '}']));
    let row = without_marker(inner.unwrap_or(row));
    if grouped(row).is_some() {
        return Err("this may be one key with thousands separators, or several keys");
    }
    let whole = grouped(unquoted(row)).is_some();
    let cells = row.split(move |c: char| !whole && (c.is_whitespace() || matches!(c, ',' | ';')));
    Ok(cells.filter(|cell| !cell.is_empty()))
}

/// Refuses a row such as `7,123` on line 7, which may be a row number and a key.
fn unambiguous(row: &str, line: u64) -> Result<&str, &'static str> {
    let first = row
        .split_once([',', ' '])
        .filter(|(_, rest)| rest.len() == 3);
    match first.and_then(|(first, _)| first.parse::<u64>().ok()) {
        Some(first) if first <= line && line - first <= 2 => {
            Err("this may be one key with a thousands separator, or a row number and a key")
        }
        _ => Ok(row),
    }
}

fn cell(text: &str) -> Result<u64, &'static str> {
    let text = unquoted(without_marker(unquoted(text)));
    if let Some(key) = digits(text) {
        return key;
    }
    if !text.is_ascii() && text.chars().all(|c| ('０'..='９').contains(&c)) {
        return cell(&text.nfkc().collect::<String>());
    }
    if text.ends_with(".000") && text.matches('.').count() == 1 {
        return Err("the point may be a decimal point or a thousands separator");
    }
    whole_number(text)
        .ok_or(NOT_A_KEY)?
        .map_err(|lost| match lost {
            Lost::Rounded => ROUNDED,
            Lost::TooLarge => TOO_LARGE,
        })
}

/// `None` unless `text` is all digits.
fn digits(text: &str) -> Option<Result<u64, &'static str>> {
    is_digits(text).then(|| text.parse().or(Err(TOO_LARGE)))
}

/// Drops a bullet or a number such as `3.` or `(3)`. A space must follow: `-3` is no bullet.
fn without_marker(text: &str) -> &str {
    let rest = text.strip_prefix(['•', '◦', '▪', '·', '‣']).or_else(|| {
        let (marker, rest) = text.split_once(char::is_whitespace)?;
        let number = marker
            .strip_suffix(['.', ')'])
            .map(|n| n.trim_start_matches('('));
        let is_bullet = matches!(marker, "-" | "*" | "+" | "–" | "—");
        (is_bullet || number.and_then(digits).is_some()).then_some(rest)
    });
    rest.map_or(text, str::trim_start)
}

fn unquoted(text: &str) -> &str {
    let inner = text.strip_prefix(['"', '\'', '“', '‘']);
    let inner = inner.and_then(|text| text.strip_suffix(['"', '\'', '”', '’']));
    inner.map_or(text, str::trim)
}

const NOT_A_KEY: &str = "expected one key, which is a whole number from 0 up";
const ROUNDED: &str =
    "a spreadsheet has rounded this key: format the column as text and save again";
const TOO_LARGE: &str = "the key is larger than any sum of this level";

/// The list as it doubles, or the list, its sort's spare room and the set.
const BYTES_A_KEY: u64 = 24;

const LINE_BYTES: usize = 24;
const BUFFER_BYTES: usize = 1 << 16;
