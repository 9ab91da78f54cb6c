//! Phone numbers and addresses as people and spreadsheets write them.

use nsum::{Error, Map};

use crate::{assert_distinct, assert_groups, assert_reads, assert_refused, texts};

const NUMBER: &str = "+1 312 555 0187";

#[test]
fn scripts_links_and_guards_make_no_difference() {
    let forms = [
        NUMBER,
        "+١ ٣١٢ ٥٥٥ ٠١٨٧",
        "+۱ ۳۱۲ ۵۵۵ ۰۱۸۷",
        "+१ ३१२ ५५५ ०१८७",
        "+১৩১২৫৫৫০১৮৭",
        "๑๓๑๒๕๕๕๐๑๘๗",
        "＋１ ３１２ー５５５ｰ０１８７",
        "+1—312—555—0187",
        "TEL://%2B1-312-555-0187",
        "tel:555-0187;phone-context=+1-312",
        "tel:+1-312-555-0187;isub=7;foo",
        "sms:+13125550187?body=hi",
        "'+1 312 555 0187",
        "’13125550187",
        "=\"+13125550187\"",
        "=+1-312-555-0187",
        "13125550187.0",
        "13125550187,00",
        "1.3125550187E+10",
        "1,3125550187E+10",
        "1.31255501870000e10",
        "13,125,550,187",
        "13.125.550.187",
        "13'125'550'187",
        "13,125,550,187.00",
        "13\u{a0}125\u{a0}550\u{a0}187,00",
    ];
    let extension = [
        "+1 312 555 0187 x45",
        "tel:+1-312-555-0187;ext=45",
        "+1 (312) 555-0187 Ext. 45",
        "+1 312 555 0187, extension 45",
        "+1 312 555 0187 (ext 45)",
        "+13125550187,45",
        "+13125550187;45",
        "+13125550187 #45",
        "+13125550187 доб. 45",
    ];
    let address = [
        "Groß@example.org",
        "GROSS@EXAMPLE.ORG",
        "mailto:gross@example.org?subject=hi",
        "'gross@example.org'",
    ];
    let others: [&[&str]; 4] = [
        &["+1 312 555 0187 x46"],
        &["+1 312 555 0188 x45"],
        &["007", "=\"007\"", "'007"],
        &["a@maße.de"],
    ];
    let groups = [&forms[..], &extension, &address, &["a@masse.de"]];
    assert_groups(&Map::exact(), &[groups, others].concat());
}

#[test]
fn ids_that_only_look_rewritten_stay_apart() {
    let ids = [
        "12e45",
        "1e10",
        "10000000000",
        "'90s",
        "90s",
        "1,000",
        "1000",
        "2.0",
        "2",
        "192.168.100.200",
        "192168100200",
        "2024-01-15 12:30",
        "2024011512x30",
        "1234567p1",
        "1234567x1",
        "1234567",
    ];
    assert_distinct(&Map::exact(), &ids);
}

#[test]
fn a_list_keeps_each_number_whole() {
    let map = Map::exact();
    for line in [
        "13125550187,0",
        "1,3125550187E+10",
        "\"=\"\"+13125550187\"\"\"",
        "\"13,125,550,187\"",
        "tel:555-0187;phone-context=+1-312",
        "Mobile: +1 312 555 0187",
        "Tel. 1 312 555 0187",
        "Jo Doe +1 312 555 0187 (home)",
    ] {
        assert_reads(&map, line, &[], &[NUMBER]);
        assert_reads(&map, format!("{line}\n{line}\n17"), &[], &[NUMBER, "17"]);
        assert_reads(
            &map,
            format!("Phone\n{line}\n{line}"),
            &["1", "--header"],
            &[NUMBER],
        );
    }
    let two = ["+13125550187x45", "+442079460321"];
    for list in [
        "tel:+1-312-555-0187;ext=45\ntel:+44-20-7946-0321",
        "tel:+1-312-555-0187;ext=45; tel:+44-20-7946-0321",
        "+1 312 555 0187, ext. 45, +44 20 7946 0321",
        "+1 312 555 0187 x45 ::: +44 20 7946 0321",
        "+1 312 555 0187 x45 / +44 20 7946 0321",
        "+13125550187x45 +442079460321",
        "mobile\n+1 312 555 0187 x45\nhome\nN/A\n+44 20 7946 0321",
    ] {
        assert_reads(&map, list, &[], &two);
    }
    let addresses = ["jo@example.org", "al@example.org"];
    for list in [
        "Doe, Jo <jo@example.org>; Roe, Al <al@example.org>",
        "To: \"Doe, Jo\" <jo@example.org>, al@example.org",
        "jo@example.org al@example.org",
        "Jo Doe (jo@example.org)\nE-mail: al@example.org",
    ] {
        assert_reads(&map, list, &[], &addresses);
    }
    assert_reads(&map, "101.0\n7.0\n", &[], &["101", "7"]);
    assert_reads(&map, "1.0\n2.0\n", &[], &["1.0", "2.0"]);
}

#[test]
fn free_text_keeps_each_number_whole() {
    let text = "tel:+1-312-555-0187;ext=45, or call +44 20 7946 0321 today";
    assert_eq!(
        texts(&Map::exact().text(text).unwrap()),
        [
            "tel:+1-312-555-0187;ext=45",
            "or",
            "call",
            "+44 20 7946 0321",
            "today"
        ]
    );
}

#[test]
fn lost_digits_are_refused_with_the_line_and_a_remedy() {
    let map = Map::exact();
    for lost in [
        "1.31256E+10",
        "1,31256E+10",
        "4.47701e11",
        "1E+11",
        "1.2345678901234568e+18",
        "12345678901234568.0",
    ] {
        let list = format!("{NUMBER}\n\n{lost}\n");
        for flags in [&[][..], &["--verbatim"], &["1"]] {
            assert_refused(&map, &list, flags, 3, &["rounded", "export again"]);
        }
        assert!(matches!(
            map.items([lost]),
            Err(Error::InvalidArgument { .. })
        ));
        assert!(matches!(
            map.text(&format!("\n{list}")),
            Err(Error::InvalidText { line: 4, .. })
        ));
    }
    for lost in [
        "#NAME?", "#ERROR!", "#WERT!", "Err:509", "########", "-1053",
    ] {
        let table = format!("Who,Phone\nJo,{NUMBER}\nAl,{lost}\n");
        assert_refused(
            &map,
            &table,
            &["Phone"],
            3,
            &["spreadsheet", "export again"],
        );
        assert_refused(&map, &format!("{NUMBER}\n{lost}"), &[], 2, &["spreadsheet"]);
    }
}

#[test]
fn numbers_that_may_miss_their_match_have_a_note() {
    for (list, note) in [
        (
            "+44 20 7946 0321\n020 7946 0322\n(312) 555-0187",
            "line 2 and 1 more: a number that names no country",
        ),
        (
            "+54 9 11 5555 0187\n+52 1 55 5555 0187",
            "line 1 and 1 more: mobiles of Argentina and Mexico",
        ),
        ("+44 20 7946 0321\nJo Doe", "line 2: these words"),
        ("12345678\n+44 20 7946 0321", ""),
    ] {
        let notes = assert_reads(&Map::exact(), list, &[], &Vec::from_iter(list.lines()));
        assert!(
            notes.starts_with(note) && notes.is_empty() == note.is_empty(),
            "{notes}"
        );
    }
}

#[cfg(feature = "regions")]
mod regions {
    use nsum::{Error, Map};

    use crate::{assert_reads, omega_in, texts};

    #[test]
    fn a_number_as_dialled_in_the_region_is_its_international_form() {
        for (region, international, forms) in [
            (
                "GB",
                "+442079460321",
                &[
                    "020 7946 0321",
                    "02079460321",
                    "2079460321",
                    "442079460321",
                    "+44 020 7946 0321",
                    "0044 20 7946 0321",
                    "tel:020-7946-0321",
                    "'02079460321",
                    "2079460321.0",
                    "٠٢٠٧٩٤٦٠٣٢١",
                ][..],
            ),
            (
                "uk",
                "+447700900321",
                &["07700 900321", "7700900321", "447700900321"],
            ),
            (
                "GB",
                "+13125550187",
                &["001 312 555 0187", "13125550187", "1 312 555 0187"],
            ),
            ("GB", "+442079460321x5", &["020 7946 0321 ext. 5"]),
            (
                "US",
                "+13125550187",
                &["(312) 555-0187", "3125550187", "1-312-555-0187"],
            ),
            ("US", "+16462345678", &["6462345678", "646.234.5678"]),
            ("US", "+15555550104", &["(555) 555-0104", "5555550104"]),
            (
                "US",
                "+442079460321",
                &["011 44 20 7946 0321", "0044 20 7946 0321", "442079460321"],
            ),
            (
                "DE",
                "+493023125321",
                &["030 23125321", "030/23125-321", "493023125321"],
            ),
            ("DE", "+447700900321", &["447700900321", "00447700900321"]),
            (
                "FR",
                "+33199001234",
                &["01.99.00.12.34", "01 99 00 12 34", "199001234"],
            ),
            ("IT", "+390212345678", &["02 1234 5678", "212345678"]),
            ("IT", "+393931234567", &["393 123 4567", "3931234567"]),
            (
                "IN",
                "+919123456789",
                &["091234 56789", "9123456789", "919123456789"],
            ),
            ("AU", "+442079460321", &["0011 44 20 7946 0321"]),
            ("JP", "+819012345678", &["０９０ー１２３４ー５６７８"]),
            ("RU", "+79123456789", &["8 (912) 345-67-89", "89123456789"]),
            (
                "BR",
                "+5511961234567",
                &["(11) 96123-4567", "0 21 11 96123-4567", "11961234567"],
            ),
            ("AR", "+5491155550187", &["011 15-5555-0187"]),
            ("FO", "+298211234", &["21 12 34"]),
        ] {
            let map = Map::exact_in_region(region).unwrap();
            let expected = omega_in(&Map::exact(), international);
            for form in forms.iter().chain([&international]) {
                assert_eq!(omega_in(&map, form), expected, "{form} in {region}");
            }
        }
    }

    #[test]
    fn a_region_changes_neither_the_identity_nor_other_ids() {
        let ids = [
            "42",
            "007",
            "1234567",
            "2024-01-15",
            "10.0.0.1",
            "a@example.org",
            "+52 1 55 5555 0187",
            "+999 123 4567",
            "1234567890123456789",
        ];
        for region in ["GB", "US", "IT", "MX"] {
            let map = Map::exact_in_region(region).unwrap();
            assert_eq!(
                map.items(ids).unwrap(),
                Map::exact().items(ids).unwrap(),
                "{region}"
            );
        }
        for code in ["", "ZZ", "GBR", "44", "001", "é"] {
            assert!(matches!(
                Map::exact_in_region(code),
                Err(Error::InvalidArgument { name: "region", .. })
            ));
        }
    }

    #[test]
    fn doubts_have_notes_and_free_text_has_whole_numbers() {
        let (american, german) = (
            Map::exact_in_region("US").unwrap(),
            Map::exact_in_region("DE").unwrap(),
        );
        assert!(assert_reads(&american, "555-0187", &[], &["5550187"]).contains("area codes"));
        assert!(
            assert_reads(&german, "33612345678", &[], &["+4933612345678"])
                .contains("lost its plus sign")
        );
        assert_eq!(
            texts(&german.text("030 2312 5321, 17 18").unwrap()),
            ["030 2312 5321", "17", "18"]
        );
    }
}
