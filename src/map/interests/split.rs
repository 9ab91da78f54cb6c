//! Cuts a word into known ones: a compound, a tag without capitals, or a script without spaces.

use std::ops::Range;

use super::table::{Entry, Fit, Table, Use};
use crate::map::text::{Script, is_unspaced, script};

pub(super) struct Cut {
    /// In bytes of the word.
    pub(super) range: Range<usize>,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Known(Entry),
    FunctionWord,
    Unknown,
}

/// The cheapest way to cover `word`. Unknown letters in a row are one cut.
pub(super) fn split(table: &Table, word: &str) -> Vec<Cut> {
    let edges = Vec::from_iter(word.char_indices().map(|(at, _)| at).chain([word.len()]));
    // For each edge, the least cost of what lies before it, and the last cut on that way.
    let mut best = vec![(0, 0, Kind::Unknown)];
    for end in 1..edges.len() {
        let ways = (end.saturating_sub(LONGEST_PIECE)..end).filter_map(|start| {
            let is_at_edge = start == 0 || end == edges.len() - 1;
            let (cost, kind) = price(
                table,
                &word[edges[start]..edges[end]],
                end - start,
                is_at_edge,
            )?;
            Some((best[start].0 + cost, start, kind))
        });
        let cheapest = ways.min_by_key(|&(cost, ..)| cost);
        best.push(cheapest.expect("one letter can always be passed over"));
    }
    let (mut cuts, mut end) = (Vec::<Cut>::new(), edges.len() - 1);
    while end > 0 {
        let (_, start, kind) = best[end];
        match (cuts.last_mut(), kind) {
            (
                Some(Cut {
                    range,
                    kind: Kind::Unknown,
                }),
                Kind::Unknown,
            ) => range.start = edges[start],
            _ => cuts.push(Cut {
                range: edges[start]..edges[end],
                kind,
            }),
        }
        end = start;
    }
    cuts.reverse();
    cuts
}

/// What it costs to take `piece` as one cut, if it can be one.
fn price(table: &Table, piece: &str, letters: usize, is_at_edge: bool) -> Option<(u32, Kind)> {
    let first = piece.chars().next()?;
    let is_hiragana = matches!(first, '\u{3041}'..='\u{309f}');
    if is_unspaced(first) && table.find(Use::FunctionWord, piece).is_some() {
        return Some((FUNCTION_WORD_COST, Kind::FunctionWord));
    }
    // Short strings are words in some language by chance.
    let shortest = match (first, script(first)) {
        (_, Script::Han) => 1,
        ('\u{ac00}'..='\u{d7a3}', _) => 2,
        _ if is_unspaced(first) => 2 + usize::from(is_hiragana),
        ('\u{590}'..='\u{6ff}', _) => 3,
        _ => 4,
    };
    let known = table.find(Use::Word, piece).filter(|entry| {
        let is_listed = entry.fit == Fit::English && table.is_listed(entry.term);
        let is_common = entry.fit == Fit::English && entry.term < table.common_terms();
        letters >= shortest
            || letters == 3
                && (is_common || entry.fit == Fit::Translation && table.is_listed(entry.term))
            || letters == 2 && is_listed && is_at_edge
    });
    match known {
        Some(entry) => {
            let doubt =
                u32::from(!table.is_listed(entry.term)) + 2 * u32::from(entry.fit == Fit::Near);
            Some((PIECE_COST + doubt, Kind::Known(entry)))
        }
        None if letters > 1 => None,
        None if script(first) == Script::Han => Some((2 * PIECE_COST, Kind::Unknown)),
        None => Some((LETTER_COST, Kind::Unknown)),
    }
}

const PIECE_COST: u32 = 10;
const FUNCTION_WORD_COST: u32 = 6;
/// For a letter that belongs to no piece, such as an ending or a joining "s".
const LETTER_COST: u32 = 7;
const LONGEST_PIECE: usize = 24;
