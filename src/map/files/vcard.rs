//! The phone numbers and e-mail addresses of vCards, version 2.1 to 4.0.
//!
//! The libraries for vCard refuse what phones write in 2.1, or bring time zones and a mail parser
//! into the app. This reads two properties, and passes over the rest without copying a photo.

use super::invalid_text;
use super::list::{Found, Origin};
use crate::error::Result;

pub(super) const NEEDS_EXACT_MAP: &str =
    "this is a vCard, whose numbers and addresses are read only as a list under the exact map";

/// The line on which the first card begins, if the text is vCards.
pub(super) fn first_line(text: &str) -> Option<usize> {
    let lines = text
        .lines()
        .zip(1..)
        .filter(|(line, _)| !line.trim().is_empty());
    let mut first_lines = lines.take(MAX_LINES_ABOVE + 1);
    let (_, line) = first_lines.find(|(line, _)| is_mark(line, "begin"))?;
    Some(line)
}

/// As free text, any two cards would share the words of their syntax.
pub(in crate::map) fn refuse_as_text(text: &str) -> Result<()> {
    let has_end = || text.lines().any(|line| is_mark(line, "end"));
    let line = first_line(text).filter(|_| has_end());
    line.map_or(Ok(()), |line| Err(invalid_text(line, NEEDS_EXACT_MAP)))
}

pub(super) fn read(text: &str) -> Result<Found> {
    let mut found = Found::default();
    // A card that was pasted may be indented as a whole.
    let first = text
        .lines()
        .find(|line| is_mark(line, "begin"))
        .unwrap_or_default();
    let indent = &first[..first.len() - first.trim_start().len()];
    let lines = text
        .lines()
        .map(|line| line.strip_prefix(indent).unwrap_or(line).trim_end());
    let mut lines = lines.zip(1..).peekable();
    let (mut open_card, mut agents, mut follows_agent) = (None, 0_usize, false);
    while let Some((start, line)) = lines.next() {
        let name = name(start);
        let is_wanted = agents == 0
            && WANTED
                .iter()
                .any(|wanted| name.eq_ignore_ascii_case(wanted));
        let (mut property, mut last) = (String::from(if is_wanted { start } else { "" }), start);
        let (mut is_printable, is_head_folded) = (is_quoted_printable(start), !start.contains(':'));
        loop {
            let is_broken = is_printable && last.ends_with('=');
            let goes_on = |(next, _): &(&str, usize)| match is_broken {
                true => !is_mark(next, "end"),
                false => {
                    next.is_empty() || next.starts_with([' ', '\t']) && !is_mark(next, "begin")
                }
            };
            let Some((next, _)) = lines.next_if(goes_on) else {
                break;
            };
            if is_wanted {
                property.truncate(property.len() - usize::from(is_broken));
                property.push_str(next.trim_start());
            }
            is_printable |= is_head_folded && is_quoted_printable(next);
            last = next;
        }
        // Files that were joined may lack the line end between two cards.
        if is_mark(start, "begin") || start.eq_ignore_ascii_case("end:vcardbegin:vcard") {
            agents += usize::from(follows_agent);
            open_card = open_card.filter(|_| follows_agent).or(Some(line));
        } else if is_mark(start, "end") {
            open_card = open_card.filter(|_| agents > 0);
            agents = agents.saturating_sub(1);
        } else if let Some(value) = value(&property) {
            found.push(line, &value, Origin::ContactField)?;
        }
        // In 2.1 a card may hold the card of its owner's assistant.
        follows_agent = name.eq_ignore_ascii_case("agent") && start.ends_with(':');
    }
    match open_card {
        Some(line) => Err(invalid_text(
            line,
            "this vCard has no end, so the file was cut short: export it again",
        )),
        None => Ok(found),
    }
}

fn is_mark(line: &str, name: &str) -> bool {
    line.split_once(':').is_some_and(|(found, value)| {
        found.trim().eq_ignore_ascii_case(name) && value.trim().eq_ignore_ascii_case("vcard")
    })
}

/// "TEL" in `item1.TEL;type=pref:…`
fn name(line: &str) -> &str {
    let grouped = line.split([';', ':']).next().unwrap_or_default();
    grouped.rsplit('.').next().unwrap_or_default().trim()
}

/// The name with its parameters, which may hold a colon in quotes, and the value.
fn split(property: &str) -> (&str, Option<&str>) {
    let mut is_quoted = false;
    let colon = property.find(|c| {
        is_quoted ^= c == '"';
        c == ':' && !is_quoted
    });
    match colon.or_else(|| property.find(':')) {
        Some(at) => (&property[..at], Some(&property[at + 1..])),
        None => (property, None),
    }
}

fn is_quoted_printable(property: &str) -> bool {
    let mut words = split(property).0.split([';', '=']);
    words.any(|word| word.trim().eq_ignore_ascii_case("quoted-printable"))
}

fn value(property: &str) -> Option<String> {
    let (_, value) = split(property);
    let value = match is_quoted_printable(property) {
        true => String::from_utf8(unquote_printable(value?)).unwrap_or_else(|error| {
            // Outlook's older cards are in Windows-1252.
            let text = encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(error.as_bytes())
                .0;
            text.into_owned()
        }),
        false => value?.to_owned(),
    };
    Some(
        value
            .replace("\\n", "\n")
            .replace("\\N", "\n")
            .replace('\\', ""),
    )
}

fn unquote_printable(value: &str) -> Vec<u8> {
    let mut pieces = value.split('=');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece
            .get(..2)
            .and_then(|hex| u8::from_str_radix(hex, 16).ok())
        {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"=".iter().chain(piece.as_bytes())),
        }
    }
    bytes
}

/// Outlook keeps the kinds of phone that vCard lacks under a name of its own.
const WANTED: [&str; 3] = ["tel", "email", "x-ms-tel"];
/// Room for a code fence, a title and some comments.
const MAX_LINES_ABOVE: usize = 8;
