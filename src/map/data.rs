//! The kinds of map, each with its data.

use std::sync::Arc;

use super::dictionary::Dictionary;
use super::exact::Region;
use super::grid;
use super::hashed::FreeRange;
use super::id::{IdHasher, Kind, MapId};
use super::interests;

#[derive(Clone)]
pub(super) enum Data {
    Words(Arc<Dictionary>),
    Interests(Arc<interests::Table>),
    /// The region only says how to read a number, and is no part of the identity.
    Exact(Option<Region>),
    Grid,
}

impl Data {
    pub(super) fn id(&self) -> MapId {
        match self {
            Self::Words(dictionary) => dictionary.id(),
            Self::Interests(table) => table.id(),
            Self::Exact(_) => IdHasher::new(Kind::Exact).finish(),
            Self::Grid => IdHasher::new(Kind::Grid).finish(),
        }
    }

    pub(super) fn free_range(&self) -> FreeRange {
        match self {
            Self::Words(dictionary) => dictionary.free_range(),
            Self::Interests(_) => interests::range(),
            Self::Exact(_) => FreeRange::WIDE,
            Self::Grid => FreeRange::above(u64::from(grid::SIDE).pow(2)),
        }
    }
}
