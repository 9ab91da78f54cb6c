use super::*;
use crate::nearby::Power;

#[tokio::test(start_paused = true)]
async fn dialling_at_once_gives_one_result_in_every_order_even_with_one_link_dead() {
    let mut double_links = 0;
    for connect_time in (0..1800).step_by(30) {
        for dead_wire in [None, Some(0), Some(1)] {
            let (air, phones) = pair(Scheme::Blind).await;
            phones[0].station(|station| station.connect_time = Duration::from_millis(1800));
            phones[1].station(|station| {
                station.connect_time = Duration::from_millis(900 + connect_time)
            });
            for phone in &phones {
                phone.station(|station| station.dials_from_elsewhere = true);
            }
            let mut numbers = 0..;
            air.tamper(
                move |hop| match Some(hop.wire) == dead_wire && numbers.next() > Some(3) {
                    true => Fate::Deliver(vec![]),
                    false => hop.deliver(),
                },
            );
            run(&phones, 40).await;
            assert_met_once(&phones);
            assert_eq!(phones[0].only_match().code, phones[1].only_match().code);
            assert!(
                phones
                    .iter()
                    .all(|phone| phone.station(|station| station.links.is_empty()))
            );
            if dead_wire.is_none() {
                assert_eq!(
                    phones.each_ref().map(Phone::failures),
                    [[], []],
                    "{connect_time}"
                );
                // A spare that outlasts the first link leaves its address to be looked at again.
                let links = air.lock().wires_made;
                assert!(links <= 3, "{connect_time}");
                double_links += usize::from(links > 1);
            }
        }
    }
    assert_eq!(double_links, 60);
}

#[tokio::test(start_paused = true)]
async fn a_second_link_that_greets_while_the_first_finishes_is_no_failure() {
    for delay in 0..40 {
        let (air, phones) = pair(Scheme::Blind).await;
        for phone in &phones {
            phone.station(|station| station.connect_time = Duration::from_millis(1800));
        }
        // The second link loses a value, and so is some 600 ms late with the rest of its greeting.
        let (mut numbers, lost) = (0.., delay % 4);
        phones[1]
            .station(|station| station.connect_time += Duration::from_millis(30 * (delay / 4)));
        air.tamper(
            move |hop| match hop.wire == 1 && numbers.next() == Some(lost) {
                true => Fate::Deliver(vec![]),
                false => hop.deliver(),
            },
        );
        run(&phones, 40).await;
        assert_met_once(&phones);
        assert_eq!(phones.each_ref().map(Phone::failures), [[], []], "{delay}");
        assert_eq!(phones[0].only_match().code, phones[1].only_match().code);
    }
}

#[tokio::test(start_paused = true)]
async fn a_dial_that_the_peers_link_has_made_needless_is_cancelled_quietly() {
    let (air, phones) = pair(LEVEL_2).await;
    phones[0].station(|station| station.connect_time = Duration::from_secs(5));
    phones[1].station(|station| station.connect_time = Duration::from_secs(1));
    run(&phones, 60).await;
    assert_met_once(&phones);
    assert!(phones[0].station(|station| station.dialled_at.len() == 1 && station.links.is_empty()));
    assert_eq!((air.lock().wires_made, phones[0].failures()), (1, vec![]));
}

#[tokio::test(start_paused = true)]
async fn an_address_that_changes_every_five_seconds_is_one_peer() {
    let (_air, phones) = pair_of([config(LEVEL_2), config(LEVEL_2)], [LONG, LONG]).await;
    phones
        .iter()
        .for_each(|phone| phone.station(|station| station.value_size = 100));
    for round in 0..120 {
        phones[1].station(|station| station.address = format!("address {round}"));
        run(&phones, 5).await;
    }
    assert_met_once(&phones);
    assert!(phones[0].station(|station| station.bytes_sent) < 2 * 86_000);
}

#[tokio::test(start_paused = true)]
async fn failed_connects_are_retried_at_growing_intervals_and_handed_back() {
    let (_air, phones) = pair(LEVEL_2).await;
    one_way(&phones);
    phones[0].station(|station| station.connects_to_fail = 2);
    run(&phones, 15).await;
    assert_met_once(&phones);
    assert_eq!(phones[0].failures(), [Failure::ConnectFailed; 2]);

    let (_air, phones) = pair(LEVEL_2).await;
    one_way(&phones);
    phones[0].station(|station| station.connects_to_fail = usize::MAX);
    run(&phones, 1800).await;
    phones[0].station(|station| {
        let gaps: Vec<_> = station
            .dialled_at
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).as_secs())
            .collect();
        assert!(
            gaps.len() < 20 && gaps[0] >= 1 && gaps[4] >= 12 && gaps[12] >= 200,
            "{gaps:?}"
        );
        assert!(station.links.is_empty());
    });
}

#[tokio::test(start_paused = true)]
async fn a_connect_that_never_ends_has_a_deadline() {
    let (_air, phones) = pair(LEVEL_2).await;
    one_way(&phones);
    phones[0].station(|station| station.connect_time = Duration::from_secs(9999));
    run(&phones, 14).await;
    assert_eq!(phones[0].failures(), [Failure::ConnectFailed]);
}

#[tokio::test(start_paused = true)]
async fn everyone_in_a_crowd_meets_everyone_within_the_link_limit() {
    let air = Air::start();
    let mut phones = Vec::new();
    for _ in 0..12 {
        let mut config = config(LEVEL_2);
        config.max_links = 2;
        phones.push(Phone::new(&air, config, ESPRESSO).await);
    }
    run(&phones, 120).await;
    for phone in &phones {
        assert_eq!(phone.met().len(), 11);
        assert!(phone.station(|station| station.most_links) <= 5);
    }
}

#[tokio::test(start_paused = true)]
async fn scan_duty_follows_the_power_setting() {
    for (power, share) in [
        (Power::Low, 0.13),
        (Power::Balanced, 0.5),
        (Power::High, 1.0),
    ] {
        let phone = Phone::new(&Air::start(), config(LEVEL_2), ESPRESSO).await;
        phone.nearby.set_power(power).await.unwrap();
        run(std::slice::from_ref(&phone), 1201).await;
        let scans = phone.station(|station| station.scans.clone());
        let spans = scans
            .as_chunks()
            .0
            .iter()
            .map(|[(on, _), (off, _)]| (*off - *on).as_secs_f64());
        assert!(spans.clone().all(|span| span < 600.0));
        assert!(
            (spans.sum::<f64>() / 1200.0 - share).abs() < 0.01,
            "{power:?}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn restarting_again_and_again_stays_under_the_scan_throttle() {
    let phones = [Phone::new(&Air::start(), config(LEVEL_2), ESPRESSO).await];
    for _ in 0..100 {
        run(&phones, 1).await;
        phones[0].nearby.stop().await.unwrap();
    }
    let mut starts = phones[0].station(|station| station.scans.clone());
    starts.retain(|&(_, on)| on);
    assert!(starts.len() > 10);
    assert!(
        starts
            .windows(5)
            .all(|five| five[4].0 - five[0].0 > Duration::from_secs(30))
    );
}
