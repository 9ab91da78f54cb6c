//! The numbers and addresses within one value, which may hold several, or a label beside one.

use super::names;
use crate::map::exact::{Id, Region};

/// `None` unless all of `text` is numbers or addresses, and what labels them.
///
/// In a field for contacts any words are a label. Elsewhere they may be part of an id.
pub(super) fn within(text: &str, is_field: bool, region: Option<Region>) -> Option<Vec<&str>> {
    let one = |text| one_contact(text, is_field, region);
    let parts = Vec::from_iter(parts(text).map(str::trim).filter(|part| !part.is_empty()));
    // Two commas are a pause in dialling.
    let is_several = parts.len() > 1
        && !text.contains(",,")
        && parts.iter().all(|part| part.len() >= MIN_PART_BYTES);
    let several = is_several.then(|| parts.into_iter().map(one).collect());
    several
        .flatten()
        .or_else(|| Some(vec![one(text)?]))
        .or_else(|| addresses(text))
}

fn parts(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split([',', ';', '/', '|', '\n', '、', '，', '•']);
    let parts = parts.flat_map(|part| part.split(":::"));
    let parts = parts
        .flat_map(|part| part.split(" or "))
        .flat_map(|part| part.split(" and "));
    parts.flat_map(|part| {
        // A plus sign after a digit starts the next number.
        let follows_digit = move |&at: &usize| part[..at].trim_end().ends_with(char::is_numeric);
        let ends = part
            .match_indices(" +")
            .map(|(at, _)| at)
            .filter(follows_digit);
        let mut start = 0;
        ends.chain([part.len()])
            .map(move |end| &part[std::mem::replace(&mut start, end)..end])
    })
}

fn one_contact(text: &str, is_field: bool, region: Option<Region>) -> Option<&str> {
    if Id::of(text, region).is_contact() {
        // "a@example.org,b@example.org" would pass for one address.
        return (text.matches('@').count() <= 1
            || text.ends_with('>') && text.matches('<').count() == 1)
            .then_some(text);
    }
    let before = text[..text.find(char::is_numeric)?].trim_end_matches(['+', '(']);
    let number = text[before.len()..].trim_end_matches(|c: char| !c.is_numeric());
    let after = &text[before.len() + number.len()..];
    let Id::Phone(phone) = Id::of(number, region) else {
        return None;
    };
    let is_apart = (before.is_empty() || before.ends_with(char::is_whitespace) || is_field)
        && (after.is_empty() || after.starts_with([' ', '(']));
    let is_sure = phone.digits.len() >= MIN_LABELLED_DIGITS && (is_field || number.contains('+'));
    (is_apart
        && !text.contains('@')
        && (is_sure || names::is_contact_label(&format!("{before} {after}"))))
    .then_some(number)
}

/// Those of "Jo Doe (jo@example.org)" or "E-mail: jo@example.org al@example.org".
fn addresses(text: &str) -> Option<Vec<&str>> {
    let words = text.split(|c: char| c.is_whitespace() || ",;<>()[]\"".contains(c));
    let is_address = |word: &&str| {
        word.split_once('@').is_some_and(|(user, host)| {
            !user.is_empty() && host.contains('.') && !host.contains('@')
        })
    };
    let (addresses, others): (Vec<_>, Vec<_>) = words.partition(is_address);
    let is_name = |word: &&str| !word.contains(|c: char| c == '@' || c.is_numeric());
    (!addresses.is_empty() && others.iter().all(is_name)).then_some(addresses)
}

/// So that the slash in "0301234/5678901" parts nothing.
const MIN_PART_BYTES: usize = 8;
/// With fewer, the letters may spell the rest of the number, as in "1 800 356 FLOW".
const MIN_LABELLED_DIGITS: usize = 9;
