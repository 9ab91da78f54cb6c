//! The byte with which each of the driver's records in the store begins.

use crate::error::{Error, Format, Result};

/// The bytes after the version, unless a later release wrote them.
pub(super) fn strip(bytes: &[u8], supported: u8, damaged: impl Fn() -> Error) -> Result<&[u8]> {
    let (&version, rest) = bytes.split_first().ok_or_else(damaged)?;
    if version > supported {
        return Err(Error::NewerFormat {
            format: Format::Store,
            version: version.into(),
            supported: supported.into(),
        });
    }
    Ok(rest)
}
