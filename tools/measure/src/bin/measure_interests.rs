//! Holds the interests map to its targets for size, for n-Sum's higher levels and for the audit.
//!
//! `cargo run --release -p nsum-measure --bin measure_interests -- HOBBIES_FILE`

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use clap::Parser;
use nsum::{Element, KeySet, Map, Matcher, Profile, Work, audit};
use nsum_support::crowd::Result;
use nsum_support::labelled;
use rand::SeedableRng;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;

#[derive(Parser)]
struct Arguments {
    /// Interests, one a line.
    hobbies: PathBuf,
}

fn main() -> Result<()> {
    let text = fs::read_to_string(Arguments::parse().hobbies)?;
    let hobbies = Vec::from_iter(text.lines());
    sizes("hobbies", hobbies.iter().copied())?;
    sizes(
        "labelled pairs",
        labelled::pairs().flat_map(|[_, ours, theirs]| [ours, theirs]),
    )?;
    let mut random = StdRng::seed_from_u64(1);
    let mut draw = || Ok(Map::interests().items(hobbies.sample(&mut random, 10))?);
    higher_level(2, 1000, &mut draw)?;
    higher_level(3, 60, &mut draw)?;
    audits()
}

fn sizes<'a>(name: &str, items: impl Iterator<Item = &'a str>) -> Result<()> {
    let size = |item| {
        Ok(Map::interests().items([item])?.elements()[0]
            .integers()
            .len())
    };
    let sizes = items.map(size).collect::<Result<Vec<_>>>()?;
    let mean = sizes.iter().sum::<usize>() as f64 / sizes.len() as f64;
    let most = sizes.into_iter().max().unwrap_or(0);
    println!("{name}: {mean:.1} integers on average, and at most {most}");
    require(mean <= 16.0 && most <= 24, "too many integers")
}

/// Compares the reports on random people with those of level 1, which are exact.
fn higher_level(level: u8, pairs: u32, draw: &mut impl FnMut() -> Result<Profile>) -> Result<()> {
    let work = Work::default();
    let (mut false_names, mut due, mut found, mut bytes) = (0, 0, 0, 0);
    for _ in 0..pairs {
        let (ours, theirs) = (draw()?, draw()?);
        let exact = Matcher::encrypt(ours.clone(), 1, &work)?
            .compare(&KeySet::encrypt(&theirs, 1, &work)?, &work)?;
        let peer = KeySet::encrypt(&theirs, level, &work)?;
        let report = Matcher::encrypt(ours.clone(), level, &work)?.compare(&peer, &work)?;
        bytes += peer.to_bytes().len();
        let held = BTreeSet::from_iter(theirs.elements().iter().flat_map(Element::integers));
        let is_enough = exact.shared().count() > level.into();
        for ((element, exact), named) in ours
            .elements()
            .iter()
            .zip(&exact.elements)
            .zip(&report.elements)
        {
            let shares_none = element
                .integers()
                .iter()
                .all(|integer| !held.contains(integer));
            false_names += u32::from(named.score > 0.0 && shares_none);
            due += u32::from(is_enough && exact.score > 0.0);
            found += u32::from(is_enough && exact.score > 0.0 && named.score > 0.0);
        }
    }
    let (false_rate, found) = (
        f64::from(false_names) / f64::from(pairs),
        f64::from(found) / f64::from(due),
    );
    println!(
        "level {level}, {pairs} pairs: {false_rate:.3} named a pair that share no integer; {:.0}% of {due} found where more than {level} match; {} bytes a key set",
        100.0 * found,
        bytes / pairs as usize,
    );
    require(
        false_rate <= 0.01 && found >= 0.5,
        "the level's reports are poor",
    )
}

fn audits() -> Result<()> {
    let (map, work) = (Map::interests(), Work::default());
    let items = [
        "Wandern",
        "jazz",
        "шахматы",
        "sushi",
        "knitting",
        "astronomy",
        "#BoardGames",
    ];
    let names = [
        "hiking",
        "jazz",
        "chess",
        "sushi",
        "knitting",
        "astronomy",
        "board games",
    ];
    for level in 1..=3 {
        let guesses = audit::words(
            &KeySet::encrypt(&map.items(items)?, level, &work)?,
            &map,
            &work,
        )?;
        let first = Vec::from_iter(
            guesses
                .iter()
                .take(names.len())
                .map(|guess| guess.word.as_str()),
        );
        println!("the audit at level {level} reads: {}", first.join(", "));
        require(
            names.iter().all(|name| first.contains(name)),
            "the audit missed an interest",
        )?;
    }
    Ok(())
}

fn require(holds: bool, otherwise: &str) -> Result<()> {
    holds.then_some(()).ok_or_else(|| otherwise.into())
}
