//! How many key sets share each of our elements.

use std::cmp::Reverse;
use std::fmt;
use std::path::Path;

use super::check_score;
use super::scan::{Scan, Sink, Skipped, Source};
use crate::circle::Circle;
use crate::error::Result;
use crate::map::Profile;
use crate::score::Report;
use crate::work::Work;

/// Counts, for each of our elements, the key sets that share it: an agenda, or a list of complaints.
///
/// It takes sets as a [`Ranker`](super::Ranker) does. The threshold only shapes the result:
/// whoever holds the sets and the map can read the words of each one.
///
/// ```
/// use nsum::{KeySet, Map, Tallier, Work};
///
/// let (map, work) = (Map::exact(), Work::default());
/// let tallier = Tallier::new(map.items(["budget", "hiring", "parking"])?, 2, &work);
/// for items in [["budget", "hiring"], ["budget", "travel"]] {
///     let file = KeySet::encrypt(&map.items(items)?, 1, &work)?.to_bytes();
///     tallier.add("member", &file)?;
/// }
/// let agenda = tallier.finish().elements;
/// assert_eq!((agenda.len(), agenda[0].text.as_str(), agenda[0].peers), (1, "budget", 2));
/// # Ok::<(), nsum::Error>(())
/// ```
pub struct Tallier {
    scan: Scan<Counts>,
    at_least: u64,
}

impl Tallier {
    /// Starts with no sets. The tally shows only the elements that `at_least` sets share.
    pub fn new(profile: Profile, at_least: u64, work: &Work) -> Self {
        let elements = profile.elements().iter().map(|element| Tallied {
            text: element.text().to_owned(),
            peers: 0,
        });
        let counts = Counts {
            min_score: 0.0,
            elements: elements.collect(),
        };
        let scan = Scan::new(profile, work, counts);
        Self { scan, at_least }
    }

    /// Counts a set only if it gives the element at least `score`, from 0 to 1.
    /// By default any score above 0 counts, so a related word does too.
    pub fn min_score(mut self, score: f64) -> Result<Self> {
        self.scan.state().sink.min_score = check_score(score)?;
        Ok(self)
    }

    /// Opens the sets that are sealed to `circle`. Plain sets are still counted.
    #[must_use]
    pub fn circle(mut self, circle: Circle) -> Self {
        self.scan.comparer.circle = Some(circle);
        self
    }

    /// Whether to skip plain sets, which anyone could have written. The default is not to.
    #[must_use]
    pub fn sealed_only(mut self, only: bool) -> Self {
        self.scan.comparer.sealed_only = only;
        self
    }

    /// Lists at most `count` skipped sets, and only counts the rest. The default is 10,000.
    #[must_use]
    pub fn max_skipped(mut self, count: usize) -> Self {
        self.scan.state().skipped.limit = count;
        self
    }

    /// Counts one key-set file on the calling thread. It fails only when cancelled.
    pub fn add(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.scan.add(name, bytes)
    }

    /// Counts a stream of named key-set files on the work's threads. It fails only when cancelled.
    ///
    /// The stream is read on the calling thread, a batch at a time.
    pub fn add_all(&self, sets: impl IntoIterator<Item = (String, Vec<u8>)>) -> Result<()> {
        self.scan.add_all(sets.into_iter())
    }

    /// Counts the files of a folder, but not of its subfolders, on the work's threads.
    /// It fails when cancelled, or if the folder cannot be listed.
    pub fn add_folder(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.scan.add_folder(folder.as_ref())
    }

    /// The tally of all the sets that were added.
    pub fn finish(self) -> Tally {
        let outcome = self.scan.finish();
        let mut elements = outcome.sink.elements;
        elements.retain(|element| element.peers >= self.at_least);
        elements.sort_by_key(|element| Reverse(element.peers));
        Tally {
            elements,
            compared: outcome.compared,
            skipped: outcome.skipped,
            unlisted: outcome.unlisted,
        }
    }
}

impl fmt::Debug for Tallier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tallier").finish_non_exhaustive()
    }
}

/// The result of a [`Tallier`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Tally {
    /// The elements that reached the threshold: most shared first, then in input order.
    pub elements: Vec<Tallied>,
    /// How many sets were compared.
    pub compared: u64,
    /// The sets that could not be compared, by name.
    pub skipped: Vec<Skipped>,
    /// How many more were skipped than [`Tallier::max_skipped`] lets it list.
    pub unlisted: u64,
}

/// One element of a [`Tally`].
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tallied {
    /// The element's text.
    pub text: String,
    /// How many of the sets share it.
    pub peers: u64,
}

impl fmt::Debug for Tallied {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tallied")
            .field("peers", &self.peers)
            .finish_non_exhaustive()
    }
}

struct Counts {
    min_score: f64,
    elements: Vec<Tallied>,
}

impl Sink for Counts {
    fn accept(&mut self, _: Source, report: Report) {
        for (count, element) in self.elements.iter_mut().zip(report.elements) {
            count.peers += u64::from(element.score > 0.0 && element.score >= self.min_score);
        }
    }
}
