//! Tables and contacts, from two people's files to their match.

use serde_json::json;

use crate::shell::{Shell, column};

const CARD: &str = "BEGIN:VCARD\nVERSION:3.0\nN:Doe;Jo;;;\nTEL:020 7946 0321\nEND:VCARD\n";
const TABLE: &str = "Who,Circle,Phone\nJo,Family,+44 20 7946 0321\n";

#[test]
fn a_card_in_its_region_meets_a_column_of_a_table() {
    let shell = Shell::new();
    shell.write("card", CARD);
    shell.write("table", TABLE);
    shell.ok("nsum encrypt --map exact --level 1 --items table --column phone -o peer");
    let call = "nsum match --map exact --items card peer";
    let report = shell.json(&format!("{call} --region gb 2>&1"));
    assert_eq!(
        column(&report["elements"], "text"),
        json!(["020 7946 0321"])
    );
    assert_eq!(report["shared_keys"], 1);
    let without = shell.ok(&format!("{call} 2>&1"));
    assert!(
        without.contains("card: line 4") && without.contains("--region CC"),
        "{without}"
    );
}

#[test]
fn a_refusal_names_the_flag_that_helps_and_none_that_makes_strangers_match() {
    let shell = Shell::new();
    for (file, flags, words) in [
        (CARD, "", &["list: line 1", "vCard", "--map exact"][..]),
        (
            TABLE,
            "--map exact --header",
            &["list: line 1", "\"Circle\"", "--column"],
        ),
        (
            "+1 312 555 0187\n1.31256E+10\n",
            "--map exact",
            &["list: line 2", "export again"],
        ),
        (
            "```\ngo\njudo, opera\nsushi\n```",
            "",
            &["list: line 3", "comma"],
        ),
        ("[\n\"go\",\n\"judo\"\n]", "", &["list: line 1", "JSON"]),
        ("Mine\n- go\n- judo\n", "", &["list: line 1", "bullet"]),
    ] {
        shell.write("list", file);
        let call = format!("nsum elements --items list {flags}");
        shell.refuses(&call, words);
        assert!(
            !shell
                .ok(&format!("{call} 2>&1 || true"))
                .contains("verbatim"),
            "{file:?}"
        );
    }
}

#[test]
fn flags_that_do_not_fit_are_a_wrong_call() {
    let shell = Shell::new();
    shell.write("table", TABLE);
    for (flags, word) in [
        ("--items table --region GB", "--map exact"),
        ("--items table --map exact --region Britain", "two-letter"),
        ("--items table --column 0", "counted from 1"),
        ("--items table --column 1 --verbatim", "--verbatim"),
        ("--text go --column 1", "--column"),
    ] {
        shell.fails(&format!("nsum elements {flags}"), 2, &[word]);
    }
}

#[test]
fn a_card_past_the_limit_is_refused_unread() {
    let shell = Shell::new();
    shell.write("card", CARD);
    shell.ok("dd if=/dev/null of=card bs=1 seek=67108865");
    shell.refuses(
        "nsum elements --map exact --items card",
        &["card", "too large", "67108864"],
    );
}
