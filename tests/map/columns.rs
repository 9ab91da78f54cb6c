//! Tables, headers and titles.

use nsum::{Error, Map};
use proptest::prelude::*;

use crate::{assert_reads, assert_refused, read};

const CLEAN: [&str; 2] = ["pottery", "sea kayaking"];

#[test]
fn a_column_is_found_by_name_or_number_however_the_table_was_saved() {
    let tables = [
        "Who,Pastime,When\nJo,pottery,weekly\nAl,sea kayaking,\n",
        "Who;Pastime;When\r\n\"Doe, Jo\";pottery;1,5\r\nRoe, Al;sea kayaking;2,5\r\n;;\r\n",
        "Who\tPastime\tWhen\nDoe, Jo\tpottery\ta;b\n\tsea kayaking\t\n",
        "Who|Pastime|When\nJo|pottery|x\nAl|sea kayaking|y",
        "| Who | Pastime |\n|---|:--|\n| Jo | pottery |\n| Al | **sea kayaking** |\n",
        "sep=;\nWho;PASTIME \nJo;pottery\n\nAl;sea kayaking",
        "Who, Pastime\n\"Doe, Jo\", \"pottery\"\n\"Roe, Al\", \"sea kayaking\"",
        "Club list, spring\n\nWho;Pastime\nJo;pottery\nAl;sea kayaking",
        "Club list, spring\n\nName,Pastime\nJo,pottery\nAl,sea kayaking",
        "Who,Pastime,,\nJo,pottery,a,b\nAl,sea kayaking,c,d",
        "Table 1,,\n,,\nWho,Pastime,When\nJo,pottery,\"a,\nb\"\nAl,sea kayaking,c\n",
        "Member,,Details\nWho,Pastime,When\nJo,pottery,a\nAl,sea kayaking,c\n",
        "```csv\n# Saved, on Monday\nWho,Pastime\nJo,pottery\nAl,sea kayaking\n```",
        ",Pastime,When\n0,pottery,a\n1,<b>sea kayaking</b>&nbsp;,b\n",
        "Who,Pastime\nJo,pottery\nWho,Pastime\nAl,sea kayaking\nBo,\n",
    ];
    for table in tables {
        for flags in [
            &["pastime"][..],
            &["Pastime", "--header"],
            &["2", "--header"],
        ] {
            assert_eq!(
                assert_reads(&Map::wordnet(), table, flags, &CLEAN),
                "",
                "{table:?}"
            );
        }
    }
}

#[test]
fn several_columns_are_read_row_by_row() {
    let table = "First,Age,\"Second, if any\"\npottery,30,sea kayaking\n";
    for flags in [
        &["First", "Second, if any"][..],
        &["1,3", "--header"],
        &["first,3"],
    ] {
        assert_reads(&Map::wordnet(), table, flags, &CLEAN);
    }
    assert_reads(&Map::wordnet(), "pottery,1\nsea kayaking,2", &["1"], &CLEAN);
    for flags in [&["Fun"][..], &["1", "--header"]] {
        assert_reads(&Map::wordnet(), "Fun\npottery\nsea kayaking", flags, &CLEAN);
    }
}

#[test]
fn a_table_with_no_column_chosen_is_refused_with_its_names() {
    let names = ["1 \"Who\", 2 \"Circle\", 3 \"Line\"", "choose a column"];
    for (table, line) in [
        ("Who,Circle,Line\nJo,Family,+1 202 555 0171\n", 1),
        ("Who,Circle,Line\nJo,Family,\nAl,Work,x\n", 1),
        ("Who,Circle,Line,\nJo,Family,,\nAl,Work,x,y", 1),
        ("Contacts\n\nWho;Circle;Line\nJo;Family;\"a\nb\"\n", 3),
        ("Who\tCircle\tLine\nJo\tFamily\t7\n", 1),
        ("Who|Circle|Line\nJo|Family|+1 202 555 0171\n", 1),
        (
            "| Who | Circle | Line |\n|--|--|--|\n| Jo | Family | 7 |\n",
            1,
        ),
    ] {
        for map in [Map::wordnet(), Map::exact()] {
            assert_refused(&map, table, &[], line, &names);
            assert_refused(&map, table, &["--header"], line, &names);
        }
    }
    let error = read(&Map::exact(), "Jo,jo@example.org\nAl,al@example.org", &[]).unwrap_err();
    assert!(
        error.to_string().contains("2 columns with no header"),
        "{error}"
    );
}

#[test]
fn a_bad_choice_or_row_is_named() {
    let (map, table) = (Map::wordnet(), "Who,Pastime\nJo,pottery\n");
    for choice in ["Sport", "3", "pottery"] {
        assert_refused(&map, table, &[choice], 1, &["not among", "2 \"Pastime\""]);
    }
    assert_refused(&map, "Who;Fun\nJo;a,b,c\nAl;go", &["3"], 1, &["not among"]);
    assert!(matches!(
        read(&map, table, &["0"]),
        Err(Error::InvalidArgument { .. })
    ));
    assert_refused(
        &map,
        &format!("{table}Roe, Al,go\n"),
        &["Pastime"],
        3,
        &["more cells"],
    );
    assert_refused(
        &map,
        &format!("{table}Al,\"go\nBo,chess\n"),
        &["Pastime"],
        3,
        &["quote"],
    );
    assert_refused(
        &map,
        &format!("{table}Al,\"go\nBo,\"chess\"\n"),
        &["Pastime"],
        3,
        &["quote"],
    );
    assert_refused(
        &map,
        &format!("{table}Al,#NAME?\n"),
        &["Pastime"],
        3,
        &["spreadsheet"],
    );
}

#[test]
fn what_is_doubtful_or_left_out_has_a_note() {
    let map = Map::wordnet();
    for (table, flags, clean, note) in [
        (
            "Hobby,Age\ngo,30\n",
            "1",
            &["Hobby", "go"][..],
            "line 1: the first row",
        ),
        (
            "Fun,Age\ngo,30\nN/A,31\n-,2\n",
            "Fun",
            &["go"],
            "line 3 and 1 more: this stands for a missing",
        ),
        (
            "Fun,Age\ngo,30\nTotal,30\n",
            "Fun",
            &["go"],
            "line 3: this row of totals",
        ),
        (
            "Fun,Age\n\"go, chess\",30\n",
            "Fun",
            &["go, chess"],
            "line 2: this cell was read as one",
        ),
    ] {
        let notes = assert_reads(&map, table, &[flags], clean);
        assert!(notes.starts_with(note), "{table:?}: {notes}");
    }
}

#[test]
fn the_header_is_skipped_and_not_what_stands_above_it() {
    for above in [
        "pastime\n",
        "```csv\npastime\n",
        "# Saved in May\npastime\n",
        "Spring term\n\npastime\n",
        "Spring term,\n,\n\"Favourite hobby\",\n",
        "Spring term\nSaved in May\n\nWhat are your hobbies?\n",
        "Table 1\nInterests\n",
        "Hobbies\n\nhobby\n",
        "Ours:\ntopic\n",
        "Ours:\n",
        "# Hobbies\n",
        "sep=;\n\n---\nfun\n",
    ] {
        let list = format!("{above}pottery\nsea kayaking\n");
        for flags in [&["--header"][..], &["--header", "--verbatim"]] {
            assert_eq!(
                assert_reads(&Map::wordnet(), &list, flags, &CLEAN),
                "",
                "{list:?}"
            );
        }
    }
    let markdown = "| fun |\n|---|\n| pottery |\n| sea kayaking |";
    assert_reads(&Map::wordnet(), markdown, &[], &CLEAN);
    assert_reads(
        &Map::exact(),
        "Spring term\n\nbadge\n17\n18\n",
        &["--header"],
        &["17", "18"],
    );
    let notes = assert_reads(
        &Map::wordnet(),
        "Spring term\n\nfun\ngo\n",
        &["--header"],
        &["fun", "go"],
    );
    assert!(
        notes.starts_with("line 3: this row was read as an item"),
        "{notes}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_file_gives_items_that_a_map_takes_or_an_error(
        pieces in prop::collection::vec(prop::sample::select(PIECES), 0..16),
        flags in prop::sample::subsequence(&["--header", "1", "a"][..], 0..3),
    ) {
        for map in [Map::wordnet(), Map::exact()] {
            if let Ok(list) = read(&map, pieces.concat(), &flags) {
                prop_assert!(list.items.iter().all(|item| !item.is_empty()));
                prop_assert!(map.items(&list.items).is_ok());
            }
        }
    }
}

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "a", "é", "趣味", "：", " ", "\n", "\n", ",", ",", ";", "\t", "|", " | ", "\"", ":", ": ", " #", "＃",
    "+", "(", "1", "٣", "2025550143", "E+11", ".0", "@b.c", "<", ">", "<li>", "&amp;", "**", " ::: ",
    "tel:", ";ext=", "=", "'", "BEGIN:VCARD\n", "\nEND:VCARD", "TEL;QUOTED-PRINTABLE:", "Phone 1 - Value",
    "sep=", "---",
];
