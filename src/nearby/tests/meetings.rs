use super::*;
use crate::circle::{Circle, Identity};
use crate::protocol::Refusal;

#[tokio::test(start_paused = true)]
async fn two_phones_meet_once_under_each_scheme() {
    for scheme in SCHEMES {
        let (_air, phones) = pair(scheme).await;
        run(&phones, 900).await;
        assert_met_once(&phones);
        let [first, second] = phones.each_ref().map(Phone::only_match);
        let scores: Vec<_> = first
            .report
            .elements
            .iter()
            .map(|element| element.score)
            .collect();
        assert_eq!(scores, [1.0, 1.0, 0.5]);
        assert_eq!((first.code.len(), &first.code), (6, &second.code));
        assert!(first.confirmed && first.identity.is_none());
        assert!(phones.iter().all(|phone| phone.failures().is_empty()));
    }
}

#[tokio::test(start_paused = true)]
async fn bytes_sent_counts_every_value() {
    let (_air, phones) = pair(LEVEL_2).await;
    one_way(&phones);
    run(&phones, 10).await;
    for phone in &phones {
        assert_eq!(
            phone.only_match().bytes_sent,
            phone.station(|station| station.bytes_sent) as u64
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_phone_that_cannot_advertise_completes_both_directions() {
    for scheme in SCHEMES {
        let (_air, phones) = pair(scheme).await;
        phones[0].station(|station| station.can_advertise = false);
        run(&phones, 10).await;
        assert_met_once(&phones);
        assert_eq!(
            phones[0].nearby.status(),
            crate::Status::Running { advertising: false }
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_changed_profile_is_met_again_after_the_cool_down_and_a_new_order_is_not() {
    let (_air, phones) = pair(Scheme::Blind).await;
    run(&phones, 10).await;
    phones[0]
        .nearby
        .set_interests(["cappuccino", "laser", "reheat"])
        .await
        .unwrap();
    wait(10).await;
    phones[0].nearby.set_interests(ESPRESSO).await.unwrap();
    wait(20).await;
    assert_met_once(&phones);
    assert!(
        phones[1]
            .failures()
            .iter()
            .any(|failure| failure.to_string().contains("too recently"))
    );

    wait(90).await;
    for phone in &phones {
        let met = phone.met();
        assert_eq!(
            (met.len(), met[1].report.score(), met[1].id),
            (2, 1.0, met[0].id)
        );
        assert_eq!(phone.nearby.remembered().await.unwrap(), &met[1..]);
    }
}

#[tokio::test(start_paused = true)]
async fn only_the_same_app_and_circle_finish_a_handshake() {
    let member = |app: &str, secret: Option<u8>| {
        let mut config = Config::new(app, LEVEL_2);
        config.circle = secret.map(|byte| Circle::from_secret(&[byte; 32]).unwrap());
        config
    };
    for other in [
        member("b", Some(1)),
        member("a", Some(2)),
        member("a", None),
    ] {
        let (_air, phones) = pair_of([other, member("a", Some(1))], [CAPPUCCINO, ESPRESSO]).await;
        one_way(&phones);
        run(&phones, 60).await;
        assert_eq!(
            phones[0].failures(),
            [Failure::RefusedByPeer(Refusal::Stranger)]
        );
        assert_eq!(phones[1].failures(), [Failure::Refused(Refusal::Stranger)]);
        assert!(
            phones[1].station(|station| station.bytes_sent) < 200,
            "a decoy, and nothing after it"
        );
    }
    let (_air, phones) = pair_of(
        [member("a", Some(1)), member("a", Some(1))],
        [CAPPUCCINO, ESPRESSO],
    )
    .await;
    run(&phones, 10).await;
    assert_met_once(&phones);
}

#[tokio::test(start_paused = true)]
async fn a_pair_stays_met_while_aliases_are_renewed() {
    let (air, phones) = pair(LEVEL_2).await;
    run(&phones, 3 * 3600 + 900).await;
    assert_met_once(&phones);
    assert!(
        (6..12).contains(&air.lock().wires_made),
        "a look each half hour"
    );
}

#[tokio::test(start_paused = true)]
async fn a_phone_that_was_away_for_hours_is_a_stranger_again() {
    let (_air, phones) = pair(LEVEL_2).await;
    run(&phones, 10).await;
    for phone in &phones {
        phone.nearby.stop().await.unwrap();
    }
    wait(2 * 3600).await;
    run(&phones, 10).await;
    assert_ne!(phones[0].met()[0].id, phones[0].met()[1].id);
}

#[tokio::test(start_paused = true)]
async fn matches_outlast_the_process_and_an_identity_is_recognised() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    let mut configs = [config(LEVEL_2), config(LEVEL_2)];
    configs[0].store = Some(store.clone());
    configs[1].identity = Some(Identity::from_secret([9; 32]));

    let (_air, phones) = pair_of(configs.clone(), [CAPPUCCINO, ESPRESSO]).await;
    run(&phones, 10).await;
    let first = phones[0].only_match();
    assert_eq!(
        first.identity,
        Some(Identity::from_secret([9; 32]).public())
    );
    phones[0].nearby.close().await;

    let (_air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    assert_eq!(
        phones[0].nearby.remembered().await.unwrap(),
        std::slice::from_ref(&first)
    );
    run(&phones, 10).await;
    assert_eq!(
        (phones[0].only_match().id, store.encryptions()),
        (first.id, 1)
    );

    phones[0].nearby.forget(first.id).await.unwrap();
    assert!(phones[0].nearby.remembered().await.unwrap().is_empty());
    assert!(store.matches().unwrap().is_empty());
    assert!(matches!(
        phones[0].nearby.forget(first.id).await,
        Err(crate::Error::NotFound { .. })
    ));
}

#[tokio::test(start_paused = true)]
async fn a_meeting_with_nothing_shared_is_reported_and_not_remembered() {
    let configs = [config(Scheme::Blind), config(Scheme::Blind)];
    let (_air, phones) = pair_of(configs, [&["laser"], &["origami"]]).await;
    run(&phones, 10).await;
    assert_met_once(&phones);
    assert!(phones[0].nearby.remembered().await.unwrap().is_empty());
}

#[tokio::test(start_paused = true)]
async fn a_match_record_that_cannot_be_read_is_reported_and_kept() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    store.put_match(1, &[2, 0, 0]).unwrap();
    let mut config = config(LEVEL_2);
    config.store = Some(store.clone());
    let phone = Phone::new(&Air::start(), config, CAPPUCCINO).await;
    wait(1).await;
    let reasons = phone.store_failures();
    assert!(reasons[0].contains("newer format"), "{reasons:?}");
    assert_eq!(store.matches().unwrap().len(), 1);
    phone.nearby.forget_all().await.unwrap();
    assert!(store.matches().unwrap().is_empty());
}

#[tokio::test(start_paused = true)]
async fn a_report_that_the_peer_confirms_later_gets_one_more_event() {
    let mut unconfirmed = 0;
    for items in [ESPRESSO, &["origami"]] {
        for cut_at in 0..24 {
            let (air, phones) = pair_of(
                [config(Scheme::Blind), config(Scheme::Blind)],
                [CAPPUCCINO, items],
            )
            .await;
            air.tamper(bad_links::once_at(cut_at, |_| Fate::Cut));
            run(&phones, 700).await;
            for phone in &phones {
                let met = phone.only_match();
                let later = phone.pick(|event| match event {
                    Event::Confirmed(met) => Some((met.id, met.confirmed)),
                    _ => None,
                });
                assert_eq!(
                    later,
                    Vec::from_iter((!met.confirmed).then_some((met.id, true)))
                );
                unconfirmed += later.len();
            }
        }
    }
    assert!(unconfirmed > 0);
}

#[tokio::test(start_paused = true)]
async fn a_peer_that_lost_its_half_starts_over_without_a_cool_down() {
    let (air, phones) = pair_of([config(LEVEL_2), config(LEVEL_2)], [LONG, ESPRESSO]).await;
    // The second phone's small set is across long before the first's.
    let mut carried = 0;
    air.tamper(move |hop| {
        carried += 1;
        if carried == 100 {
            Fate::Cut
        } else {
            hop.deliver()
        }
    });
    one_way(&phones);
    run(&phones, 0).await;
    while phones[0].met().is_empty() {
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
    phones[1].nearby.stop().await.unwrap();
    run(&phones, 20).await;
    assert_met_once(&phones);
    assert_eq!(
        phones.each_ref().map(Phone::failures),
        [vec![], vec![Failure::LinkLost]]
    );
    let codes = phones[0].pick(|event| match event {
        Event::Confirmed(met) => Some(met.code),
        _ => None,
    });
    assert_eq!(codes, [phones[1].only_match().code]);
}
