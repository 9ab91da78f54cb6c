//! Flags, JSON and output for people.

use serde_json::json;

use crate::shell::{OWN, PEER, Shell, column};

#[test]
fn a_report_has_its_fixed_fields() {
    let report = Shell::with_peer().json(&format!("nsum match {OWN} peer.nsum"));
    let counts = ["keys", "peer_keys", "shared_keys"].map(|field| report[field].clone());
    assert_eq!(counts, [16, 21, 11]);
    assert_eq!(report["overlap"], 11.0 / 16.0);
    assert!((0.0..=1.0).contains(&report["confidence"].as_f64().unwrap()));
    let elements = json!([
        {"text": "laser", "raw_score": 1.0, "score": 1.0, "relation": "same", "link": null},
        {"text": "reheat", "raw_score": 1.0, "score": 1.0, "relation": "same", "link": null},
        {"text": "cappuccino", "raw_score": 0.5, "score": 0.5, "relation": "related", "link": null},
    ]);
    assert_eq!(report["elements"], elements);
}

#[test]
fn people_see_the_filtered_score() {
    let shell = Shell::new();
    shell.ok("nsum encrypt --level 3 -o peer --text 'jazz sashimi chess karate telescope ceramic archery'");
    let shown =
        shell.ok("nsum match --text 'jazz sushi chess yoga astronomy pottery archery' peer");
    assert!(
        shown.contains("100%  jazz") && !shown.contains("yoga"),
        "{shown}"
    );
}

#[test]
fn no_match_is_a_success_that_says_what_the_level_can_tell() {
    let shell = Shell::with_peer();
    let shown = shell.ok("nsum match --text 'origami kayak' peer.nsum");
    assert!(shown.contains("too little in common"), "{shown}");
    let shown = shell.ok(&format!(
        "nsum encrypt {PEER} --level 1 | nsum match --text kayak -"
    ));
    assert!(shown.contains("Nothing in common"), "{shown}");
}

#[test]
fn the_level_is_the_file_s() {
    let shell = Shell::with_peer();
    let call = format!("nsum match {OWN} peer.nsum");
    assert_eq!(shell.json(&format!("{call} --level 3")), shell.json(&call));
}

#[test]
fn stop_words_are_listed_and_can_be_replaced() {
    let shell = Shell::new();
    let found = shell.json("echo 'the jazz and chess' | nsum elements --text-file -");
    assert_eq!(column(&found["elements"], "text"), json!(["jazz", "chess"]));
    assert_eq!(found["ignored"], json!(["the", "and"]));

    shell.write("stop", "Jazz\r\nand\r\n");
    let found = shell.json("nsum elements --text 'the jazz and chess' --stop-words stop");
    assert_eq!(column(&found["elements"], "text"), json!(["the", "chess"]));
}

#[test]
fn a_table_and_its_compiled_map_give_the_same_key_set() {
    let shell = Shell::new();
    shell.write("table.txt", "red 1 2\ngreen 10 20\nblue 100\n");
    shell.ok("nsum map build table.txt -o colours.map");
    let encrypt = "nsum encrypt --text 'red blue'";
    assert_eq!(
        shell.ok(&format!("{encrypt} --map colours.map --format keys")),
        "101\n102\n"
    );
    shell.ok(&format!(
        "{encrypt} --map table.txt -o a && {encrypt} --map colours.map -o b"
    ));
    assert_eq!(shell.read("a"), shell.read("b"));
}

#[test]
fn inspect_names_the_map_unless_the_file_does_not() {
    let shell = Shell::with_peer();
    let map = nsum::Map::wordnet().id().to_string();
    assert_eq!(shell.json("nsum inspect peer.nsum")["map"], map);
    let expected = json!({"map": null, "level": null, "keys": 2, "bytes": 6, "format": "keys"});
    assert_eq!(
        shell.json("printf '7\\n3\\n7\\n' | nsum inspect -"),
        expected
    );
}

#[test]
fn audit_reads_the_words_back_as_encrypt_warns() {
    let shell = Shell::new();
    assert!(
        shell
            .ok("nsum encrypt --help")
            .contains("gives its words to anyone with the map")
    );
    let words = ["archery", "chess", "jazz", "pottery", "yoga"];
    shell.ok(&format!("nsum encrypt --text '{}' -o set", words.join(" ")));
    let found = shell.json("nsum audit set --brute-force");
    let mut likeliest = found["words"].as_array().unwrap()[..words.len()].to_vec();
    likeliest.sort_by_key(ToString::to_string);
    assert_eq!(likeliest, words);
    assert!(found["brute_force"]["flagged_integers"].as_u64().unwrap() > 1000);
}

#[test]
fn a_wrong_call_exits_with_2() {
    let shell = Shell::new();
    for (call, word) in [
        ("", "Usage"),
        ("elements", "--text"),
        ("elements --text a --items b", "cannot be used with"),
        ("encrypt --text a --level 0", "--level"),
        ("encrypt --text a --level 6", "--level"),
        ("encrypt --text a --threads 0", "--threads"),
        ("encrypt --text a --passphrase secret", "--passphrase"),
        ("match --text a", "PEER_FILE"),
        ("match --items - -", "standard input"),
        ("rank --text a . --min-score 2", "from 0 to 1"),
        ("tally --text a .", "--at-least"),
        ("nearby --text a --app demo", "--scheme"),
    ] {
        shell.fails(&format!("nsum {call}"), 2, &[word]);
    }
}

#[cfg(not(feature = "desktop"))]
#[test]
fn nearby_says_which_build_it_needs() {
    Shell::new().refuses(
        "nsum nearby --text jazz --app demo --scheme blind",
        &["desktop"],
    );
}
