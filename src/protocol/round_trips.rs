//! How often the two sides wait for each other after the verdicts. Up to those, the versions agree.

use super::hello::Hello;
use super::message::Message;
use super::recordings::{LoneHost, local};
use super::transfer::Transfer;
use super::*;
use crate::map::Map;
use crate::testing::scripted_peer::ScriptedPeer;

#[test]
fn version_2_takes_at_most_one_round_trip_more() {
    let both_ways = |version| [true, false].map(|consents| flights(version, consents));
    assert_eq!(both_ways(Version::V1), [4, 3]);
    assert_eq!(both_ways(Version::V2), [5, 5]);
}

/// In a flight, both sides say all that they can at once. Two make a round trip.
fn flights(version: Version, consents: bool) -> usize {
    let hello = Hello::parse(&ScriptedPeer::hello(Map::wordnet().id(), 0, 17, 0)).unwrap();
    let mut sides = [0, 1].map(|side| {
        let offer = local(Scheme::Blind, side).offer;
        let agreement = Agreement {
            id: [0; 16],
            code: String::new(),
            secret: MatchSecret([0; 16]),
            terms: offer.terms(&hello, version).unwrap(),
            dialled: side == 0,
        };
        let mut host = LoneHost::new(side);
        (host.meeting, host.consents) = (Some(Meeting::new(agreement, None)), consents);
        (
            Transfer::new(0, 0, 0).with_filler(version >= Version::V2),
            host,
        )
    });
    let mut flights = 0;
    while !sides.iter().all(|(transfer, _)| transfer.is_complete()) {
        let said = sides.each_mut().map(|(transfer, host)| {
            Vec::from_iter(std::iter::from_fn(|| transfer.poll_message(host).unwrap()))
        });
        assert!(said.iter().any(|messages| !messages.is_empty()));
        for ((transfer, host), heard) in sides.iter_mut().rev().zip(said) {
            for bytes in heard {
                let message = Message::parse(&bytes).unwrap();
                transfer.handle_message(&message, host).unwrap();
            }
        }
        flights += 1;
    }
    flights
}
