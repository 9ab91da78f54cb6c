use super::*;

#[tokio::test(start_paused = true)]
async fn a_gap_in_mid_transfer_fires_no_deadline_and_spends_no_time_budget() {
    for seconds in [3, 12, 3600] {
        let mut config = config(LEVEL_2);
        config.policy.max_duration = Duration::from_secs(6);
        let (air, phones) = pair_of([config.clone(), config], [LONG, LONG]).await;
        one_way(&phones);
        run(&phones, 2).await;
        assert!(phones[0].met().is_empty() && air.lock().wires.len() == 1);
        for phone in &phones {
            phone.process.sleep(Duration::from_secs(seconds));
        }
        wait(seconds + 10).await;
        assert_met_once(&phones);
        assert_eq!(phones.each_ref().map(Phone::failures), [[], []]);
        assert_eq!(air.lock().wires_made, 1);
    }
}

#[tokio::test(start_paused = true)]
async fn a_gap_extends_the_deadline_of_a_dial_which_still_comes() {
    let (_air, phones) = pair(LEVEL_2).await;
    one_way(&phones);
    phones[0].station(|station| station.connect_time = Duration::from_secs(9999));
    run(&phones, 3).await;
    phones[0].process.sleep(Duration::from_secs(100));
    wait(105).await;
    assert_eq!(phones[0].failures(), []);
    wait(8).await;
    assert_eq!(phones[0].failures(), [Failure::ConnectFailed]);
}

#[tokio::test(start_paused = true)]
async fn a_cool_down_passes_in_sleep() {
    let (_air, phones) = pair(Scheme::Blind).await;
    run(&phones, 10).await;
    for phone in &phones {
        phone.process.sleep(Duration::from_secs(60));
    }
    wait(60).await;
    phones[0].nearby.set_interests(ESPRESSO).await.unwrap();
    wait(12).await;
    assert_eq!((phones[0].met().len(), phones[0].failures()), (2, vec![]));
}
