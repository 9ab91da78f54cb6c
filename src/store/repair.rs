//! The way on after damage.

use super::records::File;
use super::{Store, profiles};
use crate::error::{Error, Result};

impl Store {
    pub(super) fn repair(&self) -> Result<u64> {
        let writer = self.records.writer()?;
        let mut removed = 0;
        for file in self.records.list()? {
            match file {
                File::Profile(id) if is_damaged(self.saved_profile(id))? => {
                    profiles::remove(&writer, id)?;
                }
                File::Identity if is_damaged(self.saved_identity())? => {
                    writer.remove(file)?;
                }
                _ => continue,
            }
            removed += 1;
        }
        Ok(removed)
    }
}

/// A record that the system would not hand over may be whole, and so may a later release's.
fn is_damaged<T>(read: Result<T>) -> Result<bool> {
    match read {
        Ok(_) | Err(Error::NewerFormat { .. }) => Ok(false),
        Err(Error::Damaged { .. }) => Ok(true),
        Err(other) => Err(other),
    }
}
