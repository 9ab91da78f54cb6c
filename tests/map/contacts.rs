//! vCards and exported address books.

use nsum::{Error, Map, Profile};

use crate::{assert_reads, assert_refused, read};

const CLEAN: [&str; 3] = ["+13125550187", "+442079460321", "jo@example.org"];
const CARD: &str = "BEGIN:VCARD\nVERSION:3.0\nN:Doe;Jo;;;\nTEL:+13125550187\nTEL:+442079460321\nEMAIL:jo@example.org\nEND:VCARD\n";

#[test]
fn every_version_of_vcard_gives_its_numbers_and_addresses_alone() {
    let cards = [
        CARD.to_owned(),
        CARD.to_lowercase().replace('\n', " \r\r\n"),
        format!("My card\n```\n{CARD}```"),
        format!("    {}", CARD.replace('\n', "\n    ")),
        CARD.replace("\nEMAIL", "\nEND:VCARDBEGIN:VCARD\nEMAIL"),
        CARD.replace("TEL:+1", "item1.TEL;waid=13125550187;X-A=\"b:c\":+\n 1"),
        CARD.replace("TEL:+1", "TEL;VALUE=uri;TYPE=\"voice,home\":tel:+1"),
        CARD.replace("TEL:+1", "TEL;WORK;\n ENCODING=QUOTED-PRINTABLE:=2B=\n=31"),
        CARD.replace("TEL:+1", "X-MS-TEL;VOICE;CALLBACK:+1"),
        CARD.replace("\nTEL:+44", "\\, +44"),
        CARD.replace(
            "\nEND",
            "\nNOTE;QUOTED-PRINTABLE:a=0D=0A=\nTEL:+12025550100=\nEND",
        ),
        CARD.replace(
            "\nEND",
            "\nNOTE:call\n  TEL:+12025550100\nADR:;;1234567 Main St;;;;\nEND",
        ),
        CARD.replace(
            "\nEMAIL",
            "\nAGENT:\nBEGIN:VCARD\nTEL:+12025550100\nEND:VCARD\nEMAIL",
        ),
        CARD.replace("\nEMAIL", "\nPHOTO;BASE64:\nAAAA\nAA==\n\nTEL:\nEMAIL"),
    ];
    for card in cards {
        for flags in [&[][..], &["--header"], &["--verbatim"]] {
            assert_eq!(
                assert_reads(&Map::exact(), &card, flags, &CLEAN),
                "",
                "{card:?}"
            );
        }
    }
}

#[test]
fn exports_give_their_numbers_and_addresses_alone() {
    let filler = "Feld;".repeat(14);
    let german = format!(
        "{filler}Telefon geschäftlich;Fax privat;Autotelefon;Mobiltelefon;Pager;E-Mail-Adresse;E-Mail-Typ;Organisationsnr.\n\
        {filler}+1 312 555 0187;;;+44 20 7946 0321;;jo@example.org;SMTP;1234567890"
    );
    for export in [
        "Name,Group Membership,Phone 1 - Type,Phone 1 - Value,E-mail 1 - Value\nJo,* myContacts,Mobile,+1 312 555 0187 ::: +44 20 7946 0321,jo@example.org",
        "First Name,Phonetic First Name,Phone 1 - Label,Phone 1 - Value,Phone 2 - Value,E-mail 1 - Value\nJo,jo,Mobile,'+1 312 555 0187,=+442079460321,\nAl,,,,,jo@example.org ::: JO@example.org",
        "Contacts;;\nFIRST NAME;MOBILE PHONE;E-MAIL ADDRESS\nJo;\"+1 312 555 0187 (old); +44 20 7946 0321\";jo@example.org",
        "\"Home Phone\",\"Pager\",\"E-mail Address\",\"E-mail Type\",\"E-mail Display Name\"\n\"+13125550187\",\"+442079460321\",\"/o=Firm/cn=Jo\",\"EX\",\"Jo Doe (jo@example.org)\"",
        &german,
    ] {
        for flags in [&[][..], &["--header"], &["--verbatim"]] {
            assert_eq!(
                assert_reads(&Map::exact(), export, flags, &CLEAN),
                "",
                "{export:?}"
            );
        }
        assert!(
            read(&Map::wordnet(), export, &[])
                .unwrap_err()
                .to_string()
                .contains("choose a column")
        );
    }
}

#[test]
fn names_in_any_code_page_do_not_hide_the_numbers() {
    let table = "First Name,Home Phone,Mobile Phone,E-mail Address\nNAME,+13125550187,+442079460321,jo@example.org";
    for (encoding, name) in [
        (encoding_rs::WINDOWS_1251, "Иванов"),
        (encoding_rs::SHIFT_JIS, "ヤマダ表"),
    ] {
        for file in [table.replace("NAME", name), CARD.replace("Doe", name)] {
            assert_reads(&Map::exact(), encoding.encode(&file).0, &[], &CLEAN);
        }
        let file = encoding.encode(&table.replace("NAME", name)).0.into_owned();
        assert!(
            read(&Map::exact(), file, &["1"])
                .unwrap_err()
                .to_string()
                .contains("UTF-8")
        );
    }
}

#[test]
fn what_strangers_would_share_is_left_out_with_a_note() {
    for filler in [
        "112",
        "*86",
        "n/a",
        "000-000-0000",
        "1-800-FLOWERS",
        "ask Al",
        "+44",
    ] {
        let card = CARD.replace("\nEND", &format!("\nTEL:{filler}\nEND"));
        let notes = assert_reads(&Map::exact(), card, &[], &CLEAN);
        assert!(
            notes.starts_with("line 7: ") && notes.ends_with("left out"),
            "{notes}"
        );
    }
    let table = "Who,Phone\nJo,+13125550187 ::: 611\nAl,Mobile\n";
    let notes = assert_reads(&Map::exact(), table, &["phone"], &CLEAN[..1]);
    assert!(notes.starts_with("line 2 and 1 more"), "{notes}");
    assert_reads(
        &Map::exact(),
        "Who,Phone\nJo,Pixel\n",
        &["phone"],
        &["Pixel"],
    );
}

#[test]
fn a_card_that_cannot_be_read_says_why() {
    let exact = Map::exact();
    assert_refused(
        &Map::wordnet(),
        CARD,
        &["--verbatim"],
        1,
        &["vCard", "exact map"],
    );
    assert_refused(&exact, CARD, &["TEL"], 1, &["vCard", "no columns"]);
    assert_refused(
        &exact,
        &format!("{CARD}BEGIN:VCARD\nTEL:+1312555"),
        &[],
        8,
        &["cut short"],
    );
    assert_refused(
        &exact,
        &CARD.replace("+442079460321", "4.42079E+11"),
        &[],
        5,
        &["rounded"],
    );
    for outcome in [
        exact.text(CARD).map(drop),
        nsum::parse_items(CARD).map(drop),
    ] {
        assert!(outcome.unwrap_err().to_string().contains("vCard"));
    }
}

#[test]
fn a_large_photo_is_passed_over_up_to_the_limit() {
    let with_photo = |bytes: usize| {
        let photo = format!(" {}\n", "QUJD".repeat(18)).repeat(bytes / 54);
        CARD.replace("EMAIL", &format!("PHOTO;ENCODING=b:\n{photo}EMAIL"))
    };
    assert_reads(&Map::exact(), with_photo(5_000_000), &[], &CLEAN);
    let outcome = read(&Map::exact(), with_photo(50_000_000), &[]);
    assert!(matches!(
        outcome,
        Err(Error::TooLarge {
            limit: Profile::MAX_INPUT_BYTES,
            ..
        })
    ));
}
