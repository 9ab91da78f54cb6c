use std::fs;

use nsum::{Error, Format, Map};

use crate::omega_in;

/// Frozen: every later release must open these.
const TABLE: &[u8] = include_bytes!("../fixtures/map/topics-v1.map");
const TINY_WORDNET: &[u8] = include_bytes!("../fixtures/map/tiny-wordnet-v1.map");
const TINY_SOURCE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/fixtures/map/tiny-wordnet"
);

/// Changes a compiled map as its writer would, with a checksum that holds.
pub(crate) fn rewritten(bytes: &[u8], change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut bytes = bytes[..bytes.len() - 4].to_vec();
    change(&mut bytes);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn the_embedded_map_is_small_and_sound() {
    let bytes = Map::wordnet().to_bytes().unwrap();
    assert!(bytes.len() <= 3_500_000);
    assert_eq!(Map::from_bytes(bytes).unwrap().id(), Map::wordnet().id());
}

#[test]
fn the_frozen_table_opens_and_is_written_the_same() {
    let map = Map::from_bytes(TABLE.to_vec()).unwrap();
    assert_eq!(omega_in(&map, "ice cream"), [30, 1 << 61]);
    assert_eq!(omega_in(&map, "no."), [51]);
    assert_eq!(omega_in(&map, "寿司"), [60]);
    let source = Map::from_table(include_str!("../fixtures/map/topics.txt")).unwrap();
    assert_eq!(source.to_bytes().unwrap(), TABLE);
}

#[test]
fn the_frozen_wordnet_opens_and_is_written_the_same() {
    let map = Map::from_bytes(TINY_WORDNET.to_vec()).unwrap();
    assert_eq!(omega_in(&map, "geese"), [100, 200]);
    // The verb's offset is also a noun's, so it moves up by one.
    assert_eq!(omega_in(&map, "flew"), [101, 300]);
    // With the satellite and the adverb, and without the antonym.
    assert_eq!(omega_in(&map, "better"), [400, 600, 700]);
    let source = Map::compile_wordnet(TINY_SOURCE).unwrap();
    assert_eq!(source.to_bytes().unwrap(), TINY_WORDNET);
}

#[test]
fn a_broken_wordnet_folder_is_named_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(
        Map::compile_wordnet(&folder),
        Err(Error::Io { .. })
    ));
    for file in fs::read_dir(TINY_SOURCE).unwrap().map(Result::unwrap) {
        fs::write(
            folder.path().join(file.file_name()),
            fs::read(file.path()).unwrap(),
        )
        .unwrap();
    }
    fs::write(
        folder.path().join("data.adv"),
        "00000700 02 r 01 well 0 001 @",
    )
    .unwrap();
    let error = Map::compile_wordnet(&folder).unwrap_err();
    assert!(error.to_string().contains("line 1 of data.adv"), "{error}");
}

#[test]
fn later_fields_and_sections_are_passed_over() {
    let later = rewritten(TABLE, |bytes| {
        let header_end = 12 + usize::from(bytes[8]);
        bytes[8] += 3;
        bytes.splice(header_end..header_end, *b"new");
        bytes.extend(b"\x04\0\0\0more");
    });
    assert_eq!(omega_in(&Map::from_bytes(later).unwrap(), "jazz"), [10, 20]);
}

#[test]
fn a_newer_or_foreign_file_is_refused_as_such() {
    let newer = Map::from_bytes(rewritten(TABLE, |bytes| bytes[4] = 2));
    assert!(matches!(
        newer,
        Err(Error::NewerFormat {
            format: Format::Map,
            version: 2,
            ..
        })
    ));
    let foreign = Map::from_bytes(b"jazz 10 20".to_vec());
    assert!(matches!(foreign, Err(Error::WrongFormat { .. })));
    assert!(Map::exact().to_bytes().is_err());
}

#[test]
fn any_cut_or_flipped_bit_is_refused() {
    for at in 0..TABLE.len() {
        let cut = Map::from_bytes(TABLE[..at].to_vec());
        assert!(matches!(cut, Err(Error::Damaged { .. })), "{at}");
        for bit in 0..8 {
            let mut flipped = TABLE.to_vec();
            flipped[at] ^= 1 << bit;
            assert!(Map::from_bytes(flipped).is_err(), "{at}");
        }
    }
}

#[test]
fn bad_records_under_a_good_checksum_are_refused_or_harmless() {
    for bytes in [TABLE, TINY_WORDNET] {
        let (mut refused, mut opened) = (0, 0);
        for at in 0..bytes.len() - 4 {
            for value in [0, 1, 2, 0x20, 0x7f, 0x80, 0xff] {
                let Ok(map) = Map::from_bytes(rewritten(bytes, |bytes| bytes[at] = value)) else {
                    refused += 1;
                    continue;
                };
                opened += 1;
                map.text("geese flew better well, ice cream yoga 寿司")
                    .unwrap();
                map.items(["great birds", "no.", "archery"]).unwrap();
            }
        }
        assert!(refused > opened && opened > 0, "{refused} {opened}");
    }
}
