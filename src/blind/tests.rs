use std::collections::BTreeSet;

use curve25519_dalek::Scalar;
use curve25519_dalek::ristretto::CompressedRistretto;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use sha2::{Digest, Sha256};

use super::oprf::{Blinds, Hashed, Key, finalize, hash_to_group};
use super::sizes::{MAX_INTEGERS, tag_len};
use super::*;
use crate::error::Error;
use crate::map::{MAX_INTEGER, Profile};

/// RFC 9497, appendix A.1.1: input, blinded element, evaluation element, output.
const RFC_VECTORS: [[&str; 4]; 2] = [
    [
        "00",
        "609a0ae68c15a3cf6903766461307e5c8bb2f95e7e6550e1ffa2dc99e412803c",
        "7ec6578ae5120958eb2db1745758ff379e77cb64fe77b0b2d8cc917ea0869c7e",
        "527759c3d9366f277d8c6020418d96bb393ba2afb20ff90df23fb7708264e2f3\
         ab9135e3bd69955851de4b1f9fe8a0973396719b7912ba9ee8aa7d0b5e24bcf6",
    ],
    [
        "5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a",
        "da27ef466870f5f15296299850aa088629945a17d1f5b7f5ff043f76b3c06418",
        "b4cbf5a4f1eeda5a63ce7b77c7d23f461db3fcab0dd28e4e17cecb5c90d02c25",
        "f4a74c9c592497375e796aa837e907b1a045d34306a749db9f34221f7e750cb4\
         f2a6413a6bf6fa5e19ba6348eb673934a722a7ede2e7621306d18951e7cf2c73",
    ],
];
const RFC_KEY: &str = "5ebcea5ee37023ccb9fc2d2019f9d7737be85591ae8652ffa9ef0f4d37063b0e";
const RFC_BLIND: &str = "64d37aed22a27f5191de1c1d69fadb899d8862b58eb4220029e036ec4c1f6706";

#[test]
fn the_rfc_vectors_hold() {
    let key = Key(scalar(RFC_KEY));
    for vector in RFC_VECTORS {
        let [input, blinded, evaluated, output] = vector.map(|text| hex::decode(text).unwrap());
        let point = hash_to_group(&input) * scalar(RFC_BLIND);
        assert_eq!(point.compress().as_bytes()[..], blinded);
        assert_eq!(key.blind_evaluate(&blinded).unwrap(), evaluated);

        let hashed = Hashed::new(&input);
        assert_eq!(finalize(&input, &key.evaluate(&[hashed])[0])[..], output);
        // Short requests are unblinded directly, and long ones through a table.
        for copies in [1, 64] {
            let (blinds, request) = Blinds::new(&vec![hashed; copies], &mut rng(1));
            let evaluated = key.blind_evaluate(&request).unwrap();
            let unblinded = blinds.remove(&evaluated).unwrap();
            assert_eq!(unblinded.len(), copies);
            assert!(unblinded.iter().all(|n| finalize(&input, n)[..] == output));
        }
    }
}

#[test]
fn the_voprf_crate_agrees_as_asker_and_as_responder() {
    use voprf::{BlindedElement, EvaluationElement, Group, OprfClient, OprfServer, Ristretto255};

    let mut rng = rng(13);
    for count in [1, 16, 64] {
        let key = Key(Scalar::random(&mut rng));
        let server = OprfServer::<Ristretto255>::new_with_key(key.0.as_bytes()).unwrap();
        let inputs = Vec::from_iter((0..count).map(|_| rng.random::<u64>().to_le_bytes()));
        let hashed = Vec::from_iter(inputs.iter().map(|input| Hashed::new(input)));

        let (blinds, request) = Blinds::new(&hashed, &mut rng);
        let evaluate = |point| server.blind_evaluate(&BlindedElement::deserialize(point).unwrap());
        let evaluated = request
            .chunks(POINT_BYTES)
            .flat_map(|point| evaluate(point).serialize());
        let asked = blinds.remove(&Vec::from_iter(evaluated)).unwrap();
        let own = key.evaluate(&hashed);

        for (place, input) in inputs.iter().enumerate() {
            let expected = server.evaluate(input).unwrap();
            assert_eq!(finalize(input, &asked[place])[..], expected[..]);
            assert_eq!(finalize(input, &own[place])[..], expected[..]);

            let blind = Ristretto255::deserialize_scalar(Scalar::random(&mut rng).as_bytes());
            let client =
                OprfClient::<Ristretto255>::deterministic_blind_unchecked(input, blind.unwrap())
                    .unwrap();
            let answer = key.blind_evaluate(&client.message.serialize()).unwrap();
            let answer = EvaluationElement::deserialize(&answer).unwrap();
            assert_eq!(client.state.finalize(input, &answer).unwrap(), expected);
        }
    }
}

#[test]
fn bound_tags_hold_only_with_the_first_point_that_they_were_made_for() {
    let [mut own, mut peer] = [14, 15].map(|seed| prepare(0..16, seed));
    let unbound = peer.respond(own.request(), b"").unwrap();
    own.bind_key();
    peer.bind_key();
    assert_eq!(own.finish(&unbound, 17, b""), Ok(vec![]));
    assert_eq!(ask(&own, &peer).len(), 16);

    let mut other_anchor = own.request().to_vec();
    other_anchor[..POINT_BYTES].copy_from_slice(&peer.request()[..POINT_BYTES]);
    let mut response = peer.respond(&other_anchor, b"").unwrap();
    response[..POINT_BYTES].copy_from_slice(&unbound[..POINT_BYTES]);
    assert_eq!(own.finish(&response, 17, b""), Ok(vec![]));
}

#[test]
fn a_peer_that_blinds_as_the_rfc_does_finds_our_tags() {
    let mut rng = rng(2);
    let own = prepare(10..20, 3);
    let asked: Vec<u64> = (0..17).collect();
    let blinds: Vec<Scalar> = asked.iter().map(|_| Scalar::random(&mut rng)).collect();
    let blind = |(x, r): (&u64, &Scalar)| (hash_to_group(&x.to_le_bytes()) * r).compress().0;
    let request: Vec<u8> = asked.iter().zip(&blinds).flat_map(blind).collect();

    let response = own.respond(&request, b"context").unwrap();
    let (points, tags) = response.split_at(request.len());
    for ((x, r), point) in asked.iter().zip(&blinds).zip(points.chunks(32)) {
        let point = CompressedRistretto::from_slice(point).unwrap();
        let unblinded = (point.decompress().unwrap() * r.invert()).compress();
        let output = finalize(&x.to_le_bytes(), &unblinded);
        let tag = Sha256::digest([&b"nsum tag v1context"[..], &output].concat());
        assert_eq!(tags.chunks(5).any(|sent| *sent == tag[..5]), *x >= 10);
    }
}

#[test]
fn both_sides_learn_exactly_the_plain_intersection() {
    let mut rng = rng(4);
    // Integers of only the one side, of both, and of only the other.
    let mut shapes = vec![
        [0, 0, 0],
        [0, 0, 9],
        [0, 1, 0],
        [0, 64, 0],
        [40, 0, 40],
        [1, 2, 500],
        [500, 250, 500],
    ];
    shapes.extend((0..30).map(|_| [(); 3].map(|()| rng.random_range(0..50))));
    for (case, [only_a, both, only_b]) in shapes.into_iter().enumerate() {
        let top = [2000, MAX_INTEGER][case % 2];
        let mut seen = BTreeSet::new();
        let draws = std::iter::repeat_with(|| rng.random_range(0..=top));
        let pool: Vec<u64> = [0, top]
            .into_iter()
            .chain(draws)
            .filter(|&x| seen.insert(x))
            .take(both + only_a + only_b)
            .collect();
        let a = BTreeSet::from_iter(pool[..both + only_a].iter().copied());
        let b = BTreeSet::from_iter(pool[..both].iter().chain(&pool[both + only_a..]).copied());
        let plain: Vec<u64> = a.intersection(&b).copied().collect();
        assert_eq!(plain.len(), both);

        let (a, b) = (prepare(a, rng.random()), prepare(b, rng.random()));
        assert_eq!(ask(&a, &b), plain, "case {case}");
        assert_eq!(ask(&b, &a), plain, "case {case}");
    }
}

#[test]
fn an_echo_matches_nothing() {
    let own = prepare(0..30, 5);
    let echo = own.respond(own.request(), b"ours").unwrap();
    assert_eq!(own.finish(&echo, 33, b"theirs"), Ok(vec![]));
    // It is the context alone that stops it.
    assert_eq!(own.finish(&echo, 33, b"ours").unwrap().len(), 30);
}

#[test]
fn a_replay_matches_nothing() {
    let (then, now, peer) = (prepare(0..30, 6), prepare(0..30, 7), prepare(0..30, 8));
    let old = peer.respond(then.request(), b"then").unwrap();
    assert_eq!(then.finish(&old, 33, b"then").unwrap().len(), 30);
    assert_eq!(then.finish(&old, 33, b"now"), Ok(vec![]));
    assert_eq!(now.finish(&old, 33, b"then"), Ok(vec![]));
}

#[test]
fn a_bad_point_is_refused_in_every_place() {
    let (own, peer) = (prepare(0..3, 9), prepare(0..3, 10));
    let response = peer.respond(own.request(), b"").unwrap();
    let mut negative = [0; 32];
    negative[0] = 1;
    for bad in [[0; 32], [0xff; 32], negative] {
        for at in (0..own.request().len()).step_by(POINT_BYTES) {
            let spoil = |bytes: &[u8]| [&bytes[..at], &bad, &bytes[at + POINT_BYTES..]].concat();
            let refused = Some(BlindError::InvalidPoint);
            assert_eq!(peer.respond(&spoil(own.request()), b"").err(), refused);
            assert_eq!(own.finish(&spoil(&response), 17, b"").err(), refused);
        }
    }
}

/// A responder that guesses an input can make it unblind to the identity. The points share one
/// inversion, and curve25519-dalek does not promise what a zero does to that.
#[test]
fn a_point_that_unblinds_to_the_identity_spoils_no_other() {
    let inputs = [b"a", b"b", b"c"];
    let (blinds, request) = Blinds::new(&inputs.map(|input| Hashed::new(input)), &mut rng(4));
    let mut answer = request.clone();
    let guessed = &mut answer[2 * POINT_BYTES..][..POINT_BYTES];
    let sent = CompressedRistretto::from_slice(guessed).unwrap();
    let half = hash_to_group(b"b") * Scalar::ONE.div_by_2();
    guessed.copy_from_slice((sent.decompress().unwrap() - half).compress().as_bytes());

    let mut expected = inputs.map(|input| hash_to_group(input).compress());
    expected[1] = CompressedRistretto::default();
    assert_eq!(*blinds.remove(&answer).unwrap(), expected);
}

#[test]
fn wrong_lengths_and_unsorted_tags_are_refused() {
    let own = prepare(0..3, 11);
    let refused = Some(BlindError::WrongLength);
    for bytes in [0, 31, 16 * 32, 17 * 32 + 1, 18 * 32, 4609 * 32] {
        assert_eq!(own.respond(&vec![0; bytes], b"").err(), refused);
    }
    let mut response = own.respond(own.request(), b"").unwrap();
    assert_eq!(own.finish(&response[1..], 17, b"").err(), refused);
    for claimed in [0, 16, 33, usize::MAX] {
        assert_eq!(own.finish(&response, claimed, b"").err(), refused);
    }
    response[17 * 32..][..5].fill(0xff);
    let unsorted = own.finish(&response, 17, b"");
    assert_eq!(unsorted, Err(BlindError::UnsortedTags));
}

#[test]
fn no_point_or_tag_repeats_within_or_between_exchanges() {
    let set = BlindSet::new(&Profile::of_omegas(&[vec![1, 2]])).unwrap();
    let peer = prepare(0..2, 12);
    let mut seen = BTreeSet::new();
    for seed in 20..30 {
        let own = set.prepare(&mut rng(seed));
        let response = own.respond(peer.request(), b"").unwrap();
        let (points, tags) = response.split_at(17 * 32);
        let points = own.request().chunks(32).chain(points.chunks(32));
        seen.extend(points.chain(tags.chunks(5)).map(<[u8]>::to_vec));
    }
    assert_eq!(seen.len(), 10 * 3 * 17);
}

#[test]
fn the_steps_are_frozen_and_add_under_15_percent() {
    let sizes = [0, 16, 17, 86, 256, 257, 400, 513, 4096].map(padded_len);
    assert_eq!(sizes, [17, 17, 33, 97, 257, 289, 417, 577, 4097]);
    for range in [40..=200, 1..=MAX_INTEGERS] {
        let added = |n: usize| (padded_len(n) - n) as f64 / n as f64;
        let mean = range.clone().map(added).sum::<f64>() / range.count() as f64;
        assert!(mean < 0.15, "{mean}");
    }
    let steps = BTreeSet::from_iter((0..=MAX_INTEGERS).map(padded_len));
    assert!((0..10_000).all(|size| is_padded_len(size) == steps.contains(&size)));
}

#[test]
fn every_pair_of_sizes_keeps_the_false_match_bound_and_the_byte_budget() {
    let steps = BTreeSet::from_iter((0..=MAX_INTEGERS).map(padded_len));
    for &a in &steps {
        for &b in &steps {
            let bound = |len: usize| 2.0 * (a * b) as f64 / 256_f64.powi(len as i32);
            assert!(bound(tag_len(a, b)) <= 1e-6);
            assert_eq!(tag_len(a, b) == 5, bound(5) <= 1e-6);
            let bytes = (a + b) * POINT_BYTES + response_len(a, b) + response_len(b, a);
            assert!(bytes <= 70 * (a + b));
        }
    }
}

#[test]
fn a_profile_past_the_cap_is_refused() {
    let profile = Profile::of_omegas(&[(0..=MAX_INTEGERS as u64).collect()]);
    let refused = BlindSet::new(&profile);
    assert!(matches!(refused, Err(Error::TooLarge { size: 4097, .. })));
}

fn ask(asker: &Prepared, responder: &Prepared) -> Vec<u64> {
    let response = responder.respond(asker.request(), b"context").unwrap();
    let padded = responder.request().len() / POINT_BYTES;
    asker.finish(&response, padded, b"context").unwrap()
}

fn prepare(integers: impl IntoIterator<Item = u64>, seed: u64) -> Prepared {
    let omegas: Vec<Vec<u64>> = integers.into_iter().map(|x| vec![x]).collect();
    let set = BlindSet::new(&Profile::of_omegas(&omegas)).unwrap();
    set.prepare(&mut rng(seed))
}

fn rng(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

fn scalar(text: &str) -> Scalar {
    Scalar::from_canonical_bytes(hex::decode(text).unwrap().try_into().unwrap()).unwrap()
}
