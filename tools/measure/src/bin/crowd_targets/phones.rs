//! Android phones and iPhones that stand in range of one another, under the recommended settings.

use nsum::simulator::{Devices, Faults};
use nsum_support::crowd::{Crowd, Result};
use nsum_support::offline;
use nsum_support::outcome::Outcome;

use crate::Trial;
use crate::figures::{mean, most, quantile, share_met, time_for};

pub fn two(trial: &mut Trial) -> Result<()> {
    for devices in [Devices::Mixed, Devices::Android, Devices::Iphone] {
        println!(" 2 phones, {devices:?}, seeds 1 to {PAIR_SEEDS}");
        let mut times = Vec::new();
        for seed in 1..=PAIR_SEEDS {
            let mut crowd = trial.mixed_crowd(2, seed);
            crowd.model.devices = devices;
            times.push(time_for(1, &Outcome::of(&crowd, |_| {})?));
        }
        for (what, share, target) in [("median", 0.5, 4.0), ("95th percentile", 0.95, 10.0)] {
            let what = format!("seconds from the start to both reports, {what}");
            match devices {
                Devices::Mixed => trial.at_most(&what, quantile(&times, share), target),
                _ => trial.note(&what, quantile(&times, share)),
            }
        }
    }
    Ok(())
}

pub fn room(trial: &mut Trial) -> Result<()> {
    let runs = run_seeds(trial, 20, Faults::None, 1.0)?;
    trial.at_most(
        "seconds for all 190 pairs, worst seed",
        most(&runs.times),
        60.0,
    );
    trial.note("seconds for all 190 pairs, mean", mean(&runs.times));
    trial.at_most(
        "connections opened for each pair met, mean",
        mean(&runs.opened),
        1.5,
    );
    trial.note(
        "the same with those that failed in set-up",
        mean(&runs.connections),
    );
    Ok(())
}

pub fn hall(trial: &mut Trial) -> Result<()> {
    let runs = run_seeds(trial, 100, Faults::None, 0.95)?;
    trial.at_least(
        "% of pairs done within 10 minutes, worst seed",
        quantile(&runs.shares, 0.0),
        95.0,
    );
    trial.note(
        "% of pairs done within 10 minutes, mean",
        mean(&runs.shares),
    );
    trial.note("seconds for 95% of pairs, mean", mean(&runs.times));
    trial.note(
        "connections opened for each pair met, mean",
        mean(&runs.opened),
    );
    Ok(())
}

pub fn harsh(trial: &mut Trial) -> Result<()> {
    let runs = run_seeds(trial, 20, Faults::Harsh, 0.95)?;
    trial.at_least(
        "% of pairs done within 10 minutes",
        mean(&runs.shares),
        99.5,
    );
    trial.note("seconds for 95% of pairs, mean", mean(&runs.times));
    Ok(())
}

/// One figure of each kind for each seed.
#[derive(Default)]
struct Runs {
    shares: Vec<f64>,
    times: Vec<f64>,
    /// For each pair met.
    connections: Vec<f64>,
    opened: Vec<f64>,
}

impl Runs {
    fn add(&mut self, crowd: &Crowd, outcome: &Outcome, timed_share: f64) {
        let (met, (connections, opened)) = (outcome.pairs().len() as f64, outcome.connections());
        let timed = (crowd.pairs() as f64 * timed_share).ceil() as usize;
        self.shares.push(share_met(crowd, outcome));
        self.times.push(time_for(timed, outcome));
        self.connections.push(connections as f64 / met);
        self.opened.push(opened as f64 / met);
    }
}

/// Times the moment at which `timed_share` of the pairs have met, and checks every report.
fn run_seeds(trial: &mut Trial, phones: usize, faults: Faults, timed_share: f64) -> Result<Runs> {
    let seeds = trial.seeds.div_ceil(4);
    println!(" {phones} still phones, faults: {faults:?}, seeds 1 to {seeds}");
    let (mut runs, mut bad) = (Runs::default(), 0);
    for seed in 1..=seeds {
        let mut crowd = trial.mixed_crowd(phones, seed);
        crowd.model.faults = faults;
        let outcome = Outcome::of(&crowd, |_| {})?;
        bad += offline::bad_reports(&crowd, &outcome)?;
        runs.add(&crowd, &outcome, timed_share);
    }
    trial.at_most("reports wrong or repeated", bad as f64, 0.0);
    Ok(runs)
}

/// A meeting of two is cheap, and a percentile needs many.
const PAIR_SEEDS: u64 = 100;
