//! The bodies of the targets in `fuzz/`. Tests replay the corpus.

mod machine;
mod parsers;

pub use machine::nearby;
pub use parsers::{key_set, map, store, text};

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    fn replay(name: &str, target: fn(&[u8])) {
        let corpus = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("fuzz/seeds")
            .join(name);
        let inputs = fs::read_dir(corpus)
            .unwrap()
            .map(|entry| fs::read(entry.unwrap().path()).unwrap());
        assert!(inputs.map(|input| target(&input)).count() > 0);
    }

    #[test]
    fn every_target_passes_its_corpus() {
        replay("key_set", super::key_set);
        replay("map", super::map);
        replay("nearby", super::nearby);
        replay("store", super::store);
        replay("text", super::text);
    }
}
