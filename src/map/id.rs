//! The identity of a map.

use std::fmt;

use sha2::{Digest, Sha256};

use crate::error::{Error, Result};

/// Names a map's data and text rules. Key sets of different maps are never compared.
///
/// It prints as the kind of map and a digest, such as `exact-` and 22 hex digits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MapId([u8; Self::BYTES]);

impl MapId {
    /// One byte for the kind of map, then a digest.
    pub(crate) const BYTES: usize = 12;

    pub(crate) const fn from_bytes(bytes: [u8; Self::BYTES]) -> Self {
        Self(bytes)
    }

    pub(crate) const fn to_bytes(self) -> [u8; Self::BYTES] {
        self.0
    }

    /// Whether this is an interests map, the built-in one or an app's own. Only under those does a
    /// report name what [links](crate::ElementScore::link) two interests.
    pub fn is_interests(self) -> bool {
        self.kind() == Some(Kind::Interests)
    }

    /// Refuses what was made with another map than ours.
    pub(crate) fn check_same(self, peer: Self) -> Result<()> {
        if self != peer {
            let (own, peer) = (self.to_string(), peer.to_string());
            return Err(Error::MapMismatch { own, peer });
        }
        Ok(())
    }

    /// `None` for a kind that only a later release knows.
    pub(super) fn kind(self) -> Option<Kind> {
        let kinds = [
            Kind::WordNet,
            Kind::Exact,
            Kind::Table,
            Kind::Grid,
            Kind::Interests,
        ];
        kinds.into_iter().find(|&kind| kind as u8 == self.0[0])
    }
}

impl fmt::Display for MapId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            Some(Kind::WordNet) => f.write_str("wordnet-"),
            Some(Kind::Exact) => f.write_str("exact-"),
            Some(Kind::Table) => f.write_str("table-"),
            Some(Kind::Grid) => f.write_str("grid-"),
            Some(Kind::Interests) => f.write_str("interests-"),
            None => write!(f, "kind{}-", self.0[0]),
        }?;
        self.0[1..]
            .iter()
            .try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

impl fmt::Debug for MapId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    WordNet = 1,
    Exact = 2,
    Table = 3,
    Grid = 4,
    Interests = 5,
}

/// Digests what a map holds, not how a file lays it out, so that the layout is free to change.
pub(super) struct IdHasher {
    kind: Kind,
    digest: Sha256,
}

impl IdHasher {
    pub(super) fn new(kind: Kind) -> Self {
        let digest = Sha256::new_with_prefix(b"nsum map").chain_update([kind as u8, RULES]);
        Self { kind, digest }
    }

    pub(super) fn add(&mut self, word: &str, integers: &[u64]) {
        self.add_bytes(word.as_bytes());
        self.digest.update((integers.len() as u64).to_le_bytes());
        for integer in integers {
            self.digest.update(integer.to_le_bytes());
        }
    }

    pub(super) fn add_bytes(&mut self, bytes: &[u8]) {
        self.digest.update((bytes.len() as u64).to_le_bytes());
        self.digest.update(bytes);
    }

    pub(super) fn finish(self) -> MapId {
        let mut bytes = [self.kind as u8; MapId::BYTES];
        bytes[1..].copy_from_slice(&self.digest.finalize()[..MapId::BYTES - 1]);
        MapId(bytes)
    }
}

/// The edition of the rules that turn input into integers: tokens, base forms, stop words,
/// phrases and hashes. `tests/map/golden.rs` fails if they change under this number.
const RULES: u8 = 1;
