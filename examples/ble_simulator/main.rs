//! A crowd of phones on simulated Bluetooth LE. `--help` lists the flags.

mod flags;
mod page;
mod pool;
mod summary;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use nsum_support::crowd::Result;
use nsum_support::outcome::Outcome;
use tempfile::NamedTempFile;

use crate::flags::Flags;

fn main() -> ExitCode {
    match run(&Flags::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", summary::printable(&error.to_string()));
            ExitCode::FAILURE
        }
    }
}

fn run(flags: &Flags) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let crowd = flags.crowd(flags.stores.as_deref().unwrap_or(scratch.path()))?;
    let about_page =
        |path: &Path, error: io::Error| format!("{}: {}", path.display(), error.kind());
    // Tried first, so that a bad path does not cost a whole run.
    let mut draft = None;
    if let Some(path) = &flags.html {
        draft = Some((
            path,
            draft_of(path).map_err(|error| about_page(path, error))?,
        ));
    }

    let on_terminal = io::stderr().is_terminal();
    let outcome = Outcome::of(&crowd, |at: Duration| {
        if on_terminal {
            eprint!("simulating {}\r", summary::clock(at.as_secs_f64()));
        }
    });
    if on_terminal {
        eprint!("{:20}\r", "");
    }
    let outcome = outcome?;

    if let Some((path, mut draft)) = draft {
        let written = draft.write_all(page::render(&crowd, &outcome).as_bytes());
        let kept = written.and_then(|()| Ok(draft.persist(path)?));
        kept.map_err(|error| about_page(path, error))?;
        eprintln!("Open {} in a browser to replay the run.", path.display());
    }

    let mut out = BufWriter::new(io::stdout().lock());
    let printed = match flags.json {
        true => writeln!(out, "{}", serde_json::to_string(&outcome)?),
        false if flags.me.is_some() => summary::write_for_first_phone(&mut out, &crowd, &outcome),
        false => summary::write(&mut out, &crowd, &outcome),
    };
    match printed.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// A file beside `path` that replaces it only once it is whole.
fn draft_of(path: &Path) -> io::Result<NamedTempFile> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    // Made here, since tempfile's own files are readable only by their owner.
    let create = |draft: &Path| std::fs::File::create_new(draft);
    tempfile::Builder::new().make_in(path.parent().unwrap_or(path), create)
}
