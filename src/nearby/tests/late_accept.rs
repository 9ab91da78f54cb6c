use tempfile::TempDir;

use super::*;
use crate::nearby::Introduction;

const THREE_DAYS: u64 = 3 * 24 * 3600;

/// Two phones with stores and cards, which have met.
async fn matched(scheme: Scheme) -> (Air, [Phone; 2], [u64; 2], [TempDir; 2]) {
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let configs = [0, 1].map(|index| {
        let mut config = stored(scheme, &folders[index]);
        config.introduction = Some(Introduction::new(format!("card {index}")));
        config
    });
    let (air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    run(&phones, 10).await;
    let ids = phones.each_ref().map(|phone| phone.only_match().id);
    (air, phones, ids, folders)
}

pub(super) async fn relaunch_after(phones: &mut [Phone; 2], seconds: u64) {
    for phone in phones.iter_mut() {
        phone.process.kill().await;
    }
    wait(seconds).await;
    phones.iter_mut().for_each(Phone::relaunch);
}

/// Each has one match, under its first id, and was told of its card once.
async fn assert_introduced(phones: &[Phone; 2], ids: [u64; 2]) {
    for (index, phone) in phones.iter().enumerate() {
        let expected = [(ids[index], Some(format!("card {}", 1 - index)))];
        let brief = |met: Match| (met.id, met.introduction);
        let remembered = phone.nearby.remembered().await.unwrap();
        assert_eq!(Vec::from_iter(remembered.into_iter().map(brief)), expected);
        assert_eq!(
            Vec::from_iter(phone.with_cards().into_iter().map(brief)),
            expected
        );
        assert_eq!(
            phone
                .config
                .store
                .as_ref()
                .unwrap()
                .matches()
                .unwrap()
                .len(),
            1
        );
    }
}

#[tokio::test(start_paused = true)]
async fn both_accept_after_a_restart_even_days_later() {
    for scheme in SCHEMES {
        for seconds in [1, 5400, THREE_DAYS] {
            let (_air, mut phones, ids, _folders) = matched(scheme).await;
            relaunch_after(&mut phones, seconds).await;
            for (phone, id) in phones.iter().zip(ids) {
                phone.nearby.accept(id).await.unwrap();
            }
            run(&phones, 10).await;
            assert_introduced(&phones, ids).await;

            relaunch_after(&mut phones, THREE_DAYS).await;
            run(&phones, 700).await;
            assert_introduced(&phones, ids).await;
            assert_met_once(&phones);
        }
    }
}

#[tokio::test(start_paused = true)]
async fn two_who_met_again_as_strangers_end_with_one_match_whenever_each_accepts() {
    for (first, delay) in [(0, 0), (0, 500), (0, 900), (1, 1200), (1, 20_000)] {
        let (_air, mut phones, ids, _folders) = matched(Scheme::Blind).await;
        relaunch_after(&mut phones, THREE_DAYS).await;
        run(&phones, 0).await;
        for index in [first, 1 - first] {
            tokio::time::sleep(Duration::from_millis(delay)).await;
            phones[index].nearby.accept(ids[index]).await.unwrap();
        }
        wait(20).await;
        assert_introduced(&phones, ids).await;
    }
}

#[tokio::test(start_paused = true)]
async fn the_id_of_a_merged_match_still_works() {
    let (_air, mut phones, ids, _folders) = matched(LEVEL_2).await;
    relaunch_after(&mut phones, THREE_DAYS).await;
    run(&phones, 10).await;
    let second_id = phones[1].met()[1].id;
    phones[0].nearby.accept(ids[0]).await.unwrap();
    wait(10).await;
    assert_eq!(phones[1].nearby.remembered().await.unwrap().len(), 1);

    relaunch_after(&mut phones, THREE_DAYS).await;
    phones[1].nearby.accept(second_id).await.unwrap();
    run(&phones, 10).await;
    assert_introduced(&phones, ids).await;
}

#[tokio::test(start_paused = true)]
async fn changed_interests_bring_a_new_report_under_the_old_id_with_the_card() {
    let (_air, mut phones, ids, _folders) = matched(Scheme::Blind).await;
    relaunch_after(&mut phones, THREE_DAYS).await;
    phones[0].nearby.set_interests(ESPRESSO).await.unwrap();
    for (phone, id) in phones.iter().zip(ids) {
        phone.nearby.accept(id).await.unwrap();
    }
    run(&phones, 10).await;
    assert_introduced(&phones, ids).await;
    assert!(
        phones
            .iter()
            .all(|phone| phone.met()[1].report.score() == 1.0)
    );
}

#[tokio::test(start_paused = true)]
async fn a_peer_that_we_have_not_accepted_or_have_forgotten_takes_us_for_a_stranger() {
    for forgets in [false, true] {
        let (_air, mut phones, ids, _folders) = matched(Scheme::Blind).await;
        relaunch_after(&mut phones, 1).await;
        phones[0].nearby.accept(ids[0]).await.unwrap();
        if forgets {
            phones[1].nearby.accept(ids[1]).await.unwrap();
            phones[1].nearby.forget(ids[1]).await.unwrap();
        }
        relaunch_after(&mut phones, THREE_DAYS).await;
        run(&phones, 700).await;
        let met = phones[0].met();
        assert!(met.len() == 2 && met[1].id != ids[0] && !met[1].accepted);
        assert!(phones.iter().all(|phone| phone.with_cards().is_empty()));
        // Having accepted us, the peer may be recognised, and so is not reported again.
        assert_eq!(phones[1].met().len(), 1 + usize::from(forgets));
    }
}

#[tokio::test(start_paused = true)]
async fn a_hello_is_as_long_with_an_accepted_match_as_without() {
    let mut lengths = Vec::new();
    for accepts in [false, true] {
        let (air, mut phones, ids, _folders) = matched(LEVEL_2).await;
        relaunch_after(&mut phones, THREE_DAYS).await;
        if accepts {
            phones[0].nearby.accept(ids[0]).await.unwrap();
        }
        phones[0].station(|station| station.sees_others = false);
        let values = Arc::new(Mutex::new(Vec::new()));
        let seen = Arc::clone(&values);
        air.tamper(move |hop| {
            seen.lock()
                .unwrap()
                .extend((hop.from == 0).then(|| hop.value.clone()));
            hop.deliver()
        });
        run(&phones, 10).await;
        // A frame's header, then the length of the record with the listener's hello.
        let first = &values.lock().unwrap()[0];
        lengths.push(u16::from_le_bytes([first[3], first[4]]));
    }
    assert!(
        lengths[0] == lengths[1] && lengths[0] > 16 * 8 + 150,
        "{lengths:?}"
    );
}
