//! Gathers the elements of a profile, each once.

use std::collections::HashSet;

use super::{Element, MapId, Profile};
use crate::error::{Error, Result};

#[derive(Default)]
pub(super) struct Collector {
    elements: Vec<Element>,
    names: HashSet<String>,
    /// Shapes and places have no name: they repeat when their integers do.
    regions: HashSet<Vec<u64>>,
    /// What was typed, where working out an element's name is most of the work.
    wordings: HashSet<String>,
    ignored: Vec<String>,
    ignored_names: HashSet<String>,
    integers: u64,
}

impl Collector {
    /// Adds an element, unless one of the same `name` is there.
    pub(super) fn add(
        &mut self,
        typed: &str,
        name: String,
        omega: impl FnOnce() -> Vec<u64>,
    ) -> Result<()> {
        if !self.names.insert(name) {
            return Ok(());
        }
        self.push(Element::new(typed, omega())?)
    }

    /// Notes a wording, and says whether it came before.
    pub(super) fn is_repeat(&mut self, typed: &str) -> bool {
        self.wordings.contains(typed) || !self.wordings.insert(typed.to_owned())
    }

    pub(super) fn wordings(&self) -> u64 {
        self.wordings.len() as u64
    }

    /// Adds an element, unless one of the same `name` is there.
    pub(super) fn add_element(&mut self, name: String, element: Element) -> Result<()> {
        match self.names.insert(name) {
            true => self.push(element),
            false => Ok(()),
        }
    }

    pub(super) fn add_region(&mut self, label: &str, omega: Vec<u64>) -> Result<()> {
        let element = Element::new(label, omega)?;
        if !self.regions.insert(element.integers().to_vec()) {
            // The work was done, so it counts.
            return self.count(&element);
        }
        self.push(element)
    }

    pub(super) fn ignore(&mut self, typed: &str, name: &str) {
        if self.ignored_names.insert(name.to_owned()) {
            self.ignored.push(typed.to_owned());
        }
    }

    pub(super) fn finish(self, map: MapId) -> Profile {
        Profile::new(map, self.elements, self.ignored)
    }

    fn push(&mut self, element: Element) -> Result<()> {
        self.count(&element)?;
        self.elements.push(element);
        Ok(())
    }

    fn count(&mut self, element: &Element) -> Result<()> {
        self.integers += element.integers().len() as u64;
        Error::check_size("integers in a profile", self.integers, MAX_INTEGERS)
    }
}

/// 512 MB of them, and over 50 times what all of WordNet's words have together.
const MAX_INTEGERS: u64 = 1 << 26;
