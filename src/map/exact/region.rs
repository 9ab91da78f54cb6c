//! The country of numbers that name none, by the numbering plans of libphonenumber.

use rlibphonenumber::{NumberLengthType, PHONE_NUMBER_UTIL as PLANS, PhoneNumberFormat};

use crate::error::{Error, Result};

#[derive(Clone, Copy)]
pub(in crate::map) struct Region {
    id: rlibphonenumber::Region,
    calling_code: i32,
    /// Its own numbers are written with a leading zero, which a spreadsheet drops.
    starts_with_zero: bool,
}

impl Region {
    /// The first call unpacks the plans.
    pub(in crate::map) fn new(code: &str) -> Result<Self> {
        let known = |code: &str| {
            let id = rlibphonenumber::Region::from_code(code).ok()?;
            let example = PLANS.get_example_number(id).ok()?;
            let national = PLANS.format(&example, PhoneNumberFormat::National);
            Some(Self {
                id,
                calling_code: example.country_code,
                starts_with_zero: national.trim_start_matches('(').starts_with('0'),
            })
        };
        let region = match code.trim().to_ascii_uppercase().as_str() {
            "UK" => known("GB"),
            code if code.bytes().all(|byte| byte.is_ascii_uppercase()) => known(code),
            _ => None,
        };
        let reason = "give a country's two-letter code of ISO 3166, such as GB, US or DE";
        region.ok_or_else(|| Error::invalid("region", reason))
    }

    /// Mends "+44 020". Any other number keeps the digits that it has with no region.
    pub(super) fn read_international(self, digits: &str) -> Option<Reading> {
        if !digits.get(1..4)?.contains('0') {
            return None;
        }
        let reading = self.read(&format!("+{digits}"))?;
        let (code, rest) = digits.split_at(reading.calling_code.to_string().len());
        let is_mended = reading.digits == format!("{code}{}", rest.strip_prefix('0')?);
        is_mended.then_some(reading)
    }

    /// The number that these digits reach from the region. A spreadsheet drops a plus sign
    /// and leading zeros, so digits with neither are also tried with each.
    pub(super) fn read_dialled(self, digits: &str, is_bare: bool) -> Option<Reading> {
        if digits.len() < if self.starts_with_zero { 7 } else { 6 } {
            return None;
        }
        // Short digits alone are more often ids, so a plan must list them.
        let is_short = digits.len() < if is_bare { 9 } else { 7 };
        let read = |text: &str| self.read(text).filter(|found| found.is_listed || !is_short);
        let after_zeros = digits.strip_prefix("00");
        let with_code = after_zeros.or((!digits.starts_with('0')).then_some(digits));
        let abroad = with_code.and_then(|digits| read(&format!("+{digits}")));
        let abroad = abroad.filter(|found| found.is_listed && is_bare || digits.len() > 10);
        let best = match (read(digits), abroad) {
            (Some(home), Some(abroad)) => Some(self.likelier(home, abroad, digits)),
            (home, abroad) => home.or(abroad),
        };
        match best {
            Some(best) if best.is_listed => Some(best),
            _ => self.with_lost_zero(digits, is_bare).or(best),
        }
    }

    /// Chooses where digits are a number both as dialled at home and with a plus sign.
    fn likelier(self, home: Reading, abroad: Reading, digits: &str) -> Reading {
        let has_zeros = digits.starts_with('0');
        // Germany lists numbers of almost any length, and few people have one so long.
        let is_long = !has_zeros && digits.len() > 11;
        let names_country = has_zeros || abroad.calling_code == self.calling_code;
        match (home.is_listed, abroad.is_listed) {
            _ if is_long && self.starts_with_zero => abroad,
            (true, false) => home,
            (false, true) => abroad,
            _ if names_country || is_long && !home.is_listed => abroad,
            _ => Reading {
                is_doubtful: self.starts_with_zero,
                ..home
            },
        }
    }

    /// In Italy the zero is part of the number.
    fn with_lost_zero(self, digits: &str, is_bare: bool) -> Option<Reading> {
        let may_be_lost = is_bare && !digits.starts_with('0') && digits.len() >= 8;
        let reading = may_be_lost.then(|| self.read(&format!("0{digits}")))?;
        reading.filter(|reading| {
            reading.is_listed && reading.digits == format!("{}0{digits}", self.calling_code)
        })
    }

    /// `None` unless the number has the length of a whole one in its country.
    fn read(self, text: &str) -> Option<Reading> {
        if text.len() > MAX_DIALLED {
            return None;
        }
        let number = PLANS.parse(text, Some(self.id)).ok()?;
        let length = PLANS.is_possible_number_with_reason(&number).ok()?;
        (length == NumberLengthType::IsPossible).then(|| Reading {
            digits: PLANS
                .format(&number, PhoneNumberFormat::E164)
                .replace('+', ""),
            calling_code: number.country_code,
            is_listed: PLANS.is_valid_number(&number),
            is_doubtful: false,
        })
    }
}

/// A number with its country code.
pub(super) struct Reading {
    pub(super) digits: String,
    /// The digits may as well be a foreign number that has lost its plus sign.
    pub(super) is_doubtful: bool,
    calling_code: i32,
    /// It lies in a range that the plan has given out.
    is_listed: bool,
}

/// The longest number, after the longest prefix for calling abroad.
const MAX_DIALLED: usize = 22;
