//! Typed text to words, folded so that the keyboard makes no difference.
//!
//! `tools/interests/builder/folding.py` makes the map's keys in the same way.

use std::borrow::Cow;
use std::ops::Range;

use crate::map::text::{
    self, Token, fold_case, for_each_token, is_emoji, is_invisible, is_unspaced,
};

pub(super) struct Word {
    /// Letters and digits, without case or optional accents.
    pub(super) key: String,
    /// The same with its accents.
    pub(super) spelling: String,
    /// Where it stands in the text as typed.
    pub(super) span: Range<usize>,
    /// Whether a compound may run on from the word before.
    pub(super) linked: bool,
}

impl Word {
    pub(super) fn is_emoji(&self) -> bool {
        self.key.starts_with(is_emoji)
    }

    /// Whether it is a run of a script that puts no spaces between its words.
    pub(super) fn is_unspaced(&self) -> bool {
        self.key.starts_with(is_unspaced)
    }
}

/// The words of one interest.
pub(super) fn words(item: &str) -> Vec<Word> {
    let mut words = Vec::new();
    for_each_word(&with_inner_marks(item), |word| words.push(word));
    words
}

pub(super) fn key(item: &str) -> String {
    words(item).into_iter().map(|word| word.key).collect()
}

pub(super) fn for_each_word(text: &str, mut emit: impl FnMut(Word)) {
    for_each_token(text, |token| {
        let Token {
            folded,
            span,
            linked,
        } = token;
        let typed = &text[span.clone()];
        let mut start = 0;
        for end in inner_boundaries(typed).chain([typed.len()]) {
            let part = &typed[start..end];
            let key = match part.len() == typed.len() {
                true => keyboard_neutral(&folded),
                false => keyboard_neutral(&text::key(part)),
            };
            if !key.is_empty() {
                emit(Word {
                    spelling: spelling(part, &key),
                    key,
                    span: span.start + start..span.start + end,
                    linked: linked || start > 0,
                });
            }
            start = end;
        }
    });
}

/// Where a new word starts within a token: in "RockClimbing", "AIArt" and "l'escalade".
fn inner_boundaries(token: &str) -> impl Iterator<Item = usize> {
    let mut before = ' ';
    token.char_indices().filter_map(move |(at, c)| {
        let mut after = token[at..].chars().skip(1);
        // One small letter after capitals is a plural, as in "RPGs".
        let starts_word = after.next().is_some_and(is_small) && after.next().is_some_and(is_small);
        let is_boundary = matches!(before, '\'' | '’' | '´' | '`')
            || is_capital(c) && (is_small(before) || is_capital(before) && starts_word);
        before = c;
        is_boundary.then_some(at)
    })
}

/// Latin, Greek and Cyrillic only, whose cases no later Unicode changes.
fn is_capital(c: char) -> bool {
    c < '\u{500}' && c.is_uppercase()
}

fn is_small(c: char) -> bool {
    c < '\u{500}' && c.is_lowercase()
}

/// Takes marks that stand within a word for what they are there: a wave in "ラ〜メン" is a long
/// vowel, and the dot in "col·lecció" is no break.
fn with_inner_marks(item: &str) -> Cow<'_, str> {
    if !item.contains(['〜', '～', '·']) {
        return item.into();
    }
    let (mut marked, mut before) = (String::new(), ' ');
    for c in item.chars() {
        match (before, c) {
            ('\u{3041}'..='\u{30ff}', '〜' | '～') => marked.push('ー'),
            ('l' | 'L', '·') => {}
            _ => marked.push(c),
        }
        before = c;
    }
    marked.into()
}

fn spelling(typed: &str, key: &str) -> String {
    if typed.is_ascii() {
        return key.to_owned();
    }
    let is_kept =
        |&c: &char| c.is_ascii_alphanumeric() || c > '\u{bf}' && c != '’' && !is_invisible(c);
    fold_case(typed).chars().filter(is_kept).collect()
}

/// Drops the punctuation within a word, and the differences that depend on the keyboard.
fn keyboard_neutral(folded: &str) -> String {
    let digit = |c: char, zero: char| char::from_digit(u32::from(c) - u32::from(zero), 10);
    let neutral = |c: char| match c {
        '+' | '#' => Some(c),
        '\0'..='\x7f' => c.is_ascii_alphanumeric().then_some(c),
        'أ' | 'إ' | 'آ' | 'ٱ' => Some('ا'),
        'ى' | 'ی' => Some('ي'),
        'ک' => Some('ك'),
        'ة' => Some('ه'),
        // The Devanagari nasal mark in its two forms.
        '\u{901}' => Some('\u{902}'),
        // Arabic and Hebrew vowel marks, and the Devanagari dot below.
        '\u{64b}'..='\u{652}' | '\u{670}' | '\u{5b0}'..='\u{5bd}' | '\u{93c}' => None,
        '\u{660}'..='\u{669}' => digit(c, '\u{660}'),
        '\u{6f0}'..='\u{6f9}' => digit(c, '\u{6f0}'),
        '\u{966}'..='\u{96f}' => digit(c, '\u{966}'),
        _ => Some(c),
    };
    folded.chars().filter_map(neutral).collect()
}
