//! How a map does on the model-labelled pairs that the interests map's thresholds are set by.
//!
//! `cargo run --release -p nsum-measure --bin measure_pairs -- [--map FILE] [--show LABEL]`

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Parser;
use nsum::{ElementScore, Map, Matcher, Work};
use nsum_support::crowd::Result;
use nsum_support::labelled;

#[derive(Parser)]
struct Arguments {
    /// A compiled map [default: the interests map]
    #[arg(long)]
    map: Option<PathBuf>,
    /// Lists the pairs of this label, or of `unrelated`, that come out wrong.
    #[arg(long, value_name = "LABEL")]
    show: Vec<String>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let map = arguments
        .map
        .map_or_else(|| Ok(Map::interests()), Map::open)?;
    let work = Work::default();
    let matcher = |text| Matcher::encrypt(map.items([text])?, 1, &work);
    let mut counts = BTreeMap::<&str, (u32, u32)>::new();
    let mut count = |label, ours: &Matcher, theirs: &Matcher| -> Result<()> {
        let report = ours.compare(theirs.key_set(), &work)?;
        let ElementScore {
            text, score, link, ..
        } = &report.elements[0];
        let (matched, all) = counts.entry(label).or_default();
        (*matched, *all) = (*matched + u32::from(*score > 0.0), *all + 1);
        let is_wrong = (*score > 0.0) == matches!(label, "trap" | "unrelated");
        if is_wrong && arguments.show.iter().any(|shown| shown == label) {
            let other = theirs.profile().elements()[0].text();
            println!(
                "{text} ~ {other}: {score} {}",
                link.as_deref().unwrap_or_default()
            );
        }
        Ok(())
    };
    for [label, ours, theirs] in labelled::pairs() {
        count(label, &matcher(ours)?, &matcher(theirs)?)?;
    }
    let areas = labelled::areas().map(|[area, text]| Ok((area, matcher(text)?)));
    let areas = areas.collect::<Result<Vec<_>>>()?;
    for (area, ours) in &areas {
        for (_, theirs) in areas.iter().filter(|(other, _)| other != area) {
            count("unrelated", ours, theirs)?;
        }
    }
    let share = |(label, (matched, all))| {
        format!(
            "{label} {:.3}%",
            100.0 * f64::from(matched) / f64::from(all)
        )
    };
    let integers: u64 = areas
        .iter()
        .map(|(_, matcher)| matcher.key_set().len())
        .sum();
    let mean = integers as f64 / areas.len() as f64;
    println!(
        "{}, {mean:.1} integers",
        Vec::from_iter(counts.into_iter().map(share)).join(", ")
    );
    Ok(())
}
