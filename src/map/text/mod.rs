//! Text to words, folded so that the way in which they were typed makes no difference.

mod characters;
mod segments;
mod stop_words;
mod tokens;
mod unicode;

pub(super) use characters::{
    Script, fold_case, is_dash, is_emoji, is_invisible, is_unspaced, script,
};
pub(super) use stop_words::StopWords;
pub(super) use tokens::{Token, for_each_token};

/// The folded words of an item with one space between them: its key in a dictionary.
pub(super) fn key(item: &str) -> String {
    let mut key = String::with_capacity(item.len());
    for_each_token(item, |token| {
        if !key.is_empty() {
            key.push(' ');
        }
        key.push_str(&token.folded);
    });
    key
}

/// An item folded like its key, but with its punctuation. It tells "no." from "no".
pub(super) fn spelling(item: &str) -> String {
    let mut spelling = String::with_capacity(item.len());
    segments::for_each_segment(item, |gap, segment| {
        spelling.push_str(gap);
        spelling.push_str(segment.map_or("", |segment| &segment.folded));
    });
    let words = spelling.split([' ', '-', '_']).filter(|w| !w.is_empty());
    words.collect::<Vec<_>>().join(" ")
}
