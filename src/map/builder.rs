//! A profile from several kinds of input.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use super::collector::Collector;
use super::data::Data;
use super::profile::MAX_ITEM_BYTES;
use super::text::{self, StopWords};
use super::words::{self, Pin};
use super::{PartOfSpeech, Place, Profile, exact, files, grid, interests};
use crate::error::{Error, Result};

/// Gathers items, text, pinned words, places and shapes into one [`Profile`].
///
/// Nothing is looked up before [`build`](Self::build), which reports the first fault.
///
/// ```
/// use nsum::{Map, PartOfSpeech};
///
/// let profile = Map::wordnet()
///     .profile()
///     .items(["jazz", "sourdough baking"])
///     .text("the ice cream of Rome")
///     .pinned("bridge", PartOfSpeech::Noun)
///     .build()?;
/// assert_eq!(profile.elements()[2].text(), "ice cream");
/// assert_eq!(profile.ignored(), ["the", "of"]);
/// # Ok::<(), nsum::Error>(())
/// ```
#[must_use]
pub struct ProfileBuilder {
    map: Data,
    /// The text of all the inputs, end to end.
    typed: String,
    lengths: Vec<u32>,
    /// By their place among the inputs. Plain items, which may be millions, are left out.
    kinds: BTreeMap<usize, Input>,
    stop_words: StopWords,
    bytes: u64,
    refusal: Option<Error>,
}

impl ProfileBuilder {
    pub(super) fn new(map: Data) -> Self {
        Self {
            map,
            typed: String::new(),
            lengths: Vec::new(),
            kinds: BTreeMap::new(),
            stop_words: StopWords::default(),
            bytes: 0,
            refusal: None,
        }
    }

    /// Adds one element for each item, even for a phrase. Blank items are passed over.
    pub fn items(mut self, items: impl IntoIterator<Item: AsRef<str>>) -> Self {
        for item in items {
            if !self.push(item.as_ref(), Input::Item) {
                break;
            }
        }
        self
    }

    /// Adds one element for each word or compound of free text, but for its stop words.
    pub fn text(self, text: &str) -> Self {
        self.with(text, Input::Text)
    }

    /// Adds a WordNet word in one part of speech only, as the item `bank#n` does.
    pub fn pinned(self, word: &str, part: PartOfSpeech) -> Self {
        self.with(word, Input::Pinned(Pin { part, sense: None }))
    }

    /// Adds one sense of a WordNet word, counted from 1, as the item `bank#n#2` does.
    pub fn sense(self, word: &str, part: PartOfSpeech, number: u32) -> Self {
        let sense = Some(number);
        self.with(word, Input::Pinned(Pin { part, sense }))
    }

    /// Replaces the map's stop words for all the free text of this profile.
    pub fn stop_words(mut self, words: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let mut listed = HashSet::new();
        for word in words {
            if !self.admit(word.as_ref().len(), MAX_ITEM_BYTES) {
                break;
            }
            listed.insert(text::key(word.as_ref()));
        }
        self.stop_words = StopWords::Listed(listed);
        self
    }

    /// Adds a place and time, under any map. `label` becomes the element's text.
    pub fn place(self, label: &str, place: Place) -> Self {
        self.with(label, Input::Place(place))
    }

    /// Adds a rectangle of the [grid](super::Map::grid), as the item `WIDTHxHEIGHT+X+Y` does.
    pub fn rectangle(self, x: u32, y: u32, width: u32, height: u32) -> Self {
        self.with(&grid::rectangle(x, y, width, height), Input::Rectangle)
    }

    /// Adds any set of `(x, y)` cells of the [grid](super::Map::grid) as one element.
    pub fn cells(self, label: &str, cells: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let cells = cells.into_iter().take(grid::MAX_CELLS + 1);
        self.with(label, Input::Cells(cells.collect()))
    }

    /// Looks everything up. Repeats count once, under the text that came first.
    pub fn build(self) -> Result<Profile> {
        if let Some(refusal) = self.refusal {
            return Err(refusal);
        }
        let mut out = Collector::default();
        let mut rest = self.typed.as_str();
        for (at, &length) in self.lengths.iter().enumerate() {
            let typed;
            (typed, rest) = rest.split_at(length as usize);
            let added = self.add(typed, self.kinds.get(&at).unwrap_or(&Input::Item), &mut out);
            added.map_err(|error| match error {
                Error::InvalidArgument { name, reason } => {
                    Error::invalid(name, format!("item {}: {reason}", at + 1))
                }
                other => other,
            })?;
        }
        Ok(out.finish(self.map.id()))
    }

    fn with(mut self, typed: &str, input: Input) -> Self {
        self.push(typed, input);
        self
    }

    fn push(&mut self, typed: &str, input: Input) -> bool {
        let limit = match input {
            Input::Text => u64::MAX,
            _ => MAX_ITEM_BYTES,
        };
        if !self.admit(typed.len(), limit) {
            return false;
        }
        let is_blank = |c: char| c.is_whitespace() || c == '\u{feff}';
        let typed = match (&input, &self.map) {
            // Its errors count lines.
            (Input::Text, Data::Exact(_)) => typed.trim_start_matches('\u{feff}'),
            _ => typed.trim_matches(is_blank),
        };
        if !matches!(input, Input::Item) {
            self.kinds.insert(self.lengths.len(), input);
        }
        self.typed.push_str(typed);
        self.lengths.push(typed.len() as u32);
        true
    }

    /// Counts an input against the limits, before it is copied.
    fn admit(&mut self, bytes: usize, item_limit: u64) -> bool {
        if self.refusal.is_none() {
            // An empty item counts too, so that an endless supply of them ends.
            self.bytes += bytes.max(1) as u64;
            self.refusal = Error::check_size("bytes in one item", bytes as u64, item_limit)
                .and(Error::check_size(
                    "bytes of input",
                    self.bytes,
                    Profile::MAX_INPUT_BYTES,
                ))
                .err();
        }
        self.refusal.is_none()
    }

    fn add(&self, typed: &str, input: &Input, out: &mut Collector) -> Result<()> {
        let add_shape = |item: &str, out: &mut Collector| {
            out.add_region(item, grid::omega(&grid::parse(item)?)?)
        };
        if matches!(input, Input::Text) {
            files::refuse_as_text(typed)?;
        }
        match (input, &self.map) {
            (Input::Item, _) if typed.is_empty() => Ok(()),
            (Input::Item, Data::Words(words)) => words::add_item(words, typed, out),
            (Input::Item, Data::Interests(table)) => interests::add_item(table, typed, out),
            (Input::Item, Data::Exact(region)) => exact::add_item(typed, *region, out),
            (Input::Item | Input::Rectangle, Data::Grid) => add_shape(typed, out),
            (Input::Text, Data::Words(words)) => {
                words::add_text(words, typed, &self.stop_words, out)
            }
            (Input::Text, Data::Interests(table)) => {
                interests::add_text(table, typed, &self.stop_words, out)
            }
            (Input::Text, Data::Exact(region)) => {
                exact::add_text(typed, &self.stop_words, *region, out)
            }
            (Input::Text, Data::Grid) => {
                let mut items = typed.split_whitespace();
                items.try_for_each(|item| add_shape(item, out))
            }
            (Input::Pinned(pin), Data::Words(words)) if words.has_senses() => {
                words::add_pinned(words, typed, typed, *pin, out)
            }
            (Input::Pinned(_), _) => Err(Error::invalid("pin", "only WordNet has senses")),
            (Input::Place(place), _) => out.add_region(typed, place.omega(self.map.free_range())?),
            (Input::Cells(cells), Data::Grid) => out.add_region(typed, grid::omega(cells)?),
            (Input::Cells(_) | Input::Rectangle, _) => {
                Err(Error::invalid("shape", "only the grid map has cells"))
            }
        }
    }
}

impl fmt::Debug for ProfileBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProfileBuilder")
            .field("map", &self.map.id())
            .finish_non_exhaustive()
    }
}

enum Input {
    Item,
    Text,
    Pinned(Pin),
    Place(Place),
    Rectangle,
    Cells(Vec<(u32, u32)>),
}
