//! Measures how many words `nsum::audit` reads out of key sets, and how fast.
//!
//! `cargo run --release -p nsum-measure --bin measure_audit -- /usr/share/wordnet [SETS]` draws its words from
//! WordNet's index files, and fails if a level falls short of its target.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use cpu_time::ProcessTime;
use nsum::{KeySet, Map, Profile, Work, audit};
use rand::SeedableRng;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let mut arguments = env::args().skip(1);
    let folder = arguments
        .next()
        .ok_or("usage: measure_audit WORDNET_FOLDER [SETS]")?;
    let sets: usize = arguments.next().map_or(Ok(20), |sets| sets.parse())?;
    let lemmas = lemmas(Path::new(&folder))?;
    let map = Map::wordnet();
    let mut rng = StdRng::seed_from_u64(1);

    println!("| input | level | words recovered | wrong words | mean CPU s | worst CPU s |");
    println!("|---|---|---|---|---|---|");
    let mut on_target = true;
    for level in 1..=5 {
        let mut row = Row::default();
        while row.seconds.len() < sets {
            let profile = map.items(lemmas.sample(&mut rng, WORDS))?;
            // A draw that the default budget would not encrypt is drawn again.
            match KeySet::encrypt(&profile, level, &Work::default()) {
                Err(nsum::Error::OverBudget { .. }) => {}
                key_set => row.add(&profile, &key_set?, &map)?,
            }
        }
        on_target &= row.print("10 random lemmas", level);
    }

    let long = map.text(LONG_EXAMPLE)?;
    for level in [2, 3] {
        let mut row = Row::default();
        row.add(
            &long,
            &KeySet::encrypt(&long, level, &Work::default())?,
            &map,
        )?;
        row.print("the paper's long example", level);
    }
    let key_set = KeySet::encrypt(&long, 2, &Work::default())?;
    let flagged = audit::brute_force(&key_set, &map, &Work::default())?;
    println!(
        "\nOn the long example, the paper's test flags {} of {} integers and {} of {} words.",
        flagged.flagged_integers, flagged.integers, flagged.flagged_words, flagged.words
    );
    on_target
        .then_some(())
        .ok_or("a level is short of its target".into())
}

#[derive(Default)]
struct Row {
    words: usize,
    recovered: usize,
    wrong: usize,
    seconds: Vec<f64>,
}

impl Row {
    /// A word with the same omega counts. Only as many guesses count as there are words.
    fn add(&mut self, profile: &Profile, key_set: &KeySet, map: &Map) -> Result<()> {
        let start = ProcessTime::now();
        let guesses = audit::words(key_set, map, &Work::default())?;
        self.seconds.push(start.elapsed().as_secs_f64());

        let mut missing: Vec<&[u64]> = profile.elements().iter().map(|e| e.integers()).collect();
        let words = missing.len();
        for (rank, guess) in guesses.iter().enumerate() {
            let guessed = map.items([&guess.word].into_iter().chain(&guess.synonyms))?;
            let is_guessed =
                |omega: &&[u64]| guessed.elements().iter().any(|e| e.integers() == *omega);
            if !missing.iter().any(is_guessed) {
                self.wrong += 1;
            } else if rank < words {
                missing.retain(|omega| !is_guessed(omega));
            }
        }
        self.words += words;
        self.recovered += words - missing.len();
        Ok(())
    }

    /// Says whether the row meets its targets.
    fn print(&self, input: &str, level: u8) -> bool {
        let mean = self.seconds.iter().sum::<f64>() / self.seconds.len() as f64;
        let worst = self.seconds.iter().copied().fold(0.0, f64::max);
        println!(
            "| {input} | {level} | {} of {} | {} | {mean:.2} | {worst:.2} |",
            self.recovered, self.words, self.wrong
        );
        let (share, seconds) = if level <= 2 { LOW_TARGET } else { HIGH_TARGET };
        self.recovered as f64 >= share * self.words as f64 && mean <= seconds
    }
}

fn lemmas(folder: &Path) -> Result<Vec<String>> {
    let mut lemmas = Vec::new();
    for part in ["noun", "verb", "adj", "adv"] {
        let path = folder.join(format!("index.{part}"));
        let index = fs::read_to_string(&path).map_err(|e| format!("{}: {e}", path.display()))?;
        let first_words = index.lines().filter_map(|line| line.split(' ').next());
        lemmas.extend(
            first_words
                .filter(|word| !word.is_empty())
                .map(str::to_owned),
        );
    }
    lemmas.sort_unstable();
    lemmas.dedup();
    Ok(lemmas)
}

const WORDS: usize = 10;
const LONG_EXAMPLE: &str = "US car production blue sapphire laser millisecond pulse reheat";
/// The least share of the words and the most CPU seconds a set, at levels 1 and 2.
const LOW_TARGET: (f64, f64) = (0.95, 2.0);
/// The same at levels 3 to 5.
const HIGH_TARGET: (f64, f64) = (0.85, 5.0);
