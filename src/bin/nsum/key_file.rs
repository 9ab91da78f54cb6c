//! Reading a key set from a key-set file, a sealed one or a `keys.txt`.

use std::path::Path;

use clap::builder::RangedI64ValueParser;
use nsum::{Error, KeySet, MAX_LEVEL, MapId};

use crate::circle::CircleArgs;
use crate::failure::{About, Failure, Result};
use crate::source::Source;
use crate::work::WorkArgs;
use crate::{paths, show};

pub const DEFAULT_LEVEL: u8 = 2;

pub fn level_parser() -> RangedI64ValueParser<u8> {
    clap::value_parser!(u8).range(1..=i64::from(MAX_LEVEL))
}

/// The flags for opening a key set.
#[derive(clap::Args)]
pub struct OpenArgs {
    /// The level of a keys.txt, which does not state one [default: 2]
    #[arg(long, value_name = "N", value_parser = level_parser(), help_heading = None)]
    pub level: Option<u8>,

    #[command(flatten)]
    circle: CircleArgs,

    #[command(flatten)]
    pub work: WorkArgs,
}

pub struct KeyFile {
    pub set: KeySet,
    pub kind: Kind,
    pub bytes: u64,
}

#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Nsum,
    Sealed,
    Keys,
}

impl OpenArgs {
    /// The set, for a command whose result rests on its level.
    pub fn key_set(&self, path: &Path, map: MapId) -> Result<KeySet> {
        let file = self.open(path, map)?;
        if file.kind == Kind::Keys && self.level.is_none() {
            let name = paths::name(path);
            show::note(&format!(
                "{name} states no level: taking {DEFAULT_LEVEL}, which --level changes"
            ));
        }
        Ok(file.set)
    }

    /// A `keys.txt` is taken to be of `map`.
    pub fn open(&self, path: &Path, map: MapId) -> Result<KeyFile> {
        let work = self.work.work()?;
        let mut source = Source::open(path)?;
        let is_text = is_keys_txt(source.start(SAMPLE_BYTES)?, path)?;
        let bytes = source.read(self.work.max_bytes(), "a key set, which --max-memory sets,")?;
        let size = bytes.len() as u64;
        let (set, kind) = if is_text {
            let text = nsum::decode_text(&bytes).about(path)?;
            drop(bytes);
            let level = self.level.unwrap_or(DEFAULT_LEVEL);
            (KeySet::from_keys_txt(&text, map, level, &work), Kind::Keys)
        } else {
            match KeySet::from_bytes(&bytes, &work) {
                Err(Error::Sealed) => match self.circle.circle()? {
                    Some(circle) => (circle.open(&bytes, &work), Kind::Sealed),
                    None => (Err(Error::Sealed), Kind::Sealed),
                },
                plain => (plain, Kind::Nsum),
            }
        };
        let set = set.about(path)?;
        if set.is_empty() {
            return Err(Failure::of_file(path, "it is empty: it holds no keys"));
        }
        if self.level.is_some_and(|level| level != set.level()) {
            let (name, level) = (paths::name(path), set.level());
            show::note(&format!(
                "{name} is of level {level}; --level is only for a keys.txt"
            ));
        }
        Ok(KeyFile {
            set,
            kind,
            bytes: size,
        })
    }
}

/// Tells the kinds apart by their start, so that a damaged key-set file is never read as text.
fn is_keys_txt(start: &[u8], path: &Path) -> Result<bool> {
    let differences = |magic: &[u8]| magic.iter().zip(start).filter(|(a, b)| a != b).count();
    let cause = match MAGICS.map(differences).into_iter().min() {
        _ if start.is_empty() => "it is empty",
        Some(0) => return Ok(false),
        Some(1) if start.len() >= MAGICS[0].len() => "damaged key set: its first bytes are changed",
        _ if start.iter().any(u8::is_ascii_digit) => return Ok(true),
        _ if nsum::decode_text(start).is_ok_and(|text| text.trim().is_empty()) => "it is empty",
        _ => "not an nsum key set, nor a keys.txt",
    };
    Err(Failure::of_file(path, cause))
}

const MAGICS: [&[u8]; 2] = [b"NSUM", b"NSUS"];

/// A `keys.txt` has a digit within this many bytes.
const SAMPLE_BYTES: u64 = 64 * 1024;
