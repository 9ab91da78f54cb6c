//! What every compiled map has around its parts: a magic, a version, lengths and a checksum.

use std::ops::Range;

use crate::encoding;
use crate::error::{Error, Format, Result};

/// The largest table compiles to less, and offsets within it fit 32 bits.
pub(super) const MAX_FILE_BYTES: u64 = 256 << 20;

/// One kind of compiled map.
pub(super) struct Frame {
    /// No table starts with a byte that is not text, so each magic has one.
    pub(super) magic: &'static [u8; 4],
    pub(super) version: u32,
}

impl Frame {
    pub(super) fn write<'a>(&self, parts: impl IntoIterator<Item = &'a Vec<u8>>) -> Vec<u8> {
        let mut bytes = self.magic.to_vec();
        bytes.extend(encoding::encode(&self.version));
        for part in parts {
            bytes.extend(encoding::encode(&(part.len() as u32)));
            bytes.extend(part);
        }
        bytes.extend(encoding::encode(&crc32fast::hash(&bytes)));
        bytes
    }

    /// Checks all that can be checked without knowing what the parts hold.
    pub(super) fn verify(&self, bytes: &[u8]) -> Result<()> {
        Error::check_size("bytes of map", bytes.len() as u64, MAX_FILE_BYTES)?;
        if !bytes.starts_with(self.magic) && !self.magic.starts_with(bytes) {
            return Err(Error::WrongFormat {
                expected: Format::Map,
            });
        }
        let version = number_at(bytes, self.magic.len()).ok_or_else(cut_short)?;
        if version > self.version {
            return Err(Error::NewerFormat {
                format: Format::Map,
                version,
                supported: self.version,
            });
        }
        let end = bytes.len() - NUMBER_BYTES;
        if version == 0 || number_at(bytes, end) != Some(crc32fast::hash(&bytes[..end])) {
            return Err(damaged("its checksum is wrong: it is cut short or changed"));
        }
        Ok(())
    }

    /// Finds the first `N` parts, and passes over those of later releases.
    pub(super) fn parts<const N: usize>(&self, bytes: &[u8]) -> Result<[Range<usize>; N]> {
        let mut parts = [const { 0..0 }; N];
        let mut end = self.magic.len() + NUMBER_BYTES;
        for part in &mut parts {
            let length = number_at(bytes, end).ok_or_else(cut_short)? as usize;
            let start = end + NUMBER_BYTES;
            end = start.saturating_add(length);
            if end > bytes.len() - NUMBER_BYTES {
                return Err(cut_short());
            }
            *part = start..end;
        }
        Ok(parts)
    }
}

pub(super) fn damaged(reason: &str) -> Error {
    Error::damaged(Format::Map, reason)
}

pub(super) fn cut_short() -> Error {
    damaged("it is empty or cut short")
}

fn number_at(bytes: &[u8], at: usize) -> Option<u32> {
    let decoded = encoding::decode::<u32, NUMBER_BYTES>(bytes.get(at..)?);
    decoded.ok().map(|(number, _)| number)
}

const NUMBER_BYTES: usize = size_of::<u32>();
