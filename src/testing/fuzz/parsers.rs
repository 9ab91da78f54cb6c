//! Every reader of files and text. Checksums are put right first, or a fuzzer would stop at them.

use std::fs;

use crate::circle::{Circle, Envelope};
use crate::keys::KeySet;
use crate::map::{ListOptions, Map, decode_text, parse_items};
use crate::nearby::read_every_way;
use crate::score::Matcher;
use crate::store::Store;
use crate::work::Work;

/// A key-set file, plain or sealed. What opens must survive being written again and scored.
pub fn key_set(data: &[u8]) {
    let work = small_work();
    let circle = Circle::from_secret(b"0123456789abcdef").expect("the secret is long enough");
    drop(circle.open(data, &work));
    let mut file = data.to_vec();
    if let Some(length) = file.get_mut(6..14) {
        length.copy_from_slice(&(data.len() as u64).to_le_bytes());
    }
    let Ok(set) = KeySet::from_bytes(&with_crc(file), &work) else {
        return;
    };
    let again = KeySet::from_bytes(&set.to_bytes(), &Work::default()).expect("we wrote it");
    assert!(set.iter().eq(again.iter()) && set.iter().is_sorted_by(|a, b| a < b));
    let words = ["laser", "reheat", "espresso", "origami", "kayak"];
    let profile = Map::wordnet().items(words).expect("they are words");
    let matcher = Matcher::encrypt(profile, set.level(), &work).expect("they fit every level");
    if let Ok(report) = matcher.compare(&set, &work) {
        assert!(
            report
                .elements
                .iter()
                .all(|element| (0.0..=1.0).contains(&element.score))
        );
    }
}

/// A compiled map.
pub fn map(data: &[u8]) {
    let file = with_crc(data.to_vec());
    if let Ok(map) = Map::from_bytes(file.clone()).or_else(|_| Map::of_any_identity(file)) {
        drop(map.text("laser reheated, ice cream and tea#n#2"));
        drop(map.items(["Fußball", "sport", "NBA and tenis", "#tabletennisclub"]));
        drop(map.items(String::from_utf8_lossy(data).split(char::is_control)));
    }
}

/// A text file, read as items, as contacts, by column, as free text, as a table and as `keys.txt`.
pub fn text(data: &[u8]) {
    let by_column = ListOptions {
        columns: vec!["1".to_owned()],
        header: true,
        verbatim: false,
    };
    #[cfg(feature = "regions")]
    let exact = Map::exact_in_region("DE").expect("it has a numbering plan");
    #[cfg(not(feature = "regions"))]
    let exact = Map::exact();
    for options in [ListOptions::default(), by_column] {
        drop(Map::wordnet().read_list(data, &options));
        if let Ok(list) = exact.read_list(data, &options) {
            drop(exact.items(list.items));
        }
    }
    let Ok(text) = decode_text(data) else {
        return;
    };
    drop(KeySet::from_keys_txt(
        &text,
        Map::exact().id(),
        2,
        &small_work(),
    ));
    let table = Map::from_table(&text).ok();
    let items = parse_items(&text).unwrap_or_default();
    for map in [Map::wordnet(), Map::exact(), Map::grid()]
        .into_iter()
        .chain(table)
        .chain(Map::built_in("interests"))
    {
        for profile in [map.text(&text), map.items(&items)].into_iter().flatten() {
            assert!(
                profile
                    .elements()
                    .iter()
                    .all(|element| !element.integers().is_empty())
            );
        }
    }
}

/// A store, one of whose files has other contents. The first byte picks the file.
pub fn store(data: &[u8]) {
    let Some((&choice, contents)) = data.split_first() else {
        return;
    };
    read_every_way(contents);
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let read_all = |store: &Store| {
        let set = store.key_set("ours", 2, &small_work());
        drop((store.profile_names(), store.identity(), store.matches()));
        set.is_ok()
    };
    let store = Store::open(folder.path()).expect("the folder is empty");
    let profile = Map::exact()
        .items(["1", "20", "300"])
        .expect("they are ids");
    store
        .save_profile("ours", &profile)
        .expect("the store is new");
    assert!(read_all(&store));

    let entries = fs::read_dir(folder.path()).expect("the folder is there");
    let mut names: Vec<_> = entries
        .flatten()
        .flat_map(|entry| entry.file_name().into_string())
        .collect();
    names.sort();
    let name = &names[usize::from(choice) % names.len()];
    let file = Envelope::new(*b"NSFP", None).close(name.as_bytes(), contents);
    fs::write(folder.path().join(name), file.expect("it is not encrypted"))
        .expect("the folder is ours");
    Store::open(folder.path())
        .iter()
        .for_each(|store| _ = read_all(store));
}

fn with_crc(mut file: Vec<u8>) -> Vec<u8> {
    if let Some((body, checksum)) = file.split_last_chunk_mut() {
        *checksum = crc32fast::hash(body).to_le_bytes();
    }
    file
}

fn small_work() -> Work {
    Work::default().max_keys(100_000).quiet()
}
