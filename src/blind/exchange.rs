//! One side of an exchange: its request, its response and what it learns.

use std::sync::Arc;

use curve25519_dalek::Scalar;
use rand::CryptoRng;
use rand::seq::SliceRandom;
use sha2::{Digest, Sha256};
use zeroize::{ZeroizeOnDrop, Zeroizing};

use super::oprf::{Blinds, Hashed, Key, Output, finalize};
use super::sizes::{MAX_INTEGERS, tag_len};
use super::{BlindError, POINT_BYTES, is_padded_len, padded_len, response_len};
use crate::error::{Error, Result};
use crate::map::Profile;

/// A profile's integers, hashed to the curve once for all its exchanges.
#[derive(Clone)]
pub(crate) struct BlindSet(Arc<Inputs>);

impl BlindSet {
    pub(crate) fn new(profile: &Profile) -> Result<Self> {
        let integers = profile.integers();
        Error::check_size(
            "integers for the blind scheme",
            integers.len() as u64,
            MAX_INTEGERS as u64,
        )?;
        let hashed = integers.iter().map(|x| Hashed::new(&x.to_le_bytes()));
        let hashed = hashed.chain(std::iter::repeat(Hashed::PADDING));
        let hashed = hashed.take(padded_len(integers.len()) - 1).collect();
        Ok(Self(Arc::new(Inputs { integers, hashed })))
    }

    pub(crate) fn padded_len(&self) -> usize {
        padded_len(self.0.integers.len())
    }

    /// Does all the work of one exchange that needs no peer. Use the result for one exchange only.
    ///
    /// A peer may be waiting, so padding takes the same steps as real inputs.
    pub(crate) fn prepare(&self, rng: &mut impl CryptoRng) -> Prepared {
        let Inputs { integers, hashed } = &*self.0;
        let padded = self.padded_len();

        let key = Key(Scalar::random(rng));
        let mut outputs = Zeroizing::new(Vec::with_capacity(padded));
        for (slot, point) in key.evaluate(hashed).iter().enumerate() {
            let integer = integers.get(slot).copied().unwrap_or_default();
            outputs.push(finalize(&integer.to_le_bytes(), point));
        }
        outputs.truncate(integers.len());
        outputs.resize_with(padded, || {
            let mut padding = [0; _];
            rng.fill_bytes(&mut padding);
            padding
        });

        // In order, a peer that spoils chosen points would learn where a shared integer ranks.
        let mut slots: Vec<usize> = (0..padded - 1).collect();
        slots.shuffle(rng);
        let input = |&slot: &usize| hashed[slot];
        let inputs: Zeroizing<Vec<_>> = Zeroizing::new(slots.iter().map(input).collect());
        let (blinds, request) = Blinds::new(&inputs, rng);
        let asked = slots.iter().map(|&slot| integers.get(slot).copied());

        Prepared {
            key: Box::new(key),
            outputs,
            asked: Zeroizing::new(asked.collect()),
            blinds,
            request,
            binds_key: false,
        }
    }
}

/// The fresh key and blinds of one exchange.
pub(crate) struct Prepared {
    key: Box<Key>,
    /// The OPRF of our integers under our key, then random padding.
    outputs: Zeroizing<Vec<Output>>,
    /// The integer under each blind, or none for padding.
    asked: Zeroizing<Vec<Option<u64>>>,
    blinds: Blinds,
    request: Vec<u8>,
    binds_key: bool,
}

impl Prepared {
    /// Makes every tag, ours and the peer's, depend on the first point of its response. That is
    /// `k·A`, so a responder's tags hold for one key only.
    pub(crate) fn bind_key(&mut self) {
        self.binds_key = true;
    }

    pub(crate) fn request(&self) -> &[u8] {
        &self.request
    }

    /// The peer's points under our key, then our tags in ascending order.
    pub(crate) fn respond(
        &self,
        peer_request: &[u8],
        own_context: &[u8],
    ) -> Result<Vec<u8>, BlindError> {
        let peer_padded = peer_request.len() / POINT_BYTES;
        if !peer_request.len().is_multiple_of(POINT_BYTES) || !is_padded_len(peer_padded) {
            return Err(BlindError::WrongLength);
        }
        let mut response = self.key.blind_evaluate(peer_request)?;
        let tagger = self.tagger(own_context, &response, peer_padded);
        let mut tags: Vec<u64> = self.outputs.iter().map(|out| tagger.tag(out)).collect();
        tags.sort_unstable();
        response.reserve_exact(tags.len() * tagger.len);
        for tag in tags {
            response.extend(&tag.to_be_bytes()[size_of::<u64>() - tagger.len..]);
        }
        Ok(response)
    }

    /// The integers that the peer has too, ascending.
    pub(crate) fn finish(
        &self,
        peer_response: &[u8],
        peer_padded: usize,
        peer_context: &[u8],
    ) -> Result<Vec<u64>, BlindError> {
        let padded = self.outputs.len();
        if !is_padded_len(peer_padded) || peer_response.len() != response_len(padded, peer_padded) {
            return Err(BlindError::WrongLength);
        }
        let (evaluated, tags) = peer_response.split_at(self.request.len());
        let tagger = self.tagger(peer_context, evaluated, peer_padded);
        let tags: Vec<u64> = tags.chunks_exact(tagger.len).map(big_endian).collect();
        if !tags.is_sorted() {
            return Err(BlindError::UnsortedTags);
        }

        let mut shared = Vec::new();
        for (asked, point) in self.asked.iter().zip(self.blinds.remove(evaluated)?.iter()) {
            // Padding takes the same steps, so that our time does not give its amount away.
            let output = finalize(&asked.unwrap_or_default().to_le_bytes(), point);
            if tags.binary_search(&tagger.tag(&output)).is_ok() {
                shared.extend(*asked);
            }
        }
        shared.sort_unstable();
        Ok(shared)
    }

    fn tagger(&self, context: &[u8], evaluated: &[u8], peer_padded: usize) -> Tagger {
        let (label, key) = match self.binds_key {
            true => (b"nsum tag v2", &evaluated[..POINT_BYTES]),
            false => (b"nsum tag v1", &[][..]),
        };
        let prefix = Sha256::new_with_prefix(label).chain_update(context);
        Tagger {
            prefix: prefix.chain_update(key),
            len: tag_len(self.outputs.len(), peer_padded),
        }
    }
}

#[derive(ZeroizeOnDrop)]
struct Inputs {
    integers: Vec<u64>,
    /// With padding, up to the padded size less one.
    hashed: Vec<Hashed>,
}

/// Ties outputs to one side of one meeting, so that echoed or replayed tags match nothing.
struct Tagger {
    prefix: Sha256,
    len: usize,
}

impl Tagger {
    fn tag(&self, output: &Output) -> u64 {
        big_endian(&self.prefix.clone().chain_update(output).finalize()[..self.len])
    }
}

fn big_endian(tag: &[u8]) -> u64 {
    tag.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}
