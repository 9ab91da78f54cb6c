//! Who a side is and what it offers. It travels in the handshake, which binds it to the keys.

use super::Failure;
use super::match_secret::Token;
use super::message::{self, Nonce, PairStatus, Size};
use super::noise::FormerAlias;
use crate::encoding::{self, Decode, Encode};
use crate::map::MapId;

pub(crate) struct Hello {
    pub(crate) head: Head,
    /// The place of the head's map among all, and the others, best first.
    pub(crate) other_maps: Option<(u8, Vec<Listing>)>,
    pub(crate) tokens: Vec<Token>,
    /// The dialler's only, from version 2. It is sent either way, since lengths show on the air.
    pub(crate) agrees_to_private: Option<bool>,
    /// The dialler's only.
    pub(crate) reach: Option<u8>,
}

/// The fields that every release reads. Tagged ones follow.
#[derive(Encode, Decode)]
pub(crate) struct Head {
    pub(crate) version: u8,
    pub(crate) scheme: u8,
    pub(crate) map: [u8; MapId::BYTES],
    /// Changes with the profile, and says nothing about it.
    pub(crate) revision: u64,
    /// Whether the static key is an identity, not an alias.
    pub(crate) long_term: bool,
    pub(crate) former: Option<FormerAlias>,
    /// From the dialler, random bytes; from the listener, the hash of those in its `Accept`.
    pub(crate) nonce: Nonce,
    /// How strongly the sender hears the other side, in dBm.
    pub(crate) rssi: Option<i16>,
    /// Best first.
    pub(crate) sizes: Vec<Size>,
    /// The dialler's only: the listener does not yet know whom it is talking to.
    pub(crate) status: Option<PairStatus>,
}

/// One map on offer, with its sets.
#[derive(Clone, Encode, Decode)]
pub(crate) struct Listing {
    pub(super) map: [u8; MapId::BYTES],
    pub(super) sizes: Vec<Size>,
}

impl Hello {
    /// With no tagged field.
    pub(crate) fn of(head: Head) -> Self {
        Self {
            head,
            other_maps: None,
            tokens: Vec::new(),
            agrees_to_private: None,
            reach: None,
        }
    }

    /// Passes over fields of unknown tags, and bytes that make no whole field.
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, Failure> {
        let (head, mut rest) = message::decode_start(bytes)?;
        let mut hello = Self::of(head);
        while let Some((&tag, after)) = rest.split_first()
            && let Some((field, after)) = message::counted(after)
        {
            match tag {
                OTHER_MAPS => hello.other_maps = Some(message::decode(field)?),
                TOKENS => hello.tokens = field.as_chunks().0.to_vec(),
                PRIVATE => hello.agrees_to_private = Some(message::decode(field)?),
                REACH => hello.reach = field.first().copied(),
                _ => {}
            }
            rest = after;
        }
        Ok(hello)
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = encoding::encode(&self.head);
        if let Some(maps) = &self.other_maps {
            bytes.extend(message::with_length(OTHER_MAPS, &encoding::encode(maps)));
        }
        if !self.tokens.is_empty() {
            bytes.extend(message::with_length(TOKENS, self.tokens.as_flattened()));
        }
        if let Some(agrees) = self.agrees_to_private {
            bytes.extend(message::with_length(PRIVATE, &[agrees.into()]));
        }
        if let Some(reach) = self.reach {
            bytes.extend(message::with_length(REACH, &[reach]));
        }
        bytes
    }

    /// Every map on offer, best first.
    pub(super) fn listings(&self) -> Vec<Listing> {
        let (place, mut listings) = self.other_maps.clone().unwrap_or_default();
        let own = Listing {
            map: self.head.map,
            sizes: self.head.sizes.clone(),
        };
        listings.insert(listings.len().min(place.into()), own);
        listings
    }
}

const OTHER_MAPS: u8 = 1;
const TOKENS: u8 = 2;
const PRIVATE: u8 = 3;
const REACH: u8 = 4;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::scripted_peer::ScriptedPeer;

    #[test]
    fn the_tagged_fields_are_as_documented() {
        let head = ScriptedPeer::hello(MapId::from_bytes([1; 12]), 2, 16, 90);
        let maps = "01 2600 01 0100000000000000 050505050505050505050505 0100000000000000 03 07000000 08000000";
        let tokens = "02 0800 0102030405060708 03 0100 01 04 0100 02";
        let bytes = |fields: &[&str]| {
            let fields = hex::decode(fields.concat().replace(' ', "")).unwrap();
            [&head[..], &fields].concat()
        };
        let hello = Hello::parse(&bytes(&["7f 0100 ff", maps, tokens, "02 ffff 00"])).unwrap();
        let brief = |listing: Listing| {
            (
                listing.map[0],
                listing.sizes[0].level,
                listing.sizes[0].bytes,
            )
        };
        assert_eq!(
            Vec::from_iter(hello.listings().into_iter().map(brief)),
            [(5, 3, 8), (1, 2, 90)]
        );
        assert_eq!(hello.tokens, [[1, 2, 3, 4, 5, 6, 7, 8]]);
        assert_eq!(
            (hello.agrees_to_private, hello.reach),
            (Some(true), Some(2))
        );
        assert_eq!(hello.to_bytes(), bytes(&[maps, tokens]));
        assert!(Hello::parse(&bytes(&["01 0900 00 ffffffffffffffff"])).is_err());
    }
}
