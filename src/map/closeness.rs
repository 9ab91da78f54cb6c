//! The interests map's rule for turning shared integers into a score.

use std::cmp::Reverse;

use crate::encoding::{Decode, Encode};

/// What each integer of an element counts for. It is made with the element, so that scoring needs
/// no map.
#[derive(Clone, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Closeness {
    /// In the order of the element's integers.
    pub(super) parts: Vec<Part>,
}

#[derive(Clone, PartialEq, Eq, Encode, Decode)]
pub(super) struct Part {
    pub(super) weight: u8,
    /// The concept that the integer stands for, if it can be shown.
    pub(super) name: Option<String>,
}

impl Closeness {
    /// The weight of the integer that only the same interest has.
    pub(super) const SAME: u8 = u8::MAX;
    /// The least weight that makes two interests related. Chance seldom reaches it.
    pub(super) const FLOOR: u32 = 40;

    /// The score, and for a related interest the concept that links it. `shared` tells of each
    /// integer whether the peer has it.
    pub(crate) fn judge(&self, shared: impl Iterator<Item = bool>) -> (f64, Option<&str>) {
        let marked = self.parts.iter().zip(shared);
        let shared =
            Vec::from_iter(marked.filter_map(|(part, is_shared)| is_shared.then_some(part)));
        if shared.iter().any(|part| part.weight == Self::SAME) {
            return (1.0, None);
        }
        let Some(above_floor) = weight(shared.iter().copied()).checked_sub(Self::FLOOR) else {
            return (0.0, None);
        };
        let possible = u64::from(weight(&self.parts) - Self::FLOOR) + 1;
        let percent =
            LEAST_PERCENT + (MOST_PERCENT - LEAST_PERCENT) * u64::from(above_floor) / possible;
        let named = shared.iter().filter(|part| part.name.is_some());
        let heaviest = named.min_by_key(|part| Reverse(part.weight));
        let link = heaviest.and_then(|part| part.name.as_deref());
        (percent as f64 / 100.0, Some(link.unwrap_or(UNNAMED)))
    }

    pub(crate) fn weights(&self) -> impl Iterator<Item = u8> {
        self.parts.iter().map(|part| part.weight)
    }

    /// The place of the integer that only the same interest has.
    pub(crate) fn same(&self) -> Option<usize> {
        self.weights().position(|weight| weight == Self::SAME)
    }

    /// For an element that keeps only some of its integers.
    pub(crate) fn only(&self, kept: impl Iterator<Item = bool>) -> Self {
        let marked = self.parts.iter().zip(kept);
        let parts = marked
            .filter(|(_, is_kept)| *is_kept)
            .map(|(part, _)| part.clone());
        Self {
            parts: parts.collect(),
        }
    }

    /// Whether a stored value can belong to an element with so many integers.
    pub(super) fn fits(&self, integers: usize) -> bool {
        self.parts.len() == integers && integers <= Self::MAX_INTEGERS
    }

    pub(super) const MAX_INTEGERS: usize = 24;
}

fn weight<'a>(parts: impl IntoIterator<Item = &'a Part>) -> u32 {
    let graded = parts
        .into_iter()
        .filter(|part| part.weight != Closeness::SAME);
    graded.map(|part| u32::from(part.weight)).sum()
}

/// Related interests score within these, well apart from both 0 and 1.
const LEAST_PERCENT: u64 = 20;
const MOST_PERCENT: u64 = 90;
/// For a word that the map does not know or will not show. Typed text could be anything.
const UNNAMED: &str = "a shared word";
