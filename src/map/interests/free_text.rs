//! Free text to interests: each hashtag, each known phrase, and each word that says something.

use std::ops::Range;

use super::pieces;
use super::table::{Entry, Table};
use super::words::{Word, for_each_word};
use crate::error::Result;
use crate::map::text::{StopWords, for_each_token};

/// A part of the text, as it was typed.
pub(super) enum Found<'a> {
    Interest(&'a str),
    Ignored(&'a str),
}

pub(super) fn for_each_part(
    table: &Table,
    text: &str,
    stop_words: &StopWords,
    emit: impl FnMut(Found) -> Result<()>,
) -> Result<()> {
    let mut scanner = Scanner {
        table,
        stop_words,
        emit,
        outcome: Ok(()),
    };
    let mut prose_start = 0;
    for tag in hashtags(text) {
        scanner.scan_prose(&text[prose_start..tag.start]);
        prose_start = tag.end;
        scanner.hand_on(Found::Interest(text[tag].trim_start_matches(['#', '＃'])));
    }
    scanner.scan_prose(&text[prose_start..]);
    scanner.outcome
}

struct Scanner<'a, F> {
    table: &'a Table,
    stop_words: &'a StopWords,
    emit: F,
    outcome: Result<()>,
}

impl<F: FnMut(Found) -> Result<()>> Scanner<'_, F> {
    fn scan_prose(&mut self, text: &str) {
        let mut clause = Vec::new();
        for_each_word(text, |word| {
            if !word.linked || clause.len() == MAX_CLAUSE_WORDS {
                self.scan_clause(text, &clause);
                clause.clear();
            }
            clause.push(word);
        });
        self.scan_clause(text, &clause);
    }

    fn scan_clause(&mut self, text: &str, words: &[Word]) {
        if self.outcome.is_err() {
            return;
        }
        pieces::for_each_phrase(self.table, words, |range, entry| {
            let (first, last) = (&words[range.start], &words[range.end - 1]);
            let typed = text[first.span.start..last.span.end]
                .trim()
                .trim_end_matches(['\'', '’']);
            if range.len() == 1 && self.is_stop_word(text, first, entry) {
                self.hand_on(Found::Ignored(typed));
            } else if entry.is_none() && first.is_unspaced() {
                for piece in pieces::of_unknown_word(self.table, first) {
                    self.hand_on(Found::Interest(&piece.key));
                }
            } else {
                self.hand_on(Found::Interest(typed));
            }
        });
    }

    fn is_stop_word(&self, text: &str, word: &Word, entry: Option<Entry>) -> bool {
        if let StopWords::Listed(_) = self.stop_words {
            return self.stop_words.contains(&word.key);
        }
        // The "t" of "don't", and the "don" before it.
        let is_elided = text[..word.span.start].ends_with(['\'', '’']) && word.key.len() < 3
            || text[word.span.clone()].ends_with(['\'', '’'])
                && text[word.span.end..].starts_with('t');
        is_elided
            || word.key == word.spelling && self.stop_words.contains(&word.key)
            || pieces::is_function_word(self.table, word)
            || entry.is_some_and(|entry| self.table.term(entry.term).is_generic())
    }

    fn hand_on(&mut self, found: Found) {
        if self.outcome.is_ok() {
            self.outcome = (self.emit)(found);
        }
    }
}

/// A tag runs from a `#` that follows no letter to the next space, `#` or mark of a sentence.
fn hashtags(text: &str) -> impl Iterator<Item = Range<usize>> {
    let ends_tag = |c: char| c.is_whitespace() || "#＃,;:.!?()[]\"、。，！？".contains(c);
    let mut last_end = 0;
    text.match_indices(['#', '＃'])
        .filter_map(move |(start, sign)| {
            let follows_letter =
                text[..start].ends_with(|c: char| c.is_ascii_alphanumeric() || c == '/');
            if follows_letter && start != last_end {
                return None;
            }
            let body = &text[start + sign.len()..];
            let body = &body[..body.find(ends_tag).unwrap_or(body.len())];
            let mut has_word = false;
            for_each_token(body, |_| has_word = true);
            last_end = start + sign.len() + body.len();
            (has_word && body.len() <= MAX_TAG_BYTES).then_some(start..last_end)
        })
}

/// Bounds the memory for text without punctuation.
const MAX_CLAUSE_WORDS: usize = 1024;
const MAX_TAG_BYTES: usize = 512;
