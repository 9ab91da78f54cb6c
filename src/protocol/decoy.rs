//! What a listener sends in place of Noise's second message when it cannot read the first.
//!
//! Only the holder of the opening's ephemeral secret can tell the two apart. Someone who replays
//! a member's opening therefore does not learn which phones could read it.

use curve25519_dalek::MontgomeryPoint;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::noise::{MAX_HANDSHAKE_OVERHEAD, hash};

/// As long as a true message with this payload. It starts with a true key, as that does.
pub(super) fn write(ephemeral: &[u8; 32], peer_ephemeral: [u8; 32], payload: &[u8]) -> Vec<u8> {
    let mut decoy = vec![0; payload.len() + MAX_HANDSHAKE_OVERHEAD];
    StdRng::from_seed(hash("nsum decoy filler", &[ephemeral])).fill_bytes(&mut decoy);
    let key = MontgomeryPoint::mul_base_clamped(*ephemeral).to_bytes();
    let start = [&key[..], &mark(ephemeral, peer_ephemeral)].concat();
    decoy[..start.len()].copy_from_slice(&start);
    decoy
}

pub(super) fn is_decoy(ephemeral: &[u8; 32], message: &[u8]) -> bool {
    let parts = message.split_first_chunk();
    parts.is_some_and(|(key, rest)| rest.starts_with(&mark(ephemeral, *key)))
}

fn mark(secret: &[u8; 32], public: [u8; 32]) -> [u8; 16] {
    let shared = MontgomeryPoint(public).mul_clamped(*secret);
    hash("nsum decoy", &[shared.as_bytes()])
}
