//! The figures of a run, and of several.

use nsum_support::crowd::Crowd;
use nsum_support::outcome::{Outcome, finished_at};

pub fn last_report(outcome: &Outcome) -> f64 {
    outcome
        .pairs()
        .last()
        .map_or(f64::INFINITY, |&pair| finished_at(pair))
}

/// When so many pairs had met, which may be never.
pub fn time_for(pairs: usize, outcome: &Outcome) -> f64 {
    let last = outcome.pairs().get(pairs - 1).copied();
    last.map_or(f64::INFINITY, finished_at)
}

/// As a percentage.
pub fn share_met(crowd: &Crowd, outcome: &Outcome) -> f64 {
    100.0 * outcome.pairs().len() as f64 / crowd.pairs() as f64
}

pub fn most(figures: &[f64]) -> f64 {
    figures.iter().copied().fold(f64::MIN, f64::max)
}

pub fn mean(figures: &[f64]) -> f64 {
    figures.iter().sum::<f64>() / figures.len() as f64
}

/// The least figure that this share of them does not pass.
pub fn quantile(figures: &[f64], share: f64) -> f64 {
    let mut sorted = figures.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[((sorted.len() as f64 * share).ceil() as usize).max(1) - 1]
}
