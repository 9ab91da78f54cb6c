//! Why a command ended early, and its exit code.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

use crate::{paths, show};

pub type Result<T, E = Failure> = std::result::Result<T, E>;

pub enum Failure {
    /// An input cannot be used: exit 1.
    Refused(String),
    /// The flags do not go together: exit 2.
    WrongCall(String),
    /// The reader has all it wants, as `head` does: exit 0, in silence.
    ClosedPipe,
}

impl Failure {
    /// A refusal that names its file.
    pub fn of_file(path: &Path, cause: impl Display) -> Self {
        Self::Refused(format!("{}: {cause}", paths::name(path)))
    }

    pub fn report(self) -> ExitCode {
        let (message, code) = match self {
            Self::Refused(message) => (message, 1),
            Self::WrongCall(message) => (message, 2),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        show::note(&message);
        ExitCode::from(code)
    }
}

impl From<nsum::Error> for Failure {
    fn from(error: nsum::Error) -> Self {
        Self::Refused(explain(&error))
    }
}

/// Names the file that a library error is about.
pub trait About<T> {
    fn about(self, path: &Path) -> Result<T>;
}

impl<T> About<T> for nsum::Result<T> {
    fn about(self, path: &Path) -> Result<T> {
        self.map_err(|error| match error {
            nsum::Error::Io { .. } => error.into(),
            _ => Failure::of_file(path, explain(&error)),
        })
    }
}

/// The error, with the flag that gets past it.
pub fn explain(error: &nsum::Error) -> String {
    let hint = match error {
        nsum::Error::Sealed => "give --passphrase-file, or set NSUM_PASSPHRASE",
        nsum::Error::OverBudget { .. } => "--max-keys and --max-memory set the budget",
        nsum::Error::MapMismatch { .. } => "--map sets ours",
        _ => return with_flag(error.to_string()),
    };
    format!("{error} ({hint})")
}

/// Where a message about a list ends in advice, adds the flag that follows it.
pub fn with_flag(message: String) -> String {
    const FLAGS: [(&str, &str); 5] = [
        ("choose a column", "--column NAME_OR_NUMBER"),
        ("skip the header", "--header"),
        ("read the list verbatim", "--verbatim"),
        ("name the region", "--region CC"),
        ("as a list under the exact map", "--map exact --items FILE"),
    ];
    match FLAGS.iter().find(|(advice, _)| message.ends_with(advice)) {
        Some((_, flag)) => format!("{message} ({flag})"),
        None => message,
    }
}
