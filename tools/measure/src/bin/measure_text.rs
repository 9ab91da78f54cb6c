//! Measures the text rules on public word lists, and fails if a target is missed.
//!
//! `cargo run --release -p nsum-measure --bin measure_text -- DATA_FOLDER REFERENCE_TABLE`
//!
//! The folder holds `inflections.tsv` and `simlex-999.tsv`, which are no part of
//! this project. The table is what `nsum_reference.py table` prints.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use clap::Parser;
use cpu_time::ThreadTime;
use nsum::{ListOptions, Map};
use nsum_support::address_books::Export;
use rand::SeedableRng;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

#[derive(Parser)]
struct Arguments {
    data_folder: PathBuf,
    reference_table: PathBuf,
    /// Chooses the words of the timed texts.
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn main() -> Result {
    let arguments = Arguments::parse();
    let data = |name| read(&arguments.data_folder.join(name));
    let table = read(&arguments.reference_table)?;
    let mut random = StdRng::seed_from_u64(arguments.seed);
    lemmas(&table)?;
    inflections(&data("inflections.tsv")?)?;
    similarity(&data("simlex-999.tsv")?)?;
    growth(&table, &mut random)?;
    contacts_growth()
}

fn lemmas(table: &str) -> Result {
    let (mut equal, mut wider, mut wrong) = (0, 0, 0);
    for row in table.lines() {
        let (lemma, integers) = row.split_once(' ').ok_or("a row has no integers")?;
        let integers = integers.split(' ').map(|integer| Ok(integer.parse()?));
        let reference = integers.collect::<Result<Vec<u64>>>()?;
        let own = omega(lemma)?;
        if own == reference {
            equal += 1;
        } else if shared(&reference, &own) == reference.len() {
            wider += 1;
        } else {
            wrong += 1;
        }
    }
    println!("lemmas: {equal} have the reference's omega, {wider} have more, {wrong} lack some");
    require(
        wrong == 0 && wider < equal / 50,
        "lemmas keep the reference's omega",
    )
}

fn inflections(rows: &str) -> Result {
    let mut found = 0;
    for row in rows.lines() {
        let (word, lemma) = row.split_once('\t').ok_or("a row has no lemma")?;
        found += usize::from(shared(&omega(word)?, &omega(lemma)?) > 0);
    }
    let count = rows.lines().count();
    let percent = 100.0 * found as f64 / count as f64;
    println!(
        "inflections that share an integer with their lemma: {found} of {count}, {percent:.2}%"
    );
    require(percent >= 89.0, "89% of inflections")
}

/// A pair's score is the mean of what the two sides get at level 1.
fn similarity(rows: &str) -> Result {
    let (mut scores, mut ratings) = (Vec::new(), Vec::new());
    for row in rows.lines() {
        let [first, second, rating] = row.split('\t').collect::<Vec<_>>()[..] else {
            return Err("a row is not two words and a rating".into());
        };
        let (first, second) = (omega(first)?, omega(second)?);
        let common = shared(&first, &second) as f64;
        scores.push((common / first.len() as f64 + common / second.len() as f64) / 2.0);
        ratings.push(rating.parse()?);
    }
    let rho = correlation(&ranks(&scores), &ranks(&ratings));
    println!("Spearman's rank correlation with SimLex-999: {rho:.3}");
    Ok(())
}

/// Timings vary from run to run, so they are shown and never judged.
fn growth(table: &str, random: &mut StdRng) -> Result {
    let lemmas = table.lines().filter_map(|row| row.split(' ').next());
    let lemmas: Vec<&str> = lemmas.collect();
    let words = lemmas.sample(random, 100_000).copied();
    let texts = [
        ("different lemmas", Vec::from_iter(words).join(" ")),
        (
            "unknown words",
            (0..100_000).map(|n| format!("w{n:06} ")).collect(),
        ),
        (
            "one sentence",
            "She gave up ice cream in the U.S. ".repeat(30_000),
        ),
        ("one word", "a".repeat(1_000_000)),
        ("accents", format!("я{}", "\u{301}\u{323}".repeat(250_000))),
    ];
    for (name, text) in texts {
        let tenth = (text.len() / 10..).find_map(|end| text.get(..end));
        let seconds = |text: &str| best_seconds(|| Map::wordnet().text(text));
        let (short, long) = (seconds(tenth.ok_or("no text")?)?, seconds(&text)?);
        let (ratio, speed) = (long / short, text.len() as f64 / long / 1e6);
        println!("ten times the text ({name}): {ratio:.1} times as long, {speed:.1} MB/s");
    }
    Ok(())
}

fn contacts_growth() -> Result {
    let (map, options) = (Map::exact_in_region("GB")?, ListOptions::default());
    for export in Export::ALL {
        let seconds = |people| {
            let file = export.save(0..people, "GB");
            best_seconds(|| map.items(map.read_list(&file, &options)?.items))
        };
        let (few, many) = (seconds(1_000)?, seconds(10_000)?);
        let ratio = many / few;
        println!(
            "ten times the contacts ({export:?}): {ratio:.1} times as long, {many:.2} s for 10,000"
        );
    }
    Ok(())
}

fn best_seconds(profile: impl Fn() -> nsum::Result<nsum::Profile>) -> Result<f64> {
    (0..3).try_fold(f64::MAX, |best, _| {
        let start = ThreadTime::now();
        profile()?;
        Ok(best.min(start.elapsed().as_secs_f64()))
    })
}

fn omega(item: &str) -> Result<Vec<u64>> {
    let profile = Map::wordnet().items([item])?;
    let element = profile.elements().first().ok_or("an item has no word")?;
    Ok(element.integers().to_vec())
}

fn shared(a: &[u64], b: &[u64]) -> usize {
    a.iter().filter(|i| b.binary_search(i).is_ok()).count()
}

/// Centred on zero. Equal values share the mean of their ranks.
fn ranks(values: &[f64]) -> Vec<f64> {
    let rank = |value: &f64| {
        let below = values.iter().filter(|other| *other < value).count();
        let above = values.iter().filter(|other| *other > value).count();
        below as f64 - above as f64
    };
    values.iter().map(rank).collect()
}

/// Pearson's, of values that are centred on zero.
fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()
}

fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).map_err(|cause| format!("{}: {cause}", path.display()).into())
}

fn require(holds: bool, target: &str) -> Result {
    holds
        .then_some(())
        .ok_or_else(|| format!("missed the target: {target}").into())
}
