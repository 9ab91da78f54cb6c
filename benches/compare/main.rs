//! nsum beside plain Rust, roaring, the Python reference and OpenMined PSI, in one run.
//!
//! Prints the tables of `docs/performance.md`. A wrong answer fails the run; a slow one does not.
//! `cargo bench` needs only Rust, and `benches/run.sh` adds the Python peers.

mod inputs;
mod interests;
mod kernels;
mod measure;
mod peers;
mod plain;
mod rank;
mod system;
mod table;

use clap::{Parser, ValueEnum};
use nsum_support::heap;

use crate::measure::Timer;
use crate::peers::Peers;
use crate::table::Targets;

#[global_allocator]
static ALLOCATOR: heap::Counting = heap::Counting;

#[derive(Parser)]
struct Options {
    /// Run only these parts.
    parts: Vec<Part>,
    /// Fewer rounds and smaller jobs.
    #[arg(long)]
    short: bool,
    /// Also run the Python reference and OpenMined PSI, and fail if they are missing.
    #[arg(long)]
    peers: bool,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Kernels,
    Memory,
    Rank,
    Blind,
    Interests,
    Start,
}

/// What each part of the run needs.
struct Bench {
    short: bool,
    timer: Timer,
    peers: Option<Peers>,
    targets: Targets,
}

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> Outcome {
    let options = Options::parse();
    // `cargo test --all-targets` runs this too, unoptimised, where timings mean nothing.
    if !options.bench {
        return Ok(());
    }
    let mut bench = Bench {
        short: options.short,
        timer: Timer::new(options.short),
        peers: options.peers.then(Peers::start).transpose()?,
        targets: Targets::default(),
    };
    for &part in Part::value_variants() {
        if options.parts.is_empty() || options.parts.contains(&part) {
            match part {
                Part::Kernels => kernels::run(&mut bench)?,
                Part::Memory => system::memory(&mut bench)?,
                Part::Rank => rank::run(&mut bench)?,
                Part::Blind => system::blind(&mut bench)?,
                Part::Interests => interests::run(&mut bench)?,
                Part::Start => system::start(&mut bench)?,
            }
        }
    }
    bench.targets.print();
    Ok(())
}
