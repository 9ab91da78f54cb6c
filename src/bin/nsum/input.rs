//! INPUT: the flags that give a profile.

use std::path::{Path, PathBuf};

use nsum::{Map, Profile, ProfileBuilder};

use crate::failure::{About, Failure, Result};
use crate::{header, paths, show, source};

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Input {
    #[command(flatten)]
    from: Origin,

    /// Skip the first row of --items: a title, or a spreadsheet's column name
    #[arg(long, conflicts_with_all = ["text", "text_file"])]
    header: bool,

    /// Take each line of --items as one item, with its commas, quotes and bullets
    #[arg(long, conflicts_with_all = ["text", "text_file"])]
    verbatim: bool,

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

    /// A list from a file, or from standard input with -: each item is an element
    #[arg(long, value_name = "FILE")]
    items: Option<PathBuf>,
}

impl Input {
    /// The profile, which may have no elements.
    pub fn profile(&self) -> Result<Profile> {
        let mut builder = self.map.open()?.profile();
        if let Some(path) = &self.stop_words {
            let words = nsum::parse_items(&read(path)?).about(path)?;
            builder = builder.stop_words(words.iter().flat_map(|line| line.split_whitespace()));
        }
        let path = self.origin();
        let builder = match (&self.from.text, &self.from.items) {
            (Some(text), _) => builder.text(text),
            (None, None) => builder.text(&read(path)?),
            (None, Some(_)) => self.add_items(builder, path)?,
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

    fn add_items(&self, builder: ProfileBuilder, path: &Path) -> Result<ProfileBuilder> {
        let mut text = read(path)?;
        if self.header {
            header::remove(&mut text);
        }
        if self.verbatim {
            return Ok(builder.items(text.lines().map(str::trim)));
        }
        let items = match nsum::parse_items(&text) {
            Err(error @ nsum::Error::InvalidText { .. }) => {
                let cause = format!("{error} (--verbatim takes each line as it stands)");
                return Err(Failure::of_file(path, cause));
            }
            items => items.about(path)?,
        };
        if !self.header && header::is_likely(&items, &text) {
            let name = paths::name(path);
            show::note(&format!(
                "{name}: the first row was read as an item; if it is a title, give --header"
            ));
        }
        Ok(builder.items(items))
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
    source::read_text(path, Profile::MAX_INPUT_BYTES, "text or items")
}
