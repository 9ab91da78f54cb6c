//! Measures the heap and CPU time of encrypting and scoring, and fails if the heap passes its target.
//!
//! ```text
//! cargo run --release -p nsum-measure --bin measure_scoring
//! ```

use std::error::Error;
use std::process::ExitCode;

use cpu_time::ThreadTime;
use nsum::{KeySet, MAX_INTEGER, Map, Matcher, Profile, Work};
use peak_alloc::PeakAlloc;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

struct Case {
    name: &'static str,
    own: Profile,
    peer: Profile,
    level: u8,
    max_megabytes: Option<f64>,
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let work = Work::default().threads(1)?;
    let mut status = ExitCode::SUCCESS;
    println!(
        "| ours, against the peer's | level | keys | peer's keys | named | encrypt, ms | first compare, ms | later ones, ms | peak heap, MB |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    for case in cases()? {
        let file = KeySet::encrypt(&case.peer, case.level, &work)?.to_bytes();
        // The peak counts both key sets, the peer's file, and all that scoring takes.
        let before = HEAP.current_usage() - file.capacity();
        HEAP.reset_peak_usage();
        let peer = KeySet::from_bytes(&file, &work)?;
        let (matcher, encrypt) = timed(|| Matcher::encrypt(case.own, case.level, &work))?;
        let (_, first) = timed(|| matcher.compare(&peer, &work))?;
        let (report, later) = timed(|| matcher.compare(&peer, &work))?;
        let megabytes = (HEAP.peak_usage() - before) as f64 / 1e6;

        let (keys, peer_keys, named) = (report.keys, report.peer_keys, report.shared().count());
        println!(
            "| {} | {} | {keys} | {peer_keys} | {named} | {encrypt:.2} | {first:.2} | {later:.2} | {megabytes:.1} |",
            case.name, case.level
        );
        if let Some(target) = case.max_megabytes.filter(|&target| megabytes > target) {
            eprintln!("MISSED: the target is {target} MB");
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}

fn cases() -> nsum::Result<Vec<Case>> {
    let mut cases = Vec::new();
    let words = |words: &str| Map::wordnet().items(words.split(' '));
    for (level, megabytes) in [(2, 8.0), (3, 48.0)] {
        for (name, own, peer) in [
            ("long, like", LONG, LIKE),
            ("long, unrelated", LONG, UNRELATED),
            ("long, short", LONG, SHORT),
            ("short, long", SHORT, LONG),
        ] {
            let (own, peer, max_megabytes) = (words(own)?, words(peer)?, Some(megabytes));
            cases.push(Case {
                name,
                own,
                peer,
                level,
                max_megabytes,
            });
        }
    }
    let (name, own, peer) = ("long, like", words(LONG)?, words(LIKE)?);
    cases.push(Case {
        name,
        own,
        peer,
        level: 4,
        max_megabytes: None,
    });

    let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let random_ids: Vec<u64> = (0..3000)
        .map(|_| random.random_range(0..MAX_INTEGER))
        .collect();
    for (name, ids) in [
        ("2,000 random ids, half shared", random_ids),
        ("10,000 sequential ids, half shared", (0..15_000).collect()),
    ] {
        let profile = |ids: &[u64]| Map::exact().items(ids.iter().map(u64::to_string));
        let third = ids.len() / 3;
        let (own, peer) = (profile(&ids[..2 * third])?, profile(&ids[third..])?);
        cases.push(Case {
            name,
            own,
            peer,
            level: 2,
            max_megabytes: None,
        });
    }
    Ok(cases)
}

/// The result of `job`, and its CPU time in milliseconds.
fn timed<T>(job: impl FnOnce() -> nsum::Result<T>) -> nsum::Result<(T, f64)> {
    let start = ThreadTime::now();
    Ok((job()?, start.elapsed().as_secs_f64() * 1e3))
}

/// The paper's long example.
const LONG: &str = "us car production blue sapphire laser millisecond pulse reheat";
const LIKE: &str = "us car production red ruby laser microsecond pulse reheat";
const UNRELATED: &str = "jazz sushi chess yoga astronomy pottery archery horse tree";
const SHORT: &str = "laser reheat millisecond";
