//! Reads the driver's records from the store, and writes them. All of it waits for the disk.

use std::sync::Arc;

use super::interests::Interests;
use super::match_record::Remembered;
use super::snapshot::Snapshot;
use crate::error::{Error, Result};
use crate::store::{DriverFile, Store};

/// What an earlier launch left.
#[derive(Default)]
pub(super) struct Saved {
    pub(super) matches: Vec<Remembered>,
    pub(super) snapshot: Option<Snapshot>,
    pub(super) interests: Option<Arc<Interests>>,
}

/// What could be read.
#[derive(Default)]
pub(super) struct Loaded {
    pub(super) saved: Saved,
    pub(super) errors: Vec<Error>,
    /// Files that may be whole, though we could not read them. They are not written over.
    pub(super) kept: Vec<DriverFile>,
}

impl Loaded {
    pub(super) fn from(store: &Store) -> Self {
        let mut loaded = Self::default();
        let records = store.matches();
        for (id, record) in records.unwrap_or_else(|error| vec![(0, Err(error))]) {
            match record.and_then(|bytes| Remembered::from_record(id, &bytes)) {
                Ok(known) => loaded.saved.matches.push(known),
                Err(error) => loaded.errors.push(error),
            }
        }
        loaded.saved.snapshot = loaded.read(store, DriverFile::Snapshot, Snapshot::from_record);
        let interests = loaded.read(store, DriverFile::Interests, Interests::from_record);
        loaded.saved.interests = interests.map(Arc::new);
        loaded
    }

    fn read<T>(
        &mut self,
        store: &Store,
        file: DriverFile,
        parse: fn(&[u8]) -> Result<T>,
    ) -> Option<T> {
        let record = store.driver_file(file).transpose()?;
        match record.and_then(|bytes| parse(&bytes)) {
            Ok(value) => return Some(value),
            Err(error @ Error::Damaged { .. }) => self.errors.push(error),
            Err(error) => {
                self.errors.push(error);
                self.kept.push(file);
            }
        }
        None
    }
}

pub(super) enum Write {
    /// Also removes the records that cannot be read.
    RemoveAllMatches,
    Match(Box<Remembered>),
    RemoveMatch(u64),
    Interests(Arc<Interests>),
    Snapshot(Box<Snapshot>),
}

impl Write {
    pub(super) fn file(&self) -> Option<DriverFile> {
        match self {
            Self::Interests(_) => Some(DriverFile::Interests),
            Self::Snapshot(_) => Some(DriverFile::Snapshot),
            _ => None,
        }
    }

    pub(super) fn is_removal(&self) -> bool {
        matches!(self, Self::RemoveAllMatches | Self::RemoveMatch(_))
    }

    pub(super) fn apply(self, store: &Store) -> Result<()> {
        match self {
            Self::RemoveAllMatches => {
                let matches = store.matches()?;
                matches
                    .iter()
                    .try_for_each(|(id, _)| store.remove_match(*id))
            }
            Self::Match(known) => store.put_match(known.met.id, &known.to_record()),
            Self::RemoveMatch(id) => store.remove_match(id),
            Self::Interests(interests) => {
                store.put_driver_file(DriverFile::Interests, &interests.to_record())
            }
            Self::Snapshot(snapshot) => {
                store.put_driver_file(DriverFile::Snapshot, &snapshot.to_record())
            }
        }
    }
}

/// For the fuzzer: takes the bytes for each kind of record in turn.
#[cfg(any(test, fuzzing))]
pub(crate) fn read_every_way(bytes: &[u8]) {
    let _ = Remembered::from_record(1, bytes);
    let _ = Snapshot::from_record(bytes);
    let _ = Interests::from_record(bytes);
}
