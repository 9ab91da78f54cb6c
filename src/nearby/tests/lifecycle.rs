use super::*;
use crate::bluetooth::RadioError;
use crate::error::Error;
use crate::nearby::Status;

fn is_released(station: &mut Station) -> bool {
    station.events.is_none() && !station.is_advertising && !station.is_scanning
}

#[tokio::test(start_paused = true)]
async fn an_adapter_that_goes_off_without_a_word_fails_its_links_at_once_and_recovers() {
    let (air, phones) = pair_of([config(LEVEL_2), config(LEVEL_2)], [LONG, LONG]).await;
    one_way(&phones);
    run(&phones, 2).await;
    air.lock().switch_off(0);
    tokio::time::sleep(Duration::from_millis(1)).await;
    assert_eq!(phones[0].failures(), [Failure::RadioFailed]);
    assert_eq!(
        phones[0].nearby.status(),
        Status::Unavailable(RadioError::Off)
    );
    assert!(phones[0].station(|station| station.links.is_empty()));

    wait(60).await;
    air.lock().switch_on(0);
    wait(20).await;
    assert_met_once(&phones);
    assert!(
        phones[0].only_match().bytes_sent < 100_000,
        "the transfer resumed"
    );
}

#[tokio::test(start_paused = true)]
async fn starting_twice_and_cycling_the_adapter_leave_one_advertiser() {
    let (air, phones) = pair(LEVEL_2).await;
    phones[0].station(|station| station.sees_others = false);
    for cycle in 1..=30 {
        run(&phones[..1], 1).await;
        run(&phones[..1], 1).await;
        // A stack may say twice that it is on.
        air.lock().switch_on(0);
        wait(1).await;
        let advertiser =
            phones[0].station(|station| (station.is_advertising, station.advertisements));
        assert_eq!(advertiser, (true, cycle));
        air.lock().switch_off(0);
        wait(1).await;
        air.lock().switch_on(0);
    }
    run(&phones, 10).await;
    assert_met_once(&phones);
    assert_eq!(
        phones[0].nearby.status(),
        Status::Running { advertising: true }
    );
}

#[tokio::test(start_paused = true)]
async fn a_failed_scan_and_word_of_the_adapter_in_one_batch_leave_the_radio_listening() {
    for is_back_at_once in [false, true] {
        let (air, phones) = pair(LEVEL_2).await;
        run(&phones[..1], 1).await;
        let events = phones[0].station(|station| station.events.clone().unwrap());
        events.scanning_failed(RadioError::Off);
        air.lock().switch_off(0);
        if !is_back_at_once {
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
        air.lock().switch_on(0);
        run(&phones, 20).await;
        assert_met_once(&phones);
    }
}

#[tokio::test(start_paused = true)]
async fn stopping_in_mid_transfer_releases_the_radio_and_starting_again_works() {
    let (air, phones) = pair_of([config(LEVEL_2), config(LEVEL_2)], [LONG, LONG]).await;
    run(&phones, 2).await;
    phones[0].nearby.stop().await.unwrap();
    assert_eq!(phones[0].nearby.status(), Status::Stopped);
    assert!(phones[0].station(is_released) && air.lock().wires.is_empty());
    run(&phones, 30).await;
    assert_met_once(&phones);
    assert!(phones[0].failures().contains(&Failure::Stopped));

    phones[0].nearby.stop().await.unwrap();
    run(&phones, 700).await;
    assert_met_once(&phones);
}

#[tokio::test(start_paused = true)]
async fn a_missing_permission_is_a_typed_status_that_clears_by_itself() {
    for call in ["open", "scan", "advertise", "connect"] {
        let (_air, phones) = pair(LEVEL_2).await;
        one_way(&phones);
        phones[0].station(|station| station.failing = Some((call, RadioError::PermissionDenied)));
        run(&phones, 20).await;
        let denied = Event::Status(Status::Unavailable(RadioError::PermissionDenied));
        assert!(phones[0].pick(Some).contains(&denied), "{call}");
        phones[0].station(|station| station.failing = None);
        wait(60).await;
        assert_met_once(&phones);
    }
}

#[tokio::test(start_paused = true)]
async fn an_error_in_sending_fails_one_exchange() {
    let (_air, phones) = pair(LEVEL_2).await;
    one_way(&phones);
    let reason = "an exception".to_owned();
    phones[0].station(|station| station.failing = Some(("send", RadioError::Other { reason })));
    run(&phones, 2).await;
    assert_eq!(phones[0].failures(), [Failure::RadioFailed]);
    phones[0].station(|station| station.failing = None);
    wait(10).await;
    assert_met_once(&phones);
}

#[tokio::test(start_paused = true)]
async fn a_stack_that_never_answers_and_a_closed_driver_give_errors_not_hangs() {
    let phones = [Phone::new(&Air::start(), config(LEVEL_2), ESPRESSO).await];
    let nearby = &phones[0].nearby;
    phones[0].station(|station| station.is_mute = true);
    run(&phones, 40).await;
    assert!(matches!(
        nearby.status(),
        Status::Unavailable(RadioError::Other { .. })
    ));

    nearby.close().await;
    nearby.close().await;
    assert!(phones[0].station(is_released) && nearby.events().next().await.is_none());
    let results = [
        nearby.start().await,
        nearby.stop().await,
        nearby.set_interests(ESPRESSO).await,
        nearby.accept(1).await,
    ];
    assert!(
        results
            .iter()
            .all(|result| matches!(result, Err(Error::Closed)))
    );
}

#[tokio::test(start_paused = true)]
async fn dropping_the_last_handle_closes_the_radio() {
    let (air, phones) = pair(LEVEL_2).await;
    run(&phones, 1).await;
    drop(phones);
    wait(1).await;
    assert!(air.lock().stations.iter_mut().all(is_released));
}

#[tokio::test(start_paused = true)]
async fn a_refused_profile_keeps_the_last_one_and_an_empty_one_silences_the_radio() {
    let (_air, phones) = pair(LEVEL_2).await;
    let refused = phones[0].nearby.set_interests(["laser"]).await;
    assert!(matches!(refused, Err(Error::TooFewElements { .. })));
    run(&phones, 10).await;
    assert_met_once(&phones);
    phones[0].nearby.set_interests([""; 0]).await.unwrap();
    assert_eq!(phones[0].nearby.status(), Status::NoInterests);
    assert!(phones[0].station(is_released));
}

#[tokio::test(flavor = "current_thread")]
async fn the_real_driver_does_its_slow_work_off_the_runtimes_thread() {
    let threads = Arc::new(Mutex::new(Vec::new()));
    let (air, seen) = (Air::start(), Arc::clone(&threads));
    let mut config = config(LEVEL_2);
    config.work = Work::default()
        .on_progress(move |_, _| seen.lock().unwrap().push(std::thread::current().id()));
    let phones = [0, 1].map(|_| Nearby::new(air.add_radio(), config.clone()).unwrap());
    let mut events = phones[0].events();
    for phone in &phones {
        phone.set_interests(ESPRESSO).await.unwrap();
        phone.start().await.unwrap();
    }
    while !matches!(events.next().await.unwrap(), Event::Met(_)) {}
    let threads = threads.lock().unwrap();
    assert!(!threads.is_empty() && !threads.contains(&std::thread::current().id()));
}

#[test]
fn bad_settings_and_a_missing_runtime_are_errors() {
    let new = |config| Nearby::new(Air::default().add_radio(), config).unwrap_err();
    assert!(matches!(
        new(Config::new("", LEVEL_2)),
        Error::InvalidArgument { name: "app id", .. }
    ));
    assert!(matches!(
        new(config(Scheme::NSum { level: 6 })),
        Error::InvalidArgument { .. }
    ));
    assert!(matches!(new(config(LEVEL_2)), Error::System { .. }));
}
