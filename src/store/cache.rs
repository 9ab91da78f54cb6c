//! Each profile's key sets, kept so that it is encrypted once.

use std::sync::atomic::Ordering;

use sha2::{Digest, Sha256};

use super::Store;
use super::records::{File, ProfileId, Writer};
use crate::error::Result;
use crate::keys::{KeySet, MAX_LEVEL};
use crate::map::{Element, Profile};
use crate::score::Matcher;
use crate::work::Work;

impl Store {
    /// The key set of the profile saved under `name`.
    ///
    /// It is encrypted only if the cache has none for the profile's present items and map at this
    /// level, or a damaged one. If the disk will not take the new cache, the key set is still
    /// returned.
    pub fn key_set(&self, name: &str, level: u8, work: &Work) -> Result<KeySet> {
        let (key_set, _) = self.key_set_and_file(name, &self.profile(name)?, level, work)?;
        Ok(key_set)
    }

    /// How many key sets this handle and its clones have had to encrypt.
    pub fn encryptions(&self) -> u64 {
        self.encryptions.load(Ordering::Relaxed)
    }

    /// Saves the profile if it changed, and gives its matcher and its key-set file.
    pub(crate) fn matcher(
        &self,
        name: &str,
        profile: &Profile,
        level: u8,
        work: &Work,
    ) -> Result<(Matcher, Vec<u8>)> {
        self.save_profile(name, profile)?;
        let (key_set, file) = self.key_set_and_file(name, profile, level, work)?;
        Ok((Matcher::new(profile.clone(), key_set)?, file))
    }

    fn key_set_and_file(
        &self,
        name: &str,
        profile: &Profile,
        level: u8,
        work: &Work,
    ) -> Result<(KeySet, Vec<u8>)> {
        let id = self.records.profile_id(name);
        let digest = digest(profile);
        if let Some(cached) = self.cached(File::Cache(id, level), &digest, work) {
            return Ok(cached);
        }
        // No lock is held here, so a long encryption keeps no other writer waiting.
        let key_set = KeySet::encrypt(profile, level, work)?;
        self.encryptions.fetch_add(1, Ordering::Relaxed);
        let file = key_set.to_bytes();
        if let Err(error) = self.keep(id, level, &digest, &file) {
            log::warn!("a key set was not cached: {error}");
        }
        Ok((key_set, file))
    }

    /// Any failure is a miss. If the budget or a cancel caused it, encrypting reports that.
    fn cached(&self, cache: File, digest: &[u8], work: &Work) -> Option<(KeySet, Vec<u8>)> {
        let record = self.records.read(cache).ok()??;
        let file = record.strip_prefix(digest)?;
        Some((KeySet::from_bytes(file, work).ok()?, file.to_vec()))
    }

    fn keep(&self, id: ProfileId, level: u8, made_from: &[u8; 32], file: &[u8]) -> Result<()> {
        let writer = self.records.writer()?;
        // The profile may have been changed or removed while we encrypted it.
        match self.saved_profile(id)? {
            Some((_, profile)) if digest(&profile) == *made_from => {
                writer.write(File::Cache(id, level), &[made_from, file].concat())
            }
            _ => Ok(()),
        }
    }
}

/// Covers all that a key set depends on but the level: the map, and the omegas in any order.
pub(crate) fn digest(profile: &Profile) -> [u8; 32] {
    let mut omegas: Vec<&[u64]> = profile.elements().iter().map(Element::integers).collect();
    omegas.sort_unstable();
    let mut hash = Sha256::new_with_prefix(profile.map().to_bytes());
    for omega in omegas {
        hash.update((omega.len() as u64).to_le_bytes());
        omega.iter().for_each(|x| hash.update(x.to_le_bytes()));
    }
    hash.finalize().into()
}

pub(super) fn clear(writer: &Writer, id: ProfileId) -> Result<()> {
    (1..=MAX_LEVEL).try_for_each(|level| writer.remove(File::Cache(id, level)))
}
