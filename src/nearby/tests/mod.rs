//! Whole phones on scripted wires, in virtual time.

mod bad_links;
mod hostile;
mod introductions;
mod lifecycle;
mod lying_peers;
mod meetings;
mod policy;
mod scheduling;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{Config, Event, Match, Nearby};
use crate::keys::KeySet;
use crate::map::Map;
use crate::protocol::{Failure, Scheme};
use crate::score::{Matcher, Report};
use crate::testing::air::{Air, Fate, Station};
use crate::work::Work;

const LEVEL_2: Scheme = Scheme::NSum { level: 2 };
const SCHEMES: [Scheme; 2] = [LEVEL_2, Scheme::Blind];
const CAPPUCCINO: &[&str] = &["laser", "reheat", "cappuccino"];
const ESPRESSO: &[&str] = &["laser", "reheat", "espresso"];
/// Its level 2 file is about 86 kB.
const LONG: &[&str] = &[
    "us",
    "car",
    "production",
    "blue",
    "sapphire",
    "laser",
    "millisecond",
    "pulse",
    "reheat",
];

struct Phone {
    nearby: Nearby,
    air: Air,
    index: usize,
    items: Vec<String>,
    events: Arc<Mutex<Vec<Event>>>,
}

impl Phone {
    /// A phone with interests that has not started.
    async fn new(air: &Air, config: Config, items: &[impl AsRef<str>]) -> Self {
        let radio = air.add_radio();
        let index = radio.index;
        let nearby = Nearby::simulated(radio, config, index as u64).unwrap();
        let events = Arc::new(Mutex::new(Vec::new()));
        let (mut stream, log) = (nearby.events(), Arc::clone(&events));
        tokio::spawn(async move {
            while let Some(event) = stream.next().await {
                log.lock().unwrap().push(event);
            }
        });
        nearby.set_interests(items).await.unwrap();
        Self {
            nearby,
            air: air.clone(),
            index,
            items: items.iter().map(|item| item.as_ref().to_owned()).collect(),
            events,
        }
    }

    fn station<T>(&self, action: impl FnOnce(&mut Station) -> T) -> T {
        action(&mut self.air.lock().stations[self.index])
    }

    fn pick<T>(&self, pick: impl Fn(Event) -> Option<T>) -> Vec<T> {
        self.events
            .lock()
            .unwrap()
            .iter()
            .cloned()
            .filter_map(pick)
            .collect()
    }

    fn met(&self) -> Vec<Match> {
        self.pick(|event| {
            if let Event::Met(met) = event {
                Some(*met)
            } else {
                None
            }
        })
    }

    fn failures(&self) -> Vec<Failure> {
        self.pick(|event| {
            if let Event::Failed { failure, .. } = event {
                Some(failure)
            } else {
                None
            }
        })
    }

    /// The one match so far.
    #[track_caller]
    fn only_match(&self) -> Match {
        let mut met = self.met();
        assert_eq!(met.len(), 1, "failures: {:?}", self.failures());
        met.remove(0)
    }
}

fn config(scheme: Scheme) -> Config {
    Config::new("org.example.test", scheme)
}

async fn pair(scheme: Scheme) -> (Air, [Phone; 2]) {
    pair_of([config(scheme), config(scheme)], [CAPPUCCINO, ESPRESSO]).await
}

async fn pair_of(configs: [Config; 2], items: [&[&str]; 2]) -> (Air, [Phone; 2]) {
    let (air, [first, second]) = (Air::start(), configs);
    let phones = [
        Phone::new(&air, first, items[0]).await,
        Phone::new(&air, second, items[1]).await,
    ];
    (air, phones)
}

/// Starts the phones that have not started, and lets time pass.
async fn run(phones: &[Phone], seconds: u64) {
    for phone in phones {
        phone.nearby.start().await.unwrap();
    }
    wait(seconds).await;
}

async fn wait(seconds: u64) {
    tokio::time::sleep(Duration::from_secs(seconds)).await;
}

/// Leaves it to the first phone to dial.
fn one_way(phones: &[Phone; 2]) {
    phones[1].station(|station| station.sees_others = false);
}

/// Each has had one result, and it is the one that an offline comparison gives.
#[track_caller]
fn assert_met_once([first, second]: &[Phone; 2]) {
    for (own, peer) in [(first, second), (second, first)] {
        let met = own.only_match();
        assert_eq!(met.report, offline(&own.items, &peer.items, met.scheme));
    }
}

fn offline(own: &[String], peer: &[String], scheme: Scheme) -> Report {
    let [own, peer] = [own, peer].map(|items| Map::wordnet().items(items).unwrap());
    let Scheme::NSum { level } = scheme else {
        let (mut shared, theirs) = (own.integers(), peer.integers());
        shared.retain(|integer| theirs.contains(integer));
        return Report::exact(&own, &shared, crate::blind::padded_len(theirs.len()) as u64);
    };
    let work = Work::default();
    let peer = KeySet::encrypt(&peer, level, &work).unwrap();
    Matcher::encrypt(own, level, &work)
        .unwrap()
        .compare(&peer, &work)
        .unwrap()
}
