//! Random messages of WordNet words.

use std::fs;
use std::path::Path;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;

pub struct Words {
    lemmas: Vec<String>,
    random: Xoshiro256PlusPlus,
}

impl Words {
    /// All lemmas, and the everyday ones: nouns that occur in WordNet's sense-tagged texts.
    pub fn read(folder: &Path) -> Result<(Self, Self), String> {
        let (mut all, mut everyday) = (Vec::new(), Vec::new());
        for part in ["noun", "verb", "adj", "adv"] {
            let path = folder.join(format!("index.{part}"));
            let index = fs::read_to_string(&path)
                .map_err(|cause| format!("{}: {cause}", path.display()))?;
            for (lemma, tagged_senses) in index.lines().filter_map(entry) {
                all.push(lemma.to_owned());
                if part == "noun" && tagged_senses > 0 {
                    everyday.push(lemma.to_owned());
                }
            }
        }
        Ok((Self::new(all), Self::new(everyday)))
    }

    pub fn draw(&mut self, count: usize) -> Vec<String> {
        self.lemmas
            .sample(&mut self.random, count)
            .cloned()
            .collect()
    }

    fn new(mut lemmas: Vec<String>) -> Self {
        lemmas.sort_unstable();
        lemmas.dedup();
        let random = Xoshiro256PlusPlus::seed_from_u64(1);
        Self { lemmas, random }
    }
}

/// An index line is: lemma, part, senses, pointer count, the pointers, senses, tagged senses, offsets.
fn entry(line: &str) -> Option<(&str, u32)> {
    let mut fields = line.split(' ');
    let lemma = fields.next().filter(|lemma| !lemma.is_empty())?;
    let pointers: usize = fields.nth(2)?.parse().ok()?;
    Some((lemma, fields.nth(pointers + 1)?.parse().ok()?))
}
