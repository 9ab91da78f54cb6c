//! Named profiles.

use zeroize::Zeroizing;

use super::records::{File, MAX_RECORD_BYTES, ProfileId, Writer};
use super::{Store, cache};
use crate::encoding::{self, Decode, Encode};
use crate::error::{Error, Format, Result};
use crate::map::{Closeness, Element, MapId, Profile};

impl Store {
    /// Saves `profile` under `name`, which may be any text of up to 1,024 bytes.
    ///
    /// The cached key sets are kept if only the order of the items changed. A damaged profile of
    /// that name gives [`Error::Damaged`] and is left as it is, until
    /// [`remove_profile`](Self::remove_profile) or [`remove_damaged`](Self::remove_damaged).
    pub fn save_profile(&self, name: &str, profile: &Profile) -> Result<()> {
        Error::check_size("bytes of profile name", name.len() as u64, MAX_NAME_BYTES)?;
        let id = self.records.profile_id(name);
        let writer = self.records.writer()?;
        match self.saved_profile(id)? {
            Some((_, old)) if old == *profile => return Ok(()),
            Some((_, old)) if cache::digest(&old) == cache::digest(profile) => {}
            // Caches go first, so that a kill leaves none of a profile that is gone.
            _ => cache::clear(&writer, id)?,
        }
        let record = Zeroizing::new(encode(name, profile));
        writer.write(File::Profile(id), &record)
    }

    /// The profile saved under `name`, or [`Error::NotFound`].
    pub fn profile(&self, name: &str) -> Result<Profile> {
        let saved = self.saved_profile(self.records.profile_id(name))?;
        saved.map(|(_, profile)| profile).ok_or(NO_PROFILE)
    }

    /// The names of all profiles, sorted.
    ///
    /// A damaged profile has lost its name too, so it gives [`Error::Damaged`] here. The others
    /// can still be read by name.
    pub fn profile_names(&self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for file in self.records.list()? {
            if let File::Profile(id) = file {
                names.extend(self.saved_profile(id)?.map(|(name, _)| name));
            }
        }
        names.sort_unstable();
        Ok(names)
    }

    /// Deletes a profile, damaged or not, with its cached key sets. If there is none of that
    /// name, nothing happens.
    pub fn remove_profile(&self, name: &str) -> Result<()> {
        remove(&self.records.writer()?, self.records.profile_id(name))
    }

    pub(super) fn saved_profile(&self, id: ProfileId) -> Result<Option<(String, Profile)>> {
        let Some(bytes) = self.records.read(File::Profile(id))? else {
            return Ok(None);
        };
        let saved = decode(&bytes);
        let malformed = || Error::damaged(Format::Profile, "its record is malformed");
        saved.map(Some).ok_or_else(malformed)
    }
}

pub(super) fn remove(writer: &Writer, id: ProfileId) -> Result<()> {
    cache::clear(writer, id)?;
    writer.remove(File::Profile(id))
}

/// A nameless record, to be kept inside another.
pub(crate) fn profile_to_bytes(profile: &Profile) -> Vec<u8> {
    encode("", profile)
}

pub(crate) fn profile_from_bytes(bytes: &[u8]) -> Option<Profile> {
    decode(bytes).map(|(_, profile)| profile)
}

/// Only a profile of an interests map has the second part, so other records are as first released.
fn encode(name: &str, profile: &Profile) -> Vec<u8> {
    let mut bytes = encoding::encode(&Record::new(name, profile));
    if profile.map().is_interests() {
        let closeness = Vec::from_iter(profile.elements().iter().map(Element::closeness));
        bytes.extend(Zeroizing::new(encoding::encode(&closeness)).iter());
    }
    bytes
}

fn decode(bytes: &[u8]) -> Option<(String, Profile)> {
    let (record, rest) = encoding::decode::<Record, MAX_DECODED_BYTES>(bytes).ok()?;
    let mut closeness = Vec::new();
    if MapId::from_bytes(record.map).is_interests() {
        (closeness, _) = encoding::decode::<_, MAX_DECODED_BYTES>(rest).ok()?;
        (closeness.len() == record.elements.len()).then_some(())?;
    }
    record.into_named_profile(closeness)
}

/// Holds the integers beside the text, so that reading a profile needs no map.
#[derive(Encode, Decode)]
struct Record {
    name: String,
    map: [u8; MapId::BYTES],
    elements: Vec<(String, Vec<u64>)>,
    ignored: Vec<String>,
}

impl Record {
    fn new(name: &str, profile: &Profile) -> Self {
        let element = |e: &Element| (e.text().to_owned(), e.integers().to_vec());
        Self {
            name: name.to_owned(),
            map: profile.map().to_bytes(),
            elements: profile.elements().iter().map(element).collect(),
            ignored: profile.ignored().to_vec(),
        }
    }

    fn into_named_profile(self, closeness: Vec<Option<Closeness>>) -> Option<(String, Profile)> {
        let mut closeness = closeness.into_iter();
        let element = |(text, integers)| match closeness.next().flatten() {
            Some(closeness) => Element::graded(text, integers, closeness).ok(),
            None => Element::new(text, integers).ok(),
        };
        let elements: Option<_> = self.elements.into_iter().map(element).collect();
        let profile = Profile::new(MapId::from_bytes(self.map), elements?, self.ignored);
        Some((self.name, profile))
    }
}

const NO_PROFILE: Error = Error::NotFound { what: "profile" };
/// Longer than any label, and short enough that a list of names stays small.
const MAX_NAME_BYTES: u64 = 1024;
/// An empty string takes three times as much memory as it takes in a record.
const MAX_DECODED_BYTES: usize = 4 * MAX_RECORD_BYTES;
