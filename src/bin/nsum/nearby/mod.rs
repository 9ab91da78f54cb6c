//! `nsum nearby`

#[cfg(feature = "desktop")]
mod lines;
#[cfg(feature = "desktop")]
mod meet;
mod verbose;

use clap::value_parser;
use nsum::{Config, Introduction, Power};

use crate::circle::CircleArgs;
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::key_file::{DEFAULT_LEVEL, level_parser};
use crate::rank::share;
use crate::work::WorkArgs;

#[derive(clap::Args)]
#[command(mut_arg("map", |map| map.default_value_if("recommended", "true", "interests")))]
#[cfg_attr(not(feature = "desktop"), allow(dead_code))]
pub struct Args {
    /// The app's id. Only devices with the same id meet
    #[arg(long, value_name = "ID")]
    app: String,

    /// How to compare
    #[arg(long, value_enum, required_unless_present = "recommended")]
    scheme: Option<Scheme>,

    /// Take the settings for strangers: the blind scheme, the interests map and at most 30 interests
    #[arg(long, conflicts_with_all = ["scheme", "level"])]
    recommended: bool,

    /// The level of the nsum scheme, from 1 to 5. The peer must allow it [default: 2]
    #[arg(long, value_name = "N", value_parser = level_parser())]
    level: Option<u8>,

    /// A name or a place, to swap for the card of a peer with whom something is shared
    #[arg(long, value_name = "TEXT")]
    card: Option<String>,

    /// Give the card only to a peer that scores at least this, from 0 to 1
    #[arg(long, value_name = "SHARE", requires = "card", value_parser = share)]
    min_score: Option<f64>,

    /// The adapter to use, such as hci1 (Linux only) [default: the first that is on]
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,

    /// Stop after this many reports, also those in which nothing is shared
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    matches: Option<u64>,

    /// Stop after this many seconds
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    seconds: Option<u32>,

    /// Print each event as a line of JSON
    #[arg(long)]
    json: bool,

    /// Log each step to standard error. No line holds an interest, a key, a card or an address
    #[arg(long)]
    verbose: bool,

    /// At the end, print a text for a bug report: the adapter, counts of failures by cause, and times
    #[arg(long)]
    diagnostics: bool,

    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    circle: CircleArgs,

    #[command(flatten)]
    work: WorkArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Scheme {
    /// Exchange key sets. The peer can read all your words
    Nsum,
    /// Private set intersection. The peer learns what you share
    Blind,
}

pub fn run(args: Args) -> Result<()> {
    if args.verbose {
        verbose::install();
    }
    let config = args.config()?;
    let profile = args.input.filled_profile()?;
    meet::run(&args, config, profile)
}

impl Args {
    fn config(&self) -> Result<Config> {
        let mut config = match (self.scheme, self.level) {
            (None, _) => Config::recommended(&self.app),
            (Some(Scheme::Nsum), level) => {
                let level = level.unwrap_or(DEFAULT_LEVEL);
                Config::new(&self.app, nsum::Scheme::NSum { level })
            }
            (Some(Scheme::Blind), None) => Config::new(&self.app, nsum::Scheme::Blind),
            (Some(Scheme::Blind), Some(_)) => {
                let message = "--level is for `--scheme nsum`: the blind scheme has no levels";
                return Err(Failure::WrongCall(message.to_owned()));
            }
        };
        let threshold = self.min_score.unwrap_or(0.0);
        config.introduction =
            (self.card.as_ref()).map(|card| Introduction::new(card).with_threshold(threshold));
        config.circle = self.circle.circle()?;
        config.work = self.work.work()?;
        config.power = Power::High;
        Ok(config)
    }
}

#[cfg(not(feature = "desktop"))]
mod meet {
    use super::{Args, Config, Failure, Result};

    pub fn run(_: &Args, _: Config, _: nsum::Profile) -> Result<()> {
        let message = "this build has no Bluetooth: build it with `--features desktop`";
        Err(Failure::Refused(message.to_owned()))
    }
}

#[cfg(test)]
mod tests {
    use clap::{Args as _, Command, FromArgMatches};
    use nsum::Map;

    use super::*;

    #[test]
    fn recommended_brings_the_guards_and_the_interests_map_and_takes_no_scheme() {
        let settings = |flags: &str| {
            let line = format!("nearby --app demo --text jazz {flags}");
            let matches =
                Args::augment_args(Command::new("nearby")).try_get_matches_from(line.split(' '));
            let args = Args::from_arg_matches(&matches.ok()?).ok()?;
            Some((
                args.config().ok()?.guarded,
                args.input.profile().ok()?.map(),
            ))
        };
        let (interests, wordnet) = (Map::interests().id(), Map::wordnet().id());
        assert_eq!(settings("--recommended"), Some((true, interests)));
        assert_eq!(
            settings("--recommended --map wordnet"),
            Some((true, wordnet))
        );
        assert_eq!(settings("--scheme blind"), Some((false, wordnet)));
        assert_eq!(settings("--recommended --scheme nsum"), None);
    }
}
