//! Holds the model to the figures in its documentation, with no driver on the radios.

mod devices;

use std::sync::Arc;

use super::*;
use crate::bluetooth::inbox::{Inbox, Signal};
use crate::bluetooth::{LinkId, RadioError};
use crate::radio::simulator::{Faults, Link, MILLISECOND, SECOND};

/// Advertising phones, all on one spot.
struct Bench {
    world: World,
    inboxes: Vec<Arc<Inbox>>,
}

impl Bench {
    fn new(phones: usize, link: Link, faults: Faults, seed: u64) -> Self {
        let model = Model {
            seed,
            link,
            faults,
            ..Model::default()
        };
        Self::of(phones, &model)
    }

    fn of(phones: usize, model: &Model) -> Self {
        let mut world = World::new(model);
        let inboxes: Vec<Arc<Inbox>> = (0..phones).map(|_| Arc::default()).collect();
        for inbox in &inboxes {
            let (phone, _) = world.add_phone();
            world.open(phone, inbox.open());
            world.set_advertising(phone, true).unwrap();
            inbox.take();
        }
        Self { world, inboxes }
    }

    fn clean(phones: usize) -> Self {
        Self::new(phones, Link::Typical, Faults::None, 1)
    }

    /// Three phones whose daemons never restart.
    fn bluez(hides_as_peripheral: bool) -> Self {
        let mut bench = Self::new(3, Link::Typical, Faults::Bluez, 1);
        for adapter in &mut bench.world.adapters {
            (adapter.toggles_at, adapter.hides_as_peripheral) = (Micros::MAX, hides_as_peripheral);
        }
        bench
    }

    fn wait(&mut self, time: Micros) {
        self.world.advance_to(self.world.now + time);
    }

    fn dial(&mut self, phone: usize, peer: usize) -> Result<LinkId, RadioError> {
        let link = self.inboxes[phone].next_link();
        let address = self.world.adapters[peer].address.clone();
        self.world.dial(phone, link, &address).map(|()| link)
    }

    /// The next signal that `wanted` takes, and how long it took to come.
    fn expect<T>(&mut self, phone: usize, wanted: impl Fn(Signal) -> Option<T>) -> (T, Micros) {
        for waited in (0..600 * SECOND).step_by(10_000) {
            if let Some(found) = self.inboxes[phone].take().1.into_iter().find_map(&wanted) {
                return (found, waited);
            }
            self.wait(10 * MILLISECOND);
        }
        panic!("the signal never came");
    }

    /// Whether the next news of a link is that it is up, and how long that took.
    fn link_news(&mut self, phone: usize) -> (bool, Micros) {
        self.expect(phone, |signal| match signal {
            Signal::Connected { .. } => Some(true),
            Signal::Disconnected { .. } | Signal::Unavailable(_) => Some(false),
            _ => None,
        })
    }

    /// Links phone 0 to `peer`, and returns each phone with its name for the link.
    fn link(&mut self, peer: usize) -> [(usize, LinkId); 2] {
        let dialled = self.dial(0, peer).unwrap();
        let (accepted, _) = self.expect(peer, |signal| match signal {
            Signal::Accepted { link, .. } => Some(link),
            _ => None,
        });
        [(0, dialled), (peer, accepted)]
    }

    /// Keeps the senders' queues full for 10 seconds, and returns each phone's kB/s received.
    fn flood(&mut self, senders: &[(usize, LinkId)]) -> Vec<f64> {
        let value = vec![0; self.world.timing.value_size.into()];
        let mut rates = vec![0.0; self.inboxes.len()];
        for _ in 0..1000 {
            for &(phone, link) in senders {
                while self.world.send(phone, link, &value).unwrap() {}
            }
            self.wait(10 * MILLISECOND);
            for (inbox, rate) in self.inboxes.iter().zip(&mut rates) {
                for signal in inbox.take().1 {
                    if let Signal::Received { value, .. } = signal {
                        *rate += value.len() as f64 / 10_000.0;
                    }
                }
            }
        }
        rates
    }

    /// Phone 0's readings of the signal over the next seconds.
    fn sightings(&mut self, seconds: Micros) -> Vec<i16> {
        self.inboxes[0].take();
        self.wait(seconds * SECOND);
        let sightings = self.inboxes[0].take().0;
        sightings.into_iter().filter_map(|seen| seen.rssi).collect()
    }
}

#[test]
fn each_link_carries_its_stated_rate_both_ways_at_once() {
    let links = [Link::Minimal, Link::Slow, Link::Typical, Link::Fast];
    for (link, stated) in links.into_iter().zip([2.67, 6.07, 16.27, 65.07]) {
        assert!((link.bytes_per_second() / 1000.0 - stated).abs() < 0.01);
        let mut bench = Bench::new(2, link, Faults::None, 1);
        let ends = bench.link(1);
        for rate in bench.flood(&ends) {
            assert!((0.99..1.005).contains(&(rate / stated)), "{link:?}: {rate}");
        }
    }
}

#[test]
fn seven_links_share_one_radio_and_leave_the_scan_nothing() {
    let mut bench = Bench::clean(9);
    let ends: Vec<_> = (1..=7).flat_map(|peer| bench.link(peer)).collect();
    assert!(bench.dial(0, 8).is_err());
    bench.world.set_scanning(0, true).unwrap();
    assert!(bench.sightings(1).len() > 20);

    let rates = bench.flood(&ends);
    // 244 bytes each way in 4,476 microseconds.
    assert!((45.0..54.6).contains(&rates[0]), "{rates:?}");
    assert!(rates[1..=7].iter().all(|&rate| rate > 3.0), "{rates:?}");
    for &(phone, link) in &ends {
        while bench.world.send(phone, link, &[0; 244]).unwrap() {}
    }
    bench.wait(250 * MILLISECOND);
    assert!(bench.inboxes[0].take().0.len() < 3);
}

#[test]
fn set_up_takes_one_to_three_seconds_after_the_next_advertisement() {
    let times = (0..100).map(|seed| {
        let mut bench = Bench::new(2, Link::Typical, Faults::None, seed);
        bench.wait(SECOND);
        bench.dial(0, 1).unwrap();
        let (up, time) = bench.link_news(0);
        assert!(up && (SECOND..3_310 * MILLISECOND).contains(&time));
        time
    });
    assert!((2_000..2_300).contains(&(times.sum::<Micros>() / 100 / MILLISECOND)));
}

#[test]
fn a_dial_to_an_old_address_times_out() {
    let mut bench = Bench::clean(2);
    bench.dial(0, 1).unwrap();
    bench.world.rotate_address(1);
    assert_eq!(bench.link_news(0), (false, 30 * SECOND));
}

#[test]
fn a_full_queue_refuses_and_later_signals_room() {
    let mut bench = Bench::clean(2);
    let [(_, link), _] = bench.link(1);
    let taken = (0..20).filter(|_| bench.world.send(0, link, &[0; 20]).unwrap());
    assert_eq!(taken.count(), 10);
    let writable = |signal| matches!(signal, Signal::Writable { .. }).then_some(());
    assert!(bench.expect(0, writable).1 <= 40 * MILLISECOND);
}

#[test]
fn a_hang_up_is_heard_at_once_and_silence_after_five_seconds() {
    let time_to_notice = |end: fn(&mut World, LinkId)| {
        let mut bench = Bench::clean(2);
        let [(_, link), _] = bench.link(1);
        end(&mut bench.world, link);
        bench.link_news(1).1 / MILLISECOND
    };
    assert_eq!(time_to_notice(|world, link| world.hang_up(0, link)), 30);
    assert!((4950..5100).contains(&time_to_notice(|world, _| world.switch(0, false))));
    let leave = |world: &mut World, _| world.go(0, [13.0, 0.0], f64::INFINITY);
    assert!((4950..5100).contains(&time_to_notice(leave)));
}

#[test]
fn the_signal_is_noisy_and_fades_with_distance() {
    let mut bench = Bench::clean(2);
    bench.world.set_scanning(0, true).unwrap();
    let mut at = |metres| {
        bench.world.go(1, [metres, 0.0], f64::INFINITY);
        bench.sightings(100)
    };
    let (near, far, beyond) = (at(1.0), at(10.0), at(12.5));
    let mean = |rssi: &[i16]| rssi.iter().map(|&r| f64::from(r)).sum::<f64>() / rssi.len() as f64;
    assert!((mean(&near) + 59.0).abs() < 1.0 && (mean(&far) + 89.0).abs() < 1.0);
    assert!(near.iter().any(|&rssi| rssi < -65) && near.iter().any(|&rssi| rssi > -53));
    assert!(near.len() > 375 && (220..300).contains(&far.len()) && beyond.is_empty());
}

#[test]
fn the_sixth_scan_in_thirty_seconds_finds_nothing_and_says_nothing() {
    let mut bench = Bench::clean(2);
    let finds = [(); 9].map(|()| {
        bench.world.set_scanning(0, false).unwrap();
        bench.world.set_scanning(0, true).unwrap();
        !bench.sightings(4).is_empty()
    });
    assert_eq!(
        finds,
        [true, true, true, true, true, false, false, false, true]
    );
}

#[test]
fn harsh_links_fail_to_connect_and_drop_as_often_as_stated() {
    let (mut failed, mut lifetimes) = (0, Vec::new());
    for seed in 0..400 {
        let mut bench = Bench::new(2, Link::Typical, Faults::Harsh, seed);
        bench.dial(0, 1).unwrap();
        if !bench.link_news(0).0 {
            failed += 1;
            continue;
        }
        let opened_at = bench.world.now;
        while !bench.world.connections.is_empty() {
            bench.wait(100 * MILLISECOND);
        }
        lifetimes.push(bench.world.now - opened_at);
    }
    assert!((60..110).contains(&failed), "{failed}");
    // Drops every 30 s and two adapters that each go off every 180 s make one end every 22.5 s.
    let mean = lifetimes.iter().sum::<Micros>() / lifetimes.len() as Micros;
    assert!((19 * SECOND..26 * SECOND).contains(&mean), "{mean}");
}

#[test]
fn bluez_notifies_every_central_fails_a_crossed_dial_and_hangs_up_late() {
    let mut bench = Bench::bluez(false);
    let [(_, dialled), notifier] = bench.link(1);
    bench.dial(2, 1).unwrap();
    assert!(bench.link_news(2).0);
    let rates = bench.flood(&[notifier]);
    assert!(rates[0] > 10.0 && rates[2] > 10.0, "{rates:?}");

    bench.dial(1, 0).unwrap();
    assert!(!bench.link_news(1).0);

    bench.world.hang_up(0, dialled);
    let (is_up, waited) = bench.link_news(1);
    assert!(!is_up && (2 * SECOND..3 * SECOND).contains(&waited));
}

#[test]
fn a_bluez_peripheral_is_neither_heard_nor_reached_until_its_central_leaves() {
    let mut bench = Bench::bluez(true);
    let [(_, dialled), (_, accepted)] = bench.link(1);
    bench.world.set_scanning(2, true).unwrap();
    bench.dial(2, 1).unwrap();
    bench.wait(10 * SECOND);
    let (sightings, signals) = bench.inboxes[2].take();
    let heard = |phone| {
        let mut owners = sightings
            .iter()
            .map(|seen| bench.world.owner_of(&seen.address));
        owners.any(|owner| owner == Some(phone))
    };
    assert!(heard(0) && !heard(1) && signals.is_empty());

    bench.world.hang_up(0, dialled);
    assert!(!bench.link_news(1).0);
    bench.world.hang_up(1, accepted);
    assert!(bench.link_news(2).0);
}

#[test]
fn only_bluez_hides_peripherals_and_on_three_phones_in_four() {
    let hiding = |faults| {
        let adapters = Bench::new(400, Link::Typical, faults, 1).world.adapters;
        (adapters.iter().filter(|one| one.hides_as_peripheral)).count()
    };
    assert_eq!([Faults::None, Faults::Harsh].map(hiding), [0, 0]);
    assert!((270..330).contains(&hiding(Faults::Bluez)));
}
