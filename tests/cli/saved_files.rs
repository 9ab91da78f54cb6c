//! Each kind of input, saved as editors and spreadsheets save it.

use serde_json::json;

use crate::shell::{OWN, PEER, Shell, column};

/// The same lines in other encodings, line ends and spacing.
fn saved_again(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        windows.into(),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        text.replace('\n', "\r").into(),
        format!("\n{}", text.replace('\n', " \n\n\t")).into(),
        text.trim_end().into(),
    ]
}

/// The same lines as a spreadsheet's one column.
fn exported(text: &str) -> Vec<Vec<u8>> {
    let export = |(before, after)| {
        let rows = text
            .lines()
            .map(|line| format!("{before}{line}{after}\r\n"));
        rows.collect::<String>().into()
    };
    [("\"", "\""), ("", ","), ("\"", "\";")].map(export).into()
}

fn assert_read_alike(call: &str, clean: &str, others: &[Vec<Vec<u8>>]) {
    let shell = Shell::new();
    shell.write("file", clean);
    let expected = shell.json(call);
    for bytes in saved_again(clean).iter().chain(others.iter().flatten()) {
        shell.write("file", bytes);
        assert_eq!(shell.json(call), expected, "{}", bytes.escape_ascii());
    }
}

#[test]
fn items() {
    let clean = "3D printing\ncafé\nrock climbing\n";
    let typed = [
        b"\x95 3D printing\r\x95 caf\xe9\r\x95 rock climbing".into(),
        "1. 3D printing\n2. café\n3. rock climbing".into(),
        "3D printing; café; rock climbing".into(),
    ];
    assert_read_alike(
        "nsum elements --items file",
        clean,
        &[exported(clean), typed.into()],
    );
}

#[test]
fn text() {
    let clean = "I read about jazz in a café.\nIce cream in the U.S. is sweet.\n";
    assert_read_alike("nsum elements --text-file file", clean, &[]);
}

#[test]
fn tables() {
    let clean = "café 1 2\njazz 30\nice_cream 400 500\n";
    let cells = [",", ";", "\t"].map(|separator| clean.replace(' ', separator).into());
    let call = "nsum elements --text 'café jazz ice cream' --map file";
    assert_read_alike(call, clean, &[exported(clean), cells.into()]);
}

#[test]
fn keys() {
    let clean = Shell::new().ok(&format!("nsum encrypt {PEER} --format keys"));
    let twice = clean.lines().rev().chain(clean.lines());
    let unsorted = vec![twice.collect::<Vec<_>>().join("\n").into()];
    assert_read_alike(
        &format!("nsum match {OWN} file"),
        &clean,
        &[exported(&clean), unsorted],
    );
}

#[test]
fn a_doubtful_list_is_refused_until_a_flag_settles_it() {
    let shell = Shell::new();
    shell.write("names.txt", "Place\nWashington, D.C.\n1. FC Köln\n- 5\n");
    let call = "nsum elements --map exact --items names.txt";
    shell.refuses(call, &["names.txt", "line 2", "comma", "--verbatim"]);
    shell.refuses(&format!("{call} --header"), &["line 2"]);
    let found = shell.json(&format!("{call} --header --verbatim"));
    assert_eq!(
        column(&found["elements"], "text"),
        json!(["Washington, D.C.", "1. FC Köln", "- 5"])
    );
}

#[test]
fn a_line_that_may_be_a_title_is_pointed_out() {
    let shell = Shell::new();
    let call = "nsum elements --items list";
    shell.write("list", "Report\n\njazz\nchess\n");
    assert!(shell.ok(&format!("{call} 2>&1")).contains("--header"));
    for titled in ["Report\n\njazz\nchess\n", "sep=;\nHobby;\njazz;\nchess;\n"] {
        shell.write("list", titled);
        // Below a title, the first row may be the header.
        let note = shell.ok(&format!("{call} --header 2>&1 >/dev/null"));
        assert_eq!(
            note.contains("line 3"),
            titled.starts_with("Report"),
            "{note}"
        );
        let found = shell.json(&format!("{call} --header"));
        assert_eq!(column(&found["elements"], "text"), json!(["jazz", "chess"]));
    }
}

#[test]
fn a_likely_column_name_is_pointed_out_and_kept() {
    let shell = Shell::new();
    for (list, is_doubtful) in [
        ("\"Hobbies\"\n\"jazz\"\n", true),
        ("sep=;\nMy interests;\njazz;\n", true),
        ("Mobile\n+1 555 010 0199\ninfo@example.org\n", true),
        ("jazz\nchess\nhobbies\n", false),
        ("Hobbies:\njazz\n3D printing\n", false),
        ("topic, jazz\n", false),
    ] {
        shell.write("list", list);
        let note = shell.ok("nsum elements --items list 2>&1 >/dev/null");
        assert_eq!(note.contains("--header"), is_doubtful, "{list:?}");
    }
    shell.write("list", "\"sep=;\"\nHobby\nname\njazz\n");
    let found = shell.json("nsum elements --items list");
    assert_eq!(found["elements"][0]["text"], "Hobby");
    let found = shell.json("nsum elements --items list --header 2>&1");
    assert_eq!(column(&found["elements"], "text"), json!(["name", "jazz"]));
}

#[test]
fn a_guessed_code_page_is_pointed_out() {
    let shell = Shell::new();
    let call = "nsum elements --items list 2>&1 >/dev/null";
    shell.write("list", encoding_rs::WINDOWS_1250.encode("go\nvaření\n").0);
    let note = shell.ok(call);
    assert!(
        note.contains("Windows-1252") && note.contains("line 2"),
        "{note}"
    );
    for sure in [
        &b"\x95 go\n\x95 jazz"[..],
        "café".as_bytes(),
        b"\xe9\0t\0\xe9\0",
    ] {
        shell.write("list", sure);
        assert_eq!(shell.ok(call), "");
    }
}

#[test]
fn a_binary_file_is_no_input() {
    let shell = Shell::with_peer();
    for flag in ["--items", "--text-file"] {
        shell.refuses(
            &format!("nsum elements {flag} peer.nsum"),
            &["peer.nsum", "binary"],
        );
    }
}
