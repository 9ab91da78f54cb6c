//! What an item is to the exact map, and its integer.

use std::net::Ipv4Addr;

use super::address;
use super::phone::{MIN_DIGITS, Phone};
use super::region::Region;
use crate::error::{Error, Result};
use crate::map::collector::Collector;
use crate::map::hashed::{Domain, FreeRange};
use crate::map::profile::MAX_ITEM_BYTES;
use crate::map::spreadsheet::{self, is_digits};
use crate::map::{MAX_INTEGER, text};

pub(in crate::map) const ROUNDED: &str = "a spreadsheet has rounded this number, and its last \
    digits are lost: export again from where the numbers came from, or from the workbook with \
    the column formatted as text or as a number with no decimals, and do not save that file \
    from a spreadsheet again";

pub(in crate::map) enum Id {
    Address(String),
    Phone(Phone),
    Other(String),
    /// Such as `4.47701E+11`, which a million numbers share.
    Rounded,
}

impl Id {
    pub(in crate::map) fn of(item: &str, region: Option<Region>) -> Self {
        let folded = text::fold_case(item);
        let visible = folded.chars().filter(|&c| !text::is_invisible(c));
        let visible = String::from_iter(visible.map(|c| if text::is_dash(c) { '-' } else { c }));
        let id = Vec::from_iter(visible.split_whitespace()).join(" ");
        let formula = id.strip_prefix("=\"").and_then(|id| id.strip_suffix('"'));
        let id = formula.map_or(&id[..], str::trim);
        // An apostrophe may also start an id, such as '90s.
        let guarded = without_guard(id).map(|id| Self::of_folded(id, region));
        let is_sure = |id: &Self| !matches!(id, Self::Other(id) if id.len() < 3 || !is_digits(id));
        guarded
            .filter(is_sure)
            .unwrap_or_else(|| Self::of_folded(id, region))
    }

    /// Whether a text of any length is one phone number or address.
    pub(in crate::map) fn is_a_contact(text: &str) -> bool {
        text.len() as u64 <= MAX_ITEM_BYTES && Self::of(text, None).is_contact()
    }

    pub(in crate::map) fn is_contact(&self) -> bool {
        matches!(self, Self::Address(_) | Self::Phone(_))
    }

    fn of_folded(id: &str, region: Option<Region>) -> Self {
        let restored = match rewritten_number(id) {
            Some(Ok(number)) => Some(number.to_string()),
            Some(Err(_)) => return Self::Rounded,
            None => None,
        };
        let id = restored.as_deref().unwrap_or(id);
        let address = address::parse(id).map(Self::Address);
        address
            .or_else(|| Phone::parse(id, region).map(Self::Phone))
            .unwrap_or_else(|| Self::Other(id.to_owned()))
    }
}

pub(in crate::map) fn add_item(
    item: &str,
    region: Option<Region>,
    out: &mut Collector,
) -> Result<()> {
    let id = match Id::of(item, region) {
        Id::Address(id) | Id::Other(id) => id,
        Id::Phone(phone) => phone.into_id(),
        Id::Rounded => return Err(Error::invalid("number", ROUNDED)),
    };
    if id.is_empty() {
        out.ignore(item, item);
        return Ok(());
    }
    let integer = plain_integer(&id);
    let integer = integer.unwrap_or_else(|| FreeRange::WIDE.integer(Domain::Id, id.as_bytes()));
    out.add(item, id, || vec![integer])
}

/// "007" is not 7: a leading zero is part of an id.
fn plain_integer(id: &str) -> Option<u64> {
    let is_plain = id == "0" || id.starts_with(|c| matches!(c, '1'..='9'));
    let integer = id.parse().ok();
    integer.filter(|&integer| is_plain && integer <= MAX_INTEGER)
}

/// What follows the mark that keeps a cell as text, or that a spreadsheet put before a plus sign.
fn without_guard(id: &str) -> Option<&str> {
    const APOSTROPHES: [char; 4] = ['\'', '‘', '’', '`'];
    let quoted = id.strip_prefix(APOSTROPHES);
    let quoted = quoted.map(|id| id.strip_suffix(APOSTROPHES).unwrap_or(id).trim());
    quoted.or(id.strip_prefix('=').filter(|id| id.starts_with('+')))
}

/// Leaves alone the ids that only look rewritten: "7.0", "12e45", "192.168.100.200".
fn rewritten_number(id: &str) -> Option<Result<u64, spreadsheet::Lost>> {
    let id = id.strip_prefix('+').unwrap_or(id);
    if !id.starts_with(|c| matches!(c, '1'..='9')) {
        return None;
    }
    if let Some((mantissa, exponent)) = id.split_once('e') {
        let has_point = mantissa[1..].starts_with(['.', ',']);
        let is_large = exponent
            .parse()
            .is_ok_and(|power: usize| power + 1 >= MIN_DIGITS);
        let is_signed = exponent.starts_with('+') && (has_point || mantissa.len() == 1);
        return spreadsheet::scientific(id).filter(|_| is_signed || has_point && is_large);
    }
    let number = spreadsheet::with_zero_fraction(id).or_else(|| spreadsheet::grouped(id))?;
    // Phone numbers are written in groups of three too.
    if id.parse::<Ipv4Addr>().is_ok() || !id.contains(',') && Phone::parse(id, None).is_some() {
        return None;
    }
    let is_short = |number: u64| number < 10_u64.pow(MIN_DIGITS as u32 - 1);
    (!number.is_ok_and(is_short)).then_some(number)
}
