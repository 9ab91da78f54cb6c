//! A table's separator and header, found from its first records.

use super::list::Content;
use super::records::{Record, Records};
use super::{cells, invalid_text, markup, names, rows};
use crate::error::{Error, Result};
use crate::map::continuation::continues_number;
use crate::map::exact::Id;
use crate::map::spreadsheet::is_digits;

pub(super) struct Table<'a> {
    text: &'a str,
    separator: u8,
    /// The first records, of which there is at least one.
    pub(super) sample: Vec<Record<'a>>,
}

impl<'a> Table<'a> {
    /// The likeliest reading as several columns.
    pub(super) fn find(text: &'a str) -> Option<Self> {
        Self::readings(text).into_iter().next()
    }

    /// The text as cut by each separator that cuts it at all, the likeliest first.
    pub(super) fn readings(text: &'a str) -> Vec<Self> {
        let declared = rows::declared_separator(text).and_then(|c| u8::try_from(c).ok());
        let declared = declared.filter(|separator| separator.is_ascii() && *separator != b'"');
        let separators = declared.map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
        let mut tables =
            Vec::from_iter(separators.into_iter().filter_map(|s| Self::cut_at(text, s)));
        tables.retain(|table| table.wide_records().next().is_some());
        tables.sort_by_cached_key(|table| std::cmp::Reverse(table.regularity()));
        tables
    }

    pub(super) fn of_one_column(text: &'a str) -> Option<Self> {
        Self::cut_at(text, 0)
    }

    /// Where in the sample the header is, if there is one. Titles have fewer cells than the rows.
    pub(super) fn header_index(&self) -> usize {
        let mut counts = Vec::from_iter(self.sample.iter().map(Record::filled));
        counts.sort_unstable();
        let usual = counts[counts.len() / 2].max(2);
        // A column of row numbers often has no name.
        let named = |record: &Record| record.filled() + usize::from(record.cell(0).is_empty());
        let first = self.sample.iter().position(|record| named(record) >= usual);
        let first = first.unwrap_or(0);
        // A title with a comma in it may be as wide, but an empty row sets it apart.
        let has_names = |record: &Record| {
            let names = record
                .cells
                .iter()
                .filter(|cell| names::is_column_name(cell));
            2 * names.count() > record.filled() && named(record) >= usual
        };
        let mut pairs = self.sample[first..].windows(2).take(MAX_TITLES);
        let gap = pairs.position(|pair| pair[1].is_apart_from(&pair[0]));
        let below_gap = gap.map(|at| first + at + 1);
        below_gap
            .filter(|&at| has_names(&self.sample[at]) && !has_names(&self.sample[first]))
            .unwrap_or(first)
    }

    /// The records below the one at `header` in the sample, but for its repeats.
    pub(super) fn rows(&self, header: Option<usize>) -> impl Iterator<Item = Result<Record<'a>>> {
        let names = header.map(|index| &self.sample[index].cells);
        let records = Records::new(self.text, self.separator).skip(header.map_or(0, |at| at + 1));
        let rows =
            records.filter(move |row| !row.as_ref().is_ok_and(|row| Some(&row.cells) == names));
        rows.map(move |row| {
            let row = row?;
            let mut beyond = row.cells.iter().skip(names.map_or(usize::MAX, Vec::len));
            if beyond.all(String::is_empty) {
                return Ok(row);
            }
            let reason = format!(
                "this row has more cells than the header, so its columns may have moved: \
                put a cell that holds a {} in double quotes",
                cells::separator_name(self.separator.into())
            );
            Err(invalid_text(row.line, reason))
        })
    }

    /// Whether most rows have several cells, which those of a list with a stray comma do not.
    pub(super) fn has_columns(&self) -> bool {
        let wide = self.wide_records().count();
        wide >= 2
            && 2 * wide
                > self
                    .sample
                    .len()
                    .saturating_sub(MAX_TITLES.min(self.header_index()))
            && self.sample.iter().any(|record| record.filled() > 1)
    }

    /// Whether this is a table though it could be read as a list, below `skipped` lines.
    pub(super) fn is_no_list(&self, skipped: usize, content: Content) -> bool {
        let (above, rows) = self.sample.split_at(self.header_index() + 1);
        let header = &above[above.len() - 1];
        let first_filled = |row: &Record| row.cells.iter().position(|cell| !cell.is_empty());
        let is_second =
            |row: &Record| row.filled() > 1 || first_filled(row) != first_filled(&rows[0]);
        if header.filled() < 2 || !rows.iter().any(is_second) {
            return false;
        }
        let is_even = rows.iter().all(|row| row.cells.len() == header.cells.len());
        let has_contact = |row: &Record| {
            let mut cells = row.cells.iter();
            cells.any(|cell| !is_digits(cell) && Id::is_a_contact(cell))
        };
        // One row below the header would pass for a list on one line.
        header.line == skipped
            || match self.separator {
                // Ids such as "auth0|17" hold a bar.
                b'|' if !content.is_prose() => !has_contact(header) && rows.iter().any(has_contact),
                b'|' => is_even,
                b'\t' => false,
                // Rows whose last cell is empty look like one line wrapped after its separators.
                _ => is_even && header.cells.len() > 2 && !header.text.contains(", "),
            }
    }

    pub(super) fn no_column_chosen(&self) -> Error {
        let reason = format!(
            "a {} parts this table into {}: give one item a line, or choose a column",
            cells::separator_name(self.separator.into()),
            self.describe_columns()
        );
        invalid_text(self.header_line(), reason)
    }

    pub(super) fn header_line(&self) -> usize {
        self.sample[self.header_index()].line
    }

    pub(super) fn width(&self) -> usize {
        let used = |record: &Record| record.cells.iter().rposition(|cell| !cell.is_empty());
        self.sample
            .iter()
            .filter_map(used)
            .max()
            .map_or(0, |last| last + 1)
    }

    /// Their count and names. A first row of numbers or addresses is no header, and stays private.
    pub(super) fn describe_columns(&self) -> String {
        let header = &self.sample[self.header_index()].cells;
        let count = match self.width() {
            1 => "1 column".to_owned(),
            width => format!("{width} columns"),
        };
        if header.iter().any(|cell| Id::is_a_contact(cell)) {
            return format!("{count} with no header");
        }
        let names = header.iter().zip(1..).filter(|(name, _)| !name.is_empty());
        let names = names.take(MAX_SHOWN_NAMES).map(|(name, number)| {
            let name = String::from_iter(name.chars().take(MAX_SHOWN_CHARACTERS));
            format!("{number} \"{}\"", name.replace(char::is_control, " "))
        });
        format!("{count} ({})", Vec::from_iter(names).join(", "))
    }

    fn cut_at(text: &'a str, separator: u8) -> Option<Self> {
        let records = Records::new(text, separator).take(SAMPLE_RECORDS);
        let sample = Vec::from_iter(records.map_while(Result::ok));
        (!sample.is_empty()).then_some(Self {
            text,
            separator,
            sample,
        })
    }

    /// Those with a separator that is no part of a number, of an entity or of another's quotes.
    fn wide_records(&self) -> impl Iterator<Item = &Record<'a>> {
        self.sample.iter().filter(|record| {
            let text = markup::without_entities(record.text);
            let mut separators = text.match_indices(char::from(self.separator));
            let cuts_quotes = |cell: &String| cell.ends_with('"') && cell.matches('"').count() == 1;
            record.cells.len() > 1
                && separators.any(|(at, _)| !continues_number(&text[..at], &text[at..]))
                && !record.cells.iter().any(cuts_quotes)
        })
    }

    /// How many records have several cells, and how many of those agree on their count.
    fn regularity(&self) -> (usize, usize) {
        let widths = Vec::from_iter(self.wide_records().map(|record| record.cells.len()));
        let alike = |width| widths.iter().filter(|&other| other == width).count();
        (widths.len(), widths.iter().map(alike).max().unwrap_or(0))
    }
}

/// Where two cut a text equally well, the one that cells hold less often comes first.
const SEPARATORS: [u8; 4] = *b"\t;,|";
const SAMPLE_RECORDS: usize = 50;
const MAX_TITLES: usize = 4;
/// Outlook's exports have some 90 columns.
const MAX_SHOWN_NAMES: usize = 120;
const MAX_SHOWN_CHARACTERS: usize = 80;
