//! Measures the support filter on random pairs of profiles, and fails if it misses a target.
//!
//! ```text
//! cargo run --release -p nsum-measure --bin measure_matches -- ../shared/data/hobbies.txt
//! ```

mod tally;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use cpu_time::ThreadTime;
use nsum::{KeySet, Map, Matcher, Profile, Work};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use tally::{Calibration, Row};

/// Measures the support filter on random pairs of profiles.
#[derive(Parser)]
struct Options {
    /// The interests to draw from, one a line.
    pool: PathBuf,
    /// The targets are for level 2. At other levels only the confidence has one.
    #[arg(long, default_value_t = 2)]
    level: u8,
    /// Pairs for each row.
    #[arg(long, default_value_t = 2000)]
    pairs: usize,
    /// Interests a person.
    #[arg(long, default_value_t = 10)]
    size: usize,
    /// How many interests the pairs of each row have in common.
    #[arg(long, value_delimiter = ',', default_value = "0,1,2,5")]
    common: Vec<usize>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<ExitCode> {
    let options = Options::parse();
    let pool = nsum::parse_items(&nsum::decode_text(&std::fs::read(&options.pool)?)?)?;
    // Two spellings of one interest would make a profile short.
    let pool = Map::wordnet().items(pool)?;
    let mut run = Run {
        pool: pool
            .elements()
            .iter()
            .map(|e| e.text().to_owned())
            .collect(),
        random: Xoshiro256PlusPlus::seed_from_u64(options.seed),
        calibration: Calibration::default(),
        file_bytes: Vec::new(),
        options: &options,
    };
    if run.pool.len() < 2 * options.size || options.common.iter().any(|&n| n > options.size) {
        return Err(
            "the pool must hold twice --size interests, and --common is at most --size".into(),
        );
    }

    let mut targets = Vec::new();
    println!(
        "| in common | wrongly named, a pair: raw | filtered | common, scoring 0.9 or more | partly shared, named | median µs |"
    );
    println!("|---|---|---|---|---|---|");
    for &common in &options.common {
        let mut row = run.row(common)?;
        let (raw, wrong) = (row.per_pair(row.wrong_raw), row.per_pair(row.wrong));
        let micros = median(&mut row.times).as_micros();
        println!(
            "| {common} | {raw:.2} | {wrong:.4} | {} | {} | {micros} |",
            row.common, row.partial
        );
        if options.level == 2 {
            targets.push((
                format!("{common} in common: at most 0.01 wrongly named"),
                wrong <= 0.01,
            ));
        }
        if options.level == 2 && (2..options.size).contains(&common) {
            targets.push((
                format!("{common} in common: 99.5% of them score 0.9"),
                row.common.value() >= 0.995,
            ));
            targets.push((
                format!("{common} in common: 95% of the partly shared named"),
                row.partial.value() >= 0.95,
            ));
        }
    }

    println!(
        "\n| confidence from | its mean | named elements that share an integer |\n|---|---|---|"
    );
    let Calibration { bands, expected } = &run.calibration;
    for ((floor, band), expected) in Calibration::FLOORS.iter().zip(bands).zip(expected) {
        if band.all > 0 {
            println!("| {floor} | {:.4} | {band} |", expected / band.all as f64);
        }
    }
    targets.push((
        "95% right from confidence 0.95".into(),
        run.calibration.confident().value() >= 0.95,
    ));

    let file_bytes = median(&mut run.file_bytes);
    println!("\nThe median key-set file has {file_bytes} bytes.\n");
    if (options.level, options.size) == (2, 10) {
        targets.push(("a median file of at most 8 kB".into(), file_bytes <= 8000));
    }

    for (target, is_met) in &targets {
        println!("{} {target}", if *is_met { "met   " } else { "MISSED" });
    }
    Ok(ExitCode::from(u8::from(
        targets.iter().any(|(_, is_met)| !is_met),
    )))
}

struct Run<'a> {
    options: &'a Options,
    pool: Vec<String>,
    random: Xoshiro256PlusPlus,
    calibration: Calibration,
    file_bytes: Vec<usize>,
}

impl Run<'_> {
    fn row(&mut self, common: usize) -> Outcome<Row> {
        let (level, work) = (self.options.level, Work::default().threads(1)?);
        let mut row = Row::default();
        for pair in 0..self.options.pairs {
            let (own, peer) = self.draw(common)?;
            let truth = tally::truth(&own, &peer);
            let peer = KeySet::encrypt(&peer, level, &work)?;
            let matcher = Matcher::encrypt(own, level, &work)?;

            let start = ThreadTime::now();
            let report = matcher.compare(&peer, &work)?;
            row.times.push(start.elapsed());
            row.add(&report, &truth, common);
            self.calibration.add(&report, &truth);
            // Writing a file takes longer than all the rest.
            if pair % 4 == 0 {
                self.file_bytes.push(peer.to_bytes().len());
            }
        }
        Ok(row)
    }

    /// Two profiles that start with the same `common` interests.
    fn draw(&mut self, common: usize) -> nsum::Result<(Profile, Profile)> {
        let size = self.options.size;
        let (drawn, _) = self
            .pool
            .partial_shuffle(&mut self.random, 2 * size - common);
        let (own, theirs) = drawn.split_at(size);
        let map = Map::wordnet();
        Ok((
            map.items(own)?,
            map.items(own[..common].iter().chain(theirs))?,
        ))
    }
}

fn median<T: Ord + Copy + Default>(values: &mut [T]) -> T {
    values.sort_unstable();
    values.get(values.len() / 2).copied().unwrap_or_default()
}
