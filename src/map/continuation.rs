//! The commas and semicolons that belong to a number, and so part nothing.

use super::spreadsheet::is_digits;

/// Whether `rest`, which starts at a separator, goes on with the number that `cell` holds so far.
///
/// It looks at a few bytes of each, so that a long line takes no longer for each separator.
pub(super) fn continues_number(cell: &str, rest: &str) -> bool {
    if cell.len() > MAX_CELL_BYTES {
        return false;
    }
    let cell = cell.trim_start();
    let ends_in_digit = cell.ends_with(|c: char| c.is_ascii_digit());
    let Some(after) = rest.strip_prefix([',', ';']) else {
        return false;
    };
    let end = after.char_indices().nth(MAX_LOOK_AHEAD);
    let after = after[..end.map_or(after.len(), |(at, _)| at)].to_ascii_lowercase();
    let is_long = cell.bytes().filter(u8::is_ascii_digit).count() >= 7;
    if rest.starts_with(';') {
        let is_link = cell.to_ascii_lowercase().contains("tel:");
        let name = after.split_once('=').map(|(name, _)| name);
        let is_name = |name: &str| name.bytes().all(|b| b.is_ascii_lowercase() || b == b'-');
        return name.is_some_and(|name| {
            is_link && is_name(name)
                || is_long && matches!(name.trim(), "ext" | "isub" | "phone-context")
        });
    }
    let is_exponent = after
        .split_once("e+")
        .is_some_and(|(fraction, _)| is_digits(fraction));
    let words = ["extension", "ext.", "ext", "x"];
    let extension = words
        .iter()
        .find_map(|word| after.trim_start().strip_prefix(word));
    let is_extension =
        extension.is_some_and(|rest| rest.trim_start().starts_with(char::is_numeric));
    ends_in_digit
        && (cell.len() == 1 && is_exponent
            || is_long && is_digits(cell) && matches!(after.trim_end(), "0" | "00")
            || is_long && !is_digits(cell) && !cell.contains(char::is_alphabetic) && is_extension)
}

/// Room for a `tel:` address with several parameters.
const MAX_CELL_BYTES: usize = 256;
/// Room for all the digits of a float and its exponent.
const MAX_LOOK_AHEAD: usize = 24;
