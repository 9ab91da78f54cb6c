//! What the app last gave as its interests, and their record in the store.

use super::record_version;
use crate::encoding::{self, Decode, Encode};
use crate::error::{Error, Format, Result};
use crate::map::{Map, Profile};
use crate::store::{profile_from_bytes, profile_to_bytes};

#[derive(PartialEq)]
pub(super) enum Interests {
    /// As typed, so that a relaunch maps them with whatever maps the app has by then.
    Items(Items),
    /// Best first.
    Profiles(Vec<Profile>),
}

impl Interests {
    pub(super) fn of_items(items: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        let (mut all, mut bytes) = (Items::default(), 0);
        for item in items {
            let item = item.as_ref();
            // An empty item counts too, so that an endless supply of them ends.
            bytes += item.len().max(1) as u64;
            Error::check_size("bytes of input", bytes, Profile::MAX_INPUT_BYTES)?;
            all.text.push_str(item);
            all.lengths.push(item.len() as u32);
        }
        Ok(Self::Items(all))
    }

    pub(super) fn profiles(&self, maps: &[Map]) -> Result<Vec<Profile>> {
        match self {
            Self::Items(items) => maps.iter().map(|map| map.items(items.iter())).collect(),
            Self::Profiles(profiles) => Ok(profiles.clone()),
        }
    }

    pub(super) fn to_record(&self) -> Vec<u8> {
        let (items, profiles) = match self {
            Self::Items(items) => (Some(items), &[][..]),
            Self::Profiles(profiles) => (None, &profiles[..]),
        };
        let profiles = Vec::from_iter(profiles.iter().map(profile_to_bytes));
        encoding::encode(&(VERSION, items, profiles))
    }

    pub(super) fn from_record(bytes: &[u8]) -> Result<Self> {
        let damaged = || Error::damaged(Format::Store, "the interests cannot be read");
        let bytes = record_version::strip(bytes, VERSION, damaged)?;
        let fields = encoding::decode::<(Option<Items>, Vec<Vec<u8>>), MAX_DECODED_BYTES>(bytes);
        match fields.map_err(|_| damaged())?.0 {
            (Some(items), _) if items.iter().count() == items.lengths.len() => {
                Ok(Self::Items(items))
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

/// One text, since a string for each item would take many times the memory.
#[derive(Default, PartialEq, Encode, Decode)]
pub(super) struct Items {
    text: String,
    lengths: Vec<u32>,
}

impl Items {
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
/// Above the largest file that the store reads.
const MAX_DECODED_BYTES: usize = 128 << 20;
