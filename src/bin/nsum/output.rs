//! Writing results: to standard output, or to a file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use crate::failure::{Failure, Result};
use crate::{paths, show};

/// Writes to standard output, and flushes.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    buffered(io::stdout().lock(), write).map_err(write_failure(Path::new("standard output")))
}

/// Prints one line of JSON.
pub fn print_json(value: &impl Serialize) -> Result<()> {
    print(|out| {
        value.serialize(&mut Serializer::with_formatter(&mut *out, Harmless))?;
        writeln!(out)
    })
}

/// JSON may hold characters that steer a terminal. As escapes they mean the same.
struct Harmless;

impl Formatter for Harmless {
    fn write_string_fragment<W>(&mut self, out: &mut W, mut text: &str) -> io::Result<()>
    where
        W: Write + ?Sized,
    {
        while let Some((at, character)) = text.char_indices().find(|&(_, c)| show::steers(c)) {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(character))?;
            text = &text[at + character.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Text,
    Binary,
}

/// Where `-o` points.
pub enum Destination<'a> {
    Standard,
    /// A device, a pipe or a link to an open file, which a rename would destroy.
    Stream(&'a Path, File),
    File(&'a Path),
}

impl<'a> Destination<'a> {
    /// Refuses now what would fail, or do harm, after the work.
    pub fn new<'b>(
        path: Option<&'a Path>,
        content: Content,
        inputs: impl IntoIterator<Item = &'b Path>,
    ) -> Result<Self> {
        let is_standard =
            |path: &Path| paths::is_standard(path) || path == Path::new("/dev/stdout");
        let destination = match path.filter(|path| !is_standard(path)) {
            Some(path) => Self::at(path, inputs)?,
            None => Self::Standard,
        };
        let is_terminal = match &destination {
            Self::Standard => io::stdout().is_terminal(),
            Self::Stream(_, file) => file.is_terminal(),
            Self::File(_) => false,
        };
        if is_terminal && content == Content::Binary {
            let message = "the output is binary, and this is a terminal: give -o FILE";
            return Err(Failure::WrongCall(message.to_owned()));
        }
        Ok(destination)
    }

    pub fn write(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        match self {
            Self::Standard => print(write),
            Self::Stream(path, file) => buffered(file, write).map_err(write_failure(path)),
            Self::File(path) => replace(path, write).map_err(write_failure(path)),
        }
    }

    fn at<'b>(path: &'a Path, inputs: impl IntoIterator<Item = &'b Path>) -> Result<Self> {
        let real = fs::canonicalize(path);
        let leads_to_no_name = real.is_err() && path.is_symlink();
        if leads_to_no_name || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            let file = File::options().write(true).open(path);
            return Ok(Self::Stream(path, file.map_err(write_failure(path))?));
        }
        if !folder_of(path).is_dir() {
            return Err(Failure::of_file(path, "its folder does not exist"));
        }
        let mut inputs = inputs.into_iter().flat_map(fs::canonicalize);
        if real.is_ok_and(|path| inputs.any(|input| input == path)) {
            let message = format!("{}: the output would replace an input", path.display());
            return Err(Failure::WrongCall(message));
        }
        Ok(Self::File(path))
    }
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    // A link stays, and the file behind it is replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    // Unlike the default, this gives the file the permissions of any new one.
    let create = |path: &Path| File::create_new(path);
    let draft = tempfile::Builder::new()
        .prefix(".nsum-")
        .make_in(folder_of(&path), create)?;
    if let Ok(old) = fs::metadata(&path) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    buffered(draft.as_file(), write)?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    write(&mut out)?;
    out.flush()
}

fn folder_of(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

fn write_failure(path: &Path) -> impl FnOnce(io::Error) -> Failure {
    move |cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::of_file(path, cause),
    }
}
