//! The least that an app does with a `Nearby`: give it interests, start it, and accept a match.
//!
//! ```text
//! cargo run --example nearby
//! ```
//!
//! The two phones here have simulated radios. With a real one, `Nearby::new(radio, config)` takes
//! the place of the room, and `meet` stays as it is.

use nsum::simulator::{self, Model};
use nsum::{Config, Event, Introduction, Nearby};

fn main() -> nsum::Result<()> {
    simulator::run(Model::default(), async |room| {
        let ada = room.add_phone(config("Ada, by the window"))?;
        let ben = room.add_phone(config("Ben, red scarf"))?;
        tokio::try_join!(
            meet("Ada", ada.nearby(), &["jazz", "origami", "sailing"]),
            meet("Ben", ben.nearby(), &["chess", "origami", "jazz"]),
        )?;
        Ok(())
    })
}

fn config(card: &str) -> Config {
    let mut config = Config::recommended("com.example.conf");
    config.introduction = Some(Introduction::new(card));
    config
}

/// Accepts everyone who shares an interest, until the first card arrives.
async fn meet(owner: &str, nearby: &Nearby, interests: &[&str]) -> nsum::Result<()> {
    let mut events = nearby.events();
    nearby.set_interests(interests).await?;
    nearby.start().await?;
    while let Some(event) = events.next().await {
        match event {
            Event::Met(met) if met.report.score() > 0.0 => {
                let shared: Vec<_> = met.report.shared().map(|element| &element.text).collect();
                println!("{owner} shares {shared:?} with someone, and accepts");
                nearby.accept(met.id).await?;
            }
            Event::Introduced(met) => {
                // A card is a stranger's text, and `{:?}` escapes it.
                let card = met.introduction.unwrap_or_default();
                println!("{owner} is given the card {card:?}");
                break;
            }
            _ => {}
        }
    }
    Ok(())
}
