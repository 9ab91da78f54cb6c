//! Free text to words and compounds. The longest compound wins.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use super::base_forms;
use super::lookup::find;
use crate::error::Result;
use crate::map::dictionary::Dictionary;
use crate::map::text::{Token, for_each_token};

/// Hands on each word or compound as it was typed, with its key.
pub(super) fn for_each_term(
    dictionary: &Dictionary,
    text: &str,
    mut emit: impl FnMut(&str, String) -> Result<()>,
) -> Result<()> {
    let mut scanner = Scanner {
        dictionary,
        ahead: VecDeque::new(),
        starts: HashMap::new(),
    };
    let mut emit_next = |scanner: &mut Scanner| {
        let (span, key) = scanner.take_term();
        emit(text[span].trim(), key)
    };
    let mut outcome = Ok(());
    for_each_token(text, |token| {
        if outcome.is_ok() {
            scanner.ahead.push_back(token);
            if scanner.ahead.len() == MAX_COMPOUND_WORDS {
                outcome = emit_next(&mut scanner);
            }
        }
    });
    outcome?;
    while !scanner.ahead.is_empty() {
        emit_next(&mut scanner)?;
    }
    Ok(())
}

struct Scanner<'a> {
    dictionary: &'a Dictionary,
    ahead: VecDeque<Token>,
    /// For each word met so far, those of its forms that start some compound.
    starts: HashMap<String, Vec<String>>,
}

impl Scanner<'_> {
    /// Takes one token or more. There must be one.
    fn take_term(&mut self) -> (Range<usize>, String) {
        let (words, key) = self.longest_term();
        let span = self.ahead[0].span.start..self.ahead[words - 1].span.end;
        self.ahead.drain(..words);
        (span, key)
    }

    fn longest_term(&mut self) -> (usize, String) {
        let dictionary = self.dictionary;
        let first = &self.ahead[0].folded;
        let mut longest = (1, first.clone());
        if !self.ahead.get(1).is_some_and(|next| next.linked) {
            return longest;
        }
        if self.starts.len() == MAX_REMEMBERED_WORDS {
            self.starts.clear();
        }
        let starts = self.starts.entry(first.clone()).or_insert_with(|| {
            let forms = base_forms::possible_bases(dictionary, first).chain([first.clone()]);
            Vec::from_iter(forms.filter(|form| dictionary.has_compound_after(form)))
        });
        let (mut starts, mut key) = (starts.clone(), first.clone());
        let linked = self.ahead.iter().skip(1).take_while(|token| token.linked);
        for (token, words) in linked.zip(2..) {
            if starts.is_empty() {
                break;
            }
            for prefix in starts.iter_mut().chain([&mut key]) {
                prefix.push(' ');
                prefix.push_str(&token.folded);
            }
            if !find(dictionary, &key, None).is_empty() {
                longest = (words, key.clone());
            }
            starts.retain(|start| dictionary.has_compound_after(start));
        }
        longest
    }
}

/// WordNet's longest compound has 9.
const MAX_COMPOUND_WORDS: usize = 12;
/// Holds nearly all the words that a text repeats, and stays within the processor's cache.
pub(super) const MAX_REMEMBERED_WORDS: usize = 1 << 13;
