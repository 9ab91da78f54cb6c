//! Reads the files that a map is made from.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};
use crate::map::frame::MAX_FILE_BYTES;

/// A pipe or a device has no size, so the reading is capped too.
pub(in crate::map) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let check = |size| Error::check_size("bytes of map", size, MAX_FILE_BYTES);
    let file = File::open(path).map_err(Error::io(path))?;
    check(file.metadata().map_err(Error::io(path))?.len())?;
    let mut bytes = Vec::new();
    let mut capped = file.take(MAX_FILE_BYTES + 1);
    capped.read_to_end(&mut bytes).map_err(Error::io(path))?;
    check(bytes.len() as u64)?;
    Ok(bytes)
}
