//! How much of a link's rate a large transfer gets.

use nsum::simulator::Link;
use nsum::{KeySet, Map, Scheme, Work};
use nsum_support::crowd::Result;
use nsum_support::offline;
use nsum_support::outcome::Outcome;

use crate::Trial;

pub fn rates(trial: &mut Trial) -> Result<()> {
    let Scheme::NSum { level } = trial.scheme else {
        return Ok(());
    };
    let (large, bytes) = large_profile(trial.pool, level)?;
    println!(" A key set of {bytes} bytes on a clean link, from connected to report");
    for link in [Link::Minimal, Link::Slow, Link::Typical, Link::Fast] {
        for (ways, senders) in [("one way", 1), ("both ways", 2)] {
            let mut crowd = trial.crowd(2, 1);
            crowd.model.link = link;
            crowd.interests[..senders].fill(large.to_vec());
            let outcome = Outcome::of(&crowd, |_| {})?;
            let pair = outcome.pairs().pop().ok_or("the transfer did not finish")?;
            if offline::bad_reports(&crowd, &outcome)? > 0 {
                Err("the transfer gave a wrong report")?;
            }
            let seconds = pair[0].seconds.max(pair[1].seconds);
            let share = 100.0 * bytes as f64 / seconds / link.bytes_per_second();
            let what = format!("% of the link's rate: {link:?}, {ways}");
            match link {
                // A frame's 3-byte header alone takes 15% of a 20-byte value.
                Link::Minimal => trial.note(&what, share),
                _ => trial.at_least(&what, share, 90.0),
            }
        }
    }
    Ok(())
}

/// The fewest hobbies from the start of the pool whose key-set file has 300 kB, and its size.
fn large_profile(pool: &[String], level: u8) -> Result<(&[String], usize)> {
    for items in (10..=pool.len()).map(|count| &pool[..count]) {
        let profile = Map::wordnet().items(items)?;
        let bytes = KeySet::encrypt(&profile, level, &Work::default())?
            .to_bytes()
            .len();
        if bytes >= 300_000 {
            return Ok((items, bytes));
        }
    }
    Err("the pool is too small for a set of 300 kB".into())
}
