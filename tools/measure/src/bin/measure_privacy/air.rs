//! What a meeting of 10 hobbies a side puts on the air.

use std::cmp::Reverse;

use nsum::{Config, Map};
use nsum_support::crowd::Result;

use crate::meeting::{APP, Meeting, recommended};
use crate::trial::{Trial, percent};

pub fn measure(trial: &mut Trial) -> Result<()> {
    trial.begin("The air of a meeting of 10 hobbies a side");
    let (mut bytes, mut are_same) = (Vec::new(), Vec::new());
    for seed in 0..PAIRS {
        let [first, second] = trial.draw_honest_pair();
        let meet = |[one, other]: [_; 2]| Meeting::of([(one, &first), (other, &second)], seed);
        let (eager, shy) = (recommended(Some(0.0)), recommended(None));
        let with_cards = meet([eager.clone(), eager.clone()])?;
        if !(with_cards.has_card(0) && with_cards.has_card(1)) {
            Err("two who both consent swapped no cards")?;
        }
        bytes.extend([0, 1].map(|phone| with_cards.bytes_from(phone) as f64 / 1000.0));
        // One seed gives one padding, so any difference is the cards' doing.
        for configs in [
            [eager.clone(), shy.clone()],
            [shy.clone(), eager.clone()],
            [shy.clone(), shy],
            [eager, Config::recommended(APP)],
        ] {
            let without = meet(configs)?;
            if without.match_of(0).is_none() || without.has_card(0) || without.has_card(1) {
                Err("a meeting without consent gave no report, or gave a card")?;
            }
            are_same.push(without.air == with_cards.air);
        }
    }
    let what = "% of meetings without cards whose values have the times and lengths of one with";
    trial.expect(what, percent(are_same), 100.0..);
    let mean = bytes.iter().sum::<f64>() / bytes.len() as f64;
    println!("  kB one way, on average: {mean:.1}");
    let most = bytes.into_iter().fold(0.0, f64::max);
    trial.expect("kB one way, at most", most, ..=14.0);

    let profile = Map::interests().items(&trial.pool)?;
    let mut hobbies = profile.elements().to_vec();
    hobbies.sort_by_key(|hobby| Reverse(hobby.integers().len()));
    let largest = Vec::from_iter(hobbies[..10].iter().map(|hobby| hobby.text().to_owned()));
    let meeting = Meeting::of([(); 2].map(|()| (recommended(Some(0.0)), &largest[..])), 0)?;
    meeting.match_of(0).ok_or("the largest did not meet")?;
    let most = meeting.bytes_from(0).max(meeting.bytes_from(1)) as f64 / 1000.0;
    trial.expect("kB one way, with the 10 largest hobbies", most, ..=14.0);
    Ok(())
}

const PAIRS: u64 = 20;
