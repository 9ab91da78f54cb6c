//! The address books that Google Contacts, Outlook and their like export as CSV.

use super::list::{Found, Origin};
use super::names;
use super::table::Table;
use crate::error::Result;
use crate::map::spreadsheet::is_digits;
use crate::map::text;

/// The numbers and addresses. `None` if the table is no such export.
pub(super) fn read(table: &Table) -> Option<Result<Found>> {
    header_index(table).map(|header| read_below(table, header))
}

/// Where in its sample the table has the header of an address book.
pub(super) fn header_index(table: &Table) -> Option<usize> {
    let mut first_records = table.sample.iter().take(table.header_index() + 2);
    first_records.position(|record| {
        let header = Vec::from_iter(record.cells.iter().map(|name| name.to_lowercase()));
        header
            .iter()
            .any(|name| name.ends_with(" value") && is_google_column(name))
            || is_outlook(&header)
    })
}

fn read_below(table: &Table, header: usize) -> Result<Found> {
    let names = &table.sample[header].cells;
    let columns =
        Vec::from_iter((0..names.len()).filter(|&at| names::is_contact_column(&names[at])));
    let mut found = Found::default();
    for row in table.rows(Some(header)) {
        let row = row?;
        for &column in &columns {
            // For a colleague Outlook gives a path on the server, and the address in the display name.
            let is_path = row.cell(column).to_ascii_lowercase().starts_with("/o=");
            let mut beside = [column + 1, column + 2].map(|at| row.cell(at)).into_iter();
            let shown = beside.find(|cell| is_path && cell.contains('@'));
            found.push(
                row.line,
                shown.unwrap_or(row.cell(column)),
                Origin::ContactField,
            )?;
        }
    }
    Ok(found)
}

/// "Phone 1 - Value" is in both the older and the newer columns, in every language.
fn is_google_column(name: &str) -> bool {
    let key = text::key(name);
    let numbered = key.strip_prefix("phone ").or(key.strip_prefix("e mail "));
    numbered
        .and_then(|name| name.strip_suffix(" value"))
        .is_some_and(is_digits)
}

/// Outlook translates its columns, and its user may leave some out.
fn is_outlook(header: &[String]) -> bool {
    let count = |names: &[&str]| {
        header
            .iter()
            .filter(|name| names.contains(&name.as_str()))
            .count()
    };
    let (own, of_person) = (count(&OUTLOOK_COLUMNS), count(&["first name", "last name"]));
    let contact_columns = header
        .iter()
        .filter(|name| names::is_contact_column(name))
        .count();
    own + of_person.min(1) >= 2 && own > 0 || header.len() >= 20 && contact_columns >= 6
}

#[rustfmt::skip]
const OUTLOOK_COLUMNS: [&str; 9] = [
    "e-mail address", "e-mail 2 address", "e-mail display name", "business phone", "business fax",
    "home phone", "mobile phone", "other phone", "primary phone",
];
