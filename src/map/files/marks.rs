//! What parts the items of a pasted line, besides commas: tags, bars and the like, and a label.

use super::list::Content;
use super::names;
use crate::map::exact::Id;
use crate::map::text::{is_emoji, is_invisible};

/// What Google Contacts puts between the values of one cell.
pub(super) const JOINER: &str = " ::: ";

/// The tags of "#jazz #chess", or the handles of "@jo @al". `None` unless there are several.
pub(super) fn tags(text: &str, content: Content) -> Option<Vec<&str>> {
    let text = text.trim();
    let sign = text.chars().next().filter(|sign| "#＃@".contains(*sign))?;
    let is_word = |tag: &str| tag.chars().nth(1).is_some() && tag.chars().all(char::is_alphabetic);
    let is_closed_up = sign != '@' && text.split(sign).skip(1).all(is_word);
    let starts = text.match_indices(sign).map(|(at, _)| at).filter(|&at| {
        let follows_space = text[..at]
            .chars()
            .next_back()
            .is_none_or(char::is_whitespace);
        (follows_space || is_closed_up)
            && text[at + sign.len_utf8()..].starts_with(|c: char| !c.is_whitespace())
    });
    let starts = Vec::from_iter(starts.chain([text.len()]));
    // Words lose the sign anyway. To an id or an interest it means something.
    let skipped = if matches!(content, Content::Words) {
        sign.len_utf8()
    } else {
        0
    };
    let tags = starts
        .windows(2)
        .map(|ends| text[ends[0] + skipped..ends[1]].trim());
    (starts.len() > 2 && starts[0] == 0).then(|| tags.collect())
}

/// Whether words come before several tags, as in a post.
pub(super) fn has_tags_after_words(text: &str) -> bool {
    let is_tag = |word: &&str| {
        word.strip_prefix('#')
            .is_some_and(|tag| tag.starts_with(char::is_alphabetic))
    };
    !text.starts_with('#') && text.split_whitespace().filter(is_tag).nth(1).is_some()
}

/// A mark that stands in no item while it has spaces round it.
pub(super) fn sure_mark(text: &str) -> Option<char> {
    let mut words = text.split_whitespace().skip(1).peekable();
    while let Some(word) = words.next() {
        let mark = word
            .trim_start_matches('|')
            .is_empty()
            .then_some('|')
            .or(word.parse().ok());
        if mark.is_some_and(|mark| SURE_MARKS.contains(mark)) && words.peek().is_some() {
            return mark;
        }
    }
    None
}

/// The items of a line that is a whole list, and has no comma. `None` if it is one item.
pub(super) fn split(text: &str, content: Content) -> Option<Vec<&str>> {
    if let Some(mark) = sure_mark(text) {
        return at_least(2, text.split(mark));
    }
    if Id::is_a_contact(text) {
        return None;
    }
    // Ids such as "auth0|17" hold one bar.
    let bars = at_least(
        if content.is_prose() { 2 } else { 3 },
        text.split(['|', '｜']),
    );
    let spaced = || {
        DOUBTFUL_MARKS
            .iter()
            .find_map(|mark| at_least(3, text.split(mark)))
    };
    let in_prose = || {
        let is_words = text.chars().all(|c| c.is_alphabetic() || " /·".contains(c));
        let is_modifier = |c| is_invisible(c) || ('\u{1f3fb}'..='\u{1f3ff}').contains(&c);
        at_least(3, text.split(['/', '·']).filter(|_| is_words))
            .or_else(|| {
                at_least(
                    3,
                    text.split(is_emoji)
                        .map(|piece| piece.trim_matches(is_modifier)),
                )
            })
            .or_else(|| at_least(3, text.split("  ")))
            .or_else(|| at_least(2, text.strip_prefix('[')?.strip_suffix(']')?.split("] [")))
    };
    bars.or_else(spaced)
        .or_else(|| content.is_prose().then(in_prose)?)
}

fn at_least<'a>(count: usize, pieces: impl Iterator<Item = &'a str>) -> Option<Vec<&'a str>> {
    let items = Vec::from_iter(pieces.map(str::trim).filter(|item| !item.is_empty()));
    (items.len() >= count).then_some(items)
}

/// Whether what was left as one item has marks that may part several.
pub(super) fn may_be_several(text: &str, is_whole_list: bool, content: Content) -> bool {
    content.is_prose()
        && match is_whole_list {
            // The Japanese dot also stands between the parts of a name.
            true => text.contains(" / ") || text.matches('・').nth(1).is_some(),
            false => {
                text.contains(['/', '|', '·'])
                    && split(text, content).is_some_and(|items| items.len() > 2)
            }
        }
}

pub(super) enum Label<'a> {
    None,
    /// What follows the label.
    Before(&'a str),
    /// As in "Star Wars: A New Hope".
    Doubtful,
}

/// Finds "Hobbies:" at the start of a line. Before one item only a usual name counts.
pub(super) fn label(text: &str, has_several: bool) -> Label<'_> {
    let mut dashed = [" - ", " – ", " — "]
        .iter()
        .filter_map(|dash| text.split_once(dash));
    if let Some((_, rest)) = dashed.find(|(label, _)| has_several && names::is_column_name(label)) {
        return Label::Before(rest);
    }
    let Some((label, rest)) = text.split_once([':', '：']) else {
        return Label::None;
    };
    let is_spaced = rest.starts_with(char::is_whitespace) || !text[label.len()..].starts_with(':');
    let is_words = label.contains(char::is_alphabetic)
        && !label.contains(['"', '“', ',', ';', '\t', '|', '#', '@', '(']);
    let rest = rest.trim_start();
    if !is_words || rest.is_empty() || rest.contains(&text[..text.len() - rest.len()]) {
        Label::None
    } else if has_several && names::announces_list(label) && (is_spaced || !rest.contains(':'))
        || is_spaced && names::is_column_name(label)
    {
        Label::Before(rest)
    } else if !has_several || !is_spaced {
        Label::None
    } else if rest.starts_with(char::is_uppercase) || rest.contains(": ") {
        Label::Doubtful
    } else {
        Label::Before(rest)
    }
}

const SURE_MARKS: &str = "|｜¦│·∙⋅・◦▪■●○◆◇★☆✦‣►▶";
/// These also stand within items, as in "AC / DC", so it takes two to make a list.
const DOUBTFUL_MARKS: [&str; 11] = [
    " / ", " // ", " \\ ", " - ", " – ", " — ", " + ", " * ", " ~ ", " > ", "／",
];
