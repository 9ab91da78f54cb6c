//! Key sets through the public API.

mod budget;
mod damaged;
mod frozen;
mod keys_txt;
mod memory;
mod sizes;
mod vectors;

use nsum::{KeySet, Map, Profile, Work};
use nsum_support::heap;

#[global_allocator]
static ALLOCATOR: heap::Counting = heap::Counting;

const LONG: &str = "us car production blue sapphire laser millisecond pulse reheat";

fn words(text: &str) -> Profile {
    Map::wordnet().items(text.split_whitespace()).unwrap()
}

fn ids(numbers: std::ops::Range<u32>) -> Profile {
    Map::exact()
        .items(numbers.map(|n| format!("id{n}")))
        .unwrap()
}

/// A profile with exactly these omegas.
fn of_omegas(omegas: impl IntoIterator<Item = Vec<u64>>) -> Profile {
    let entries = Vec::from_iter((0..).map(|n| format!("w{n}")).zip(omegas));
    let names = Vec::from_iter(entries.iter().map(|(name, _)| name.clone()));
    Map::from_entries(entries).unwrap().items(names).unwrap()
}

fn encrypt(profile: &Profile, level: u8) -> KeySet {
    KeySet::encrypt(profile, level, &Work::default()).unwrap()
}

fn one_thread() -> Work {
    Work::default().threads(1).unwrap()
}

fn keys_txt(set: &KeySet) -> String {
    let mut text = Vec::new();
    set.write_keys_txt(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// Mends the length and the checksum of a file that a test has changed.
fn resealed(mut file: Vec<u8>) -> Vec<u8> {
    let len = file.len();
    file[6..14].copy_from_slice(&(len as u64).to_le_bytes());
    let checksum = crc32fast::hash(&file[..len - 4]);
    file[len - 4..].copy_from_slice(&checksum.to_le_bytes());
    file
}
