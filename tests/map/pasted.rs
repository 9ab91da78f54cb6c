//! Lists copied from profiles, posts and web pages.

use nsum::Map;

use crate::{assert_reads, assert_refused};

#[test]
fn marks_and_labels_part_the_items_of_a_line() {
    for line in [
        "#judo #opera #sushi",
        "#judo#opera#sushi",
        "＃judo　＃opera　＃sushi",
        "#judo #opera\n#sushi",
        "#judo, #opera #sushi",
        "judo | opera | sushi",
        "judo|opera|sushi",
        "| judo | opera | sushi |",
        "judo｜opera｜sushi",
        "judo · opera · sushi",
        "judo ● opera ● sushi",
        "judo / opera / sushi",
        "judo/opera/sushi",
        "judo – opera – sushi",
        "judo   opera   sushi",
        "🥋 judo 🎭 opera ❤️ sushi",
        "judo ::: opera ::: sushi",
        "Hobbies: judo, opera, sushi",
        "Interests:judo;opera;sushi",
        "Things I enjoy: judo, opera, and sushi",
        "**My interests:** judo | opera | sushi",
        "Interests - judo, opera, sushi",
        "[judo] [opera] [sushi]",
        "Tags: #judo #opera #sushi",
        "Likes: judo / opera / sushi",
        "趣味：judo、opera、sushi",
        "Hobbies: judo\nopera\nsushi",
        "Evenings: judo, opera\nFood: sushi, judo",
        "- Evenings: judo, opera\n- sushi",
        "<ul><li>judo</li><li><a href=\"/x\">opera</a></li><li>sushi</li></ul>",
        "<ul>\n  <li>judo</li>\n  <li>opera</li>\n  <li>sushi</li>\n</ul>",
        "judo<br>opera<br />sushi",
        "judo&nbsp;&bull;&nbsp;opera &#8226; sushi",
    ] {
        let notes = assert_reads(&Map::wordnet(), line, &[], &["judo", "opera", "sushi"]);
        assert_eq!(notes, "", "{line:?}");
    }
}

#[test]
fn entities_are_read_as_the_page_showed_them() {
    let clean = ["Food & Drink", "café", "12\" vinyl", "rock 'n' roll"];
    for list in [
        "Food &amp; Drink\ncaf&eacute;\n12&quot; vinyl\nrock &#39;n&#x27; roll",
        "Food &amp;amp; Drink; caf&#233;; 12&quot; vinyl; rock &apos;n&apos; roll",
        "\"Food &amp; Drink\"\n\"caf&eacute;\"\n\"12&quot; vinyl\"\n\"rock 'n' roll\"",
    ] {
        assert_eq!(nsum::parse_items(list).unwrap(), clean);
    }
    assert_eq!(
        nsum::parse_items("R&B; rock&roll; go").unwrap(),
        ["R&B", "rock&roll", "go"]
    );
}

#[test]
fn marks_within_items_stay() {
    for items in [
        &[
            "AC / DC",
            "TCP/IP",
            "Star Wars: A New Hope",
            "C# and F#",
            "col·lecció",
            "<div>",
        ][..],
        &["Hall - Oates"],
        &["I ❤️ NY"],
        &["https://example.org/a/b"],
    ] {
        assert_eq!(
            assert_reads(&Map::wordnet(), items.join("\n"), &[], items),
            ""
        );
    }
    for ids in [
        &["auth0|17", "auth0|18"][..],
        &["auth0|17"],
        &["id: 17", "id: 18"],
        &["a/b/c"],
        &["020 - 7946 - 0958"],
        &["user:12025550143", "phone:12025550144"],
    ] {
        assert_reads(&Map::exact(), ids.join("\n"), &[], ids);
    }
    assert_reads(
        &Map::exact(),
        "user: 1, user: 2",
        &[],
        &["user: 1", "user: 2"],
    );
    assert_reads(&Map::exact(), "#a1 #b2", &[], &["#a1", "#b2"]);
}

#[test]
fn a_doubtful_line_has_a_note_or_is_refused() {
    let map = Map::wordnet();
    for (list, clean, note) in [
        (
            "Alien: Covenant, go",
            &["Alien: Covenant", "go"][..],
            "line 1: the words before the colon",
        ),
        (
            "go\njudo / opera / sushi",
            &["go", "judo / opera / sushi"],
            "line 2: this line was read as one",
        ),
        (
            "judo / opera",
            &["judo / opera"],
            "line 1: this line was read as one",
        ),
    ] {
        let notes = assert_reads(&map, list, &[], clean);
        assert!(notes.starts_with(note), "{list:?}: {notes}");
    }
    for (list, line, cause) in [
        ("go\njudo | opera\nsushi", 2, "a bar here"),
        ("go, judo | opera", 1, "both a comma and a bar"),
        ("Great day out #judo #opera", 1, "before these tags"),
        ("1\tgo\tweekly\n2\tjudo\tdaily", 1, "a tab"),
        ("```json\n[\"go\"]\n```", 2, "JSON"),
        ("<!DOCTYPE html>\n<p>go</p>", 1, "web page"),
        ("dn: cn=Jo\nmail: jo@example.org", 1, "LDIF"),
        ("TEL;TYPE=CELL:+13125550187", 1, "part of a vCard"),
        ("go\n1.31256E+10", 2, "rounded"),
        ("BEGIN:VCALENDAR\nEND:VCALENDAR", 1, "calendar"),
    ] {
        assert_refused(&map, list, &[], line, &[cause]);
    }
}
