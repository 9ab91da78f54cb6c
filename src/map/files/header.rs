//! The column name above a list of one column, and the title above that.

use super::list::Found;
use super::{markers, names, rows};

pub(super) const LIKELY: &str =
    "the first row was read as an item: if it is a title or a column's name, skip the header";
pub(super) const SECOND: &str = "this row was read as an item: if it is the header, and the row above it a title, remove the title";

/// The number of the header's line, up to which all is skipped.
pub(super) fn find(text: &str, found: &mut Found) -> usize {
    let lines = first_lines(text);
    let Some((first, below)) = lines.split_first() else {
        return 0;
    };
    let is_named = names::is_column_name(first.text);
    let gap = below
        .iter()
        .take(MAX_TITLES)
        .position(|line| line.follows_gap);
    if let Some(at) = gap.filter(|&at| at == 0 || !is_named) {
        let (line, rest) = (&below[at], below[at + 1..].iter().map(|line| line.text));
        if is_header(line.text) || !is_named && heads_ids(line.text, rest) {
            return line.number;
        }
    }
    let is_title = !is_named || first.text.ends_with(':');
    if let Some(second) = below
        .first()
        .filter(|second| is_title && is_header(second.text))
    {
        return second.number;
    }
    let mut comments = text
        .lines()
        .take(first.number - 1)
        .filter(|line| line.starts_with('#') && !line.starts_with("#TYPE "));
    if is_named || heads_ids(first.text, below.iter().map(|line| line.text)) {
        return first.number;
    }
    if comments.clone().any(names::is_column_name)
        || comments.clone().next().is_some() && markers::strip(first.text).is_some()
    {
        // The heading was the header.
        return first.number - 1;
    }
    if comments.next().is_some() {
        found.note(
            first.number,
            "this row was skipped as the header, and the comment above it too",
        );
    } else if let Some(at) = gap.or(names::is_title(first.text).then_some(0)) {
        below
            .get(at)
            .inspect(|line| found.note(line.number, SECOND));
    }
    first.number
}

/// Whether the text starts with a Markdown table, which draws a rule below its header.
pub(super) fn is_underlined(text: &str) -> bool {
    text.lines().take(2 * MAX_TITLES).any(rows::is_table_rule)
}

/// Notes a first item that looks like a header. Only its writer can know.
pub(super) fn point_out(text: &str, found: &mut Found) {
    let [first, rest @ ..] = &found.values[..] else {
        return;
    };
    let others = rest.iter().map(|value| value.text.as_str());
    let is_alone = rest.first().is_none_or(|second| second.line > first.line);
    let is_likely = match is_alone && text.trim().contains('\n') {
        true => {
            names::is_column_name(&first.text)
                || heads_ids(&first.text, others)
                || is_set_apart(&first.text, text)
        }
        // An export with no rows.
        false => {
            !rest.is_empty()
                && found
                    .values
                    .iter()
                    .take(2)
                    .all(|value| names::is_column_name(&value.text))
        }
    };
    if is_likely {
        found.note(first.line as usize, LIKELY);
    }
}

struct Line<'a> {
    number: usize,
    text: &'a str,
    follows_gap: bool,
}

fn first_lines(text: &str) -> Vec<Line<'_>> {
    let mut follows_gap = false;
    let lines = text.lines().zip(1..).filter_map(|(text, number)| {
        if is_empty_row(text) || rows::is_remark(text) {
            follows_gap |= is_empty_row(text);
            return None;
        }
        Some(Line {
            number,
            text: text.trim_matches(|c| rows::is_filler(c) || c == '"' || c == '|'),
            follows_gap: std::mem::take(&mut follows_gap),
        })
    });
    lines.take(4 * MAX_TITLES).collect()
}

/// A usual name, or a form's question.
fn is_header(line: &str) -> bool {
    markers::strip(line).is_none()
        && (names::is_column_name(line) || line.ends_with('?') && names::announces_list(line))
}

fn heads_ids<'a>(first: &str, mut rest: impl Iterator<Item = &'a str> + Clone) -> bool {
    let is_id = |item: &str| item.contains(|c: char| c == '@' || c.is_numeric());
    rest.clone().nth(1).is_some() && !is_id(first) && rest.all(is_id)
}

/// Whether the item is the first line, and the only one that an empty row sets apart.
fn is_set_apart(item: &str, text: &str) -> bool {
    let mut lines = text.trim_end().lines();
    lines.next().is_some_and(|line| line.contains(item))
        && lines.next().is_some_and(is_empty_row)
        && lines.clone().nth(1).is_some()
        && !lines.any(is_empty_row)
}

fn is_empty_row(line: &str) -> bool {
    line.chars()
        .all(|c| c.is_whitespace() || ",;\"".contains(c))
}

/// The most lines that a title is taken to have.
const MAX_TITLES: usize = 4;
