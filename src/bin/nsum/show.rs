//! Output for people.

use std::io::{self, Write};

use indicatif::HumanCount;
use nsum::{ElementScore, MapId, Relation, Report};

/// Text that cannot move the cursor, start a line or reverse what follows it.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if steers(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Controls, line and paragraph separators, and the controls of bidirectional text.
pub fn steers(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A message on standard error.
pub fn note(message: &str) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "nsum: {}", escape(message));
}

/// Texts on one line, escaped.
pub fn list<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let escaped: Vec<String> = texts.into_iter().map(escape).collect();
    escaped.join(", ")
}

/// A share as a whole percentage, which is 0% or 100% only when it is exactly that.
pub fn percent(share: f64) -> String {
    match (share * 100.0).round() {
        0.0 if share > 0.0 => "<1%".to_owned(),
        100.0 if share < 1.0 => ">99%".to_owned(),
        rounded => format!("{rounded}%"),
    }
}

/// An element's text, with why it is shared where its map can tell.
pub fn element(element: &ElementScore, map: MapId) -> String {
    match (&element.link, element.relation) {
        (Some(link), _) => format!("{} (related: {link})", element.text),
        (None, Relation::Same) if map.is_interests() => format!("{} (the same)", element.text),
        (None, _) => element.text.clone(),
    }
}

/// What is shared, by the filtered score, best first.
pub fn report(out: &mut dyn Write, report: &Report, map: MapId) -> io::Result<()> {
    let mut shared: Vec<_> = report.shared().collect();
    shared.sort_by(|a, b| b.score.total_cmp(&a.score));
    if !shared.is_empty() {
        let (count, all) = (shared.len(), report.elements.len());
        let confidence = percent(report.confidence);
        writeln!(
            out,
            "In common: {count} of {all}, with confidence {confidence}"
        )?;
        for element in &shared {
            writeln!(
                out,
                "  {:>4}  {}",
                percent(element.score),
                escape(&self::element(element, map))
            )?;
        }
    } else if report.inconclusive {
        writeln!(out, "{INCONCLUSIVE}")?;
    } else {
        writeln!(out, "Nothing in common.")?;
    }
    writeln!(
        out,
        "Keys: {} shared, of our {} ({}) and the peer's {}",
        HumanCount(report.shared_keys),
        HumanCount(report.keys),
        percent(report.overlap),
        HumanCount(report.peer_keys),
    )
}

const INCONCLUSIVE: &str = "\
No match: there is too little in common for this level to tell.
Level N needs about N shared elements; a lower level finds fewer.";
