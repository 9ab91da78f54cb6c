//! What the driver makes of a radio's limits, readings and causes.

use super::*;
use crate::bluetooth::Advertiser;
use crate::nearby::Status;
use crate::protocol::Refusal;

/// As nsum's radios describe the two kinds, with two addresses each.
fn make_real(phone: &Phone, advertiser: Advertiser) {
    phone.station(|station| {
        station.dials_from_elsewhere = true;
        station.abilities.advertiser = advertiser;
        station.abilities.first_dials_often_fail = advertiser == Advertiser::Other;
    });
}

async fn android_and_iphone(configs: [Config; 2]) -> (Air, [Phone; 2]) {
    let (air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    make_real(&phones[0], Advertiser::Other);
    make_real(&phones[1], Advertiser::Iphone);
    (air, phones)
}

#[tokio::test(start_paused = true)]
async fn an_iphone_dials_and_the_android_phone_neither_dials_back_nor_looks_again() {
    let (air, phones) = android_and_iphone([config(LEVEL_2), config(LEVEL_2)]).await;
    run(&phones, 590).await;
    assert_met_once(&phones);
    assert!(phones[0].station(|station| station.dialled_at.is_empty()));
    assert_eq!(air.lock().wires_made, 1);
}

#[tokio::test(start_paused = true)]
async fn an_android_phone_dials_an_iphone_that_does_not() {
    let (_air, phones) = android_and_iphone([config(LEVEL_2), config(LEVEL_2)]).await;
    one_way(&phones);
    run(&phones, 15).await;
    assert_met_once(&phones);
}

#[tokio::test(start_paused = true)]
async fn a_newcomer_is_not_taken_for_a_phone_that_has_dialled_us() {
    let (air, phones) = android_and_iphone([config(LEVEL_2), config(LEVEL_2)]).await;
    run(&phones, 60).await;
    phones[1].nearby.stop().await.unwrap();
    let newcomer = [Phone::new(&air, config(LEVEL_2), ESPRESSO).await];
    make_real(&newcomer[0], Advertiser::Iphone);
    newcomer[0].station(|station| station.sees_others = false);
    run(&newcomer, 25).await;
    assert_eq!(newcomer[0].met().len(), 1);
}

#[tokio::test(start_paused = true)]
async fn an_accept_reaches_a_peer_that_has_only_dialled_us() {
    let mut carded = config(LEVEL_2);
    carded.introduction = Some(crate::Introduction::new("red scarf"));
    let (_air, phones) = android_and_iphone([carded.clone(), carded]).await;
    for phone in [&phones[1], &phones[0]] {
        run(&phones, 30).await;
        phone.nearby.accept(phone.only_match().id).await.unwrap();
    }
    wait(10).await;
    assert_eq!(
        phones.each_ref().map(|phone| phone.with_cards().len()),
        [1, 1]
    );
}

#[tokio::test(start_paused = true)]
async fn an_address_without_our_service_is_rested_at_once() {
    let (_air, phones) = pair(LEVEL_2).await;
    one_way(&phones);
    phones[0].station(|station| station.connect_time = Duration::from_secs(9999));
    run(&phones, 2).await;
    phones[0].station(|station| {
        let link = *station.links.first().unwrap();
        station.events.as_ref().unwrap().no_service(link);
    });
    wait(200).await;
    assert_eq!(phones[0].station(|station| station.dialled_at.len()), 1);
}

#[tokio::test(start_paused = true)]
async fn a_radio_that_takes_one_central_is_not_given_two() {
    let air = Air::start();
    let mut phones = Vec::new();
    for _ in 0..3 {
        phones.push(Phone::new(&air, config(LEVEL_2), LONG).await);
    }
    phones[0].station(|station| (station.abilities.max_accepted, station.sees_others) = (1, false));
    for phone in &phones[1..] {
        phone.station(|station| station.can_advertise = false);
    }
    run(&phones, 60).await;
    assert!(
        phones[0]
            .failures()
            .contains(&Failure::Refused(Refusal::Busy))
    );
    assert_eq!(phones[0].met().len(), 2);
}

#[tokio::test(start_paused = true)]
async fn a_permission_prompt_may_be_left_for_minutes() {
    let (air, phones) = pair(LEVEL_2).await;
    phones[0].station(|station| station.is_mute = true);
    run(&phones[..1], 1).await;
    phones[0].station(|station| station.events.as_ref().unwrap().awaiting_permission());
    wait(600).await;
    let status = phones[0].pick(|event| match event {
        Event::Status(status) => Some(status),
        _ => None,
    });
    assert_eq!(status, [Status::Starting]);
    let report = phones[0].nearby.diagnostics().await.unwrap();
    assert!(report.contains("permission prompt"), "{report}");

    phones[0].station(|station| station.is_mute = false);
    air.lock().switch_on(0);
    run(&phones, 10).await;
    assert_met_once(&phones);
}

#[tokio::test(start_paused = true)]
async fn a_listener_believes_its_own_reading_of_a_link_over_the_peers() {
    for (reading, meetings) in [(Some(-90), 0), (Some(127), 1), (None, 1)] {
        let mut strict = config(LEVEL_2);
        strict.policy.min_rssi = Some(-70);
        let (_air, phones) = android_and_iphone([strict, config(LEVEL_2)]).await;
        phones[0].station(|station| (station.measures, station.sees_others) = (reading, false));
        run(&phones, 10).await;
        assert_eq!(phones[0].met().len(), meetings, "{reading:?}");
    }
}
