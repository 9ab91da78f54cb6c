//! The records of a CSV or TSV file, each with its line.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use super::rows::{is_remark, open_quote};
use crate::error::{Error, Result};

pub(super) struct Record<'a> {
    pub(super) line: usize,
    /// As the file has it.
    pub(super) text: &'a str,
    pub(super) cells: Vec<String>,
}

impl Record<'_> {
    /// Empty where the record has fewer cells.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// Whether an empty row or a remark stands between the two.
    pub(super) fn is_apart_from(&self, above: &Self) -> bool {
        self.line > above.line + above.text.lines().count()
    }

    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// Passes over remarks and empty rows, and ends after an error.
pub(super) struct Records<'a> {
    rest: &'a str,
    line: usize,
    separator: u8,
    reader: Reader,
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a str, separator: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder
            .delimiter(separator)
            .terminator(Terminator::Any(b'\n'));
        Self {
            rest: text,
            line: 1,
            separator,
            reader: builder.build(),
        }
    }

    fn record(&mut self) -> Result<Record<'a>> {
        let (start, line) = (self.rest, self.line);
        let mut cells = Vec::new();
        loop {
            Error::check_size("columns or more", cells.len() as u64 + 1, MAX_COLUMNS)?;
            let (cell, is_last) = self.cell()?;
            cells.push(cell);
            if is_last {
                break;
            }
        }
        let text = start[..start.len() - self.rest.len()].trim_end_matches('\n');
        // Markdown draws a bar before the first column too.
        if self.separator == b'|'
            && text.trim_start().starts_with('|')
            && text.trim_end().ends_with('|')
        {
            cells.remove(0);
        }
        Ok(Record { line, text, cells })
    }

    /// The next cell, and whether it ends its record.
    fn cell(&mut self) -> Result<(String, bool)> {
        // People put a space before a quote, where CSV has none.
        let start = self.rest.trim_start_matches(' ');
        let (mut input, mut bytes, mut buffer) = (start.as_bytes(), Vec::new(), [0; 256]);
        let is_last = loop {
            let (outcome, read, written) = self.reader.read_field(input, &mut buffer);
            input = &input[read..];
            bytes.extend_from_slice(&buffer[..written]);
            match outcome {
                ReadFieldResult::Field { record_end } => break record_end,
                ReadFieldResult::End => break true,
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
            }
        };
        let typed;
        (typed, self.rest) = start.split_at(start.len() - input.len());
        // The reader takes a quote that is never closed to hold the rest of the file.
        let inner =
            typed.trim_end_matches(|c: char| c.is_whitespace() || c == char::from(self.separator));
        let is_cut = inner.contains('\n') && !inner.ends_with('"');
        if typed.starts_with('"') && (is_cut || typed.matches('"').count() % 2 == 1) {
            return Err(open_quote(self.line));
        }
        self.line += typed.matches('\n').count();
        Ok((String::from_utf8_lossy(&bytes).trim().to_owned(), is_last))
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let (first, after) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            if is_remark(first) {
                (self.rest, self.line) = (after, self.line + 1);
                continue;
            }
            match self.record() {
                Ok(record) if record.filled() == 0 => {}
                Ok(record) => return Some(Ok(record)),
                Err(error) => {
                    self.rest = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}

/// The most that a spreadsheet has.
const MAX_COLUMNS: u64 = 16_384;
