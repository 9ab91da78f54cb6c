//! What crowds report, and what it costs them.

use nsum::Scheme;
use nsum::simulator::{Faults, Link, Record, Recording};
use nsum_support::crowd::Crowd;
use nsum_support::offline;
use nsum_support::outcome::Outcome;

use crate::{MINUTE, NSUM, SCHEMES};

fn crowd(phones: usize, scheme: Scheme, seed: u64) -> Crowd {
    let pool = include_str!("../../examples/ble_simulator/interests.txt");
    Crowd::drawn(&nsum::parse_items(pool).unwrap(), phones, 8, scheme, seed)
}

fn run(crowd: &Crowd) -> Outcome {
    Outcome::of(crowd, |_| {}).unwrap()
}

/// Runs a still crowd, in which every pair must get the right reports, once.
fn run_to_the_end(crowd: &Crowd) -> Outcome {
    let outcome = run(crowd);
    let case = (crowd.scheme, &crowd.model);
    assert_eq!(outcome.pairs().len(), crowd.pairs(), "{case:?}");
    assert_eq!(
        offline::bad_reports(crowd, &outcome).unwrap(),
        0,
        "{case:?}"
    );
    outcome
}

#[test]
fn every_n_sum_report_equals_the_offline_one() {
    for level in 1..=3 {
        let outcome = run_to_the_end(&crowd(5, Scheme::NSum { level }, 1));
        assert!(
            outcome
                .exchanges
                .iter()
                .any(|side| side.report.shared_keys > 0)
        );
    }
}

#[test]
fn each_blind_score_is_the_share_of_integers_that_the_peer_has() {
    let outcome = run_to_the_end(&crowd(5, Scheme::Blind, 1));
    let elements = outcome
        .exchanges
        .iter()
        .flat_map(|side| &side.report.elements);
    let scores: Vec<f64> = elements.map(|element| element.score).collect();
    assert!(scores.contains(&0.0) && scores.contains(&1.0));
    assert!(scores.iter().any(|score| score.fract() > 0.0));
}

#[test]
fn the_offline_check_notices_a_wrong_report_and_a_repeated_one() {
    for scheme in SCHEMES {
        let crowd = crowd(2, scheme, 1);
        let mut outcome = run(&crowd);
        outcome.exchanges[0].report.elements[0].score += 0.01;
        assert_eq!(offline::bad_reports(&crowd, &outcome).unwrap(), 1);
        outcome.exchanges.extend(run(&crowd).exchanges.pop());
        assert_eq!(offline::bad_reports(&crowd, &outcome).unwrap(), 2);
    }
}

#[test]
fn every_pair_finishes_on_every_link_under_harsh_faults() {
    for scheme in SCHEMES {
        let mut failures = 0;
        for (link, seed) in [Link::Minimal, Link::Slow, Link::Typical, Link::Fast]
            .into_iter()
            .zip(1..)
        {
            let mut crowd = crowd(4, scheme, seed);
            (crowd.model.link, crowd.model.faults) = (link, Faults::Harsh);
            failures += run_to_the_end(&crowd).failures.len();
        }
        assert!(failures > 0);
    }
}

#[test]
fn every_pair_finishes_under_the_faults_of_bluez() {
    for (scheme, seed) in SCHEMES.into_iter().zip(1..) {
        let mut crowd = crowd(4, scheme, seed);
        crowd.model.faults = Faults::Bluez;
        assert!(!run_to_the_end(&crowd).failures.is_empty());
    }
}

#[test]
fn a_second_run_over_the_same_stores_encrypts_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut crowd = crowd(3, NSUM, 1);
    crowd.stores = Some(folder.path().to_owned());
    assert_eq!(run_to_the_end(&crowd).encryptions, 3);
    assert_eq!(run_to_the_end(&crowd).encryptions, 0);
    crowd.interests[1].push("falconry".to_owned());
    assert_eq!(run_to_the_end(&crowd).encryptions, 1);
}

#[test]
fn the_same_seed_gives_the_same_run_to_the_last_byte() {
    for scheme in SCHEMES {
        let mut crowd = crowd(5, scheme, 1);
        (crowd.still, crowd.duration) = (false, 2 * MINUTE);
        (crowd.model.faults, crowd.model.recording) = (Faults::Harsh, Recording::Air);
        let first = run(&crowd);
        assert!(!first.exchanges.is_empty() && !first.failures.is_empty());
        assert!(first == run(&crowd));
        crowd.model.seed += 1;
        assert!(first.records != run(&crowd).records);
    }
}

#[test]
fn bytes_sent_counts_every_value_on_the_air() {
    let mut crowd = crowd(2, NSUM, 1);
    crowd.model.recording = Recording::Air;
    let outcome = run_to_the_end(&crowd);
    for side in &outcome.exchanges {
        let length = |record: &Record| match record {
            Record::Value { from, bytes, .. } if *from == side.phone => bytes.len() as u64,
            _ => 0,
        };
        let on_air: u64 = outcome.records.iter().map(length).sum();
        // A last acknowledgement may still be in the queue when the link ends.
        assert!((on_air..on_air + 20).contains(&(side.bytes_sent + side.spare_bytes_sent)));
        assert!(side.spare_bytes_sent < 400);
    }
}

#[test]
fn an_n_sum_exchange_costs_little_more_than_the_file() {
    let crowd = crowd(5, NSUM, 2);
    let share = offline::worst_share_of_nsum_allowance(&crowd, &run_to_the_end(&crowd)).unwrap();
    assert!((0.8..=1.0).contains(&share), "{share}");
}

#[test]
fn a_blind_exchange_costs_at_most_72_bytes_an_integer() {
    let outcome = run_to_the_end(&crowd(5, Scheme::Blind, 2));
    let share = offline::worst_share_of_blind_allowance(&outcome).unwrap();
    assert!((0.8..=1.0).contains(&share), "{share}");
    let padding = offline::mean_padding(&outcome);
    assert!(padding > 0.0 && padding <= 0.15, "{padding}");
}
