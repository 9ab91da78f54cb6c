use nsum::{Error, Format, Map, Relation};

use super::report;
use crate::compiled::rewritten;

/// Frozen: every later release must open it.
const TINY: &[u8] = include_bytes!("../../fixtures/map/interests-v1.map");

pub(super) fn tiny() -> Map {
    Map::from_bytes(TINY.to_vec()).unwrap()
}

fn refusal(bytes: Vec<u8>) -> String {
    match Map::from_bytes(bytes).unwrap_err() {
        error @ Error::Damaged {
            format: Format::Map,
            ..
        } => error.to_string(),
        other => panic!("{other}"),
    }
}

/// Where a part's bytes start, counting the identity as the first.
fn start_of_part(part: usize) -> usize {
    let after =
        |at: usize, _| at + 4 + u32::from_le_bytes(TINY[at..at + 4].try_into().unwrap()) as usize;
    (0..part).fold(8, after) + 4
}

#[test]
fn the_embedded_map_is_small_and_sound() {
    let bytes = Map::interests().to_bytes().unwrap();
    assert!(bytes.len() <= 9_000_000);
    assert_eq!(Map::from_bytes(bytes).unwrap().id(), Map::interests().id());
}

#[test]
fn the_frozen_map_opens_from_a_file_and_matches() {
    let map = Map::open(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/map/interests-v1.map"
    ))
    .unwrap();
    assert!(map.id().is_interests() && map.id() != Map::interests().id());
    let elements = report(&map, &["Fußball", "NBA"], &["soccer", "WNBA"], 1).elements;
    assert_eq!(elements[0].relation, Relation::Same);
    assert_eq!(elements[1].link.as_deref(), Some("basketball"));
}

#[test]
fn a_cut_or_changed_file_is_refused() {
    for at in (4..TINY.len()).step_by(997) {
        assert!(refusal(TINY[..at].to_vec()).contains("cut short"));
        let mut changed = TINY.to_vec();
        changed[at] ^= 1;
        assert!(Map::from_bytes(changed).is_err());
    }
    let newer = Map::from_bytes(rewritten(TINY, |bytes| bytes[4] = 2));
    assert!(matches!(newer, Err(Error::NewerFormat { version: 2, .. })));
}

#[test]
fn a_bad_record_under_a_good_checksum_is_refused_with_its_cause() {
    for (part, offset, cause) in [
        (1, 4, "index of words"),
        (2, 1, "no term"),
        (3, 0, "identity"),
        (6, 3, "out of range"),
        (7, 0, "name is missing"),
        (8, 0, "not text"),
        (10, 2, "has no name"),
        (11, 0, "out of range"),
    ] {
        let message = refusal(rewritten(TINY, |bytes| {
            bytes[start_of_part(part) + offset] ^= 0x8f
        }));
        assert!(message.contains(cause), "part {part}: {message}");
    }
}
