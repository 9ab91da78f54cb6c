//! The interests map, as an app's users meet it.

mod files;
mod golden;
mod scores;
mod typing;

use nsum::{ElementScore, KeySet, Map, Matcher, Relation, Report, Work};

fn report(map: &Map, ours: &[&str], theirs: &[&str], level: u8) -> Report {
    let work = Work::default();
    let theirs = KeySet::encrypt(&map.items(theirs).unwrap(), level, &work).unwrap();
    let ours = Matcher::encrypt(map.items(ours).unwrap(), level, &work).unwrap();
    ours.compare(&theirs, &work).unwrap()
}

fn judged(ours: &str, theirs: &str) -> ElementScore {
    report(&Map::interests(), &[ours], &[theirs], 1)
        .elements
        .remove(0)
}

/// Holds each pair to the relation, from both sides.
#[track_caller]
fn assert_all(relation: Relation, pairs: &[(&str, &str)]) {
    let both_ways = pairs
        .iter()
        .flat_map(|&(one, other)| [(one, other), (other, one)]);
    let wrong = Vec::from_iter(
        both_ways.filter(|(ours, theirs)| judged(ours, theirs).relation != relation),
    );
    assert!(wrong.is_empty(), "not {relation:?}: {wrong:?}");
}
