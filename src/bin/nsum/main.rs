//! The `nsum` command. Each subcommand is a module with its `Args` and its `run`.

mod audit;
mod compare;
mod elements;
mod encrypt;
mod inspect;
mod map;
mod nearby;
mod paths;
mod rank;

mod circle;
mod failure;
mod input;
mod key_file;
mod output;
mod show;
mod source;
mod work;

use std::env;
use std::process::ExitCode;

use clap::Parser;

/// Find what people have in common, by n-Sum key sets or over Bluetooth LE.
#[derive(Parser)]
#[command(name = "nsum", version, after_help = AFTER_HELP)]
enum Command {
    /// Show the elements of an input, and their integers
    Elements(elements::Args),
    /// Make a key set. Anyone who has it and the map can read its words
    #[command(after_help = encrypt::WARNING)]
    Encrypt(encrypt::Args),
    /// Compare an input with a peer's key set
    Match(compare::Args),
    /// Check a key-set file, and show its map, level and size
    Inspect(inspect::Args),
    /// Show which words a key set gives away
    Audit(audit::Args),
    /// Compare an input with a folder of key sets, best first
    Rank(rank::RankArgs),
    /// Count how many key sets in a folder share each element
    Tally(rank::TallyArgs),
    /// Work with maps
    #[command(subcommand)]
    Map(map::Command),
    /// Meet nearby devices over this computer's Bluetooth
    Nearby(nearby::Args),
}

fn main() -> ExitCode {
    let result = match parse() {
        Command::Elements(args) => elements::run(args),
        Command::Encrypt(args) => encrypt::run(args),
        Command::Match(args) => compare::run(args),
        Command::Inspect(args) => inspect::run(args),
        Command::Audit(args) => audit::run(args),
        Command::Rank(args) => rank::rank(args),
        Command::Tally(args) => rank::tally(args),
        Command::Map(command) => map::run(command),
        Command::Nearby(args) => nearby::run(args),
    };
    result.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}

fn parse() -> Command {
    Command::try_parse().unwrap_or_else(|error| {
        // The message repeats the argument, which may be a file name with control characters.
        let escaped = env::args_os().map(|arg| show::escape(&arg.to_string_lossy()));
        Command::try_parse_from(escaped)
            .err()
            .unwrap_or(error)
            .exit()
    })
}

const AFTER_HELP: &str = "\
Example:
  nsum encrypt --text 'laser reheat espresso' -o peer.nsum
  nsum match --text 'laser reheat cappuccino' peer.nsum

Exit codes: 0 success (also with no match), 1 a refused input, 2 a wrong call.";
