//! Holds a profile to the size that guarded settings allow.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::Config;
use crate::error::{Error, Result};
use crate::map::{Element, Profile};
use crate::protocol::GUARDED_KEYS;

pub(super) fn check_count(profile: &Profile) -> Result<()> {
    let interests = profile.elements().len() as u64;
    Error::check_size("interests", interests, Config::MAX_INTERESTS as u64)
}

/// Drops the integers that count for least until the rest fit, so that any 30 interests do.
/// Under a map without weights, too many integers are an error.
pub(super) fn fit(profile: &Profile) -> Result<Profile> {
    check_count(profile)?;
    let mut heaviest = BTreeMap::new();
    for element in profile.elements() {
        let Some(closeness) = element.closeness() else {
            let integers = profile.integers().len() as u64;
            Error::check_size("integers of interests", integers, MAX_INTEGERS)?;
            return Ok(profile.clone());
        };
        for (&integer, weight) in element.integers().iter().zip(closeness.weights()) {
            let known = heaviest.entry(integer).or_insert(weight);
            *known = weight.max(*known);
        }
    }
    let mut ranked = Vec::from_iter(heaviest);
    ranked.sort_by_key(|&(_, weight)| Reverse(weight));
    ranked.truncate(MAX_INTEGERS as usize);
    let kept = BTreeSet::from_iter(ranked.into_iter().map(|(integer, _)| integer));
    let elements = profile
        .elements()
        .iter()
        .map(|element| within(element, &kept));
    let elements = elements.collect::<Result<_>>()?;
    Ok(Profile::new(
        profile.map(),
        elements,
        profile.ignored().to_vec(),
    ))
}

fn within(element: &Element, kept: &BTreeSet<u64>) -> Result<Element> {
    let Some(closeness) = element.closeness() else {
        return Ok(element.clone());
    };
    let closeness = closeness.only(element.integers().iter().map(|x| kept.contains(x)));
    let integers = element.integers().iter().filter(|x| kept.contains(x));
    Element::graded(element.text(), integers.copied().collect(), closeness)
}

const MAX_INTEGERS: u64 = GUARDED_KEYS - 1;
