//! What terms mean together, as a vector of integers.

use std::cmp::Reverse;

use super::table::{DIMENSIONS, STORED_LENGTH, Table};

/// A vector of the length [`ONE`], or of none.
pub(super) struct Direction([i16; DIMENSIONS]);

impl Direction {
    /// A listed term counts most, and a generic one least.
    pub(super) fn of_terms(table: &Table, terms: impl IntoIterator<Item = u32>) -> Self {
        let mut sum = [0; DIMENSIONS];
        for term in terms {
            let weight = match table.is_listed(term) {
                _ if table.term(term).is_generic() => 3,
                true => 10,
                false => 7,
            };
            for (total, value) in sum.iter_mut().zip(table.vector(term)) {
                *total += weight * value;
            }
        }
        Self::of(&sum)
    }

    fn of(vector: &[i32; DIMENSIONS]) -> Self {
        let squares: i64 = vector.iter().map(|&value| i64::from(value).pow(2)).sum();
        let length = squares.isqrt().max(1);
        Self(vector.map(|value| (i64::from(value) * ONE / length) as i16))
    }

    pub(super) fn cosine(&self, other: &Self) -> i64 {
        let products = self
            .0
            .iter()
            .zip(other.0)
            .map(|(&a, b)| i64::from(a) * i64::from(b));
        products.sum::<i64>() / ONE
    }

    /// With their cosines, nearest first.
    pub(super) fn nearest_anchors(&self, table: &Table, least: i64) -> Vec<(i64, usize)> {
        let cosine = |anchor: &[u8; DIMENSIONS]| {
            let products = self
                .0
                .iter()
                .zip(anchor)
                .map(|(&a, b)| i32::from(a) * i32::from(b.cast_signed()));
            i64::from(products.sum::<i32>()) / STORED_LENGTH
        };
        let all = table.anchors().iter().map(cosine).zip(0..);
        let mut near = Vec::from_iter(all.filter(|&(cosine, _)| cosine >= least));
        near.sort_unstable_by_key(|&(cosine, anchor)| (Reverse(cosine), anchor));
        near.truncate(MAX_ANCHORS);
        let best = near.first().map_or(0, |&(cosine, _)| cosine);
        near.retain(|&(cosine, _)| 100 * cosine >= LEAST_PERCENT_OF_BEST * best);
        near
    }
}

/// Cosines are in thousandths.
const ONE: i64 = 1000;
const LEAST_PERCENT_OF_BEST: i64 = 68;
const MAX_ANCHORS: usize = 8;
