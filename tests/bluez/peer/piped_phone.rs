//! A phone whose radio is standard input and output, for the Python peer to meet.
//!
//! It accepts every match and agrees to compare private interests with it. A line that it reads is
//! `seen`, `call`, `value HEX` or `end`. It writes `dial`, `value HEX`, `end`, or `event JSON`.

use std::io::stdin;
use std::sync::{Arc, Mutex};

use clap::Parser;
use nsum::{
    Config, Event, Introduction, LinkId, Map, Nearby, Power, Radio, RadioError, RadioEvents, Scheme,
};
use serde_json::json;

#[derive(Parser)]
struct Flags {
    app: String,
    /// Take the default settings for Blind, in place of the recommended ones
    #[arg(long)]
    plain: bool,
    #[arg(long, value_delimiter = ',')]
    open: Vec<String>,
    #[arg(long, value_delimiter = ',')]
    private: Vec<String>,
}

#[tokio::main]
async fn main() -> nsum::Result<()> {
    let flags = Flags::parse();
    let mut config = Config::recommended(&flags.app);
    if flags.plain {
        config = Config::new(&flags.app, Scheme::Blind);
    }
    config.introduction = Some(Introduction::new("the phone's card").with_threshold(0.0));
    (config.power, config.map) = (Power::High, Map::wordnet());
    let pipes = Pipes::default();
    let nearby = Nearby::new(pipes.clone(), config)?;
    let mut events = nearby.events();
    nearby
        .set_interests_with_private(flags.open, flags.private)
        .await?;
    nearby.start().await?;
    std::thread::spawn(move || pipes.read());

    while let Some(event) = events.next().await {
        let line = match event {
            Event::Status(status) => json!({"status": format!("{status:?}")}),
            Event::Failed { failure, .. } => json!({"failed": format!("{failure:?}")}),
            Event::ComparedPrivately(met) => json!({"private": met.private_shared}),
            Event::Met(met) => {
                nearby.accept(met.id).await?;
                nearby.compare_private(met.id).await?;
                json!({"met": [met.report.shared_keys, met.code, met.introduction]})
            }
            _ => continue,
        };
        println!("event {line}");
    }
    Ok(())
}

/// It carries one link at a time.
#[derive(Clone, Default)]
struct Pipes(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    events: Option<RadioEvents>,
    link: Option<LinkId>,
}

impl Pipes {
    fn read(&self) {
        for line in stdin().lines().map_while(Result::ok) {
            let State { events, link } = &mut *self.0.lock().unwrap();
            let events = events.as_ref().expect("the peer waits until we run");
            match (line.as_str(), *link) {
                ("seen", _) => events.discovered(PEER, Some(-50)),
                ("call", _) => *link = Some(events.accepted(PEER, VALUE_SIZE)),
                ("end", _) => link
                    .take()
                    .into_iter()
                    .for_each(|id| events.disconnected(id)),
                (_, Some(id)) => {
                    events.received(id, &hex::decode(&line["value ".len()..]).unwrap())
                }
                (_, None) => {}
            }
        }
        std::process::exit(0);
    }
}

impl Radio for Pipes {
    fn open(&self, events: RadioEvents) -> Result<(), RadioError> {
        events.available(true);
        self.0.lock().unwrap().events = Some(events);
        Ok(())
    }

    fn close(&self) {}

    fn set_advertising(&self, _: bool) -> Result<(), RadioError> {
        Ok(())
    }

    fn set_scanning(&self, _: bool) -> Result<(), RadioError> {
        Ok(())
    }

    fn connect(&self, id: LinkId, _: &str) -> Result<(), RadioError> {
        let State { events, link } = &mut *self.0.lock().unwrap();
        *link = Some(id);
        println!("dial");
        events
            .iter()
            .for_each(|events| events.connected(id, VALUE_SIZE));
        Ok(())
    }

    fn send(&self, id: LinkId, value: &[u8]) -> Result<bool, RadioError> {
        if self.0.lock().unwrap().link == Some(id) {
            println!("value {}", hex::encode(value));
        }
        Ok(true)
    }

    fn disconnect(&self, id: LinkId) {
        let link = &mut self.0.lock().unwrap().link;
        if link.take_if(|open| *open == id).is_some() {
            println!("end");
        }
    }
}

const PEER: &str = "peer";
const VALUE_SIZE: u16 = 244;
