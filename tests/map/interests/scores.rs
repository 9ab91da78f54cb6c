use nsum::Relation::{Related, Same, Unrelated};
use nsum::{KeySet, Map, Matcher, Store, Work};

use super::{assert_all, judged, report};
use crate::{omega_in, shared};

#[test]
fn a_related_interest_names_what_links_the_two() {
    for (ours, theirs, link) in [
        ("hiking", "trekking", "hiking"),
        ("bouldering", "#RockClimbing", "climbing"),
        ("espresso", "cappuccino", "coffee"),
        ("jazz", "music", "music"),
        ("xqzt club", "xqzt", "a shared word"),
    ] {
        let element = judged(ours, theirs);
        assert_eq!(
            (element.relation, element.link.as_deref()),
            (Related, Some(link)),
            "{ours}"
        );
        assert!((0.2..0.9).contains(&element.score));
    }
    let same = judged("hiking", "Wandern");
    assert_eq!((same.relation, same.score, same.link), (Same, 1.0, None));
}

#[test]
fn two_kinds_of_one_field_meet_the_field_and_not_each_other() {
    assert_all(
        Related,
        &[
            ("jazz", "music"),
            ("techno", "music"),
            ("tennis", "sport"),
            ("football", "sport"),
        ],
    );
    assert_all(Unrelated, &[("jazz", "techno"), ("tennis", "football")]);
}

#[test]
fn a_chance_overlap_scores_nothing() {
    let map = Map::interests();
    let sports = [
        "tennis",
        "football",
        "cricket",
        "golf",
        "boxing",
        "basketball",
        "cycling",
    ];
    let pairs = sports
        .iter()
        .flat_map(|&one| sports.map(|other| (one, other)));
    let mut overlapping =
        pairs.filter(|(one, other)| shared(&omega_in(&map, one), &omega_in(&map, other)) == 1);
    let (ours, theirs) = overlapping
        .next()
        .expect("two of them share one integer of their field");
    let report = report(&map, &[ours], &[theirs], 1);
    let element = &report.elements[0];
    assert_eq!(
        (report.shared_keys, report.confidence, element.score),
        (1, 0.0, 0.0)
    );
    assert!(element.raw_score > 0.0 && element.link.is_none());
}

#[test]
fn a_rude_word_is_never_the_link() {
    let mut links = 0;
    for word in [
        "fuck", "shit", "porn", "bitch", "nazi", "whore", "Scheiße", "fuckkk",
    ] {
        for other in [
            format!("{word} club"),
            format!("{word} videos"),
            format!("my {word} stuff"),
        ] {
            for (ours, theirs) in [(word, other.as_str()), (other.as_str(), word)] {
                let Some(link) = judged(ours, theirs).link else {
                    continue;
                };
                assert!(
                    !link.to_lowercase().contains(&word.to_lowercase()),
                    "{link}"
                );
                links += 1;
            }
        }
    }
    assert!(links > 20, "{links}");
}

#[test]
fn higher_levels_give_the_scores_of_level_one() {
    let ours = ["hiking", "jazz", "bouldering", "chess", "sushi", "knitting"];
    let theirs = [
        "Wandern",
        "caz",
        "rock climbing",
        "шахматы",
        "astronomy",
        "poetry",
    ];
    let scores = |level| {
        let elements = report(&Map::interests(), &ours, &theirs, level).elements;
        Vec::from_iter(
            elements
                .into_iter()
                .map(|element| (element.score, element.link)),
        )
    };
    assert_eq!(
        scores(1).iter().filter(|(score, _)| *score > 0.0).count(),
        4
    );
    assert_eq!([scores(2), scores(3)], [scores(1), scores(1)]);
}

#[test]
fn a_stored_profile_scores_as_it_did() {
    let (map, work, folder) = (
        Map::interests(),
        Work::default(),
        tempfile::tempdir().unwrap(),
    );
    let profile = map.items(["bouldering", "jazz"]).unwrap();
    Store::open(&folder)
        .unwrap()
        .save_profile("mine", &profile)
        .unwrap();
    let stored = Store::open(&folder).unwrap().profile("mine").unwrap();
    assert!(stored == profile);
    let theirs = KeySet::encrypt(&map.items(["rock climbing"]).unwrap(), 1, &work).unwrap();
    let report = Matcher::encrypt(stored, 1, &work)
        .unwrap()
        .compare(&theirs, &work)
        .unwrap();
    assert_eq!(report.elements[0].link.as_deref(), Some("climbing"));
}
