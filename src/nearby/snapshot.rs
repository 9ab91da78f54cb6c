//! What the driver must still know after a relaunch. `docs/store.md` gives its bytes.

use zeroize::Zeroizing;

use super::clock::Stamp;
use super::offering::SavedOffering;
use super::pairs::SavedEntry;
use super::query_budget::SavedCharge;
use super::record_version;
use crate::encoding::{self, Decode, Encode};
use crate::error::{Error, Format, Result};

#[derive(Encode, Decode)]
pub(super) struct Snapshot {
    /// Every age counts back from this.
    pub(super) stamp: Stamp,
    pub(super) offering: SavedOffering,
    pub(super) pairs: Vec<SavedEntry>,
    pub(super) charges: Vec<SavedCharge>,
}

impl Snapshot {
    pub(super) fn to_record(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(encoding::encode(&(VERSION, self)))
    }

    pub(super) fn from_record(bytes: &[u8]) -> Result<Self> {
        let damaged = || Error::damaged(Format::Store, "the snapshot cannot be read");
        let bytes = record_version::strip(bytes, VERSION, damaged)?;
        let decoded = encoding::decode::<Self, MAX_DECODED_BYTES>(bytes);
        Ok(decoded.map_err(|_| damaged())?.0)
    }
}

const VERSION: u8 = 1;
/// The table of peers takes a fiftieth of this, and so do an hour's charges at one a second.
const MAX_DECODED_BYTES: usize = 16 << 20;
