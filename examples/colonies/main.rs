//! The paper's colonies: two parties learn where their rectangles overlap, from key sets alone.
//!
//! ```text
//! cargo run --release --example colonies -- --svg colonies.svg
//! ```
//!
//! It fails if the support filter's precision or recall is below 0.99.

mod picture;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use nsum_support::colonies::{Cells, World};

/// Two parties learn where their rectangles overlap, from key sets alone.
#[derive(Parser)]
struct Options {
    /// How many worlds to measure.
    #[arg(long, default_value_t = 50, value_parser = clap::value_parser!(u64).range(1..))]
    worlds: u64,
    /// The seed of the first world.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Where to draw the first world.
    #[arg(long, default_value = "colonies.svg")]
    svg: PathBuf,
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let options = Options::parse();
    let [mut raw, mut squares, mut filtered] = [Accuracy::default(); 3];
    for index in 0..options.worlds {
        let world = World::new(options.seed.wrapping_add(index))?;
        let (truth, views) = (world.truth(), world.views()?);
        for view in &views {
            raw.add(&view.raw, &truth);
            squares.add(&view.squares, &truth);
            filtered.add(&view.filtered, &truth);
        }
        if index == 0 {
            std::fs::write(&options.svg, picture::draw(&world, &views))?;
            eprintln!("Drew the first world to {}.\n", options.svg.display());
        }
    }

    println!(
        "| cells of {} worlds | precision | recall |\n|---|---|---|",
        options.worlds
    );
    let rows = [
        ("raw candidates", raw),
        ("the paper's rectangle filter", squares),
        ("the support filter", filtered),
    ];
    for (name, accuracy) in rows {
        println!(
            "| {name} | {:.4} | {:.4} |",
            accuracy.precision(),
            accuracy.recall()
        );
    }
    if filtered.precision() >= TARGET && filtered.recall() >= TARGET {
        return Ok(ExitCode::SUCCESS);
    }
    eprintln!("The support filter is below {TARGET}.");
    Ok(ExitCode::FAILURE)
}

#[derive(Clone, Copy, Default)]
struct Accuracy {
    named: usize,
    shared: usize,
    right: usize,
}

impl Accuracy {
    fn add(&mut self, named: &Cells, truth: &Cells) {
        self.named += named.len();
        self.shared += truth.len();
        self.right += named.intersection(truth).count();
    }

    fn precision(self) -> f64 {
        self.right as f64 / self.named as f64
    }

    fn recall(self) -> f64 {
        self.right as f64 / self.shared as f64
    }
}

const TARGET: f64 = 0.99;
