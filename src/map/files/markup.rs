//! The HTML and Markdown that text keeps when it is copied from a page. Lines keep their numbers.

use std::borrow::Cow;

/// The text as the page showed it. Items of an HTML list on one line get bullets between them.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    let mut text = Cow::from(text);
    if text.contains("</") || text.contains("<br") || text.contains("<li>") {
        text = String::from_iter(text.split_inclusive('\n').map(without_tags)).into();
    }
    if text.contains("**") {
        text = String::from_iter(text.split_inclusive('\n').map(without_bold)).into();
    }
    match without_entities(&text) {
        Cow::Owned(decoded) => decoded.into(),
        Cow::Borrowed(_) => text,
    }
}

pub(super) fn without_entities(text: &str) -> Cow<'_, str> {
    if !text.contains('&') || !text.contains(';') {
        return text.into();
    }
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    let mut is_quoted = plain.matches('"').count() % 2 == 1;
    for piece in pieces {
        // Text that passed through two pages is escaped twice.
        let twice = piece.strip_prefix("amp;").and_then(entity);
        match twice.or_else(|| entity(piece)) {
            Some((meaning, rest)) if is_quoted && meaning == "\"" => plain.extend(["\"\"", rest]),
            Some((meaning, rest)) => plain.extend([&meaning.replace(char::is_control, " "), rest]),
            None => plain.extend(["&", piece]),
        }
        is_quoted ^= piece.matches('"').count() % 2 == 1;
    }
    plain.into()
}

/// The meaning of the entity that `piece` starts with, less its ampersand, and what follows.
fn entity(piece: &str) -> Option<(String, &str)> {
    let (name, rest) = piece.split_once(';')?;
    let typed = (name.len() <= MAX_ENTITY_BYTES).then(|| format!("&{name};"))?;
    let meaning = html_escape::decode_html_entities(&typed);
    (meaning != typed).then(|| (meaning.into_owned(), rest))
}

fn without_tags(line: &str) -> String {
    let mut pieces = line.split('<');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    let (mut has_text, mut is_parted) = (!plain.trim().is_empty(), false);
    for piece in pieces {
        let tag = piece.split_once('>').and_then(|(tag, rest)| {
            let name = tag
                .trim_matches('/')
                .split(' ')
                .next()?
                .to_ascii_lowercase();
            let is_block = BLOCK_TAGS.contains(&name.as_str());
            (is_block || INLINE_TAGS.contains(&name.as_str())).then_some((is_block, rest))
        });
        is_parted |= tag.is_some_and(|(is_block, _)| is_block);
        let (start, rest) = tag.map_or(("<", piece), |(_, rest)| ("", rest));
        if tag.is_none() || !rest.trim().is_empty() {
            if std::mem::take(&mut is_parted) && has_text {
                plain.push_str(" • ");
            }
            has_text = true;
        }
        plain.extend([start, rest]);
    }
    plain
}

fn without_bold(line: &str) -> Cow<'_, str> {
    let opens = |(at, _): (usize, &str)| {
        !line[..at].ends_with(|c: char| c.is_alphanumeric() || c == '*')
            && line[at + 2..].starts_with(|c: char| c.is_alphanumeric() || "+#(".contains(c))
    };
    let marks = line.match_indices("**");
    // What is in quotes stands as it is.
    match !line.contains('"')
        && marks.clone().count().is_multiple_of(2)
        && marks.step_by(2).all(opens)
    {
        true => line.replace("**", "").into(),
        false => line.into(),
    }
}

/// That of `&CounterClockwiseContourIntegral;`
const MAX_ENTITY_BYTES: usize = 31;
const BLOCK_TAGS: [&str; 6] = ["br", "div", "li", "ol", "p", "ul"];
const INLINE_TAGS: [&str; 10] = [
    "a", "b", "code", "em", "font", "i", "mark", "span", "strong", "u",
];
