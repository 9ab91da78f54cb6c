//! `nsum rank` and `nsum tally`

use std::path::PathBuf;

use indicatif::HumanCount;
use nsum::{Ranker, Report, Skipped, Tallier};
use serde::Serialize;

use crate::circle::CircleArgs;
use crate::failure::{self, Result};
use crate::input::Input;
use crate::work::WorkArgs;
use crate::{output, show};

#[derive(clap::Args)]
pub struct RankArgs {
    /// Keep only the best K [default: all]
    #[arg(long, value_name = "K")]
    top: Option<usize>,

    /// Keep only the sets whose mean score is at least this, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, value_parser = share)]
    min_score: f64,

    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub struct TallyArgs {
    /// Show only the elements that at least K sets share
    #[arg(long, value_name = "K")]
    at_least: u64,

    /// Count a set only if it gives the element this score, from 0 to 1 [default: any above 0]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    min_score: Option<f64>,

    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
struct Common {
    /// A folder of key-set files, of any level, sealed or not
    folder: PathBuf,

    /// Skip the files that are not sealed, which anyone could have written
    #[arg(long)]
    sealed_only: bool,

    /// List at most N of the files that cannot be compared, and count the rest
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_skipped: usize,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    circle: CircleArgs,

    #[command(flatten)]
    work: WorkArgs,
}

pub fn rank(args: RankArgs) -> Result<()> {
    let common = args.common;
    let (profile, circle) = (common.input.filled_profile()?, common.circle.circle()?);
    let map = profile.map();
    let ranking = common.work.watch("Ranking", |work| -> Result<_> {
        let mut ranker = Ranker::new(profile, work)
            .top(args.top.unwrap_or(usize::MAX))
            .min_score(args.min_score)?
            .sealed_only(common.sealed_only)
            .max_skipped(common.max_skipped);
        if let Some(circle) = circle {
            ranker = ranker.circle(circle);
        }
        ranker.add_folder(&common.folder)?;
        Ok(ranker.finish())
    })??;
    let coverage = Coverage::new(ranking.compared, &ranking.skipped, ranking.unlisted);
    if common.json {
        let matches = ranking.matches.iter().map(|ranked| MatchJson {
            file: &ranked.name,
            score: ranked.report.score(),
            report: &ranked.report,
        });
        let matches = matches.collect();
        return output::print_json(&RankJson { matches, coverage });
    }
    output::print(|out| {
        for ranked in &ranking.matches {
            let report = &ranked.report;
            let named = Vec::from_iter(report.shared().map(|element| show::element(element, map)));
            let shared = match show::list(named.iter().map(String::as_str)) {
                names if !names.is_empty() => names,
                _ if report.inconclusive => "too little in common to tell".to_owned(),
                _ => "nothing in common".to_owned(),
            };
            let (score, name) = (show::percent(report.score()), show::escape(&ranked.name));
            writeln!(out, "{score:>4}  {name}: {shared}")?;
        }
        Ok(())
    })?;
    coverage.tell();
    Ok(())
}

pub fn tally(args: TallyArgs) -> Result<()> {
    let common = args.common;
    let (profile, circle) = (common.input.filled_profile()?, common.circle.circle()?);
    let tally = common.work.watch("Counting", |work| -> Result<_> {
        let mut tallier = Tallier::new(profile, args.at_least, work)
            .min_score(args.min_score.unwrap_or(0.0))?
            .sealed_only(common.sealed_only)
            .max_skipped(common.max_skipped);
        if let Some(circle) = circle {
            tallier = tallier.circle(circle);
        }
        tallier.add_folder(&common.folder)?;
        Ok(tallier.finish())
    })??;
    let coverage = Coverage::new(tally.compared, &tally.skipped, tally.unlisted);
    if common.json {
        let elements = tally.elements.iter().map(|element| CountJson {
            text: &element.text,
            peers: element.peers,
        });
        let elements = elements.collect();
        return output::print_json(&TallyJson { elements, coverage });
    }
    output::print(|out| {
        if tally.elements.is_empty() {
            writeln!(out, "No element is shared by {} or more.", args.at_least)?;
        }
        for element in &tally.elements {
            writeln!(out, "{:>6}  {}", element.peers, show::escape(&element.text))?;
        }
        Ok(())
    })?;
    coverage.tell();
    Ok(())
}

/// How much of the folder a result rests on.
#[derive(Serialize)]
struct Coverage<'a> {
    compared: u64,
    skipped: Vec<SkippedJson<'a>>,
    unlisted: u64,
}

impl<'a> Coverage<'a> {
    fn new(compared: u64, skipped: &'a [Skipped], unlisted: u64) -> Self {
        let skipped = skipped.iter().map(|skipped| SkippedJson {
            file: &skipped.name,
            reason: match &skipped.reason {
                // Its text would name the file a second time.
                nsum::Error::Io { cause, .. } => cause.to_string(),
                other => failure::explain(other),
            },
        });
        let skipped = skipped.collect();
        Self {
            compared,
            skipped,
            unlisted,
        }
    }

    fn tell(&self) {
        for SkippedJson { file, reason } in &self.skipped {
            show::note(&format!("skipped {file}: {reason}"));
        }
        let compared = HumanCount(self.compared);
        let skipped = HumanCount(self.skipped.len() as u64 + self.unlisted);
        show::note(&format!("{compared} compared, {skipped} skipped"));
    }
}

#[derive(Serialize)]
struct RankJson<'a> {
    matches: Vec<MatchJson<'a>>,
    #[serde(flatten)]
    coverage: Coverage<'a>,
}

#[derive(Serialize)]
struct MatchJson<'a> {
    file: &'a str,
    score: f64,
    report: &'a Report,
}

#[derive(Serialize)]
struct TallyJson<'a> {
    elements: Vec<CountJson<'a>>,
    #[serde(flatten)]
    coverage: Coverage<'a>,
}

#[derive(Serialize)]
struct CountJson<'a> {
    text: &'a str,
    peers: u64,
}

#[derive(Serialize)]
struct SkippedJson<'a> {
    file: &'a str,
    reason: String,
}

pub fn share(text: &str) -> Result<f64, &'static str> {
    let share = text
        .parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("it must be a number from 0 to 1")
}
