//! Two simulated phones, of which the first dials.

use std::time::Duration;

use nsum::simulator::{self, Model, Record, Recording};
use nsum::{Config, Event, Introduction, Map, Match, Scheme};
use nsum_support::crowd::Result;

pub struct Meeting {
    events: [Vec<Event>; 2],
    /// When each value crossed, from which phone, and its length.
    pub air: Vec<(Duration, usize, usize)>,
}

impl Meeting {
    pub fn of(phones: [(Config, &[String]); 2], seed: u64) -> Result<Self> {
        let mut model = Model::default();
        (model.seed, model.recording) = (seed, Recording::Air);
        Ok(simulator::run(model, async |room| {
            let mut entered = Vec::new();
            for (config, interests) in phones {
                let phone = room.add_phone(config)?;
                phone.set_can_advertise(phone.index() == 1);
                phone.nearby().set_interests(interests).await?;
                entered.push((phone.nearby().events(), phone));
            }
            for (_, phone) in &entered {
                phone.nearby().start().await?;
            }
            room.wait(TIME_TOGETHER).await;
            let mut events = [Vec::new(), Vec::new()];
            for ((mut stream, phone), events) in entered.into_iter().zip(&mut events) {
                phone.nearby().close().await;
                while let Some(event) = stream.next().await {
                    events.push(event);
                }
            }
            let value = |record| match record {
                Record::Value {
                    at, from, bytes, ..
                } => Some((at, from, bytes.len())),
                _ => None,
            };
            let air = room.take_records().into_iter().filter_map(value).collect();
            Ok(Self { events, air })
        })?)
    }

    pub fn match_of(&self, phone: usize) -> Option<&Match> {
        self.events[phone].iter().find_map(|event| match event {
            Event::Met(met) => Some(&**met),
            _ => None,
        })
    }

    pub fn has_card(&self, phone: usize) -> bool {
        self.events[phone].iter().any(|event| {
            matches!(event, Event::Met(met) | Event::Introduced(met) if met.introduction.is_some())
        })
    }

    /// What the phone's app was told of each failure: why, and how many integers it had answered.
    pub fn failures_of(&self, phone: usize) -> impl Iterator<Item = (nsum::Failure, u64)> {
        self.events[phone].iter().filter_map(|event| match *event {
            Event::Failed {
                failure, answered, ..
            } => Some((failure, answered)),
            _ => None,
        })
    }

    pub fn bytes_from(&self, phone: usize) -> usize {
        let values = self.air.iter().filter(|(_, from, _)| *from == phone);
        values.map(|(.., length)| length).sum()
    }
}

/// With a card, which is given at that threshold, or else never.
pub fn recommended(threshold: Option<f64>) -> Config {
    let mut card = Introduction::new("Table 4, red scarf");
    card.threshold = threshold;
    let mut config = Config::recommended(APP);
    config.introduction = Some(card);
    config
}

/// `Blind` and the interests map under the default policy, with a card for anyone.
pub fn plain() -> Config {
    let mut config = Config::new(APP, Scheme::Blind);
    config.map = Map::interests();
    config.introduction = Some(Introduction::new("anyone's").with_threshold(0.0));
    config
}

pub const APP: &str = "org.example.privacy";
/// Enough for the largest exchange, and over before either phone looks at the other again.
const TIME_TOGETHER: Duration = Duration::from_secs(25);
