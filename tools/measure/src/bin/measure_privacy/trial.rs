//! The hobbies that people are drawn from, and the count of missed targets.

use std::fmt::Debug;
use std::ops::RangeBounds;

use nsum_support::crowd::Result;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;

pub struct Trial {
    pub pool: Vec<String>,
    pub dice: Xoshiro256PlusPlus,
    missed: Vec<String>,
}

impl Trial {
    pub fn new(pool: Vec<String>) -> Result<Self> {
        if pool.len() <= 200 {
            Err("the pool needs more than 200 hobbies")?;
        }
        Ok(Self {
            pool,
            dice: Xoshiro256PlusPlus::seed_from_u64(0),
            missed: Vec::new(),
        })
    }

    /// Each part has the same draws, whichever others run.
    pub fn begin(&mut self, title: &str) {
        self.dice = Xoshiro256PlusPlus::seed_from_u64(0);
        println!("{title}");
    }

    pub fn draw(&mut self, count: usize) -> Vec<String> {
        self.pool.sample(&mut self.dice, count).cloned().collect()
    }

    /// Two people with 10 hobbies each, of which 3 are the same.
    pub fn draw_honest_pair(&mut self) -> [Vec<String>; 2] {
        let hobbies = self.draw(17);
        [hobbies[..10].to_vec(), hobbies[7..].to_vec()]
    }

    pub fn expect(&mut self, what: &str, figure: f64, target: impl RangeBounds<f64> + Debug) {
        let is_met = target.contains(&figure);
        let verdict = if is_met { "within" } else { "MISSED" };
        println!("  {what}: {figure:.1}, {verdict} {target:?}");
        self.missed.extend((!is_met).then(|| what.to_owned()));
    }

    pub fn finish(self) -> Result<()> {
        match self.missed.is_empty() {
            true => Ok(()),
            false => Err(format!("missed: {}", self.missed.join("; ")).into()),
        }
    }
}

pub fn percent(outcomes: impl IntoIterator<Item = bool>) -> f64 {
    let outcomes = Vec::from_iter(outcomes);
    100.0 * outcomes.iter().filter(|&&holds| holds).count() as f64 / outcomes.len() as f64
}
