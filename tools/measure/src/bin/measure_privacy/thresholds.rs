//! How often honest peers and strangers reach a threshold.
//!
//! n-Sum at level 1 is the same exact intersection as `Blind`, so the thousands of pairs are scored
//! with no radio. Simulated meetings then check that this gives what a phone does.

use std::collections::BTreeMap;

use nsum::{KeySet, Map, Matcher, Report, Work};
use nsum_support::crowd::Result;

use crate::meeting::{Meeting, plain, recommended};
use crate::trial::{Trial, percent};

pub fn measure(trial: &mut Trial) -> Result<()> {
    trial.begin("A threshold that 90% of honest pairs with 3 of 10 hobbies in common pass");
    let (mut owners, mut honest) = (Vec::new(), Vec::new());
    for _ in 0..OWNERS {
        let [own, peer] = trial.draw_honest_pair();
        let owner = matcher(&own)?;
        honest.push(blind_report(&owner, matcher(&peer)?.key_set())?);
        owners.push(owner);
    }
    let figures: [fn(&Report) -> f64; 2] = [Report::affinity, Report::score];
    let thresholds = figures.map(|figure| {
        let mut figures = Vec::from_iter(honest.iter().map(figure));
        figures.sort_by(f64::total_cmp);
        figures[OWNERS / 10]
    });
    println!(
        "  affinity {:.3}, or score {:.3}",
        thresholds[0], thresholds[1]
    );
    let passes = |what: &str, claim: &mut dyn FnMut() -> Result<KeySet>| -> Result<f64> {
        let reports = owners.iter().map(|owner| blind_report(owner, &claim()?));
        let reports = reports.collect::<Result<Vec<_>>>()?;
        let [by_affinity, by_score] = [0, 1].map(|at| {
            percent(
                reports
                    .iter()
                    .map(|report| figures[at](report) >= thresholds[at]),
            )
        });
        println!("  {what} pass {by_affinity:.1}% by affinity, and {by_score:.1}% by score");
        Ok(by_affinity)
    };

    for count in [10, 20, 30] {
        let mut claim = || Ok(matcher(&trial.draw(count))?.key_set().clone());
        let passed = passes(&format!("{count} hobbies at random"), &mut claim)?;
        trial.expect(&format!("% passed with {count}"), passed, ..=10.0);
    }
    for (which, integers) in best_integers(&trial.pool)? {
        for count in [48, 96, 112, 192, 384] {
            let claim = key_set(&integers[..count])?;
            passes(&format!("the {count} {which} integers"), &mut || {
                Ok(claim.clone())
            })?;
        }
    }
    in_meetings(trial, thresholds[0])
}

/// Whether a phone has the affinity that was worked out, and gives its card by it.
fn in_meetings(trial: &mut Trial, threshold: f64) -> Result<()> {
    let mut agrees = Vec::new();
    for seed in 0..MEETINGS {
        let [own, honest] = trial.draw_honest_pair();
        for peer in [honest, trial.draw(30)] {
            let expected = blind_report(&matcher(&own)?, matcher(&peer)?.key_set())?.affinity();
            let phones = [(plain(), &peer[..]), (recommended(Some(threshold)), &own)];
            let meeting = Meeting::of(phones, seed)?;
            let affinity = meeting.match_of(1).map(|met| met.report.affinity());
            agrees
                .push(affinity == Some(expected) && meeting.has_card(0) == (expected >= threshold));
        }
    }
    trial.expect(
        "% of simulated meetings that go as worked out",
        percent(agrees),
        100.0..,
    );
    Ok(())
}

/// What a changed library could claim if it knew the pool, best first: the integers that most
/// hobbies have, and those that score most by themselves.
fn best_integers(pool: &[String]) -> Result<[(&'static str, Vec<u64>); 2]> {
    let mut hobbies_with = BTreeMap::<u64, Vec<_>>::new();
    for hobby in pool {
        for integer in matcher(std::slice::from_ref(hobby))?.key_set().iter() {
            hobbies_with.entry(integer).or_default().push(hobby.clone());
        }
    }
    let mut worth = Vec::new();
    for (integer, hobbies) in hobbies_with {
        let report = blind_report(&matcher(&hobbies)?, &key_set(&[integer])?)?;
        let count = hobbies.len() as f64;
        worth.push((integer, [count, count * report.score()]));
    }
    Ok(
        [(0, "commonest"), (1, "highest-scoring")].map(|(by, which)| {
            worth.sort_by(|a, b| b.1[by].total_cmp(&a.1[by]));
            (which, worth.iter().map(|&(integer, _)| integer).collect())
        }),
    )
}

fn matcher(hobbies: &[String]) -> Result<Matcher> {
    Ok(Matcher::encrypt(
        Map::interests().items(hobbies)?,
        1,
        &Work::default(),
    )?)
}

fn key_set(integers: &[u64]) -> Result<KeySet> {
    let mut integers = integers.to_vec();
    integers.sort_unstable();
    let text = String::from_iter(integers.iter().map(|integer| format!("{integer}\n")));
    Ok(KeySet::from_keys_txt(
        &text,
        Map::interests().id(),
        1,
        &Work::default(),
    )?)
}

/// With the peer's size padded, as in `docs/blind.md`.
fn blind_report(owner: &Matcher, peer: &KeySet) -> Result<Report> {
    let mut report = owner.compare(peer, &Work::default())?;
    let step = ((1 << report.peer_keys.ilog2()) / 8).max(16);
    report.peer_keys = report.peer_keys.next_multiple_of(step) + 1;
    Ok(report)
}

const OWNERS: usize = 2000;
const MEETINGS: u64 = 20;
