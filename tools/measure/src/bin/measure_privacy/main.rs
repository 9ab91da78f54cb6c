//! Measures the recommended settings against strangers and bystanders, and fails if a target is
//! missed. `docs/privacy.md` has the figures.
//!
//! `cargo run --release -p nsum-measure --bin measure_privacy -- ../shared/data/hobbies.txt`

mod air;
mod greed;
mod meeting;
mod thresholds;
mod trial;
mod visitors;

use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use nsum_support::crowd::Result;

use crate::trial::Trial;

/// Measures the recommended settings against strangers and bystanders.
#[derive(Parser)]
struct Flags {
    /// The hobbies to draw from, one a line
    pool: PathBuf,
    /// Run only these parts
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "greed,thresholds,air,visitors"
    )]
    parts: Vec<Part>,
    /// How many people pass one phone in the hour
    #[arg(long, default_value_t = 400)]
    visitors: usize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// A stock stranger that lists hundreds of hobbies
    Greed,
    /// How often honest peers and strangers pass a threshold
    Thresholds,
    /// The bytes of a meeting, and whether they show a card
    Air,
    /// An hour of people passing by
    Visitors,
}

fn main() -> Result<()> {
    let flags = Flags::parse();
    let text = nsum::decode_text(&std::fs::read(&flags.pool)?)?;
    let mut trial = Trial::new(nsum::parse_items(&text)?)?;
    for part in flags.parts {
        match part {
            Part::Greed => greed::measure(&mut trial)?,
            Part::Thresholds => thresholds::measure(&mut trial)?,
            Part::Air => air::measure(&mut trial)?,
            Part::Visitors => visitors::measure(&mut trial, flags.visitors)?,
        }
    }
    trial.finish()
}
