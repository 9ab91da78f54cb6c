//! The rows of an `omegaO2.txt` table, as the paper's script, an editor or a spreadsheet saves them.

use crate::map::files::markers::{self, ListStyle, Marker};
use crate::map::spreadsheet::{Lost, is_digits as is_integer, scientific, with_zero_fraction};
use crate::map::text::is_invisible;

pub(super) const INTEGER_TOO_LARGE: &str = "an integer is above 2^61";

/// The rows that hold an entry, without bullets or numbering, each with its line number.
pub(super) fn rows(table: &str) -> impl Iterator<Item = (&str, u64)> {
    let rows = lines(table).map(unwrapped).zip(1..);
    let rows = rows.filter(|(row, _)| !is_decoration(row));
    let style = ListStyle::of(rows.clone().map(|(row, _)| row));
    rows.enumerate().map(move |(index, (row, line))| {
        let marked = style.map_or_else(|| markers::strip(row), |style| style.strip(index, row));
        match marked {
            // Here the letter is a word, with a tab before its integers.
            Some((Marker::Bullet('o'), _)) | None => (row, line),
            Some((_, rest)) => (rest, line),
        }
    })
}

/// A word and its integers. The error is the reason.
pub(super) fn parse_row(row: &str) -> Result<(&str, Vec<u64>), &'static str> {
    let (word, integers) = split_word(row)?;
    if has_thousands(integers) {
        return Err("this may be several integers, or one with its thousands set apart");
    }
    let integers = fields(integers).map(parse_integer);
    Ok((word, integers.collect::<Result<_, _>>()?))
}

fn parse_integer(field: &str) -> Result<u64, &'static str> {
    // A column of floats is saved as "12.0".
    let digits = field.strip_suffix(".0").unwrap_or(field);
    if is_integer(digits) {
        return digits.parse().map_err(|_| INTEGER_TOO_LARGE);
    }
    let number = scientific(field).or_else(|| with_zero_fraction(field));
    number.ok_or(NOT_AN_INTEGER)?.map_err(|lost| match lost {
        Lost::Rounded => ROUNDED,
        Lost::TooLarge => INTEGER_TOO_LARGE,
    })
}

/// The first line whose word's cell is empty, so that its first integer would pass for the word.
pub(super) fn line_without_word(table: &str) -> Option<u64> {
    let indented = lines(table).zip(1..).filter_map(|(line, number)| {
        let line = line.trim_start_matches(' ');
        let separator = line.chars().next().filter(|c| ",;\t".contains(*c))?;
        let row = unwrapped(line);
        let (word, _) = row.split_once(separator)?;
        Some((parse_integer(word.trim_matches([' ', '"'])).is_ok(), number))
    });
    // A table may also start in its second column, and have a number for a word.
    let has_word = indented.clone().any(|(is_integer, _)| !is_integer);
    indented.map(|(_, number)| number).find(|_| !has_word)
}

/// A line ends in LF, CRLF or CR.
fn lines(table: &str) -> impl Iterator<Item = &str> + Clone {
    let lines = table.split('\n');
    lines.flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

/// Without empty cells, or the quotes that a one-column export puts round the whole row.
fn unwrapped(line: &str) -> &str {
    let row = line.trim_matches(|c| is_separator(c) || is_invisible(c));
    match row.strip_prefix('"').and_then(|row| row.strip_suffix('"')) {
        Some(inner) if !inner.replace("\"\"", "").contains('"') => inner.trim(),
        _ => row,
    }
}

/// A blank row, a spreadsheet's `sep=;`, a code fence or a comment.
fn is_decoration(row: &str) -> bool {
    let comment = row.strip_prefix("# ");
    matches!(row, "" | "sep=")
        || row.starts_with("```")
        || comment.is_some_and(|comment| !fields(comment).all(is_integer))
}

/// The word is a quoted cell, or else all up to the first later field that looks like a number.
fn split_word(row: &str) -> Result<(&str, &str), &'static str> {
    if let Some(quoted) = row.strip_prefix('"') {
        return quoted.split_once('"').ok_or("a quote is not closed");
    }
    let starts_number = |rest: &str| {
        let field = rest.trim_start_matches(['"', '-', '+']);
        field.starts_with(|c: char| c.is_ascii_digit())
    };
    let mut separators = row.match_indices(is_separator);
    let end = separators.find(|(at, found)| starts_number(&row[at + found.len()..]));
    let end = end.map_or(row.len(), |(at, _)| at);
    let (word, integers) = row.split_at(row[..end].trim_end_matches(is_separator).len());
    if word.contains([',', ';', '\t']) {
        return Err(NOT_AN_INTEGER);
    }
    // As "catch 22,5,6": a spreadsheet means one word, and the paper's form an integer.
    let (first_cell, later_cells) = integers.split_once([',', ';']).unwrap_or_default();
    let number = first_cell
        .strip_prefix(' ')
        .filter(|number| number.len() <= 4);
    if number.is_some_and(is_integer) && !later_cells.starts_with(' ') {
        return Err("a number may be part of the word or an integer: put the word in quotes");
    }
    Ok((word, integers))
}

/// Whether a cell reads like "3,643,253", or like "3 643 253" where cells end in semicolons.
fn has_thousands(integers: &str) -> bool {
    let is_grouped = |cell: &str, marks: &[char]| {
        let mut groups = cell.trim().split(marks).peekable();
        groups
            .next()
            .is_some_and(|first| (1..=3).contains(&first.len()))
            && groups.peek().is_some()
            && groups.all(|group| group.len() == 3 && is_integer(group))
    };
    let mut comma_cells = integers.split([' ', '\t', ';', '"']);
    let mut space_cells = integers.split([';', '"']);
    comma_cells.any(|cell| is_grouped(cell, &[',']))
        || integers.contains(';') && space_cells.any(|cell| is_grouped(cell, &[' ']))
        || integers
            .split([' ', '\t', ';', ',', '"'])
            .any(|cell| is_grouped(cell, &['\u{a0}', '\u{202f}']))
}

fn fields(text: &str) -> impl Iterator<Item = &str> {
    let fields = text.split(|c| is_separator(c) || c == '"');
    fields.filter(|field| !field.is_empty())
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c == ',' || c == ';'
}

const ROUNDED: &str =
    "a spreadsheet has rounded an integer: format its column as whole numbers, and export again";
const NOT_AN_INTEGER: &str = "expected only whole numbers of 0 or more after the word";
