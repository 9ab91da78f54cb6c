//! `nsum match`

use std::path::PathBuf;

use nsum::Matcher;

use crate::failure::{About, Failure, Result};
use crate::input::Input;
use crate::key_file::OpenArgs;
use crate::{output, show};

#[derive(clap::Args)]
pub struct Args {
    /// The peer's key set: a key-set file, a sealed one or a keys.txt
    peer_file: PathBuf,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    open: OpenArgs,
}

pub fn run(args: Args) -> Result<()> {
    let profile = args.input.profile()?;
    let (path, work) = (&args.peer_file, &args.open.work);
    let peer = args.open.key_set(path, profile.map())?;
    // The library would say so only after our own set had been made.
    if peer.map() != profile.map() {
        let (peer, own) = (peer.map(), profile.map());
        let cause = format!("made with another map: {peer}, and ours is {own} (--map sets ours)");
        return Err(Failure::of_file(path, cause));
    }
    let matcher = work.watch("Encrypting", |work| {
        Matcher::encrypt(profile, peer.level(), work)
    })?;
    let matcher = matcher.about(args.input.origin())?;
    let report = work
        .watch("Comparing", |work| matcher.compare(&peer, work))?
        .about(path)?;
    if args.json {
        return output::print_json(&report);
    }
    output::print(|out| show::report(out, &report, peer.map()))
}
