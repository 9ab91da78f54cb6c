use nsum::{Error, MAX_INTEGER, Map};
use proptest::prelude::*;

use crate::{omega_in, shared, texts};

const TABLE: &str = "jazz 10 20\nice_cream 30\no 40 50\n";

#[test]
fn every_saved_form_of_a_table_is_the_same_map() {
    let forms = [
        "\u{feff}jazz 10 20\r\nice_cream 30\r\no 40 50",
        "\r  Jazz   20\t10 \r\rice-cream\u{a0}30\ro 40\ro 50\r",
        "jazz\t10\t20\nice cream\t30\t\no\t40\t50\n",
        "sep=,\njazz,10,20\nice cream,30,\n,,\no,40,50\n",
        "```\njazz,10.0,20.0\nice cream,00000030\no,40,50\n```",
        "jazz,1.0E+01,2.00e1\nice cream,30.00\no,40,50\n",
        ",jazz,10,20\n,ice cream,30\n,o,40,50\n",
        "jazz;10;20\nice cream;30;\no;40;50\n",
        "\"jazz 10 20\"\n\"ice_cream 30\",\n\"\"\n\"o 40 50\"\n",
        "\"jazz\",\"10\",\"20\"\n\"ice cream\",\"30\",\"\"\no,\"40 50\"\n",
        "# Topics\n- jazz 10 20\n* ice_cream 30\n•o 40 50\n",
        "1. jazz 10 20\n2) ice_cream 30\n(3) o 40 50\n",
        "1 jazz 10 20\n2 ice_cream 30\n3 o 40 50\n",
        "jazz: 10, 20\nice cream: 30\no: 40, 50\n",
    ];
    let clean = Map::from_table(TABLE).unwrap().to_bytes().unwrap();
    for form in forms {
        let map = Map::from_table(form).unwrap_or_else(|error| panic!("{form:?}: {error}"));
        assert_eq!(map.to_bytes().unwrap(), clean, "{form:?}");
    }
}

#[test]
fn text_code_and_compiled_forms_have_one_identity() {
    let map = Map::from_table(TABLE).unwrap();
    let entries = [
        ("o", vec![50, 40]),
        ("ice cream", vec![30]),
        ("jazz", vec![10, 20]),
    ];
    assert_eq!(Map::from_entries(entries).unwrap().id(), map.id());

    let folder = tempfile::tempdir().unwrap();
    let utf16 = [0xfeff]
        .into_iter()
        .chain(TABLE.encode_utf16())
        .flat_map(u16::to_le_bytes);
    for bytes in [map.to_bytes().unwrap(), TABLE.into(), utf16.collect()] {
        let path = folder.path().join("map");
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(Map::open(path).unwrap().id(), map.id());
    }
    for changed in [TABLE.replace("30", "31"), TABLE.replace("jazz", "jazzy")] {
        assert_ne!(Map::from_table(&changed).unwrap().id(), map.id());
    }
}

#[test]
fn a_bad_or_doubtful_row_is_named_with_its_cause() {
    let cases = [
        ("secret", "no integers"),
        ("secret 1 x 2", "whole numbers"),
        ("secret -1", "whole numbers"),
        ("secret 1.5", "whole numbers"),
        ("secret 1.23E+17", "whole numbers"),
        ("secret,x,1", "whole numbers"),
        ("secret 2305843009213693953", "2^61"),
        ("secret 99999999999999999999", "2^61"),
        ("secret\t3,643,253", "thousands"),
        ("secret,\"1,000,001\"", "thousands"),
        ("secret;1 000 001;2", "thousands"),
        ("secret\t1\u{202f}000", "thousands"),
        ("secret 22,5,6", "quotes"),
        ("\"secret 1", "quote"),
        (&format!("{} 1", "secret".repeat(50)), "255 bytes"),
    ];
    for (row, cause) in cases {
        let error = Map::from_table(&format!("jazz 1\r\n\r\n{row}")).unwrap_err();
        assert!(matches!(error, Error::InvalidText { line: 3, .. }), "{row}");
        let message = error.to_string();
        assert!(
            message.contains(cause) && !message.contains("secret"),
            "{row}: {message}"
        );
    }
    assert!(Map::from_table(" \n").is_err());
    assert!(Map::from_entries([("endless", 0..)]).is_err());
}

#[test]
fn a_row_whose_word_is_missing_is_refused() {
    for table in ["jazz,1\n,7,8", "\n;7;8\n;9;10", "\n\t7\t8"] {
        let message = Map::from_table(table).unwrap_err().to_string();
        assert_eq!(message, "line 2: there is no word before the integers");
    }
}

/// As the paper's own script does, and as the identity of such a table requires.
#[test]
fn a_row_with_an_adjective_marker_stays_apart_from_its_word() {
    let map = Map::from_table("still 1 2\nstill(p) 3").unwrap();
    assert_eq!(omega_in(&map, "still"), [1, 2]);
    assert_eq!(omega_in(&map, "still(p)"), [3]);
}

#[test]
fn a_table_has_the_text_rules_too() {
    let map = Map::from_table("jazz 1\nice_cream 2\nC++ 3\nC# 4\n:-) 5\n24/7 6\n0 7").unwrap();
    let items = ["JAZZ", "Ice-Creams", "c++", "c#", ":-)", "24/7", "0"];
    for (item, integer) in items.into_iter().zip(1..) {
        assert_eq!(omega_in(&map, item), [integer], "{item}");
    }
    assert_eq!(
        texts(&map.text("the ice cream, jazz").unwrap()),
        ["ice cream", "jazz"]
    );
    assert_eq!(shared(&omega_in(&map, "free jazz"), &[1]), 1);
}

#[test]
fn unknown_words_keep_clear_of_the_table() {
    for largest in [1, 200_000_000, 1 << 40] {
        let map = Map::from_entries([("jazz", [largest])]).unwrap();
        for number in 0..100 {
            let integer = omega_in(&map, &format!("word{number}"))[0];
            assert!((largest + 1..=MAX_INTEGER).contains(&integer));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_entry_is_found_again(
        entries in prop::collection::btree_map("[a-c]{1,6}", prop::collection::btree_set(0..=MAX_INTEGER, 1..5), 1..80),
    ) {
        let map = Map::from_entries(entries.clone()).unwrap();
        for (word, integers) in entries {
            prop_assert_eq!(omega_in(&map, &word), Vec::from_iter(integers));
        }
    }

    #[test]
    fn any_text_is_a_table_or_a_named_fault(table in "(jazz|12|[ ,;\t\"\r\n#.-]|.){0,30}") {
        let outcome = Map::from_table(&table);
        let is_named = matches!(outcome, Ok(_) | Err(Error::InvalidText { .. } | Error::InvalidArgument { .. }));
        prop_assert!(is_named);
    }
}
