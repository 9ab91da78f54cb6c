//! Twenty ideal phones that are all in range of one another.

use std::collections::BTreeMap;

use nsum::Scheme;
use nsum::simulator::{Faults, Link};
use nsum_support::crowd::Result;
use nsum_support::offline;
use nsum_support::outcome::Outcome;

use crate::Trial;
use crate::figures::{last_report, mean, most, share_met};

pub fn clean(trial: &mut Trial) -> Result<()> {
    let seeds = trial.seeds.div_ceil(8);
    println!(" 20 still phones on clean typical links, seeds 1 to {seeds}");
    let (mut times, mut bests, mut allowances, mut paddings) = (vec![], vec![], vec![], vec![]);
    let (mut unfinished, mut bad) = (0, 0);
    for seed in 1..=seeds {
        let crowd = trial.crowd(PHONES, seed);
        let outcome = Outcome::of(&crowd, |_| {})?;
        unfinished += crowd.pairs().saturating_sub(outcome.pairs().len());
        bad += offline::bad_reports(&crowd, &outcome)?;
        times.push(last_report(&outcome));
        bests.push(best_time(&outcome));
        if trial.scheme == Scheme::Blind {
            paddings.push(offline::mean_padding(&outcome));
        }
        allowances.push(match trial.scheme {
            Scheme::Blind => offline::worst_share_of_blind_allowance(&outcome)?,
            _ => offline::worst_share_of_nsum_allowance(&crowd, &outcome)?,
        });
    }
    trial.at_most("pairs unfinished", unfinished as f64, 0.0);
    trial.at_most("reports wrong or repeated", bad as f64, 0.0);
    trial.at_most("seconds for all 190 pairs, worst seed", most(&times), 60.0);
    trial.note("seconds for all 190 pairs, mean", mean(&times));
    trial.note("seconds that the model allows at best, mean", mean(&bests));
    let what = match trial.scheme {
        Scheme::Blind => "bytes of the worst pair, as % of 72 an integer + 1,200",
        _ => "bytes of the worst side, as % of its file + 5% + 500",
    };
    trial.at_most(what, 100.0 * most(&allowances), 100.0);
    if !paddings.is_empty() {
        trial.at_most("% that padding adds, mean", 100.0 * mean(&paddings), 15.0);
    }
    Ok(())
}

pub fn harsh(trial: &mut Trial) -> Result<()> {
    println!(
        " 20 still phones under harsh faults, seeds 1 to {}",
        trial.seeds
    );
    let (mut shares, mut times, mut bad) = (vec![], vec![], 0);
    let mut failures = BTreeMap::<_, f64>::new();
    for seed in 1..=trial.seeds {
        let mut crowd = trial.crowd(PHONES, seed);
        crowd.model.faults = Faults::Harsh;
        let outcome = Outcome::of(&crowd, |_| {})?;
        shares.push(share_met(&crowd, &outcome));
        times.push(last_report(&outcome));
        bad += offline::bad_reports(&crowd, &outcome)?;
        for failure in outcome.failures {
            *failures.entry(failure.reason).or_default() += 1.0 / trial.seeds as f64;
        }
    }
    trial.at_least("% of pairs done within 10 minutes", mean(&shares), 99.9);
    trial.at_most("reports wrong or repeated", bad as f64, 0.0);
    trial.note("seconds to the last pair, mean", mean(&times));
    trial.note("seconds to the last pair, worst seed", most(&times));
    for (reason, count) in failures {
        trial.note(
            &format!("attempts in a run that ended with \"{reason}\""),
            count,
        );
    }
    Ok(())
}

/// What a scheduler that knew everything could not beat, for the bytes that were sent: the
/// longer of the busiest phone's time on all seven links and its radio's time on the air.
fn best_time(outcome: &Outcome) -> f64 {
    let mut loads = [(0.0, 0.0); PHONES];
    for [one, other] in outcome.pairs() {
        let longer = one.bytes_sent.max(other.bytes_sent) as f64;
        let both = (one.bytes_sent + other.bytes_sent) as f64;
        for phone in [one.phone, other.phone] {
            let (on_links, on_air) = &mut loads[phone];
            *on_links += (MEAN_SET_UP + longer / Link::Typical.bytes_per_second()) / MOST_LINKS;
            *on_air += both * AIR_SECONDS_PER_BYTE;
        }
    }
    most(&loads.map(|(on_links, on_air)| f64::max(on_links, on_air)))
}

const PHONES: usize = 20;
const MEAN_SET_UP: f64 = 2.0;
const MOST_LINKS: f64 = 7.0;
/// A full exchange carries 244 bytes each way in 4,476 microseconds.
const AIR_SECONDS_PER_BYTE: f64 = 4476e-6 / 488.0;
