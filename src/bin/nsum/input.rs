//! INPUT: the flags that give a profile.

use std::path::{Path, PathBuf};

use nsum::{ListOptions, Map, Profile};

use crate::failure::{self, About, Failure, Result};
use crate::source::{self, Source};
use crate::{paths, show};

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Input {
    #[command(flatten)]
    from: Origin,

    /// Take this column of the table in --items, by its name or its number from 1. May be repeated
    #[arg(long, value_name = "NAME_OR_NUMBER", conflicts_with_all = ["text", "text_file", "verbatim"])]
    column: Vec<String>,

    /// Skip the header of --items, and any title above it
    #[arg(long, conflicts_with_all = ["text", "text_file"])]
    header: bool,

    /// Take each line of --items as one item, with its commas, quotes and bullets
    #[arg(long, conflicts_with_all = ["text", "text_file"])]
    verbatim: bool,

    /// The country of phone numbers that name none, such as GB. It needs --map exact
    #[arg(long, value_name = "CC")]
    region: Option<String>,

    /// A list of the words to drop from free text, in place of the English ones
    #[arg(long, value_name = "FILE")]
    stop_words: Option<PathBuf>,

    #[command(flatten)]
    map: MapArg,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Origin {
    /// Free text: each word or compound is an element
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,

    /// Free text from a file, or from standard input with -
    #[arg(long, value_name = "FILE")]
    text_file: Option<PathBuf>,

    /// A list, a table or contacts from a file, or from standard input with -: each item is an element
    #[arg(long, value_name = "FILE")]
    items: Option<PathBuf>,
}

impl Input {
    /// The profile, which may have no elements.
    pub fn profile(&self) -> Result<Profile> {
        let map = self.open_map()?;
        let mut builder = map.profile();
        if let Some(path) = &self.stop_words {
            // The flags that a message would name apply to --items.
            let words =
                nsum::parse_items(&read(path)?).map_err(|error| Failure::of_file(path, error))?;
            builder = builder.stop_words(words.iter().flat_map(|line| line.split_whitespace()));
        }
        let path = self.origin();
        let builder = match (&self.from.text, &self.from.items) {
            (Some(text), _) => builder.text(text),
            (None, None) => builder.text(&read(path)?),
            (None, Some(_)) => builder.items(self.read_items(&map, path)?),
        };
        builder.build().about(path)
    }

    /// The profile, for a command that would otherwise succeed with nothing to compare.
    pub fn filled_profile(&self) -> Result<Profile> {
        let profile = self.profile()?;
        if profile.elements().is_empty() {
            return Err(Failure::of_file(self.origin(), "it has no elements"));
        }
        Ok(profile)
    }

    /// What to name in a message about the profile.
    pub fn origin(&self) -> &Path {
        let file = self
            .from
            .items
            .as_deref()
            .or(self.from.text_file.as_deref());
        file.unwrap_or(Path::new("--text"))
    }

    /// Every file that the flags name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let files = [&self.from.items, &self.from.text_file, &self.stop_words];
        files
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
            .chain(self.map.file())
    }

    fn open_map(&self) -> Result<Map> {
        let map = self.map.open()?;
        let Some(region) = &self.region else {
            return Ok(map);
        };
        if map.id() != Map::exact().id() {
            let message = "--region is for phone numbers, and needs --map exact";
            return Err(Failure::WrongCall(message.to_owned()));
        }
        Map::exact_in_region(region).map_err(|error| Failure::WrongCall(error.to_string()))
    }

    fn read_items(&self, map: &Map, path: &Path) -> Result<Vec<String>> {
        let mut options = ListOptions::default();
        options.columns.clone_from(&self.column);
        (options.header, options.verbatim) = (self.header, self.verbatim);
        let bytes = Source::open(path)?.read(Profile::MAX_INPUT_BYTES, WHAT)?;
        let list = match map.read_list(&bytes, &options) {
            Err(error @ nsum::Error::InvalidArgument { .. }) => {
                return Err(Failure::WrongCall(error.to_string()));
            }
            list => list.about(path)?,
        };
        if !list.items.iter().all(|item| item.is_ascii()) {
            source::note_guessed_encoding(path, &bytes);
        }
        for note in &list.notes {
            let note = failure::with_flag(note.to_string());
            show::note(&format!("{}: {note}", paths::name(path)));
        }
        Ok(list.items)
    }
}

#[derive(clap::Args)]
pub struct MapArg {
    /// wordnet, interests, exact, grid, or the path of a compiled map or a table
    #[arg(long, default_value = "wordnet")]
    map: PathBuf,
}

impl MapArg {
    pub fn open(&self) -> Result<Map> {
        match Map::built_in(&self.map) {
            Some(map) => Ok(map),
            None => Map::open(&self.map).about(&self.map),
        }
    }

    fn file(&self) -> Option<&Path> {
        Map::built_in(&self.map).is_none().then_some(&self.map)
    }
}

fn read(path: &Path) -> Result<String> {
    source::read_text(path, Profile::MAX_INPUT_BYTES, WHAT)
}

const WHAT: &str = "text or items";
