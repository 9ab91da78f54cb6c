//! Text formats that are no list. Their syntax would be items that any two such files share.

use super::invalid_text;
use crate::error::Result;

pub(super) fn refuse(text: &str) -> Result<()> {
    let is_remark =
        |line: &str| line.is_empty() || line.starts_with("```") || line.starts_with("# ");
    let (mut line, mut rest) = (1, text);
    while let Some((_, after)) = rest
        .split_once('\n')
        .filter(|(first, _)| is_remark(first.trim()))
    {
        (line, rest) = (line + 1, after);
    }
    let start = String::from_iter(rest.trim_start().chars().take(START_CHARACTERS)).to_lowercase();
    let inside = start.strip_prefix(['[', '{']).map(str::trim_start);
    let is_json = inside.is_some_and(|inside| inside.starts_with(['"', '\'', '{', '[']))
        && !start.starts_with("[[");
    let is_ldif = start.starts_with("dn:") || start.starts_with("version: 1\n");
    let reason = if is_json || start.starts_with("[[\"") {
        "this looks like JSON: give one item a line"
    } else if is_ldif && start.contains('=') {
        "this is an LDIF address book: export it as vCard or CSV"
    } else if CARD_LINES.iter().any(|line| start.starts_with(line)) && start.contains(':') {
        "this is part of a vCard: give the whole card, from its line BEGIN:VCARD"
    } else if start.starts_with("begin:vcalendar") {
        "this is a calendar, not a list or a vCard"
    } else if PAGES.iter().any(|page| start.starts_with(page)) {
        "this is XML, a web page or an HTML table: save it as text or CSV"
    } else {
        return Ok(());
    };
    Err(invalid_text(line, reason))
}

const START_CHARACTERS: usize = 256;
const CARD_LINES: [&str; 5] = [
    "tel;type=",
    "tel;cell",
    "email;type=",
    "version:3.0\n",
    "item1.",
];
const PAGES: [&str; 5] = ["<?xml", "<!doctype", "<html", "<table", "<vcard"];
