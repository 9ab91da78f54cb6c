//! Refuses the values that a spreadsheet destroyed, and leaves out those that strangers share.

use super::list::{Content, Found, Origin, Value};
use super::{contacts, invalid_text, names};
use crate::error::Result;
use crate::map::exact::{Id, Phone, ROUNDED, Region};
use crate::map::profile::MAX_ITEM_BYTES;
use crate::map::spreadsheet::{is_digits, with_zero_fraction};

pub(super) fn check(mut found: Found, content: Content) -> Result<Found> {
    let values = std::mem::take(&mut found.values);
    let ids = match content {
        Content::Ids(region) => Some(Ids::new(&values, region)),
        _ => None,
    };
    for value in values {
        let (line, text) = (value.line as usize, value.text.as_str());
        if text.len() as u64 > MAX_ITEM_BYTES {
            let reason = format!(
                "too large: this item has {} bytes, and the limit is {MAX_ITEM_BYTES}",
                text.len()
            );
            return Err(invalid_text(line, reason));
        }
        let is_missing = match value.origin {
            Origin::Verbatim => false,
            // "none" and "NA" may be meant.
            Origin::List => text.contains('/') && names::is_placeholder(text),
            _ => names::is_placeholder(text),
        };
        if names::is_spreadsheet_error(text) && (value.origin != Origin::Verbatim || ids.is_some())
        {
            return Err(invalid_text(line, ERROR_CELL));
        } else if ids.is_none()
            && value.origin != Origin::Verbatim
            && text.contains("E+")
            && is_rounded(text)
        {
            return Err(invalid_text(line, ROUNDED));
        } else if is_missing {
            found.note(line, MISSING);
        } else if let Some(ids) = &ids {
            ids.add(value, &mut found)?;
        } else {
            found.values.push(value);
        }
    }
    Ok(found)
}

/// What the first values show about a list of ids.
struct Ids {
    region: Option<Region>,
    /// Some value is plainly a phone number or an address.
    has_contacts: bool,
    is_mostly_contacts: bool,
    /// Some column with a name like "Phone" does hold one.
    has_contact_column: bool,
    /// As a program saves a column of whole numbers with a gap in it: "101.0".
    is_all_floats: bool,
}

impl Ids {
    fn new(values: &[Value], region: Option<Region>) -> Self {
        let sample = values
            .iter()
            .take(SAMPLE_VALUES)
            .filter(|value| value.text.len() as u64 <= MAX_ITEM_BYTES);
        let is_contact = |value: &&Value| contacts::within(&value.text, false, None).is_some();
        let mut contacts = sample.clone().filter(is_contact);
        let has_contacts = contacts.clone().any(|value| !is_digits(&value.text));
        let is_float = |value: &Value| with_zero_fraction(&value.text).is_some();
        Self {
            region,
            has_contacts,
            is_mostly_contacts: has_contacts
                && 2 * contacts.clone().count() >= sample.clone().count(),
            has_contact_column: contacts.any(|value| value.origin == Origin::ContactColumn)
                || sample.clone().any(|value| is_negative(&value.text)),
            // "1.0" and "2.0" are versions.
            is_all_floats: sample.clone().all(is_float)
                && sample.clone().any(|value| value.text.len() > 4),
        }
    }

    fn add(&self, mut value: Value, found: &mut Found) -> Result<()> {
        let (line, origin) = (value.line as usize, value.origin);
        let is_field = origin == Origin::ContactField
            || origin == Origin::ContactColumn && self.has_contact_column;
        let text = value.text.as_str();
        let mut words = text.split(|c: char| c.is_whitespace() || c == ';');
        if is_rounded(text) || is_field && text.contains("E+") && words.any(is_rounded) {
            return Err(invalid_text(line, ROUNDED));
        }
        if origin == Origin::Verbatim {
            found.values.push(value);
            return Ok(());
        }
        if is_negative(text) && (is_field || self.is_mostly_contacts) {
            return Err(invalid_text(line, SUBTRACTED));
        }
        // Among other ids these would be a decimal number and an IPv4 address.
        let points = text.matches('.').count();
        let is_dotted =
            (points == 3 || points == 1 && text.starts_with('0')) && text.split('.').all(is_digits);
        let text = match is_field && is_dotted {
            true => &text.replace('.', " "),
            false => text,
        };
        if let Some(contacts) = contacts::within(text, is_field, self.region) {
            return contacts
                .into_iter()
                .try_for_each(|contact| self.add_contact(contact, line, is_field, found));
        }
        if is_field {
            return self.add_some_contacts(text, line, found);
        }
        if self.has_contacts
            && (names::is_contact_label(text) && text.len() > 1 || names::is_placeholder(text))
        {
            found.note(line, LABEL);
            return Ok(());
        }
        if self.has_contacts && !text.contains(|c: char| c == '@' || c.is_numeric()) {
            found.note(line, WORDS);
        }
        if let Some(Ok(number)) = with_zero_fraction(text).filter(|_| self.is_all_floats) {
            value.text = number.to_string();
        }
        value.text = value.text.replace('\n', " ");
        found.values.push(value);
        Ok(())
    }

    /// Keeps what it can of a field such as "+1 202 555 0143 ::: 611".
    fn add_some_contacts(&self, text: &str, line: usize, found: &mut Found) -> Result<()> {
        for part in text
            .split(":::")
            .flat_map(|part| part.split(['\n', ';', '|']))
        {
            match contacts::within(part.trim(), true, self.region) {
                Some(contacts) => contacts
                    .into_iter()
                    .try_for_each(|contact| self.add_contact(contact, line, true, found))?,
                None if part.trim().is_empty() => {}
                None => found.note(line, NO_CONTACT),
            }
        }
        Ok(())
    }

    fn add_contact(
        &self,
        text: &str,
        line: usize,
        is_field: bool,
        found: &mut Found,
    ) -> Result<()> {
        if let Id::Phone(phone) = Id::of(text, self.region) {
            let national = text.trim_matches(|c: char| !c.is_numeric());
            let mut digits = national.chars().filter(|c| c.is_numeric()).skip(1);
            if is_field
                && digits
                    .next()
                    .is_some_and(|first| "09".contains(first) && digits.all(|digit| digit == first))
            {
                found.note(line, MISSING);
                return Ok(());
            }
            if let Some(doubt) = self.doubt(&phone, is_field) {
                found.note(line, doubt);
            }
        }
        found.push(line, text, Origin::List)
    }

    fn doubt(&self, phone: &Phone, is_field: bool) -> Option<&'static str> {
        let starts =
            |code| phone.has_country && phone.digits.len() == 13 && phone.digits.starts_with(code);
        let may_be_id =
            phone.is_bare && !is_field && !(phone.digits.starts_with('0') && self.has_contacts);
        match self.region {
            _ if starts("549") || starts("521") => Some(EXTRA_DIGIT),
            _ if phone.is_doubtful => Some(TWO_COUNTRIES),
            _ if phone.has_country || may_be_id => None,
            Some(_) => Some(NOT_OF_REGION),
            None => Some(NO_COUNTRY),
        }
    }
}

fn is_rounded(text: &str) -> bool {
    matches!(Id::of(text, None), Id::Rounded)
}

fn is_negative(text: &str) -> bool {
    text.trim_start_matches('=')
        .strip_prefix('-')
        .is_some_and(is_digits)
}

const SAMPLE_VALUES: usize = 200;

const ERROR_CELL: &str = "a spreadsheet has put an error in place of this value: \
    format the column as text, enter the value again, and export again";
const SUBTRACTED: &str = "a spreadsheet has taken this phone number for a subtraction, and its \
    digits are lost: format the column as text, enter the number again, and export again";
const MISSING: &str = "this stands for a missing value, and was left out";
const LABEL: &str =
    "this is a label or a missing value among numbers or addresses, and was left out";
const WORDS: &str = "these words among numbers or addresses were read as an id, and match anyone who has the same: remove them if they are a name or a group";
const NO_CONTACT: &str = "this is no whole phone number or e-mail address, and was left out";
const NO_COUNTRY: &str = "a number that names no country matches only the same digits: add its country code, or name the region";
const NOT_OF_REGION: &str = "this is no whole number of the region, so it matches only the same digits: add its country and area codes";
const TWO_COUNTRIES: &str = "this was read as a number of the region, and may be a foreign one \
    that lost its plus sign in a spreadsheet: write it with its country code";
const EXTRA_DIGIT: &str = "mobiles of Argentina and Mexico are written with and without a digit \
    after the country code (+54 9, +52 1), and the two forms do not match: list both";
