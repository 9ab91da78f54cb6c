//! These values are promised for good, on every processor. If one changes, undo the change.

use nsum::Map;
use sha2::{Digest, Sha256};

use super::judged;
use crate::omega_in;

const GOLDEN: &str = include_str!("../../data/interests/golden.tsv");

fn rows() -> impl Iterator<Item = (&'static str, &'static str)> {
    GOLDEN.lines().map(|row| row.split_once('\t').unwrap())
}

#[test]
fn the_identity() {
    assert_eq!(
        Map::interests().id().to_string(),
        "interests-32034ec9abcfa85f4dcc16"
    );
}

#[test]
fn the_omegas_of_200_inputs() {
    assert!(rows().count() >= 200);
    for (text, integers) in rows() {
        let expected = Vec::from_iter(
            integers
                .split(' ')
                .map(|integer| integer.parse::<u64>().unwrap()),
        );
        assert_eq!(omega_in(&Map::interests(), text), expected, "{text}");
    }
}

#[test]
fn their_scores_and_links_against_broad_interests() {
    let mut digest = Sha256::new();
    for (text, _) in rows() {
        for theirs in ["music", "sport", "food", "history"] {
            let element = judged(text, theirs);
            digest.update(format!("{} {:?}\n", element.score, element.link));
        }
    }
    assert_eq!(hex::encode(&digest.finalize()[..8]), "1dec72361290bc69");
}
