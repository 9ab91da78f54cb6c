//! Relaunches, spent budgets and giving up, as an app meets them.

use std::time::{Duration, SystemTime};

use nsum::simulator::{self, Model, Record, Recording};
use nsum::{Config, Event, Introduction, Status, Store};

use crate::{MINUTE, NSUM, SCHEMES, enter, events_within, matches_within};

const APP: &str = "org.example.life";
const ITEMS: [&str; 3] = ["jazz", "origami", "sailing"];

#[test]
fn cards_cross_once_both_apps_have_restarted_and_both_people_accept() {
    for (scheme, minutes) in SCHEMES.into_iter().zip([1, 200]) {
        let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let config = |index: usize| {
            let mut config = Config::new(APP, scheme);
            config.store = Some(Store::open(&folders[index]).unwrap());
            config.introduction = Some(Introduction::new(format!("card {index}")));
            config
        };
        let mut model = Model::default();
        model.time_limit = 300 * MINUTE;
        simulator::run(model, async |room| {
            let mut first = [
                enter(room, config(0), &ITEMS).await?,
                enter(room, config(1), &ITEMS).await?,
            ];
            let mut ids = Vec::new();
            for (phone, events) in &mut first {
                ids.push(matches_within(events, MINUTE).await[0].id);
                phone.nearby().close().await;
            }
            room.wait(minutes * MINUTE).await;

            let mut second = Vec::new();
            for (index, &id) in ids.iter().enumerate() {
                let phone = room.add_phone(config(index))?;
                let events = phone.nearby().events();
                phone.nearby().start().await?;
                phone.nearby().accept(id).await?;
                second.push((phone, events));
            }
            for (index, (phone, events)) in second.iter_mut().enumerate() {
                let mut events = events_within(events, MINUTE).await;
                events.retain(|event| !matches!(event, Event::Status(_)));
                let [Event::Introduced(met)] = &events[..] else {
                    panic!("{events:?}");
                };
                assert_eq!(
                    (met.id, &met.introduction),
                    (ids[index], &Some(format!("card {}", 1 - index)))
                );
                assert_eq!(phone.nearby().remembered().await?, [(**met).clone()]);
            }
            Ok(())
        })
        .unwrap();
    }
}

#[test]
fn a_second_run_over_the_same_stores_meets_again() {
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    for _ in 0..2 {
        let met = simulator::run(Model::default(), async |room| {
            let mut phones = Vec::new();
            for folder in &folders {
                let mut config = Config::new(APP, NSUM);
                config.store = Some(Store::open(folder)?);
                phones.push(enter(room, config, &ITEMS).await?);
            }
            Ok(matches_within(&mut phones[0].1, MINUTE).await)
        });
        assert_eq!(met.unwrap().len(), 1);
    }
}

#[test]
fn a_phone_that_visitors_have_used_up_says_so_and_until_when() {
    simulator::run(Model::default(), async |room| {
        let mut config = Config::new(APP, nsum::Scheme::Blind);
        config.policy.probes_per_hour = 100;
        let (host, mut events) = enter(room, config.clone(), &ITEMS).await?;
        let mut met = 0;
        for _ in 0..8 {
            let was_running = !matches!(host.nearby().status(), Status::Paused { .. });
            let (visitor, _) = enter(room, config.clone(), &ITEMS).await?;
            let matches = matches_within(&mut events, MINUTE / 2).await;
            visitor.nearby().close().await;
            assert_eq!(matches.len(), usize::from(was_running));
            met += matches.len();
        }
        let Status::Paused {
            until: Some(until), ..
        } = host.nearby().status()
        else {
            panic!("it met {met}");
        };
        // A simulation begins at the start of 1970.
        let until = until.duration_since(SystemTime::UNIX_EPOCH).unwrap();
        assert!((60 * MINUTE..61 * MINUTE).contains(&until));
        Ok(())
    })
    .unwrap();
}

#[test]
fn a_transfer_that_is_over_the_time_budget_takes_at_most_four_links_in_ten_minutes() {
    let large = "us car production blue sapphire laser millisecond pulse reheat";
    let large = Vec::from_iter(large.split(' '));
    for seed in 0..12 {
        let mut model = Model::default();
        (model.seed, model.recording) = (seed, Recording::Links);
        let links = simulator::run(model, async |room| {
            let mut strict = Config::new(APP, NSUM);
            strict.policy.max_duration = Duration::from_secs(2);
            let (_strict, mut events) = enter(room, strict, &ITEMS).await?;
            let (peer, _) = enter(room, Config::new(APP, NSUM), &large).await?;
            peer.set_can_advertise(seed % 2 == 0);
            assert_eq!(matches_within(&mut events, 10 * MINUTE).await, []);
            let opened = |record: &Record| {
                matches!(
                    record,
                    Record::LinkEnded {
                        opened_at: Some(_),
                        ..
                    }
                )
            };
            Ok(room.take_records().into_iter().filter(opened).count())
        });
        assert!((1..=4).contains(&links.unwrap()), "seed {seed}");
    }
}
