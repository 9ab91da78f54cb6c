//! Key count and encryption time against word count.

use cpu_time::ThreadTime;
use nsum::{KeySet, Map, Result, Work};
use serde::Serialize;

use crate::words::Words;

/// One value for each message.
#[derive(Serialize)]
pub struct Point {
    level: u8,
    words: usize,
    keys: Vec<u64>,
    seconds: Vec<f64>,
}

pub fn measure(pool: &mut Words, messages: usize) -> Result<Vec<Point>> {
    // No message may be left out for its size.
    let work = Work::default()
        .max_keys(u64::MAX)
        .max_memory(u64::MAX)
        .threads(1)?;
    let mut points = Vec::new();
    for level in 1..=4 {
        for words in (4..=20).step_by(2) {
            let (mut keys, mut seconds) = (Vec::new(), Vec::new());
            for _ in 0..messages {
                let profile = Map::wordnet().items(pool.draw(words))?;
                let start = ThreadTime::now();
                let key_set = KeySet::encrypt(&profile, level, &work)?;
                seconds.push(start.elapsed().as_secs_f64());
                keys.push(key_set.len());
            }
            points.push(Point {
                level,
                words,
                keys,
                seconds,
            });
        }
    }
    Ok(points)
}
