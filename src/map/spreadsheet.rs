//! Whole numbers as a spreadsheet rewrites them.

/// Why a rewritten number cannot be had back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lost {
    Rounded,
    /// It does not fit 64 bits.
    TooLarge,
}

/// The number behind `1.234567E+06`, `1234567.0` or `1,234,567`. `None` for any other text.
pub(crate) fn whole_number(text: &str) -> Option<Result<u64, Lost>> {
    scientific(text)
        .or_else(|| with_zero_fraction(text))
        .or_else(|| grouped(text))
}

/// `None` unless `text` is a whole number such as `1.234567E+06`.
pub(crate) fn scientific(text: &str) -> Option<Result<u64, Lost>> {
    let (mantissa, exponent) = text.split_once(['E', 'e'])?;
    let exponent = usize::from(exponent.parse::<u8>().ok()?);
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    if !is_digits(whole) || !fraction.is_empty() && !is_digits(fraction) {
        return None;
    }
    let Some((kept, rest)) = fraction.split_at_checked(exponent) else {
        return Some(Err(Lost::Rounded));
    };
    let is_whole = rest.bytes().all(|digit| digit == b'0');
    is_whole.then(|| parse(&format!("{whole}{kept}")).and_then(exact_in_a_float))
}

/// `None` unless `text` is a number such as `12.0` or `1,200.00`.
pub(crate) fn with_zero_fraction(text: &str) -> Option<Result<u64, Lost>> {
    let (whole, "0" | "00") = text.rsplit_once(['.', ','])? else {
        return None;
    };
    let number = is_digits(whole).then(|| parse(whole));
    Some(
        number
            .or_else(|| grouped(whole))?
            .and_then(exact_in_a_float),
    )
}

/// `None` unless `text` is a number with thousands separators, such as `7,920,349`.
pub(crate) fn grouped(text: &str) -> Option<Result<u64, Lost>> {
    let separator = text.chars().find(|c| !c.is_ascii_digit())?;
    let (first, rest) = text.split_once(separator)?;
    let mut groups = rest.split(separator);
    let is_grouped = ",.' \u{a0}\u{202f}\u{2019}".contains(separator)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.clone().nth(6).is_none()
        && groups.all(|group| group.len() == 3 && is_digits(group));
    is_grouped.then(|| parse(&text.replace(separator, "")))
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn parse(digits: &str) -> Result<u64, Lost> {
    digits.parse().or(Err(Lost::TooLarge))
}

fn exact_in_a_float(number: u64) -> Result<u64, Lost> {
    match number < 1 << f64::MANTISSA_DIGITS {
        true => Ok(number),
        false => Err(Lost::Rounded),
    }
}
