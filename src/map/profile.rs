//! What one person has to offer: elements, each with its integers.

use std::fmt;

use super::MapId;
use super::closeness::Closeness;
use crate::error::{Error, Result};

/// The largest integer of any map. Five of them add up within 64 bits.
pub const MAX_INTEGER: u64 = 1 << 61;

/// A page of text. Anything longer is free text given as an item by mistake.
pub(super) const MAX_ITEM_BYTES: u64 = 4096;

/// One interest, word, id or shape, with the integers that its map gives it.
#[derive(Clone, PartialEq, Eq)]
pub struct Element {
    text: String,
    integers: Vec<u64>,
    /// Without one, the score is the share of the integers that the peer has.
    closeness: Option<Box<Closeness>>,
}

impl Element {
    pub(crate) fn new(text: impl Into<String>, mut integers: Vec<u64>) -> Result<Self> {
        integers.sort_unstable();
        integers.dedup();
        integers.shrink_to_fit();
        match integers.last() {
            None => Err(Error::invalid("element", "it has no integers")),
            Some(&last) if last > MAX_INTEGER => {
                Err(Error::invalid("element", "an integer is above 2^61"))
            }
            Some(_) => Ok(Self {
                text: text.into(),
                integers,
                closeness: None,
            }),
        }
    }

    /// An element whose integers, which must ascend, count for different amounts.
    pub(crate) fn graded(
        text: impl Into<String>,
        integers: Vec<u64>,
        closeness: Closeness,
    ) -> Result<Self> {
        if !closeness.fits(integers.len()) || !integers.is_sorted_by(|a, b| a < b) {
            return Err(Error::invalid(
                "element",
                "its weights do not fit its integers",
            ));
        }
        Ok(Self {
            closeness: Some(Box::new(closeness)),
            ..Self::new(text, integers)?
        })
    }

    pub(crate) fn closeness(&self) -> Option<&Closeness> {
        self.closeness.as_deref()
    }

    /// The text, for showing to its owner.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The element's omega: ascending, without repeats, and never empty.
    pub fn integers(&self) -> &[u64] {
        &self.integers
    }
}

impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Element").finish_non_exhaustive()
    }
}

/// A person's elements under one map, in input order.
#[derive(Clone, PartialEq, Eq)]
pub struct Profile {
    map: MapId,
    elements: Vec<Element>,
    ignored: Vec<String>,
}

impl Profile {
    /// The most text that one profile is made from, all items together. It bounds the memory
    /// and time that a wrong file can cost.
    pub const MAX_INPUT_BYTES: u64 = 64 << 20;

    pub(crate) fn new(map: MapId, elements: Vec<Element>, ignored: Vec<String>) -> Self {
        Self {
            map,
            elements,
            ignored,
        }
    }

    /// The map that gave the integers.
    pub fn map(&self) -> MapId {
        self.map
    }

    /// The elements, each once.
    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// The parts of the input that became no element, such as stop words.
    pub fn ignored(&self) -> &[String] {
        &self.ignored
    }

    /// The union of the omegas, ascending.
    pub(crate) fn integers(&self) -> Vec<u64> {
        let omegas = self.elements.iter().flat_map(Element::integers);
        let mut all: Vec<u64> = omegas.copied().collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// A profile of nameless elements under a map that exists only in tests.
    #[cfg(test)]
    pub(crate) fn of_omegas(omegas: &[Vec<u64>]) -> Self {
        let element = |(i, omega): (usize, &Vec<u64>)| Element::new(format!("e{i}"), omega.clone());
        let elements = omegas.iter().enumerate().map(element);
        let elements = elements.collect::<Result<_>>().unwrap();
        Self::new(MapId::from_bytes([0; MapId::BYTES]), elements, Vec::new())
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Profile")
            .field("map", &self.map)
            .field("elements", &self.elements.len())
            .finish_non_exhaustive()
    }
}
