//! Stable integers for what a map's data does not list.

use sha2::{Digest, Sha256};

use super::MAX_INTEGER;

/// The integers that a map leaves free for unknown words, phrases and places.
#[derive(Clone, Copy)]
pub(super) struct FreeRange {
    first: u64,
    last: u64,
}

impl FreeRange {
    /// So wide that nothing meets in it by chance.
    pub(super) const WIDE: Self = Self {
        first: MAX_INTEGER / 2,
        last: MAX_INTEGER,
    };

    /// The range of a map whose own integers end at `largest`.
    ///
    /// Where there is room, five of its integers add up within 32 bits, which halves the
    /// memory of a key set.
    pub(super) fn above(largest: u64) -> Self {
        if largest >= NARROW_MAPS_END {
            return Self::WIDE;
        }
        Self {
            first: WORDNET_END.max(largest + 1),
            last: u64::from(u32::MAX) / 5,
        }
    }

    pub(super) fn integer(self, domain: Domain, bytes: &[u8]) -> u64 {
        self.first + hash(domain, bytes) % (self.last - self.first + 1)
    }
}

/// Keeps equal bytes of different meaning apart.
#[derive(Clone, Copy)]
pub(super) enum Domain {
    Word = 1,
    Id = 2,
    Cell = 3,
    Place = 4,
    Key = 5,
    Interest = 6,
    Anchor = 7,
    Field = 8,
    Term = 9,
}

pub(super) fn hash(domain: Domain, bytes: &[u8]) -> u64 {
    let digest = Sha256::new_with_prefix(b"nsum")
        .chain_update([domain as u8])
        .chain_update(bytes)
        .finalize();
    u64::from_le_bytes(std::array::from_fn(|i| digest[i]))
}

/// Above every offset of WordNet 3.0.
const WORDNET_END: u64 = 1 << 24;
/// Leaves at least 590 million free integers.
const NARROW_MAPS_END: u64 = 1 << 28;
