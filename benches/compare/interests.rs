//! What the interests map costs, beside the exchange that follows it.

use cpu_time::ThreadTime;
use nsum::Map;

use crate::measure::cpu;
use crate::table::{Table, size, time, times};
use crate::{Bench, Outcome, heap};

/// With slips and phrases that the map must cut up, which cost the most.
const TYPED: [&str; 10] = [
    "Hiking 🥾",
    "#StreetPhotography",
    "astronmy",
    "Oldtimerrestaurierung",
    "D&D",
    "jeux de société coopératifs",
    "ボードゲームと猫",
    "горными лыжами",
    "zorblax tinkering",
    "jazz",
];

pub fn run(bench: &mut Bench) -> Outcome {
    let map = || Map::interests().items(TYPED);
    let (peak, profile) = heap::peak(map);
    let profile = profile?;
    // One phone's share of a meeting: it asks, and it answers.
    let exchange = &mut || {
        let steps = nsum::time_blind(&profile, &profile, || ThreadTime::now().as_duration());
        let steps = steps.expect("ten interests fit");
        (steps.hash + steps.prepare + steps.respond + steps.finish).as_secs_f64()
    };
    let [mapping, exchange] = bench.timer.race([&mut || cpu(map), exchange]);
    let mut table = Table::new("The interests map", &["ten interests", "time"]);
    table.row(&[&"mapping them", &time(mapping)]);
    table.row(&[&"one phone's work in a `Blind` exchange", &time(exchange)]);
    table.print();
    let what = "Mapping ten interests";
    bench.targets.at_most(
        &format!("{what}: against a `Blind` exchange"),
        mapping / exchange,
        1.0,
        times,
    );
    bench
        .targets
        .at_most(&format!("{what}: peak heap"), peak as f64, 2e6, size);
    Ok(())
}
