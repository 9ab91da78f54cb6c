//! The key set, and all that a caller can do with one.

use std::{fmt, io};

use super::estimate::{Estimate, Plan};
use super::file::{self, KeySetInfo};
use super::level::check_level;
use super::sorted::Keys;
use super::{intersect, sums, text};
use crate::error::{Error, Result};
use crate::map::{MapId, Profile};
use crate::work::Work;

/// Every sum of `level` integers that are taken from different elements of a profile.
///
/// A key set is made once, and can then be compared with any number of others. It does not hide
/// its words from anyone who has the map.
///
/// ```
/// use nsum::{KeySet, Map, Work};
///
/// let (map, work) = (Map::wordnet(), Work::default());
/// let ours = KeySet::encrypt(&map.text("laser reheat cappuccino")?, 2, &work)?;
/// let file = KeySet::encrypt(&map.text("laser reheat espresso")?, 2, &work)?.to_bytes();
///
/// let theirs = KeySet::from_bytes(&file, &work)?;
/// assert_eq!((ours.len(), theirs.len()), (16, 21));
/// assert_eq!(ours.shared_keys(&theirs)?, 11);
/// # Ok::<(), nsum::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct KeySet {
    map: MapId,
    level: u8,
    keys: Keys,
}

impl KeySet {
    /// Tells the size of a job without doing it, in time proportional to the number of elements.
    ///
    /// Fails if `level` is not from 1 to [`MAX_LEVEL`](super::MAX_LEVEL), or the profile has fewer elements.
    pub fn estimate(profile: &Profile, level: u8) -> Result<Estimate> {
        Ok(Plan::new(profile.elements(), level)?.estimate)
    }

    /// Makes the key set of a profile.
    ///
    /// Fails as [`estimate`](Self::estimate) does, with [`Error::OverBudget`] before any work if
    /// the estimate is past the budget of `work`, and with [`Error::Cancelled`].
    pub fn encrypt(profile: &Profile, level: u8, work: &Work) -> Result<Self> {
        let plan = Plan::within(profile.elements(), level, work)?;
        Ok(Self {
            map: profile.map(),
            level,
            keys: sums::encrypt(profile.elements(), level.into(), &plan, work)?,
        })
    }

    /// Reads a key-set file, which may come from anyone.
    ///
    /// Fails with [`Error::TooLarge`] before it would pass the budget of `work`, and otherwise as
    /// [`peek`](Self::peek) does.
    pub fn from_bytes(bytes: &[u8], work: &Work) -> Result<Self> {
        let (info, body) = file::open(bytes)?;
        Ok(Self {
            map: info.map,
            level: info.level,
            keys: file::read(info, body, work)?,
        })
    }

    /// Checks a whole key-set file and reads its header, without decoding the keys.
    ///
    /// Fails with [`Error::WrongFormat`], [`Error::Damaged`], [`Error::NewerFormat`] or
    /// [`Error::Sealed`].
    pub fn peek(bytes: &[u8]) -> Result<KeySetInfo> {
        Ok(file::open(bytes)?.0)
    }

    /// Reads the paper's `keys.txt`, which records neither its map nor its level.
    ///
    /// The keys may be in any order, and repeat. Blank lines, spaces, quotes, bullets and
    /// thousands separators are passed over. Anything else is an [`Error::InvalidText`].
    pub fn from_keys_txt(text: &str, map: MapId, level: u8, work: &Work) -> Result<Self> {
        check_level(level)?;
        let keys = text::read(text, level, work)?;
        Ok(Self { map, level, keys })
    }

    /// The key-set file: compact, checksummed, and marked with the map and level.
    pub fn to_bytes(&self) -> Vec<u8> {
        file::write(self.map, self.level, &self.keys)
    }

    /// Writes the paper's `keys.txt`: one key a line, ascending. `out` needs no buffer,
    /// and is flushed.
    pub fn write_keys_txt(&self, out: impl io::Write) -> io::Result<()> {
        text::write(&self.keys, out)
    }

    /// The map that gave the integers.
    pub fn map(&self) -> MapId {
        self.map
    }

    /// How many integers each key sums.
    pub fn level(&self) -> u8 {
        self.level
    }

    /// The number of keys.
    pub fn len(&self) -> u64 {
        self.keys.len()
    }

    /// Whether there are no keys, as in the intersection of two sets that share none.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// Whether `key` is one of the keys.
    #[inline]
    pub fn contains(&self, key: u64) -> bool {
        self.keys.contains(key)
    }

    /// The keys, ascending.
    pub fn iter(&self) -> impl Iterator<Item = u64> + Clone + '_ {
        self.keys.iter()
    }

    /// Counts the keys that both sets have. Fails if their maps or levels differ.
    pub fn shared_keys(&self, other: &Self) -> Result<u64> {
        self.check_comparable(other)?;
        Ok(intersect::count(&self.keys, &other.keys))
    }

    /// The keys that both sets have. Fails if their maps or levels differ.
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        self.check_comparable(other)?;
        let keys = intersect::keep(&self.keys, &other.keys);
        Ok(Self { keys, ..*self })
    }

    /// How many keys are less than `key`.
    pub(crate) fn count_below(&self, key: u64) -> u64 {
        self.keys.count_below(key)
    }

    /// The key that has `rank` keys below it.
    pub(crate) fn key_at(&self, rank: u64) -> Option<u64> {
        self.keys.key_at(rank)
    }

    pub(crate) fn check_comparable(&self, peer: &Self) -> Result<()> {
        self.map.check_same(peer.map)?;
        if self.level != peer.level {
            let (own, peer) = (self.level, peer.level);
            return Err(Error::LevelMismatch { own, peer });
        }
        Ok(())
    }

    /// A set of any keys, in any order.
    #[cfg(test)]
    pub(crate) fn of_keys(map: MapId, level: u8, mut keys: Vec<u64>) -> Self {
        keys.sort_unstable();
        keys.dedup();
        let keys = super::builder::Builder::of_ascending(&keys);
        Self { map, level, keys }
    }
}

impl fmt::Debug for KeySet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeySet")
            .field("map", &self.map)
            .field("level", &self.level)
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}
