use std::collections::VecDeque;

use super::*;
use crate::protocol::Refusal;
use crate::testing::air::Hop;

/// A phone whose values `tamper` rewrites meets a victim, who also has an honest peer to meet.
async fn victim_of(
    mut tamper: impl FnMut(Vec<u8>) -> Vec<Vec<u8>> + Send + 'static,
) -> Vec<Failure> {
    let (air, phones) = pair_of([config(LEVEL_2), config(LEVEL_2)], [LONG, ESPRESSO]).await;
    one_way(&phones);
    phones[0].station(|station| station.hangs_up = false);
    air.tamper(move |hop: Hop| {
        if hop.from == 0 {
            Fate::Deliver(tamper(hop.value))
        } else {
            hop.deliver()
        }
    });
    run(&phones, 2).await;
    let honest = [Phone::new(&air, config(LEVEL_2), CAPPUCCINO).await];
    run(&honest, 3).await;
    let met = phones[1].only_match();
    assert!(met.address == "phone 2" && met.duration < Duration::from_millis(500));
    wait(8).await;
    phones[1].failures()
}

#[tokio::test(start_paused = true)]
async fn a_peer_that_floods_is_dropped_and_holds_up_nobody() {
    let mut numbers = 0..;
    let flood = move |value| match numbers.next() < Some(8) {
        true => vec![value],
        false => (0..2000_u32)
            .map(|i| [&(9000 + 2 * i).to_be_bytes()[1..], &[0]].concat())
            .collect(),
    };
    assert_eq!(victim_of(flood).await, [Failure::Stalled]);
}

#[tokio::test(start_paused = true)]
async fn a_peer_that_stalls_is_dropped_and_holds_up_nobody() {
    for after in [0, 2, 8] {
        let mut numbers = 0..;
        let stall = move |value| Vec::from_iter((numbers.next() < Some(after)).then_some(value));
        assert_eq!(victim_of(stall).await, [Failure::Stalled]);
    }
}

#[tokio::test(start_paused = true)]
async fn a_peer_that_trickles_is_dropped_and_holds_up_nobody() {
    let (mut numbers, mut held) = (0.., VecDeque::new());
    let trickle = move |value: Vec<u8>| {
        if numbers.next() < Some(8) {
            return vec![value];
        }
        if let [0, high, low, ref bytes @ ..] = value[..] {
            let offsets = u32::from(u16::from_be_bytes([high, low]))..;
            held.extend(
                offsets
                    .zip(bytes)
                    .map(|(at, &byte)| [&at.to_be_bytes()[1..], &[byte]].concat()),
            );
        }
        Vec::from_iter(held.pop_front())
    };
    assert_eq!(victim_of(trickle).await, [Failure::Stalled]);
}

#[tokio::test(start_paused = true)]
async fn a_replayed_exchange_finishes_no_handshake() {
    for scheme in SCHEMES {
        let (air, phones) = pair(scheme).await;
        one_way(&phones);
        let tape = Arc::new(Mutex::new(Vec::new()));
        let recorder = Arc::clone(&tape);
        air.tamper(move |hop| {
            recorder
                .lock()
                .unwrap()
                .extend((hop.from == 0).then(|| hop.value.clone()));
            hop.deliver()
        });
        run(&phones, 100).await;
        let events = phones[1].station(|station| station.events.clone().unwrap());
        let link = events.accepted("replayer", 244);
        tape.lock()
            .unwrap()
            .iter()
            .for_each(|value| events.received(link, value));
        wait(1).await;
        assert_met_once(&phones);
        assert_eq!(phones[1].failures(), [Failure::Corrupted]);
    }
}

#[tokio::test(start_paused = true)]
async fn a_mirror_finishes_no_handshake() {
    let (air, phones) = pair(Scheme::Blind).await;
    one_way(&phones);
    let mut sent = VecDeque::new();
    air.tamper(move |hop| {
        sent.extend((hop.from == 0).then(|| hop.value.clone()));
        if hop.from == 0 {
            hop.deliver()
        } else {
            Fate::Deliver(sent.drain(..).collect())
        }
    });
    run(&phones, 2).await;
    assert_eq!(
        (phones[0].failures(), phones[0].met()),
        (vec![Failure::Corrupted], vec![])
    );
}

#[tokio::test(start_paused = true)]
async fn idle_connections_fill_only_so_many_links_and_then_time_out() {
    let (_air, phones) = pair(LEVEL_2).await;
    one_way(&phones);
    run(&phones[1..], 1).await;
    let events = phones[1].station(|station| station.events.clone().unwrap());
    for address in 0..6 {
        events.accepted(&format!("idler {address}"), 244);
    }
    run(&phones, 2).await;
    assert_eq!(
        phones[0].failures(),
        [Failure::RefusedByPeer(Refusal::Busy)]
    );
    for address in 0..10_000 {
        events.accepted(&format!("crowd {address}"), 244);
        events.discovered(&format!("crowd {address}"), None);
    }
    wait(30).await;
    assert_met_once(&phones);
    assert!(
        phones[1]
            .failures()
            .iter()
            .filter(|&&failure| failure == Failure::Stalled)
            .count()
            <= 7
    );
}

#[tokio::test(start_paused = true)]
async fn versions_cannot_be_changed_on_the_way() {
    // The first value holds a frame header, a record length, then the lowest and highest version.
    for (versions, refusal) in [
        ([3, 4], Refusal::Version),
        ([1, 1], Refusal::Stranger),
        ([2, 3], Refusal::Stranger),
    ] {
        let (air, phones) = pair(LEVEL_2).await;
        one_way(&phones);
        air.tamper(bad_links::once_at(0, move |mut value| {
            value[5..7].copy_from_slice(&versions);
            Fate::Deliver(vec![value])
        }));
        run(&phones, 10).await;
        assert_eq!(phones[0].failures(), [Failure::RefusedByPeer(refusal)]);
    }
}
