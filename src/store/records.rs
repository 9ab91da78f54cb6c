//! The store's files: their names, their wrapping, and the check of the key.

use std::path::Path;

use zeroize::Zeroizing;

use super::folder::{Folder, Locked};
use crate::circle::{Envelope, OpenError, Secret};
use crate::error::{Error, Format, Result};

pub(super) struct Records {
    folder: Folder,
    envelope: Envelope,
    /// The magic of the other kind of store: plain if this one is encrypted, and the reverse.
    other_magic: [u8; 4],
    naming: Secret,
}

impl Records {
    pub(super) fn open(path: &Path, key: Option<&[u8; 32]>) -> Result<Self> {
        let root = Secret::extract(b"nsum store v1", key.map_or(&[], |key| key));
        let (magic, other_magic) = match key {
            Some(_) => (ENCRYPTED, PLAIN),
            None => (PLAIN, ENCRYPTED),
        };
        let records = Self {
            folder: Folder::open(path)?,
            envelope: Envelope::new(magic, key.map(|_| root.derive(&[b"contents"]))),
            other_magic,
            naming: root.derive(&[b"names"]),
        };
        // A store that is refused is not even locked, and a sound one opens on a read-only disk.
        if !records.check_header()? || records.folder.has_pending() {
            records.writer()?;
        }
        Ok(records)
    }

    /// Stands for a profile's name in the names of its files.
    pub(super) fn profile_id(&self, name: &str) -> ProfileId {
        let digest = self.naming.derive(&[name.as_bytes()]);
        ProfileId(u128::from_be_bytes(std::array::from_fn(|at| {
            digest.bytes()[at]
        })))
    }

    /// The files that this release knows, in order. Any others are left alone.
    pub(super) fn list(&self) -> Result<Vec<File>> {
        let names = self.folder.names()?;
        let mut files: Vec<File> = names.iter().filter_map(|name| File::parse(name)).collect();
        files.sort_unstable();
        files.dedup();
        Ok(files)
    }

    pub(super) fn read(&self, file: File) -> Result<Option<Contents>> {
        let format = match file {
            File::Profile(_) => Format::Profile,
            _ => Format::Store,
        };
        let contents = self.unwrap(file)?.transpose();
        contents.map_err(|error| error.reading(format))
    }

    /// Waits to be the only writer. The header is checked anew, since the store may have been
    /// replaced, or taken over by a later release, while this handle was open.
    pub(super) fn writer(&self) -> Result<Writer<'_>> {
        let writer = Writer {
            records: self,
            locked: self.folder.lock()?,
        };
        if !self.check_header()? {
            writer.write(File::Header, &[])?;
        }
        Ok(writer)
    }

    /// Refuses a store that is not ours to use, and says whether its header is sound.
    ///
    /// The header holds only the version and the proof of the key. Every record shows those too,
    /// so a lost header can be written again.
    fn check_header(&self) -> Result<bool> {
        let refusal = |error| match error {
            OpenError::WrongKey => Error::WrongStoreKey,
            other => other.reading(Format::Store),
        };
        let mut fault = match self.unwrap(File::Header)? {
            Some(Ok(_)) => return Ok(true),
            Some(Err(damage @ OpenError::Damaged(_))) => Some(damage),
            Some(Err(error)) => return Err(refusal(error)),
            None => None,
        };
        for file in self.list()? {
            match self.unwrap(file)? {
                Some(Ok(_)) => return Ok(false),
                Some(Err(OpenError::Damaged(_))) | None => {}
                Some(Err(error)) => fault = Some(error),
            }
        }
        fault.map_or(Ok(false), |error| Err(refusal(error)))
    }

    fn unwrap(&self, file: File) -> Result<Option<Result<Contents, OpenError>>> {
        let name = file.name();
        let limit = file.max_bytes() + Envelope::MAX_OVERHEAD as u64;
        let bytes = match self.folder.read(&name, limit) {
            Ok(Some(bytes)) => Zeroizing::new(bytes),
            Ok(None) => return Ok(None),
            Err(Error::TooLarge { .. }) => {
                return Ok(Some(Err(OpenError::Damaged("a file is too large"))));
            }
            Err(error) => return Err(error),
        };
        let contents = self.envelope.open(name.as_bytes(), &bytes);
        Ok(Some(contents.map_err(|error| match error {
            OpenError::Foreign if bytes.starts_with(&self.other_magic) => OpenError::WrongKey,
            OpenError::Foreign => OpenError::Damaged("a file starts with the wrong bytes"),
            other => other,
        })))
    }
}

pub(super) struct Writer<'a> {
    records: &'a Records,
    locked: Locked<'a>,
}

impl Writer<'_> {
    pub(super) fn write(&self, file: File, contents: &[u8]) -> Result<()> {
        Error::check_size("bytes to store", contents.len() as u64, file.max_bytes())?;
        let name = file.name();
        let bytes = self.records.envelope.close(name.as_bytes(), contents)?;
        self.locked.write(&name, &Zeroizing::new(bytes))
    }

    pub(super) fn remove(&self, file: File) -> Result<()> {
        self.locked.remove(&file.name())
    }
}

pub(super) type Contents = Zeroizing<Vec<u8>>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ProfileId(u128);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum File {
    Header,
    Identity,
    Profile(ProfileId),
    Match(u64),
    /// A profile's key set at one level.
    Cache(ProfileId, u8),
    Snapshot,
    Interests,
}

impl File {
    fn name(self) -> String {
        match self {
            Self::Header => "store.header".to_owned(),
            Self::Identity => "store.identity".to_owned(),
            Self::Snapshot => "nearby.snapshot".to_owned(),
            Self::Interests => "nearby.interests".to_owned(),
            Self::Profile(ProfileId(id)) => format!("{id:032x}.profile"),
            Self::Match(id) => format!("{id:016x}.match"),
            Self::Cache(ProfileId(id), level) => format!("{id:032x}.{level}.cache"),
        }
    }

    fn parse(name: &str) -> Option<Self> {
        let profile_id = |digits| u128::from_str_radix(digits, 16).ok().map(ProfileId);
        let file = match name.split('.').collect::<Vec<_>>()[..] {
            [_, "header"] => Self::Header,
            [_, "identity"] => Self::Identity,
            [_, "snapshot"] => Self::Snapshot,
            [_, "interests"] => Self::Interests,
            [id, "profile"] => Self::Profile(profile_id(id)?),
            [id, "match"] => Self::Match(u64::from_str_radix(id, 16).ok()?),
            [id, level, "cache"] => Self::Cache(profile_id(id)?, level.parse().ok()?),
            _ => return None,
        };
        (file.name() == name).then_some(file)
    }

    /// A file is read whole, so its size is bounded. Nothing larger is ever written.
    fn max_bytes(self) -> u64 {
        match self {
            // Room for the fields of later releases.
            Self::Header | Self::Identity => 64 << 10,
            Self::Profile(_) | Self::Match(_) | Self::Snapshot | Self::Interests => {
                MAX_RECORD_BYTES as u64
            }
            // Some 200 million keys, which is more than a phone holds once they are decoded.
            Self::Cache(..) => 256 << 20,
        }
    }
}

/// A profile of a million ids fits.
pub(super) const MAX_RECORD_BYTES: usize = 64 << 20;

const PLAIN: [u8; 4] = *b"NSFP";
const ENCRYPTED: [u8; 4] = *b"NSFE";
