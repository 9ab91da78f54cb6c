//! The two files in which `Nearby` keeps its state. The store does not look inside them.

use zeroize::Zeroizing;

use super::Store;
use super::records::File;
use crate::error::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DriverFile {
    Snapshot,
    /// Apart from the snapshot, since they can be large and seldom change.
    Interests,
}

impl DriverFile {
    fn file(self) -> File {
        match self {
            Self::Snapshot => File::Snapshot,
            Self::Interests => File::Interests,
        }
    }
}

impl Store {
    pub(crate) fn driver_file(&self, which: DriverFile) -> Result<Option<Zeroizing<Vec<u8>>>> {
        self.records.read(which.file())
    }

    pub(crate) fn put_driver_file(&self, which: DriverFile, record: &[u8]) -> Result<()> {
        self.records.writer()?.write(which.file(), record)
    }
}
