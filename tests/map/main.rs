//! Input to elements and integers, under every map.

mod columns;
mod compiled;
mod contacts;
mod exact;
mod free_text;
mod golden;
#[cfg(feature = "interests")]
mod interests;
mod limits;
mod lists;
mod pasted;
mod phones;
mod places;
mod shapes;
mod tables;
mod words;

use nsum::{Element, ItemList, ListOptions, Map, Profile};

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

/// Reads a file with options as the command spells them: columns, and `--header`.
fn read(map: &Map, file: impl AsRef<[u8]>, flags: &[&str]) -> nsum::Result<ItemList> {
    let mut options = ListOptions::default();
    options.header = flags.contains(&"--header");
    options.verbatim = flags.contains(&"--verbatim");
    let columns = flags.iter().filter(|flag| !flag.starts_with("--"));
    options.columns = columns.map(|&column| column.to_owned()).collect();
    map.read_list(file.as_ref(), &options)
}

/// Holds that a file gives the integers of the clean items, and returns its notes.
#[track_caller]
fn assert_reads(map: &Map, file: impl AsRef<[u8]>, flags: &[&str], clean: &[&str]) -> String {
    let shown = String::from_utf8_lossy(file.as_ref()).into_owned();
    let list = read(map, file, flags).unwrap_or_else(|error| panic!("{shown:?}: {error}"));
    let profiles = [map.items(&list.items), map.items(clean)].map(Result::unwrap);
    let is_same = omegas(&profiles[0]) == omegas(&profiles[1]);
    assert!(is_same, "{shown:?} gave {:?}", list.items);
    Vec::from_iter(list.notes.iter().map(ToString::to_string)).join("\n")
}

/// Holds that a file is refused at a line, with each of `words` in the reason.
#[track_caller]
fn assert_refused(map: &Map, file: &str, flags: &[&str], at: u64, words: &[&str]) {
    match read(map, file, flags) {
        Err(nsum::Error::InvalidText { line, reason, .. }) => {
            let is_named = line == at && words.iter().all(|word| reason.contains(word));
            assert!(is_named, "{file:?}: line {line}: {reason}");
        }
        other => panic!("{file:?} gave {:?}", other.map(|list| list.items)),
    }
}
