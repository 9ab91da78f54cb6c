//! The parts of a compiled WordNet or table. `docs/maps.md` gives the layout.

use std::ops::Range;

use crate::encoding::{self, Decode, Encode};
use crate::error::Result;
use crate::map::MapId;
use crate::map::frame::{Frame, cut_short};

pub(in crate::map) const FRAME: Frame = Frame {
    magic: b"NSD\0",
    version: 1,
};

#[derive(Encode, Decode)]
pub(super) struct Header {
    pub(super) id: [u8; MapId::BYTES],
    pub(super) largest_integer: u64,
    /// Where the nouns, verbs, adjectives and adverbs end among the synsets. Zero in a table.
    pub(super) synset_ends: [u32; 4],
}

/// The words, the irregular forms and the synsets.
pub(super) type Sections<T> = [T; 3];

pub(super) fn write(header: &Header, sections: &Sections<Vec<u8>>) -> Vec<u8> {
    FRAME.write([&encoding::encode(header)].into_iter().chain(sections))
}

/// Passes over the header fields of later releases.
pub(super) fn read(bytes: &[u8]) -> Result<(Header, Sections<Range<usize>>)> {
    let [header, sections @ ..] = FRAME.parts::<4>(bytes)?;
    let (header, _) =
        encoding::decode::<_, HEADER_LIMIT>(&bytes[header]).map_err(|_| cut_short())?;
    Ok((header, sections))
}

const HEADER_LIMIT: usize = 64;
