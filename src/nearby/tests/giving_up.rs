use std::sync::atomic::{AtomicBool, Ordering};

use super::*;
use crate::protocol::{Policy, Refusal};
use crate::work::Cancel;

/// The first phone allows a second, and the exchange takes several.
async fn strict_and_large(scheme: Scheme) -> (Air, [Phone; 2]) {
    let mut strict = config(scheme);
    strict.policy.max_duration = Duration::from_secs(1);
    let (air, phones) = pair_of([strict, config(scheme)], [LONG, LONG]).await;
    for phone in &phones {
        phone.station(|station| station.value_size = 100);
    }
    (air, phones)
}

#[tokio::test(start_paused = true)]
async fn a_side_that_runs_out_of_time_says_so_and_both_rest_whoever_dials() {
    for scheme in SCHEMES {
        for listener in [Some(0), Some(1), None] {
            let (air, phones) = strict_and_large(scheme).await;
            if let Some(listener) = listener {
                phones[listener].station(|station| station.sees_others = false);
            }
            run(&phones, 600).await;
            assert_eq!(phones[0].failures(), [Failure::OverTime]);
            assert_eq!(
                phones[1].failures(),
                [Failure::RefusedByPeer(Refusal::OverTime)]
            );
            assert!(air.lock().wires_made <= 2 && phones[0].met().is_empty());
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_peer_that_missed_the_word_is_refused_before_a_second_transfer() {
    let (air, phones) = strict_and_large(LEVEL_2).await;
    phones[0].station(|station| station.sees_others = false);
    let (mut carried, start) = (0, tokio::time::Instant::now());
    air.tamper(move |hop| {
        carried += usize::from(hop.wire == 0 && hop.from == 0);
        match hop.wire == 0 && hop.from == 0 && carried > 100 && start.elapsed().as_secs() < 60 {
            true => Fate::Deliver(vec![]),
            false => hop.deliver(),
        }
    });
    run(&phones, 600).await;
    assert_eq!(
        phones[0].failures(),
        [Failure::OverTime, Failure::Refused(Refusal::OverTime)]
    );
    assert_eq!(
        phones[1].failures().last(),
        Some(&Failure::RefusedByPeer(Refusal::OverTime))
    );
    assert_eq!(air.lock().wires_made, 2);
}

#[tokio::test(start_paused = true)]
async fn a_longer_time_budget_ends_the_rest() {
    let (_air, phones) = strict_and_large(LEVEL_2).await;
    run(&phones, 30).await;
    phones[0]
        .nearby
        .set_policy(Policy::default())
        .await
        .unwrap();
    wait(30).await;
    assert_met_once(&phones);
}

#[tokio::test(start_paused = true)]
async fn scoring_that_panics_or_is_cancelled_is_reported_and_tried_again_after_a_rest() {
    for panics in [true, false] {
        let (is_broken, cancel) = (Arc::new(AtomicBool::new(false)), Cancel::new());
        let (mut broken, flag) = (config(LEVEL_2), Arc::clone(&is_broken));
        broken.work = Work::default()
            .cancel_with(cancel.clone())
            .on_progress(move |_, _| {
                assert!(!flag.load(Ordering::Relaxed), "the app's callback panics");
            });
        let (air, phones) = pair_of([broken, config(LEVEL_2)], [LONG, LONG]).await;
        phones[0].station(|station| station.sees_others = false);
        match panics {
            true => is_broken.store(true, Ordering::Relaxed),
            false => cancel.cancel(),
        }
        run(&phones, 600).await;
        assert_eq!(phones[0].failures(), [Failure::ScoringFailed]);
        assert_eq!(air.lock().wires_made, 1);
        if panics {
            let refused = phones[0].nearby.set_interests(ESPRESSO).await;
            assert!(matches!(refused, Err(crate::Error::System { .. })));
            is_broken.store(false, Ordering::Relaxed);
            wait(600).await;
            assert_met_once(&phones);
        }
    }
}
