//! The items of a list that was typed or pasted.

use super::cells::{self, Cell, Cells, separator_name};
use super::list::{Content, Found, MAX_ITEMS, Origin};
use super::marks::{self, Label};
use super::rows::{self, Row, is_filler, open_quote};
use super::{invalid_text, markers, markup};
use crate::error::{Error, Result};
use crate::map::exact::Id;

/// Adds the items below the first `skipped` lines.
pub(super) fn read(text: &str, skipped: usize, content: Content, found: &mut Found) -> Result<()> {
    let pieces = text.split(|c| matches!(c, '\n' | '|' | '#') || cells::separator(c).is_some());
    let count = pieces
        .filter(|piece| !piece.trim_start().is_empty())
        .count();
    Error::check_size("items", count as u64, MAX_ITEMS)?;
    let text = markup::plain(text);
    let rows = rows::read(&text, skipped)?;

    let Some((last, others)) = rows.split_last() else {
        return Ok(());
    };
    // One line, or a list that was wrapped after its separators.
    let runs_on = others.is_empty()
        || last.trailing().is_none() && others.iter().all(|row| row.trailing().is_some());
    // A spreadsheet that ends each row in its separator has left the other kinds unquoted.
    let ends_all = |kind: &char| rows.iter().all(|row| row.trailing() == Some(*kind));
    let only =
        rows::declared_separator(&text).or(last.trailing().filter(ends_all).filter(|_| !runs_on));
    let lines = text
        .lines()
        .skip(skipped)
        .filter(|line| !line.trim().is_empty());
    let mut reader = Reader {
        content,
        only,
        runs_on,
        is_one_row: others.is_empty(),
        is_all_items: lines.count() == rows.len(),
        first_line: rows[0].line,
        found,
    };
    rows.iter().try_for_each(|row| reader.add_row(row))
}

struct Reader<'a> {
    content: Content,
    /// The one separator that counts, if the text shows which.
    only: Option<char>,
    runs_on: bool,
    is_one_row: bool,
    /// No line is a heading, a comment or a fence.
    is_all_items: bool,
    first_line: usize,
    found: &'a mut Found,
}

impl Reader<'_> {
    fn add_row(&mut self, row: &Row) -> Result<()> {
        let line = row.line;
        if self.content.is_ids() && are_recipients(row.text) {
            return row
                .text
                .split(';')
                .try_for_each(|item| self.push(line, item));
        }
        let is_entry = row.marker.is_some() && !self.is_one_row;
        let (text, is_labelled) = self.without_label(row, is_entry)?;
        let Cells { cells, separators } = self.cells(text, line)?;
        let is_list = self.runs_on || is_labelled;
        let mut plain_cells = cells.iter().filter_map(Cell::plain);
        let mark = plain_cells.find_map(marks::sure_mark).filter(|_| !is_entry);
        match (&separators[..], mark) {
            ([], Some(mark)) if !is_list => Err(self.second_column(line, mark)),
            ([], _) => {
                let is_whole_list = self.is_one_row || is_labelled || mark.is_some();
                cells
                    .iter()
                    .try_for_each(|cell| self.add_cell(line, cell, is_whole_list))
            }
            (['\t', ..], _) if is_entry => Err(self.second_column(line, '\t')),
            _ if is_entry && !is_labelled => self.push(line, text.trim_end_matches(is_filler)),
            ([_], None) if is_list => self.add_run(line, cells),
            (&[first], Some(second)) | (&[first, second, ..], _) if is_list => {
                Err(two_separators(line, first, second))
            }
            (&[first, ..], _) => Err(self.second_column(line, first)),
        }
    }

    fn cells<'t>(&self, text: &'t str, line: usize) -> Result<Cells<'t>> {
        Cells::of(text, self.only).ok_or_else(|| open_quote(line))
    }

    /// The row's text, and whether a label stood before it.
    fn without_label<'t>(&mut self, row: &Row<'t>, is_entry: bool) -> Result<(&'t str, bool)> {
        let Some((_, after)) = row.text.split_once([':', '：', '-', '–', '—']) else {
            return Ok((row.text, false));
        };
        let has_several = !self.cells(row.text, row.line)?.separators.is_empty()
            || marks::tags(after, self.content).is_some()
            || marks::sure_mark(after).is_some()
            || self.is_one_row && marks::split(after, self.content).is_some();
        // "id: 17" is an id.
        if !has_several && (!self.content.is_prose() || is_entry) {
            return Ok((row.text, false));
        }
        Ok(match marks::label(row.text, has_several) {
            Label::Before(rest) => (rest, true),
            Label::Doubtful if self.runs_on => {
                let reason = "the words before the colon were read as part of the first item: \
                    if they are a label, put them on a line of their own";
                self.found.note(row.line, reason);
                (row.text, false)
            }
            Label::Doubtful | Label::None => (row.text, false),
        })
    }

    /// Adds the items of "1. jazz, 2. chess" or of "jazz, chess, and go".
    fn add_run(&mut self, line: usize, cells: Vec<Cell>) -> Result<()> {
        let count = cells.len();
        cells.into_iter().enumerate().try_for_each(|(index, cell)| {
            let Cell::Plain(text) = cell else {
                return self.add_cell(line, &cell, false);
            };
            let text = markers::strip(text).map_or(text, |(_, rest)| rest);
            let after_and = text.strip_prefix("and ").filter(|_| index + 1 == count);
            self.add_cell(line, &Cell::Plain(after_and.unwrap_or(text)), false)
        })
    }

    fn add_cell(&mut self, line: usize, cell: &Cell, is_whole_list: bool) -> Result<()> {
        let text = match cell {
            Cell::Plain(text) => *text,
            Cell::Quoted(text) => return self.push(line, text),
        };
        let marked = is_whole_list.then(|| marks::split(text, self.content));
        for piece in marked.flatten().unwrap_or_else(|| vec![text]) {
            if marks::has_tags_after_words(piece) {
                let reason = "words stand before these tags: \
                    end them with a colon if they are a label, or give one item a line";
                return Err(invalid_text(line, reason));
            }
            if marks::may_be_several(piece, is_whole_list && piece == text, self.content) {
                let reason = "this line was read as one item: if it holds several, give one a line";
                self.found.note(line, reason);
            }
            let tags = marks::tags(piece, self.content).unwrap_or_else(|| vec![piece]);
            tags.into_iter()
                .try_for_each(|item| self.push(line, item))?;
        }
        Ok(())
    }

    fn push(&mut self, line: usize, text: &str) -> Result<()> {
        let mut items = text.split(marks::JOINER);
        items.try_for_each(|item| self.found.push(line, item, Origin::List))
    }

    fn second_column(&self, line: usize, separator: char) -> Error {
        let mut reason = format!(
            "a {} here could be part of an item, or start another item or column: \
            give one item a line, and put an item that holds one in double quotes",
            separator_name(separator)
        );
        // Read verbatim, a header or a fence would be an item that strangers share.
        if self.is_all_items && line > self.first_line {
            reason.push_str(", or read the list verbatim");
        }
        invalid_text(line, reason)
    }
}

/// As Outlook lists them: "Doe, Jo <jo@example.org>; Roe, Al <al@example.org>".
fn are_recipients(row: &str) -> bool {
    let is_one = |part: &str| {
        let is_named = part.ends_with('>') && part.matches(',').count() <= 1;
        (is_named || !part.contains(','))
            && !part.contains('\t')
            && part.matches('@').count() == 1
            && Id::is_a_contact(part)
    };
    row.contains('<')
        && row
            .trim_end_matches(';')
            .split(';')
            .map(str::trim)
            .all(is_one)
}

fn two_separators(line: usize, first: char, second: char) -> Error {
    let (first, second) = (separator_name(first), separator_name(second));
    let reason = format!(
        "both a {first} and a {second} could separate the items: \
        use one kind, and put an item that holds the other in double quotes"
    );
    invalid_text(line, reason)
}
