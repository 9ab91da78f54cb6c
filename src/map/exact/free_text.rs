//! Free text to ids.

use super::id::{Id, ROUNDED, add_item};
use super::region::Region;
use crate::error::{Error, Result};
use crate::map::collector::Collector;
use crate::map::continuation::continues_number;
use crate::map::text::{self, StopWords};

/// Ids are no English, so only a list of the caller's own drops any.
pub(in crate::map) fn add_text(
    text: &str,
    stop_words: &StopWords,
    region: Option<Region>,
    out: &mut Collector,
) -> Result<()> {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    for (line, number) in lines.zip(1..) {
        for word in cells(line).flat_map(|cell| words(cell, region)) {
            let word = word.trim_start_matches(['"', '“', '(', '[', '<']);
            let is_formula = word.starts_with("=\"");
            let word = word.trim_end_matches(|c| !is_formula && "\"”)]>.:!?".contains(c));
            if matches!(stop_words, StopWords::Listed(_)) && stop_words.contains(&text::key(word)) {
                out.ignore(word, &text::key(word));
            } else if !word.is_empty() {
                add_item(word, region, out).map_err(|error| match error {
                    Error::InvalidArgument { name: "number", .. } => Error::InvalidText {
                        line: number,
                        reason: ROUNDED.to_owned(),
                    },
                    other => other,
                })?;
            }
        }
    }
    Ok(())
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    let ends = line.match_indices([',', ';']).map(|(at, _)| at);
    ends.chain([line.len()]).filter_map(move |end| {
        let cell = &line[start..end];
        (!continues_number(cell, &line[end..])).then(|| {
            start = end + 1;
            cell
        })
    })
}

/// Spaces part ids, but not the groups of what is plainly a phone number: "1 2 3" is three ids.
fn words(cell: &str, region: Option<Region>) -> impl Iterator<Item = &str> {
    let mut rest = cell.trim();
    let is_one = rest.len() <= MAX_NUMBER_BYTES
        && rest.contains(char::is_whitespace)
        && is_plain_number(rest, region);
    std::iter::from_fn(move || {
        let end = match is_one {
            true => rest.len(),
            false => international_len(rest).unwrap_or_else(|| word_len(rest)),
        };
        let word = &rest[..end];
        rest = rest[end..].trim_start();
        (!word.is_empty()).then_some(word)
    })
}

fn is_plain_number(text: &str, region: Option<Region>) -> bool {
    let Id::Phone(phone) = Id::of(text, region) else {
        return false;
    };
    // Without a region, "001 002 003 004" is four ids.
    text.starts_with('(') || phone.has_country && (region.is_some() || !text.starts_with("00"))
}

/// The bytes of a number such as "+44 20 7946 0958" at the start of a longer text.
fn international_len(text: &str) -> Option<usize> {
    let groups = text.strip_prefix('+')?;
    let is_in_number = |c: &char| c.is_ascii_digit() || " -()".contains(*c);
    let length = groups
        .chars()
        .take(MAX_NUMBER_BYTES)
        .take_while(is_in_number)
        .count();
    let number = text[..=length].trim_end_matches([' ', '-', '(']);
    let ends_word = !text[number.len()..].starts_with(char::is_alphanumeric);
    let is_spaced = number.len() > word_len(text) && !Id::is_a_contact(&text[..word_len(text)]);
    (ends_word && is_spaced && Id::is_a_contact(number)).then_some(number.len())
}

fn word_len(text: &str) -> usize {
    text.find(char::is_whitespace).unwrap_or(text.len())
}

/// More than any number takes, in any script and with its extension.
const MAX_NUMBER_BYTES: usize = 256;
