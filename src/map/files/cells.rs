//! One row of a list, cut at its separators with quotes and brackets respected.
//!
//! A CSV reader does not fit: the separator is unknown, and typed lists put spaces before quotes.

use std::borrow::Cow;

use crate::map::continuation::continues_number;

/// The parts of a row.
#[derive(Default)]
pub(super) struct Cells<'a> {
    /// The cells that are not empty.
    pub(super) cells: Vec<Cell<'a>>,
    /// The kinds of separator that stand between them.
    pub(super) separators: Vec<char>,
}

pub(super) enum Cell<'a> {
    Plain(&'a str),
    Quoted(Cow<'a, str>),
}

impl<'a> Cell<'a> {
    pub(super) fn plain(&self) -> Option<&'a str> {
        match self {
            Self::Plain(text) => Some(text),
            Self::Quoted(_) => None,
        }
    }
}

impl<'a> Cells<'a> {
    /// Cuts at `only` that separator, or else at any. `None` if a quote is never closed.
    pub(super) fn of(row: &'a str, only: Option<char>) -> Option<Self> {
        let splits = |c: char| separator(c).is_some_and(|c| only.is_none_or(|only| c == only));
        let pads = |c: char| c.is_whitespace() && !splits(c);
        let nests = brackets_balance(row);
        let mut found = Self::default();
        let mut pending = None;
        let mut rest = row.trim_start_matches(pads);
        while let Some(first) = rest.chars().next() {
            if splits(first) {
                // A tab beside another separator is only spacing.
                pending = pending.filter(|&c| c != '\t').or(separator(first));
                rest = rest[first.len_utf8()..].trim_start_matches(pads);
                continue;
            }
            let quoted = if is_quote(first) {
                quoted_len(rest)?
            } else {
                0
            };
            let end = quoted + plain_len(&rest[quoted..], nests, splits);
            let text = rest[..end].trim_end();
            rest = &rest[end..];
            let cell = match text.len() == quoted {
                true => Cell::Quoted(unquote(text)),
                false => Cell::Plain(text),
            };
            if matches!(&cell, Cell::Quoted(text) if text.is_empty()) {
                continue;
            }
            let between = pending.take().filter(|_| !found.cells.is_empty());
            let new_kind = between.filter(|kind| !found.separators.contains(kind));
            found.separators.extend(new_kind);
            found.cells.push(cell);
        }
        Some(found)
    }
}

/// The kind of separator that a character is, in any script.
pub(super) fn separator(character: char) -> Option<char> {
    match character {
        ',' | '，' | '、' | '،' => Some(','),
        ';' | '；' | '؛' => Some(';'),
        '\t' | '•' => Some(character),
        _ => None,
    }
}

pub(super) fn separator_name(separator: char) -> &'static str {
    match separator {
        ',' => "comma",
        ';' => "semicolon",
        '\t' => "tab",
        '|' | '｜' | '¦' | '│' => "bar",
        '\0'..='\x7f' => "separator",
        _ => "bullet",
    }
}

pub(super) fn is_quote(character: char) -> bool {
    matches!(character, '"' | '“' | '„')
}

/// The bytes up to and with the quote that closes the one at the start. `""` stands for a quote.
pub(super) fn quoted_len(text: &str) -> Option<usize> {
    let mut characters = text.char_indices().peekable();
    let (_, opening) = characters.next()?;
    while let Some((at, character)) = characters.next() {
        let closes = match opening {
            '"' => character == '"' && characters.next_if(|&(_, c)| c == '"').is_none(),
            _ => matches!(character, '”' | '“' | '"'),
        };
        if closes {
            return Some(at + character.len_utf8());
        }
    }
    None
}

fn unquote(text: &str) -> Cow<'_, str> {
    let mut characters = text.chars();
    characters.next();
    characters.next_back();
    let inner = characters.as_str().trim();
    match inner.contains(['"', '\n']) {
        true => inner.replace("\"\"", "\"").replace('\n', " ").into(),
        false => inner.into(),
    }
}

/// The bytes before the next separator that is neither in brackets nor in a number.
fn plain_len(text: &str, nests: bool, splits: impl Fn(char) -> bool) -> usize {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut depth = 0_usize;
    for (at, character) in text.char_indices() {
        match character {
            '(' if nests => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ if depth == 0 && splits(character) => {
                let after_zeros = text[at..].strip_prefix(",000");
                let ends_group = after_zeros.is_some_and(|rest| !rest.starts_with(is_digit));
                let (cell, rest) = text.split_at(at);
                if !(ends_group && cell.ends_with(is_digit) || continues_number(cell, rest)) {
                    return at;
                }
            }
            _ => {}
        }
    }
    text.len()
}

fn brackets_balance(row: &str) -> bool {
    let open = row.bytes().fold(0_usize, |depth, byte| match byte {
        b'(' => depth + 1,
        b')' => depth.saturating_sub(1),
        _ => depth,
    });
    open == 0
}
