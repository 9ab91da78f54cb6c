//! False positives between 10-word messages at level 2, with WordNet's integers and with spread ones.

use nsum::{KeySet, Map, Matcher, Profile, Result, Work};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde::Serialize;

use crate::words::Words;

/// One comparison.
#[derive(Serialize)]
pub struct Pair {
    overlap: f64,
    /// Words that share no integer with the peer, yet have a raw score, or a score.
    wrong_raw: usize,
    wrong: usize,
    peer_keys: u64,
    peer_bytes: usize,
}

#[derive(Serialize)]
pub struct Spreading {
    integers: &'static str,
    pairs: Vec<Pair>,
}

/// `count` pairs for each number of words in common.
pub fn false_positives(pool: &mut Words, count: usize) -> Result<Vec<Pair>> {
    let commons = (0..WORDS).flat_map(|common| std::iter::repeat_n(common, count));
    commons.map(|common| compare(draw(pool, common)?)).collect()
}

/// The same pairs, with two words in common, under each way to number the synsets.
pub fn spreading(pool: &mut Words, count: usize) -> Result<Vec<Spreading>> {
    let pairs: Vec<_> = (0..4 * count)
        .map(|_| draw(pool, 2))
        .collect::<Result<_>>()?;
    let measure = |(integers, spread): (&'static str, Spread)| {
        let pairs = pairs.iter().map(|pair| compare(renumber(pair, spread)?));
        let pairs = pairs.collect::<Result<_>>()?;
        Ok(Spreading { integers, pairs })
    };
    SPREADS.into_iter().map(measure).collect()
}

fn draw(pool: &mut Words, common: usize) -> Result<[Profile; 2]> {
    let (map, words) = (Map::wordnet(), pool.draw(2 * WORDS - common));
    Ok([
        map.items(&words[..WORDS])?,
        map.items(&words[WORDS - common..])?,
    ])
}

fn renumber(pair: &[Profile; 2], spread: Spread) -> Result<[Profile; 2]> {
    let entries = |side: usize| {
        let elements = pair[side].elements().iter().enumerate();
        elements.map(move |(index, element)| {
            let integers: Vec<u64> = element.integers().iter().copied().map(spread).collect();
            (format!("side{side}word{index}"), integers)
        })
    };
    let map = Map::from_entries(entries(0).chain(entries(1)))?;
    let profile = |side| map.items(entries(side).map(|(name, _)| name));
    Ok([profile(0)?, profile(1)?])
}

fn compare([own, peer]: [Profile; 2]) -> Result<Pair> {
    let work = Work::default().threads(1)?;
    let at_level = |level| {
        let key_set = KeySet::encrypt(&peer, level, &work)?;
        let report = Matcher::encrypt(own.clone(), level, &work)?.compare(&key_set, &work)?;
        Result::Ok((report, key_set))
    };
    // Level 1 is the plain intersection, and so the truth.
    let (truth, _) = at_level(1)?;
    let (report, key_set) = at_level(2)?;
    let elements = report.elements.iter().zip(&truth.elements);
    let unshared = elements.filter_map(|(element, truth)| (truth.score == 0.0).then_some(element));
    Ok(Pair {
        overlap: report.overlap,
        wrong_raw: unshared
            .clone()
            .filter(|element| element.raw_score > 0.0)
            .count(),
        wrong: unshared.filter(|element| element.score > 0.0).count(),
        peer_keys: key_set.len(),
        peer_bytes: key_set.to_bytes().len(),
    })
}

/// A fixed random place from 0 to 1 for each integer.
fn place(integer: u64) -> f64 {
    Xoshiro256PlusPlus::seed_from_u64(integer).random()
}

type Spread = fn(u64) -> u64;

const SPREADS: [(&str, Spread); 5] = [
    ("WordNet's offsets (24 bits)", |x| x),
    ("even over 24 bits", |x| (place(x) * 2_f64.powi(24)) as u64),
    // With a density of 1/sqrt(x), the sums of two are flat all the way up to the largest integer.
    ("flat sums over 24 bits", |x| {
        (place(x).powi(2) * 2_f64.powi(24)) as u64
    }),
    ("even over 28 bits", |x| (place(x) * 2_f64.powi(28)) as u64),
    ("even over 40 bits", |x| (place(x) * 2_f64.powi(40)) as u64),
];

const WORDS: usize = 10;
