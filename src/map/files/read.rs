//! Tells the kinds of file apart, and hands each to its reader.

use std::collections::HashSet;

use super::decode::{decode_roughly, decode_text};
use super::list::{Content, Found, ItemList, ListOptions, Origin};
use super::table::Table;
use super::{columns, export, foreign, header, invalid_text, items, values, vcard};
use crate::error::{Error, Result};
use crate::map::Profile;

/// Reads a list: one item a line, or all on one line between commas, bars or other marks.
///
/// It drops blank lines, bullets, numbering, headings (`# Hobbies`, `Hobbies:`), HTML, and the
/// quotes and empty cells of a spreadsheet. An item in double quotes is never cut at a comma.
/// Pass a file through [`decode_text`] first, or give it to
/// [`Map::read_list`](crate::Map::read_list), which also reads tables and contacts.
///
/// ```
/// assert_eq!(nsum::parse_items("1. jazz\n2. 3D printing\n")?, ["jazz", "3D printing"]);
/// assert_eq!(nsum::parse_items(r#"go, "Washington, D.C.""#)?, ["go", "Washington, D.C."]);
/// # Ok::<(), nsum::Error>(())
/// ```
///
/// # Errors
/// [`Error::InvalidText`] for a line that can be read in two ways, such as a second column.
/// [`Error::TooLarge`] for more than ten million items.
pub fn parse_items(text: &str) -> Result<Vec<String>> {
    let text = text.trim_start_matches('\u{feff}');
    let found = find_values(text, &ListOptions::default(), Content::Unknown)?;
    Ok(found.into_list().items)
}

pub(in crate::map) fn read_list(
    bytes: &[u8],
    options: &ListOptions,
    content: Content,
) -> Result<ItemList> {
    Error::check_size(
        "bytes of list",
        bytes.len() as u64,
        Profile::MAX_INPUT_BYTES,
    )?;
    if options.verbatim && !options.columns.is_empty() {
        let reason = "a list that is read verbatim has no columns";
        return Err(Error::invalid("options", reason));
    }
    let found = match decode_text(bytes) {
        Ok(text) => find_values(&text, options, content)?,
        Err(error) => find_plain_fields(bytes, options, content).ok_or(error)?,
    };
    Ok(values::check(found, content)?.into_list())
}

/// Names in an unknown code page do not matter while the fields that are taken are ASCII.
fn find_plain_fields(bytes: &[u8], options: &ListOptions, content: Content) -> Option<Found> {
    let found = find_values(&decode_roughly(bytes)?, options, content).ok()?;
    let mut values = found.values.iter();
    let is_field = |origin| !matches!(origin, Origin::List | Origin::Verbatim);
    let is_sure = values.all(|value| is_field(value.origin) && value.text.is_ascii());
    (is_sure && !found.values.is_empty()).then_some(found)
}

fn find_values(text: &str, options: &ListOptions, content: Content) -> Result<Found> {
    if let Some(line) = vcard::first_line(text) {
        return match (content.is_ids(), options.columns.is_empty()) {
            (true, true) => vcard::read(text),
            (true, false) => Err(invalid_text(line, "this is a vCard, which has no columns")),
            (false, _) => Err(invalid_text(line, vcard::NEEDS_EXACT_MAP)),
        };
    }
    let has_header = options.header || header::is_underlined(text);
    if !options.columns.is_empty() {
        foreign::refuse(text)?;
        return columns::read(text, &options.columns, has_header, content);
    }
    let table = Table::find(text);
    let contacts = table.as_ref().filter(|_| content.is_ids());
    if let Some(found) = contacts.and_then(export::read) {
        return found;
    }
    let mut found = Found::default();
    if options.verbatim {
        let skipped = options.header.then(|| header::find(text, &mut found));
        let lines = text.lines().zip(1..).skip(skipped.unwrap_or(0));
        // No limit counts these lines, so their repeats must take no memory.
        let mut seen = HashSet::new();
        for (text, line) in lines.filter(|&(text, _)| seen.insert(text)) {
            found.push(line, text, Origin::Verbatim)?;
        }
        return Ok(found);
    }
    foreign::refuse(text)?;
    let skipped = match has_header {
        true => header::find(text, &mut found),
        false => 0,
    };
    let table = table.filter(Table::has_columns);
    if let Some(table) = table
        .as_ref()
        .filter(|table| table.is_no_list(skipped, content))
    {
        return Err(table.no_column_chosen());
    }
    match (items::read(text, skipped, content, &mut found), table) {
        (Err(Error::InvalidText { .. }), Some(table)) => return Err(table.no_column_chosen()),
        (outcome, _) => outcome?,
    }
    if !has_header {
        header::point_out(text, &mut found);
    }
    Ok(found)
}
