//! Phone numbers, however they are written.

use super::region::Region;
use crate::map::spreadsheet::is_digits;

/// Anything shorter is an id, or a service that everyone's phone lists.
pub(super) const MIN_DIGITS: usize = 7;

pub(in crate::map) struct Phone {
    /// They start with the country code, where there is one.
    pub(in crate::map) digits: String,
    extension: Option<String>,
    pub(in crate::map) has_country: bool,
    /// It was written as digits alone, as any other id may be.
    pub(in crate::map) is_bare: bool,
    /// It reads as a number of the region, and as one of another country without its plus sign.
    pub(in crate::map) is_doubtful: bool,
}

impl Phone {
    /// `id` is in lower case, with plain spaces and hyphens.
    pub(super) fn parse(id: &str, region: Option<Region>) -> Option<Self> {
        if !id.contains(|c| digit(c).is_some()) {
            return None;
        }
        let id = String::from_iter(id.chars().map(plain_character));
        let (number, extension) = without_parameters(&id)?;
        let (number, extension) = match extension {
            Some(extension) => (&number[..], Some(extension)),
            None => split_extension(&number)?,
        };
        let mut phone = Self::of_number(number, region)?;
        phone.is_bare = is_digits(&id);
        phone.extension = extension.map(str::to_owned);
        Some(phone)
    }

    /// Two extensions of one switchboard are two people.
    pub(super) fn into_id(self) -> String {
        match self.extension {
            Some(extension) => format!("{}x{extension}", self.digits),
            None => self.digits,
        }
    }

    fn of_number(typed: &str, region: Option<Region>) -> Option<Self> {
        let number = typed.trim_start().trim_start_matches('(');
        let after_plus = number.strip_prefix('+');
        let after_zeros = number.strip_prefix("00");
        let after_zeros = after_zeros.filter(|rest| !rest.trim_start().starts_with('0'));
        let international = after_plus.or(after_zeros);
        // "+44 (0)20" shows a zero that callers from abroad leave out.
        let groups = international.map_or(number.to_owned(), |rest| rest.replacen("(0)", "", 1));
        let digits = String::from_iter(groups.chars().filter(char::is_ascii_digit));
        if !groups.chars().all(is_in_number) || international.is_none() && is_other_number(&groups)
        {
            return None;
        }
        let placed = region.and_then(|region| match (after_plus, after_zeros) {
            (Some(_), _) => region.read_international(&digits),
            (_, Some(_)) => region.read_dialled(&format!("00{digits}"), false),
            _ => region.read_dialled(&digits, is_digits(typed)),
        });
        let shortest = if after_zeros.is_some() {
            10
        } else {
            MIN_DIGITS
        };
        let fits = (shortest..=MAX_DIGITS).contains(&digits.len());
        (fits || placed.is_some()).then(|| Self {
            has_country: international.is_some() || placed.is_some(),
            is_doubtful: placed.as_ref().is_some_and(|placed| placed.is_doubtful),
            digits: placed.map_or(digits, |placed| placed.digits),
            extension: None,
            is_bare: false,
        })
    }
}

/// The number and extension of a `tel:` address (RFC 3966), or of a number with such parameters.
fn without_parameters(id: &str) -> Option<(String, Option<&str>)> {
    let link = SCHEMES.iter().find_map(|scheme| id.strip_prefix(scheme));
    let before_query = link.and_then(|link| link.split('?').next());
    let mut parts = before_query.unwrap_or(id).split(';');
    let mut number = parts.next()?.to_owned();
    if link.is_some() {
        number = number.replace("%2b", "+").replace("%20", " ");
    }
    let mut extension = None;
    for part in parts.map(str::trim) {
        match part.split_once('=') {
            Some(("ext", digits)) if is_digits(digits) => extension = Some(digits),
            Some(("ext", _)) => return None,
            Some(("phone-context", start)) if start.starts_with('+') && !number.contains('+') => {
                number.insert_str(0, start);
            }
            // Phones dial what follows a semicolon once the call is answered.
            None if is_digits(part) && number.contains('+') => extension = Some(part),
            Some(("isub", _)) => {}
            _ if link.is_some() => {}
            _ => return None,
        }
    }
    Some((number, extension))
}

/// Cuts "555 0143 ext. 12" in two. `None` if anything else follows the number.
fn split_extension(text: &str) -> Option<(&str, Option<&str>)> {
    let Some(end) = text.find(|c| !is_in_number(c) && c != '+') else {
        return Some((text, None));
    };
    let (number, rest) = text.split_at(end);
    let rest = rest.trim_end_matches(['#', ')']);
    let (mark, extension) =
        rest.split_at(rest.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let word = mark.trim_matches(|c| " ,.:-=(".contains(c));
    // These also stand in ids, so the number must be plainly one.
    let is_pause = matches!(word, "#" | "p" | "w") || word.is_empty() && mark.contains(',');
    let is_pause = is_pause && number.contains(['+', '(', ' ']);
    let is_extension = !extension.is_empty() && (is_pause || EXTENSION_WORDS.contains(&word));
    is_extension.then(|| (number.trim_end_matches([' ', '(']), Some(extension)))
}

fn is_in_number(c: char) -> bool {
    c.is_ascii_digit() || " -./()".contains(c)
}

/// A negative or decimal number, an IPv4 address, or a date.
fn is_other_number(text: &str) -> bool {
    let lengths = |separator| Vec::from_iter(text.split(separator).map(str::len));
    text.starts_with('-')
        || matches!(lengths('.')[..], [_, _] | [..=3, ..=3, ..=3, ..=3])
        || ['-', '.', '/']
            .into_iter()
            .any(|separator| matches!(lengths(separator)[..], [4, ..=2, ..=2] | [..=2, ..=2, 4]))
}

fn plain_character(c: char) -> char {
    match c {
        // Japanese keyboards give the long vowel mark for a hyphen.
        'ー' | '—' | '―' | '─' => '-',
        _ => digit(c).unwrap_or(c),
    }
}

/// The ASCII digit for one of any script.
fn digit(c: char) -> Option<char> {
    let scripts = ZEROS.partition_point(|&zero| zero <= u32::from(c));
    char::from_digit(u32::from(c) - ZEROS[scripts.checked_sub(1)?], 10)
}

/// The limit of ITU-T E.164.
const MAX_DIGITS: usize = 15;

const SCHEMES: [&str; 5] = ["tel://", "tel:", "callto://", "callto:", "sms:"];

#[rustfmt::skip]
const EXTENSION_WORDS: &[&str] = &[
    "x", "ex", "ext", "extn", "extension", "extensión", "anexo", "dw", "durchwahl", "int",
    "interno", "poste", "ramal", "доб", "内線", "分机", "分機", "转", "내선",
];

/// The zero of each run of decimal digits in Unicode 16, but for those that fold to ASCII.
/// They are part of the text rules, and so are not asked of a library that grows.
#[rustfmt::skip]
const ZEROS: &[u32] = &[
    0x30, 0x660, 0x6f0, 0x7c0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66, 0xde6,
    0xe50, 0xed0, 0xf20, 0x1040, 0x1090, 0x17e0, 0x1810, 0x1946, 0x19d0, 0x1a80, 0x1a90, 0x1b50,
    0x1bb0, 0x1c40, 0x1c50, 0xa620, 0xa8d0, 0xa900, 0xa9d0, 0xa9f0, 0xaa50, 0xabf0, 0x104a0,
    0x10d30, 0x10d40, 0x11066, 0x110f0, 0x11136, 0x111d0, 0x112f0, 0x11450, 0x114d0, 0x11650,
    0x116c0, 0x116d0, 0x116da, 0x11730, 0x118e0, 0x11950, 0x11bf0, 0x11c50, 0x11d50, 0x11da0,
    0x11f50, 0x16130, 0x16a60, 0x16ac0, 0x16b50, 0x16d70, 0x1e140, 0x1e2f0, 0x1e4f0, 0x1e5f1,
    0x1e950,
];
