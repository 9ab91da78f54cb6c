//! The interests that the phones draw from.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use nsum::{ListOptions, Map};
use nsum_support::crowd::Result;

#[derive(clap::Args)]
pub struct Pool {
    /// A pool to draw from: a list, a table or contacts [default: a built-in sample that suits the map]
    #[arg(long, value_name = "FILE")]
    interests: Option<PathBuf>,
    /// Take this column of the pool, by its name or its number from 1. May be repeated
    #[arg(long, value_name = "NAME_OR_NUMBER", requires = "interests")]
    column: Vec<String>,
    /// Skip the pool's header, and any title above it
    #[arg(long, requires = "interests")]
    header: bool,
    /// The country of phone numbers that name none, such as GB. It needs --map exact
    #[arg(long, value_name = "CC")]
    region: Option<String>,
}

impl Pool {
    /// The map, in the region if one was given.
    pub fn in_region(&self, map: Map) -> Result<Map> {
        match &self.region {
            None => Ok(map),
            Some(_) if map.id() != Map::exact().id() => {
                Err("--region is for phone numbers, and needs --map exact".into())
            }
            #[cfg(feature = "regions")]
            Some(region) => Ok(Map::exact_in_region(region)?),
            #[cfg(not(feature = "regions"))]
            Some(_) => Err("--region needs a build with the feature `regions`".into()),
        }
    }

    /// The different items.
    pub fn read(&self, map: &Map) -> Result<Vec<String>> {
        let mut items = match &self.interests {
            Some(path) => self
                .read_file(path, map)
                .map_err(|error| format!("{}: {error}", path.display()))?,
            None if map.id().is_interests() => {
                nsum::parse_items(include_str!("typed-interests.txt"))?
            }
            None => nsum::parse_items(include_str!("interests.txt"))?,
        };
        let mut seen = BTreeSet::new();
        items.retain(|item| seen.insert(item.to_lowercase()));
        Ok(items)
    }

    fn read_file(&self, path: &Path, map: &Map) -> Result<Vec<String>> {
        let mut bytes = Vec::new();
        File::open(path)?
            .take(MAX_POOL_BYTES + 1)
            .read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_POOL_BYTES {
            Err(format!("a pool takes at most {MAX_POOL_BYTES} bytes"))?;
        }
        let mut options = ListOptions::default();
        (options.columns, options.header) = (self.column.clone(), self.header);
        let list = map.read_list(&bytes, &options)?;
        for note in list.notes {
            eprintln!("note: the pool: {note}");
        }
        if list.items.is_empty() {
            Err("the pool is empty: it has no interests")?;
        }
        Ok(list.items)
    }
}

/// Room for every word of WordNet several times over, and an end to an endless file.
const MAX_POOL_BYTES: u64 = 16_000_000;
