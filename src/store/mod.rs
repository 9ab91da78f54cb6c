//! Profiles and their cached encryptions on the device. `docs/store.md` gives the formats.

mod cache;
mod driver_files;
mod folder;
mod matches;
mod profiles;
mod records;
mod repair;

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

pub(crate) use self::cache::digest as profile_digest;
pub(crate) use self::driver_files::DriverFile;
pub(crate) use self::profiles::{profile_from_bytes, profile_to_bytes};
use self::records::{File, Records};
use crate::circle::{Identity, Secret};
use crate::error::{Error, Format, Result};

/// A folder of named profiles, each with its cached key sets, and this phone's identity.
///
/// Every write is atomic and synced, and any number of handles, threads and processes may share
/// one folder. Calls wait for the disk, so keep them off the UI thread.
///
/// ```
/// use nsum::{Map, Store, Work};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let key_from_the_platform = [7; 32];
/// let store = Store::open_encrypted(&folder, &key_from_the_platform)?;
/// store.save_profile("work", &Map::exact().items(["rust", "radio", "chess"])?)?;
///
/// store.key_set("work", 2, &Work::default())?;
/// store.key_set("work", 2, &Work::default())?;
/// assert_eq!(store.encryptions(), 1);
/// # Ok::<(), nsum::Error>(())
/// ```
#[derive(Clone)]
pub struct Store {
    records: Arc<Records>,
    encryptions: Arc<AtomicU64>,
}

impl Store {
    /// Opens the store in the folder `path`, or makes one there. Whoever can read the folder can
    /// read the profiles.
    ///
    /// An encrypted store gives [`Error::WrongStoreKey`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Records::open(path.as_ref(), None).map(Self::new)
    }

    /// Opens the encrypted store in the folder `path`, or makes one there. `key` is 32 random
    /// bytes, which belong in the platform's key store.
    ///
    /// A store that was made with another key, or with none, gives [`Error::WrongStoreKey`] and
    /// is left as it is.
    pub fn open_encrypted(path: impl AsRef<Path>, key: &[u8; 32]) -> Result<Self> {
        Records::open(path.as_ref(), Some(key)).map(Self::new)
    }

    /// This store's identity, which the first call makes.
    pub fn identity(&self) -> Result<Identity> {
        if let Some(identity) = self.saved_identity()? {
            return Ok(identity);
        }
        let writer = self.records.writer()?;
        // Another handle may have made it while we waited.
        if let Some(identity) = self.saved_identity()? {
            return Ok(identity);
        }
        let identity = Identity::generate()?;
        writer.write(File::Identity, identity.secret())?;
        Ok(identity)
    }

    /// Deletes the profiles, and the identity, that give [`Error::Damaged`], and says how many
    /// those were. Nothing else is touched.
    ///
    /// This is the way on after such an error: tell the user, call this, and save again.
    pub fn remove_damaged(&self) -> Result<u64> {
        self.repair()
    }

    fn new(records: Records) -> Self {
        Self {
            records: Arc::new(records),
            encryptions: Arc::default(),
        }
    }

    fn saved_identity(&self) -> Result<Option<Identity>> {
        let Some(record) = self.records.read(File::Identity)? else {
            return Ok(None);
        };
        let cut_short = || Error::damaged(Format::Store, "the identity is cut short");
        let secret = record.first_chunk().ok_or_else(cut_short)?;
        Ok(Some(Identity::new(Secret::new(secret))))
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Store").finish_non_exhaustive()
    }
}
