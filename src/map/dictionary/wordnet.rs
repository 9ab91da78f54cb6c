//! Compiles WordNet's own database files, as `wndb(5)` describes them.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use super::blocks::{encode_steps, write_counted};
use super::file::{self, Header};
use super::index::{Index, MAX_WORD_BYTES};
use super::synsets::{Synset, Synsets};
use super::{Dictionary, group_by_key, read_file};
use crate::error::{Error, Result};
use crate::map::id::{IdHasher, Kind};
use crate::map::{PartOfSpeech, text};

pub(in crate::map) fn compile(folder: &Path) -> Result<Dictionary> {
    let mut source = Source {
        folder,
        id: IdHasher::new(Kind::WordNet),
        places: HashMap::new(),
    };
    let (synsets, synset_ends) = source.synsets()?;
    let words = source.words()?;
    let irregular_forms = source.irregular_forms()?;
    let header = Header {
        id: source.id.finish().to_bytes(),
        largest_integer: synsets.iter().map(|s| s.integer).max().unwrap_or(0),
        synset_ends,
    };
    let sections = [words, irregular_forms, Synsets::write(&synsets)];
    Dictionary::checked(file::write(&header, &sections))
}

/// A synset's file and its offset in that file.
type Address = (PartOfSpeech, u32);

struct Source<'a> {
    folder: &'a Path,
    id: IdHasher,
    /// Each synset's place in the four data files, laid end to end.
    places: HashMap<Address, u64>,
}

impl Source<'_> {
    fn synsets(&mut self) -> Result<(Vec<Synset>, [u32; 4])> {
        let mut rows = Vec::new();
        let mut ends = [0; 4];
        for (part, name) in FILES {
            let parse = |fields: &[&str]| parse_synset(part, fields);
            rows.extend(self.read(&format!("data.{name}"), parse)?);
            ends[part as usize] = rows.len() as u32;
        }
        self.places = rows.iter().map(|(at, _)| *at).zip(0..).collect();
        let offsets: Vec<u64> = rows.iter().map(|((_, at), _)| u64::from(*at)).collect();
        let mut synsets = Vec::with_capacity(rows.len());
        for ((_, targets), integer) in rows.iter().zip(distinct_integers(&offsets)) {
            let pointers = targets.iter().map(|at| self.places.get(at).copied());
            let mut pointers: Vec<u64> = pointers
                .collect::<Option<_>>()
                .ok_or_else(|| Error::invalid(FOLDER, "a pointer leads to no synset"))?;
            pointers.sort_unstable();
            pointers.dedup();
            self.id.add("", &[integer]);
            self.id.add("", &pointers);
            synsets.push(Synset { integer, pointers });
        }
        self.id.add("", &ends.map(u64::from));
        Ok((synsets, ends))
    }

    /// The index files, which list each word's senses with the commonest first.
    fn words(&mut self) -> Result<Vec<u8>> {
        let mut words = Vec::new();
        for (part, name) in FILES {
            words.extend(self.read(&format!("index.{name}"), |fields| {
                let count: usize = fields.get(2)?.parse().ok()?;
                let offsets = fields.get(fields.len().checked_sub(count)?..)?;
                let place = |at: &&str| self.places.get(&(part, at.parse().ok()?)).copied();
                let senses = offsets.iter().map(place).collect::<Option<Vec<_>>>()?;
                Some((parse_word(fields[0])?, senses))
            })?);
        }
        for (word, senses) in &words {
            self.id.add(word, senses);
        }
        let entries = group_by_key(words).into_iter().map(|(word, mut senses)| {
            let mut seen = HashSet::new();
            senses.retain(|&sense| seen.insert(sense));
            (word, encode_steps(0, &senses))
        });
        Ok(Index::write(entries.collect()))
    }

    fn irregular_forms(&mut self) -> Result<Vec<u8>> {
        let mut forms = BTreeMap::<String, Vec<u8>>::new();
        for (part, name) in FILES {
            let parse = |fields: &[&str]| fields.iter().map(|word| parse_word(word)).collect();
            for words in self.read::<Vec<String>>(&format!("{name}.exc"), parse)? {
                self.id.add(&words.join(" "), &[part as u64]);
                for base in &words[1..] {
                    let value = forms.entry(text::key(&words[0])).or_default();
                    value.push(part as u8);
                    write_counted(text::key(base).as_bytes(), value);
                }
            }
        }
        Ok(Index::write(forms))
    }

    /// Parses the fields of each line that is neither blank nor part of the licence.
    fn read<T>(&self, name: &str, parse: impl Fn(&[&str]) -> Option<T>) -> Result<Vec<T>> {
        let bytes = read_file(&self.folder.join(name))?;
        let content = String::from_utf8_lossy(&bytes);
        let mut rows = Vec::new();
        for (line, number) in content.lines().zip(1..) {
            let without_gloss = line.split_once('|').map_or(line, |(fields, _)| fields);
            let fields: Vec<&str> = without_gloss.split_ascii_whitespace().collect();
            if line.starts_with(' ') || fields.is_empty() {
                continue;
            }
            let reason = || format!("line {number} of {name} is not in WordNet's form");
            rows.push(parse(&fields).ok_or_else(|| Error::invalid(FOLDER, reason()))?);
        }
        if rows.is_empty() {
            return Err(Error::invalid(FOLDER, format!("{name} is empty")));
        }
        Ok(rows)
    }
}

/// A synset's address and those of its pointers, antonyms left out.
fn parse_synset(part: PartOfSpeech, fields: &[&str]) -> Option<(Address, Vec<Address>)> {
    let words = usize::from(u8::from_str_radix(fields.get(3)?, 16).ok()?);
    let (count, rest) = fields.get(4 + 2 * words..)?.split_first()?;
    let pointers = rest.as_chunks::<4>().0.get(..count.parse().ok()?)?;
    let targets = pointers.iter().filter(|[symbol, ..]| *symbol != "!");
    let targets = targets.map(|[_, offset, letter, _]| {
        // "s" marks a satellite, which is in the adjectives' file.
        let part = PartOfSpeech::from_letter(if *letter == "s" { "a" } else { letter })?;
        Some((part, offset.parse().ok()?))
    });
    let address = (part, fields[0].parse().ok()?);
    Some((address, targets.collect::<Option<_>>()?))
}

fn parse_word(field: &str) -> Option<String> {
    let fits = [text::key(field), text::spelling(field)]
        .iter()
        .all(|folded| (1..=MAX_WORD_BYTES).contains(&folded.len()));
    fits.then(|| field.to_owned())
}

/// The four files reuse a few offsets: a later synset moves to the next free integer.
fn distinct_integers(offsets: &[u64]) -> Vec<u64> {
    let mut unavailable: HashSet<u64> = offsets.iter().copied().collect();
    let mut seen = HashSet::new();
    let integers = offsets.iter().map(|&offset| {
        let mut integer = offset;
        if !seen.insert(offset) {
            while !unavailable.insert(integer) {
                integer += 1;
            }
        }
        integer
    });
    integers.collect()
}

const FOLDER: &str = "WordNet folder";
const FILES: [(PartOfSpeech, &str); 4] = [
    (PartOfSpeech::Noun, "noun"),
    (PartOfSpeech::Verb, "verb"),
    (PartOfSpeech::Adjective, "adj"),
    (PartOfSpeech::Adverb, "adv"),
];
