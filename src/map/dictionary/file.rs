//! The frame of a compiled map. `docs/maps.md` gives the layout.

use std::ops::Range;

use crate::encoding::{self, Decode, Encode};
use crate::error::{Error, Format, Result};
use crate::map::MapId;

/// The first bytes of a compiled map. No table starts with a byte that is not text.
pub(in crate::map) const MAGIC: &[u8; 4] = b"NSD\0";

/// The largest table compiles to less, and offsets within it fit 32 bits.
pub(super) const MAX_FILE_BYTES: u64 = 256 << 20;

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
    let mut bytes = MAGIC.to_vec();
    bytes.extend(encoding::encode(&VERSION));
    for part in [&encoding::encode(header)].into_iter().chain(sections) {
        bytes.extend(encoding::encode(&(part.len() as u32)));
        bytes.extend(part);
    }
    bytes.extend(encoding::encode(&crc32fast::hash(&bytes)));
    bytes
}

/// Checks all that can be checked without knowing what the sections hold.
pub(super) fn verify(bytes: &[u8]) -> Result<()> {
    Error::check_size("bytes of map", bytes.len() as u64, MAX_FILE_BYTES)?;
    if !bytes.starts_with(MAGIC) && !MAGIC.starts_with(bytes) {
        return Err(Error::WrongFormat {
            expected: Format::Map,
        });
    }
    let version = number_at(bytes, MAGIC.len()).ok_or_else(cut_short)?;
    if version > VERSION {
        return Err(Error::NewerFormat {
            format: Format::Map,
            version,
            supported: VERSION,
        });
    }
    let end = bytes.len() - NUMBER_BYTES;
    if version == 0 || number_at(bytes, end) != Some(crc32fast::hash(&bytes[..end])) {
        return Err(damaged("its checksum is wrong: it is cut short or changed"));
    }
    Ok(())
}

/// Finds the parts, and passes over the header fields and sections of later releases.
pub(super) fn read(bytes: &[u8]) -> Result<(Header, Sections<Range<usize>>)> {
    let mut end = MAGIC.len() + NUMBER_BYTES;
    let mut part = || {
        let length = number_at(bytes, end).ok_or_else(cut_short)? as usize;
        let start = end + NUMBER_BYTES;
        end = start.saturating_add(length);
        let fits = end <= bytes.len() - NUMBER_BYTES;
        fits.then_some(start..end).ok_or_else(cut_short)
    };
    let (header, _) =
        encoding::decode::<_, HEADER_LIMIT>(&bytes[part()?]).map_err(|_| cut_short())?;
    Ok((header, [part()?, part()?, part()?]))
}

pub(super) fn damaged(reason: &str) -> Error {
    Error::damaged(Format::Map, reason)
}

fn number_at(bytes: &[u8], at: usize) -> Option<u32> {
    let decoded = encoding::decode::<u32, NUMBER_BYTES>(bytes.get(at..)?);
    decoded.ok().map(|(number, _)| number)
}

fn cut_short() -> Error {
    damaged("it is empty or cut short")
}

const VERSION: u32 = 1;
const NUMBER_BYTES: usize = size_of::<u32>();
const HEADER_LIMIT: usize = 64;
