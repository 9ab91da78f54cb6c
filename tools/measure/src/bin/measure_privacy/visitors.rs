//! One phone stands for an hour, while people come at random times and stay a short while.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::time::Duration;

use nsum::simulator::{self, Model, Phone, Room};
use nsum::{Config, Event};
use nsum_support::crowd::Result;
use rand::RngExt;

use crate::meeting::APP;
use crate::trial::Trial;

pub fn measure(trial: &mut Trial, visitors: usize) -> Result<()> {
    trial.begin(&format!(
        "{visitors} visitors in an hour, who each stay {STAY:?}"
    ));
    let mut arrivals = Vec::from_iter((0..visitors).map(|_| HOUR.mul_f64(trial.dice.random())));
    arrivals.sort();
    let mut model = Model::default();
    model.time_limit = 2 * HOUR;
    let met = RefCell::new(BTreeSet::new());
    simulator::run(model, async |room| {
        let host = enter(room, trial.draw(10)).await?;
        let mut events = host.nearby().events();
        let visits = async {
            for at in arrivals {
                room.wait(at.saturating_sub(room.now())).await;
                let visitor = enter(room, trial.draw(10)).await?;
                visitor.place([2.0, 0.0])?;
                tokio::spawn(async move {
                    tokio::time::sleep(STAY).await;
                    visitor.set_bluetooth(false);
                    visitor.nearby().close().await;
                });
            }
            room.wait(2 * STAY).await;
            host.nearby().close().await;
            Ok(())
        };
        let watch = async {
            while let Some(event) = events.next().await {
                if let Event::Met(one) = event {
                    met.borrow_mut().extend(room.owner_of(&one.address));
                }
            }
            Ok(())
        };
        tokio::try_join!(visits, watch)
    })?;
    let share = 100.0 * met.borrow().len() as f64 / visitors as f64;
    trial.expect("% that the phone met", share, 99.0..);
    Ok(())
}

async fn enter(room: &Room, interests: Vec<String>) -> nsum::Result<Phone> {
    let phone = room.add_phone(Config::recommended(APP))?;
    phone.nearby().set_interests(interests).await?;
    phone.nearby().start().await?;
    Ok(phone)
}

const HOUR: Duration = Duration::from_secs(3600);
const STAY: Duration = Duration::from_secs(15);
