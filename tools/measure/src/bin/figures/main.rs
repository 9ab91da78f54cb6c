//! Repeats the paper's experiments and prints their results as JSON, for `tools/figures/draw.py`.

mod growth;
mod matches;
mod shapes;
mod words;

use std::error::Error;
use std::path::PathBuf;

use clap::Parser;
use serde_json::json;
use words::Words;

/// Repeats the paper's experiments and prints their results as JSON.
#[derive(Parser)]
struct Options {
    /// WordNet's index files, from which the random messages are drawn.
    #[arg(long, default_value = "/usr/share/wordnet")]
    wordnet: PathBuf,
    /// Messages, or pairs of them, for each point.
    #[arg(long, default_value_t = 100)]
    messages: usize,
}

fn main() -> Result<(), Box<dyn Error>> {
    let Options { wordnet, messages } = Options::parse();
    let (mut all, mut everyday) = Words::read(&wordnet)?;
    let results = json!({
        "growth": growth::measure(&mut all, messages)?,
        "false_positives": {
            "any WordNet words": matches::false_positives(&mut all, messages)?,
            "everyday nouns": matches::false_positives(&mut everyday, messages)?,
        },
        "spreading": matches::spreading(&mut everyday, messages)?,
        "shapes": shapes::measure()?,
    });
    println!("{results}");
    Ok(())
}
