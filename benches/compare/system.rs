//! Whole jobs: the memory of a match, the private scheme, and the command's start-up.

use std::process::{Command, Stdio};

use cpu_time::ThreadTime;
use nsum::{KeySet, Matcher};

use crate::inputs::{self, LIKE_LONG, LONG, ids, words};
use crate::measure::{cpu, wall};
use crate::table::{Table, count, size, time, times};
use crate::{Bench, Outcome, heap};

/// Encrypts the long example, reads a like set from its file, and scores it.
pub fn memory(bench: &mut Bench) -> Outcome {
    let columns = &[
        "profile",
        "encrypt, read the peer's file and score",
        "scoring alone",
    ];
    let mut table = Table::new("A whole match", columns);
    let (own, work) = (words(LONG)?, inputs::work(1)?);
    for (level, most_heap) in [(2, 8e6), (3, 48e6)] {
        let peer = KeySet::encrypt(&words(LIKE_LONG)?, level, &work)?;
        let file = peer.to_bytes();
        let whole = || {
            let matcher = Matcher::encrypt(own.clone(), level, &work)?;
            matcher.compare(&KeySet::from_bytes(&file, &work)?, &work)
        };
        let (peak, report) = heap::peak(whole);
        let matcher = Matcher::encrypt(own.clone(), level, &work)?;
        assert_eq!(report?.shared_keys, matcher.key_set().shared_keys(&peer)?);
        let scoring = &mut || cpu(|| matcher.compare(&peer, &work));
        let [whole, scoring] = bench.timer.race([&mut || cpu(whole), scoring]);

        let name = format!("long, level {level}");
        table.row(&[&name, &time(whole), &time(scoring)]);
        let what = format!("A whole match, {name}: peak heap");
        bench
            .targets
            .at_most(&what, (peak + file.len() as u64) as f64, most_heap, size);
    }
    table.print();
    Ok(())
}

/// One direction of private set intersection, with 400 integers a side and half of them shared.
pub fn blind(bench: &mut Bench) -> Outcome {
    let (own, peer) = (ids(0..400)?, ids(200..600)?);
    let (mut ours, mut theirs) = (Best::NONE, Best::NONE);
    for _ in 0..if bench.short { 2 } else { 20 } {
        let steps = nsum::time_blind(&own, &peer, || ThreadTime::now().as_duration())?;
        assert_eq!(steps.shared.len(), 200);
        // Both sets are hashed. One `prepare` makes a request and tags, as one direction needs.
        let ahead = (2 * steps.hash + steps.prepare).as_secs_f64();
        let online = (steps.respond + steps.finish).as_secs_f64();
        ours.include(ahead, online, steps.bytes as u64);
        if let Some(peers) = &mut bench.peers {
            let exchange = peers.openmined(&own, &peer)?;
            theirs.include(exchange.ahead, exchange.online, exchange.bytes);
        }
    }
    let columns = &[
        "400 integers a side, one direction",
        "online",
        "total",
        "bytes",
    ];
    let mut table = Table::new("Private set intersection", columns);
    for (name, best) in [("nsum `Blind`", &ours), ("OpenMined PSI", &theirs)] {
        if best.bytes > 0 {
            table.row(&[
                &name,
                &time(best.online),
                &time(best.total),
                &count(best.bytes as f64),
            ]);
        }
    }
    table.print();
    if bench.peers.is_some() {
        let what = "`Blind`: online time against OpenMined PSI";
        bench
            .targets
            .at_most(what, ours.online / theirs.online, 0.5, times);
    }
    Ok(())
}

/// The command's life from start to exit.
pub fn start(bench: &mut Bench) -> Outcome {
    let Some(command) = option_env!("CARGO_BIN_EXE_nsum") else {
        return Ok(());
    };
    let calls = [
        "--version",
        "elements --text laser",
        "encrypt --format keys --text laser,reheat",
        "elements --map interests --text hiking",
    ];
    let [mut version, mut elements, mut encrypt, mut interests] = calls.map(|call| {
        move || {
            let mut command = Command::new(command);
            command
                .args(call.split(' '))
                .stdout(Stdio::null())
                .stderr(Stdio::null());
            wall(|| assert!(command.status().is_ok_and(|status| status.success())))
        }
    });
    let seconds = bench
        .timer
        .race([&mut version, &mut elements, &mut encrypt, &mut interests]);
    let mut table = Table::new("Start-up", &["call", "from start to exit"]);
    for (call, seconds) in calls.iter().zip(seconds) {
        table.row(&[&format!("`nsum {call}`"), &time(seconds)]);
    }
    table.print();
    let what = "Start-up on the interests map, against `--version`";
    bench
        .targets
        .at_most(what, seconds[3] / seconds[0], 1.5, times);
    Ok(())
}

struct Best {
    online: f64,
    total: f64,
    bytes: u64,
}

impl Best {
    const NONE: Self = Self {
        online: f64::INFINITY,
        total: f64::INFINITY,
        bytes: 0,
    };

    fn include(&mut self, ahead: f64, online: f64, bytes: u64) {
        self.online = self.online.min(online);
        self.total = self.total.min(ahead + online);
        self.bytes = bytes;
    }
}
