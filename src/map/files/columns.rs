//! The cells of chosen columns.

use std::collections::HashSet;

use super::list::{Content, Found, Origin};
use super::records::{Record, Records};
use super::table::Table;
use super::{export, header, invalid_text, marks, markup, names};
use crate::error::{Error, Result};
use crate::map::exact::Id;
use crate::map::spreadsheet::is_digits;
use crate::map::text;

pub(super) fn read(
    text: &str,
    wanted: &[String],
    has_header: bool,
    content: Content,
) -> Result<Found> {
    if wanted
        .iter()
        .any(|name| name.trim().trim_matches('0').is_empty())
    {
        return Err(Error::invalid(
            "column",
            "give its name, or its number, counted from 1",
        ));
    }
    let mut tables = Table::readings(text);
    let is_wide = tables
        .first()
        .is_some_and(|table| table.has_columns() || table.sample.len() == 1);
    let at = if is_wide { tables.len() } else { 0 };
    tables.splice(at..at, Table::of_one_column(text));
    let mut found = Found::default();
    let Some(likeliest) = tables.first() else {
        // The text is empty, or its first record cannot be read.
        return Records::new(text, 0).next().transpose().map(|_| found);
    };
    // A name shows which separator is right, and a number would fit a wrong one.
    let mut choices = tables.iter().enumerate().filter_map(|(rank, table)| {
        let (named_at, columns) = choose(table, wanted)?;
        (rank == 0 || named_at.is_some()).then_some((table, named_at, columns))
    });
    let Some((table, named_at, columns)) = choices.next() else {
        let reason = format!(
            "a chosen column is not among this table's {}",
            likeliest.describe_columns()
        );
        return Err(invalid_text(likeliest.header_line(), reason));
    };
    let known = named_at.or_else(|| export::header_index(table));
    let header = known.or_else(|| has_header.then(|| find_header(table, text, &mut found))?);
    let origin = |&column: &usize| {
        let name = header.map_or("", |index| table.sample[index].cell(column));
        match content.is_ids() && names::is_contact_column(name) {
            true => (column, Origin::ContactColumn),
            false => (column, Origin::Column),
        }
    };
    let columns = Vec::from_iter(columns.iter().map(origin));
    let mut rows = table.rows(header).peekable();
    while let Some(row) = rows.next().transpose()? {
        if rows.peek().is_none() && is_total(&row) {
            found.note(row.line, "this row of totals was left out");
            break;
        }
        for &(column, origin) in &columns {
            add_cell(
                &markup::plain(row.cell(column)),
                row.line,
                origin,
                content,
                &mut found,
            )?;
        }
    }
    let first = &table.sample[header
        .map_or(0, |index| index + 1)
        .min(table.sample.len() - 1)];
    match header {
        None if is_likely_header(table) => found.note(first.line, header::LIKELY),
        None => header::point_out(text, &mut found),
        Some(index)
            if first.line > table.sample[index].line
                && columns
                    .iter()
                    .any(|&(at, _)| names::is_column_name(first.cell(at))) =>
        {
            found.note(first.line, header::SECOND);
        }
        Some(_) => {}
    }
    Ok(found)
}

/// Where in the sample the header is, when no name says so.
fn find_header(table: &Table, text: &str, found: &mut Found) -> Option<usize> {
    if table.width() == 1 {
        let line = header::find(text, found);
        return table.sample.iter().position(|record| record.line == line);
    }
    let index = table.header_index();
    let row = &table.sample[index];
    // A header that leaves columns unnamed has fewer cells than the rows, as a title has.
    let above = table.sample[..index]
        .last()
        .filter(|above| above.filled() > 1 && !row.is_apart_from(above));
    match above {
        Some(_) if has_usual_name(row) => {}
        Some(above) if has_usual_name(above) => return Some(index - 1),
        Some(_) => found.note(
            row.line,
            "this row was skipped as the header: if the header is above it, give a column's name",
        ),
        None => {}
    }
    Some(index)
}

/// The header's place in the sample if a name found it, and the columns as they were chosen.
fn choose(table: &Table, wanted: &[String]) -> Option<(Option<usize>, Vec<usize>)> {
    let width = table
        .width()
        .max(table.sample[table.header_index()].cells.len());
    let in_header = |header: &[String]| {
        let columns = wanted.iter().map(|choice| find(choice, header, width));
        let mut columns = columns.collect::<Option<Vec<_>>>()?.concat();
        let mut seen = HashSet::new();
        columns.retain(|&column| seen.insert(column));
        Some(columns)
    };
    if let Some(columns) = in_header(&[]) {
        return Some((None, columns));
    }
    // A title may be spelt like the column, so the likely header is asked first.
    let likely = table.header_index();
    let below =
        (likely + 1..table.sample.len().min(MAX_ROWS_ABOVE)).filter(|&at| may_be_header(table, at));
    let mut places = (0..=likely).rev().chain(below);
    places.find_map(|index| Some((Some(index), in_header(&table.sample[index].cells)?)))
}

/// Whether a row below the likely header may be the real one, and not a row with a cell like "Mobile".
fn may_be_header(table: &Table, index: usize) -> bool {
    let (likely, row) = (&table.sample[table.header_index()], &table.sample[index]);
    let is_data = |cell: &String| is_digits(cell) || Id::is_a_contact(cell);
    !row.cells.iter().any(is_data)
        && (!has_usual_name(likely) || row.is_apart_from(&table.sample[index - 1]))
}

fn has_usual_name(row: &Record) -> bool {
    row.cells.iter().any(|cell| names::is_column_name(cell))
}

/// The columns that one choice means: a number, a name, or several of those between commas.
fn find(choice: &str, header: &[String], width: usize) -> Option<Vec<usize>> {
    let choice = choice.trim();
    let number = choice
        .parse()
        .ok()
        .filter(|number| (1..=width).contains(number));
    if let Some(number) = number.filter(|_| is_digits(choice)) {
        return Some(vec![number - 1]);
    }
    let by = |fold: fn(&str) -> String| {
        let name = fold(choice);
        let columns = (0..header.len()).filter(|&at| fold(&markup::plain(&header[at])) == name);
        Some(Vec::from_iter(columns)).filter(|columns| !columns.is_empty() && !name.is_empty())
    };
    let several = || {
        let parts = choice.contains(',').then(|| choice.split(','))?;
        let columns = parts.map(|part| find(part, header, width));
        Some(columns.collect::<Option<Vec<_>>>()?.concat())
    };
    by(text::fold_case)
        .or_else(several)
        .or_else(|| by(text::key).filter(|_| !choice.contains(',')))
}

fn add_cell(
    cell: &str,
    line: usize,
    origin: Origin,
    content: Content,
    found: &mut Found,
) -> Result<()> {
    for value in cell.split(marks::JOINER) {
        if content.is_prose()
            && marks::tags(value, content).is_none()
            && value.contains([',', ';', '|', '\n', '•'])
        {
            found.note(
                line,
                "this cell was read as one item: if it holds several, give each a row or a column",
            );
        }
        for item in marks::tags(value, content).unwrap_or_else(|| vec![value]) {
            match content.is_ids() {
                true => found.push(line, item, origin)?,
                false => found.push(line, &item.replace('\n', " "), origin)?,
            }
        }
    }
    Ok(())
}

fn is_total(row: &Record) -> bool {
    let is_sum = |cell: &String| !cell.contains(char::is_alphabetic);
    names::is_total(row.cell(0)) && row.filled() > 1 && row.cells[1..].iter().all(is_sum)
}

/// Whether the first full row has a usual name, or a word above a column of numbers.
fn is_likely_header(table: &Table) -> bool {
    let (first, rows) = table.sample[table.header_index()..].split_at(1);
    let has_digit = |cell: &str| cell.contains(|c: char| c == '@' || c.is_ascii_digit());
    let mut cells = first[0]
        .cells
        .iter()
        .enumerate()
        .filter(|(_, cell)| !cell.is_empty());
    table.header_index() > 0
        || cells.any(|(column, cell)| {
            let mut below = rows.iter().map(|row| row.cell(column));
            let heads_numbers =
                !rows.is_empty() && !has_digit(cell) && below.clone().all(has_digit);
            heads_numbers || names::is_column_name(cell) && !below.any(|other| other == cell)
        })
}

/// A name is looked for no further down, where it would be an item.
const MAX_ROWS_ABOVE: usize = 20;
