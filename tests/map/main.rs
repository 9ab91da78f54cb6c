//! Input to elements and integers, under every map.

mod compiled;
mod exact;
mod free_text;
mod golden;
#[cfg(feature = "interests")]
mod interests;
mod limits;
mod lists;
mod places;
mod shapes;
mod tables;
mod words;

use nsum::{Element, Map, Profile};

/// The integers of one item.
fn omega_in(map: &Map, item: &str) -> Vec<u64> {
    let profile = map.items([item]).unwrap();
    assert_eq!(profile.elements().len(), 1, "{item}");
    profile.elements()[0].integers().to_vec()
}

/// The integers of one item under WordNet.
fn omega(item: &str) -> Vec<u64> {
    omega_in(&Map::wordnet(), item)
}

fn texts(profile: &Profile) -> Vec<&str> {
    profile.elements().iter().map(Element::text).collect()
}

fn omegas(profile: &Profile) -> Vec<&[u64]> {
    profile.elements().iter().map(Element::integers).collect()
}

fn shared(a: &[u64], b: &[u64]) -> usize {
    a.iter().filter(|integer| b.contains(integer)).count()
}

/// Holds that the items of each group are one element, and that no two groups are.
fn assert_groups(map: &Map, groups: &[&[&str]]) {
    let mut seen = Vec::new();
    for group in groups {
        let first = omega_in(map, group[0]);
        for item in *group {
            assert_eq!(omega_in(map, item), first, "{item} and {}", group[0]);
        }
        assert_eq!(texts(&map.items(*group).unwrap()), group[..1]);
        assert!(!seen.contains(&first), "{}", group[0]);
        seen.push(first);
    }
}

fn assert_distinct(map: &Map, items: &[&str]) {
    assert_groups(map, &Vec::from_iter(items.chunks(1)));
}
