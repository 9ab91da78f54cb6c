//! The rows of a list, without its headings, rules, bullets and numbering.

use super::markers::{self, ListStyle, Marker};
use super::{cells, invalid_text};
use crate::error::{Error, Result};

/// A line, or several if a quoted cell spans them.
pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) marker: Option<Marker>,
    pub(super) text: &'a str,
}

impl Row<'_> {
    /// The separator that the row ends in.
    pub(super) fn trailing(&self) -> Option<char> {
        self.text.chars().next_back().and_then(cells::separator)
    }
}

/// The rows that hold something, below the first `skipped` lines.
pub(super) fn read(text: &str, skipped: usize) -> Result<Vec<Row<'_>>> {
    let mut rows = split(text, skipped)?;
    strip_markers(&mut rows);
    refuse_doubtful_markers(&rows)?;
    rows.retain(|row| row.text.contains(|c| !is_filler(c)));
    Ok(rows)
}

fn split(text: &str, skipped: usize) -> Result<Vec<Row<'_>>> {
    let line_len = |text: &str| text.find('\n').unwrap_or(text.len());
    let mut rows = Vec::new();
    let mut line = 1;
    let mut rest = text;
    while !rest.is_empty() {
        rest = rest.trim_start_matches(|c| c != '\n' && is_blank(c));
        let mut end = line_len(rest);
        if line > skipped && rest.starts_with(cells::is_quote) {
            let quoted = cells::quoted_len(rest).ok_or_else(|| open_quote(line))?;
            if quoted > end {
                end = quoted + line_len(&rest[quoted..]);
                if rest[quoted..end].contains(|c| !is_filler(c)) {
                    return Err(open_quote(line));
                }
            }
        }
        let text = rest[..end].trim_end_matches(is_blank);
        if line > skipped && !is_remark(text) && !is_heading(text) {
            // A row of a Markdown table.
            let boxed = text
                .strip_prefix("| ")
                .and_then(|text| text.strip_suffix(" |"));
            let (marker, text) = (None, boxed.map_or(text, str::trim));
            rows.push(Row { line, marker, text });
        }
        line += 1 + text.matches('\n').count();
        rest = rest.get(end + 1..).unwrap_or_default();
    }
    Ok(rows)
}

/// Empty rows, rules, code fences, comments, and the notes of Excel and PowerShell.
pub(super) fn is_remark(line: &str) -> bool {
    let is_separator_note = declared_separator(line).is_some() || line.trim() == "sep=";
    let line = line
        .trim_start_matches(is_blank)
        .trim_end_matches(is_filler);
    let is_rule = line.len() >= 3 && line.chars().all(|c| "-=_*".contains(c));
    let is_comment = line.starts_with('#') && line.trim_start_matches('#').starts_with(' ');
    let is_tool_line = line.starts_with("```") || line.starts_with("#TYPE ") || is_separator_note;
    line.is_empty() || is_rule || is_table_rule(line) || is_comment || is_tool_line
}

/// As `|---|:--|` in Markdown, or `----+----` from a database.
pub(super) fn is_table_rule(line: &str) -> bool {
    line.chars().all(|c| "|+-: ".contains(c)) && line.contains("--") && line.contains(['|', '+'])
}

/// The `sep=;` line that tells Excel the separator.
pub(super) fn declared_separator(text: &str) -> Option<char> {
    let line = text.lines().next()?.trim_matches(['"', ' ']);
    line.strip_prefix("sep=")?.parse().ok()
}

fn is_heading(line: &str) -> bool {
    let line = line.trim_end_matches(is_filler);
    let before_colon = line.strip_suffix([':', '：']).unwrap_or_default();
    before_colon.ends_with(char::is_alphabetic) && markers::strip(line).is_none()
}

fn strip_markers(rows: &mut [Row<'_>]) {
    let style = ListStyle::of(rows.iter().map(|row| row.text));
    for (index, row) in rows.iter_mut().enumerate() {
        let by_style = || style?.strip(index, row.text);
        if let Some((marker, text)) = markers::strip(row.text).or_else(by_style) {
            (row.marker, row.text) = (Some(marker), text);
        }
    }
}

/// One line that differs from all the others may be a title, or a name like "1. FC Köln".
fn refuse_doubtful_markers(rows: &[Row<'_>]) -> Result<()> {
    let [first, second, _, ..] = rows else {
        return Ok(());
    };
    let is_bare = first.marker.is_none() && !first.text.starts_with(cells::is_quote);
    let rest_alike = rows[1..].iter().all(|row| row.marker == second.marker);
    if is_bare && second.marker.is_some() && rest_alike {
        let reason = "only this line has no bullet or number: \
            end it with a colon if it is a title, or put it in double quotes if it is an item";
        return Err(invalid_text(first.line, reason));
    }
    let mut marked = rows.iter().filter(|row| row.marker.is_some());
    match (marked.next(), marked.next()) {
        (Some(row), None) if row.marker == Some(Marker::Number) => {
            let reason = "only this line is numbered: \
                remove the number, or put the line in double quotes if it is part of the item";
            Err(invalid_text(row.line, reason))
        }
        _ => Ok(()),
    }
}

/// White space, and the invisible space that web pages leave in copied text.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == '\u{200b}'
}

pub(super) fn is_filler(character: char) -> bool {
    is_blank(character) || cells::separator(character).is_some()
}

pub(super) fn open_quote(line: usize) -> Error {
    invalid_text(line, "a double quote opens an item and is not closed")
}
