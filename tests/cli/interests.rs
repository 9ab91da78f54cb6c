use crate::shell::Shell;

#[test]
fn a_match_says_what_is_the_same_and_what_is_related() {
    let shell = Shell::new();
    shell.write("theirs", "Wandern\n#RockClimbing\n");
    shell.write("ours", "Hiking 🥾\nbouldering\nchess\n");
    shell.ok("nsum encrypt --map interests --level 1 --items theirs -o peer.nsum");
    let call = "nsum match --map interests --items ours peer.nsum";
    let text = shell.ok(call);
    assert!(text.contains("100%  Hiking 🥾 (the same)"), "{text}");
    assert!(text.contains("bouldering (related: climbing)"), "{text}");
    let elements = &shell.json(call)["elements"];
    let relations = [0, 1, 2].map(|at| elements[at]["relation"].as_str().unwrap());
    assert_eq!(relations, ["same", "related", "unrelated"]);
    assert_eq!(elements[1]["link"], "climbing");
}

#[test]
fn a_file_named_interests_is_still_the_users_map() {
    let shell = Shell::new();
    shell.write("interests", "jazz 10 20\n");
    assert_eq!(
        shell.ok("nsum elements --map interests --text jazz"),
        "jazz: 10 20\n"
    );
}
