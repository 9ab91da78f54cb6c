//! Reading a file or standard input, under a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::failure::{About, Failure, Result};
use crate::paths::{is_standard, name};
use crate::show;

/// A file, a pipe or standard input, which may never end.
pub struct Source<'a> {
    path: &'a Path,
    reader: Box<dyn Read>,
    /// 0 where the system does not know it.
    size: u64,
    bytes: Vec<u8>,
}

impl<'a> Source<'a> {
    pub fn open(path: &'a Path) -> Result<Self> {
        static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
        let (reader, size): (Box<dyn Read>, _) = if !is_standard(path) {
            let file = File::open(path).map_err(|cause| Failure::of_file(path, cause))?;
            let size = file.metadata().map_or(0, |metadata| metadata.len());
            (Box::new(file), size)
        } else if STDIN_TAKEN.swap(true, Ordering::Relaxed) {
            let message = "only one file can be `-`, standard input";
            return Err(Failure::WrongCall(message.to_owned()));
        } else {
            (Box::new(io::stdin()), 0)
        };
        let bytes = Vec::new();
        Ok(Self {
            path,
            reader,
            size,
            bytes,
        })
    }

    /// The first `count` bytes, or all if there are fewer.
    pub fn start(&mut self, count: u64) -> Result<&[u8]> {
        let missing = count.saturating_sub(self.bytes.len() as u64);
        let read = self
            .reader
            .by_ref()
            .take(missing)
            .read_to_end(&mut self.bytes);
        read.map_err(|cause| Failure::of_file(self.path, cause))?;
        Ok(&self.bytes)
    }

    /// All the bytes. `what` names the limit in the refusal.
    pub fn read(mut self, limit: u64, what: &str) -> Result<Vec<u8>> {
        if self.size > limit || self.start(limit.saturating_add(1))?.len() as u64 > limit {
            let cause = format!("too large: the limit for {what} is {limit} bytes");
            return Err(Failure::of_file(self.path, cause));
        }
        Ok(self.bytes)
    }
}

/// A text file in any encoding.
pub fn read_text(path: &Path, limit: u64, what: &str) -> Result<String> {
    let bytes = Source::open(path)?.read(limit, what)?;
    let text = nsum::decode_text(&bytes).about(path)?;
    note_guessed_encoding(path, &bytes);
    Ok(text)
}

pub fn note_guessed_encoding(path: &Path, bytes: &[u8]) {
    if let Some(line) = first_guessed_letter(bytes) {
        show::note(&format!(
            "{}: not Unicode, so read as Windows-1252; if the accents from line {line} on are \
             not Western European, save it as UTF-8",
            name(path)
        ));
    }
}

/// The line of the first letter that another code page would read differently.
fn first_guessed_letter(bytes: &[u8]) -> Option<usize> {
    // UTF-16 and UTF-32 have a mark or, in any list or sentence, a zero byte.
    let is_wide = matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) || bytes.contains(&0);
    if is_wide || str::from_utf8(bytes).is_ok() {
        return None;
    }
    let text = nsum::decode_text(bytes).ok()?;
    let at = text.find(|c: char| !c.is_ascii() && c.is_alphabetic())?;
    Some(1 + text[..at].matches('\n').count())
}
