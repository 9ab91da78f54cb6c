//! What the app last gave as its interests, and their record in the store.

use std::collections::BTreeSet;

use super::record_version;
use crate::encoding::{self, Decode, Encode};
use crate::error::{Error, Format, Result};
use crate::map::{Map, Profile};
use crate::store::{profile_from_bytes, profile_to_bytes};

#[derive(PartialEq)]
pub(super) enum Interests {
    /// As typed, so that a relaunch maps them with whatever maps the app has by then.
    Items { open: Items, private: Items },
    /// Best first.
    Profiles(Vec<Profile>),
}

impl Interests {
    /// Each open profile, best first, with the private one of its map.
    pub(super) fn profiles(&self, maps: &[Map]) -> Result<Vec<(Profile, Profile)>> {
        match self {
            Self::Items { open, private } => {
                let both = |map: &Map| Ok((map.items(open.iter())?, map.items(private.iter())?));
                maps.iter().map(both).collect()
            }
            Self::Profiles(profiles) => {
                let none = |open: &Profile| Profile::new(open.map(), Vec::new(), Vec::new());
                Ok(profiles
                    .iter()
                    .map(|open| (open.clone(), none(open)))
                    .collect())
            }
        }
    }

    pub(super) fn to_record(&self) -> Vec<u8> {
        let (items, profiles) = match self {
            Self::Items { open, .. } => (Some(open), &[][..]),
            Self::Profiles(profiles) => (None, &profiles[..]),
        };
        let profiles = Vec::from_iter(profiles.iter().map(profile_to_bytes));
        let mut record = encoding::encode(&(VERSION, items, profiles));
        if let Self::Items { private, .. } = self
            && !private.lengths.is_empty()
        {
            record.extend(encoding::encode(&(PRIVATE_MARK, private)));
        }
        record
    }

    pub(super) fn from_record(bytes: &[u8]) -> Result<Self> {
        let damaged = || Error::damaged(Format::Store, "the interests cannot be read");
        let bytes = record_version::strip(bytes, VERSION, damaged)?;
        let fields = encoding::decode::<(Option<Items>, Vec<Vec<u8>>), MAX_DECODED_BYTES>(bytes);
        let (fields, rest) = fields.map_err(|_| damaged())?;
        let private = match rest {
            [PRIVATE_MARK, rest @ ..] => {
                let private = encoding::decode::<Items, MAX_DECODED_BYTES>(rest);
                private.map_err(|_| damaged())?.0
            }
            _ => Items::default(),
        };
        match fields {
            (Some(open), _) if open.is_whole() && private.is_whole() => {
                Ok(Self::Items { open, private })
            }
            (Some(_), _) => Err(damaged()),
            (None, profiles) => {
                let profiles = profiles.iter().map(|bytes| profile_from_bytes(bytes));
                let profiles: Option<_> = profiles.collect();
                profiles.map(Self::Profiles).ok_or_else(damaged)
            }
        }
    }
}

/// The texts of the elements that the interests come to, under any of the maps.
#[derive(Default)]
pub(super) struct Texts {
    pub(super) open: BTreeSet<String>,
    pub(super) private: BTreeSet<String>,
}

/// One text, since a string for each item would take many times the memory.
#[derive(Default, PartialEq, Encode, Decode)]
pub(super) struct Items {
    text: String,
    lengths: Vec<u32>,
}

impl Items {
    pub(super) fn new(items: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        let (mut all, mut bytes) = (Self::default(), 0);
        for item in items {
            let item = item.as_ref();
            // An empty item counts too, so that an endless supply of them ends.
            bytes += item.len().max(1) as u64;
            Error::check_size("bytes of input", bytes, Profile::MAX_INPUT_BYTES)?;
            all.text.push_str(item);
            all.lengths.push(item.len() as u32);
        }
        Ok(all)
    }

    fn is_whole(&self) -> bool {
        self.iter().count() == self.lengths.len()
    }

    /// It ends early if the lengths do not fit the text.
    fn iter(&self) -> impl Iterator<Item = &str> {
        let mut rest = self.text.as_str();
        self.lengths.iter().map_while(move |&length| {
            let item;
            (item, rest) = rest.split_at_checked(length as usize)?;
            Some(item)
        })
    }
}

const VERSION: u8 = 1;
const PRIVATE_MARK: u8 = 1;
/// Above the largest file that the store reads.
const MAX_DECODED_BYTES: usize = 128 << 20;
