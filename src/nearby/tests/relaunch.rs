use std::time::SystemTime;

use super::*;
use crate::circle::Identity;
use crate::nearby::Status;
use crate::protocol::Refusal;
use crate::store::DriverFile;

async fn relaunch(phone: &mut Phone) {
    phone.process.kill().await;
    phone.relaunch();
}

#[tokio::test(start_paused = true)]
async fn a_relaunch_goes_on_with_the_last_interests_and_meets_nobody_twice() {
    for scheme in SCHEMES {
        for as_profile in [false, true] {
            let folder = tempfile::tempdir().unwrap();
            let (air, mut phones) = pair_of(
                [stored(scheme, &folder), config(scheme)],
                [CAPPUCCINO, ESPRESSO],
            )
            .await;
            if as_profile {
                let profile = Map::wordnet().items(CAPPUCCINO).unwrap();
                phones[0].nearby.set_profile(profile).await.unwrap();
            }
            run(&phones, 10).await;
            relaunch(&mut phones[0]).await;
            run(&phones, 100).await;
            relaunch(&mut phones[0]).await;
            phones[0].nearby.set_interests(CAPPUCCINO).await.unwrap();
            run(&phones, 700).await;
            assert_met_once(&phones);

            relaunch(&mut phones[0]).await;
            let [first, _second] = phones;
            let newcomer = Phone::new(&air, config(scheme), ESPRESSO).await;
            let phones = [first, newcomer];
            run(&phones, 10).await;
            assert_eq!(phones[0].met()[1].report, phones[0].met()[0].report);
            assert!(
                !phones[0]
                    .pick(Some)
                    .contains(&Event::Status(Status::NoInterests))
            );
        }
    }
}

#[tokio::test(start_paused = true)]
async fn the_stored_interests_are_mapped_anew_and_give_way_to_others() {
    let folder = tempfile::tempdir().unwrap();
    let mut configs = [stored(Scheme::Blind, &folder), config(Scheme::Blind)];
    configs[1].map = Map::exact();
    let (_air, mut phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    phones[0].config.other_maps = vec![Map::exact()];
    relaunch(&mut phones[0]).await;
    run(&phones, 10).await;
    assert_eq!(phones[0].only_match().map, Some(Map::exact().id()));

    relaunch(&mut phones[0]).await;
    let nearby = &phones[0].nearby;
    tokio::try_join!(nearby.start(), nearby.set_interests([""; 0])).unwrap();
    assert_eq!(nearby.status(), Status::NoInterests);
    relaunch(&mut phones[0]).await;
    run(&phones, 1).await;
    assert_eq!(phones[0].nearby.status(), Status::NoInterests);
}

#[tokio::test(start_paused = true)]
async fn a_cool_down_outlasts_a_relaunch() {
    let folder = tempfile::tempdir().unwrap();
    let mut configs = [stored(LEVEL_2, &folder), config(LEVEL_2)];
    configs[1].policy.cool_down = Duration::ZERO;
    let (_air, mut phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    run(&phones, 10).await;
    relaunch(&mut phones[0]).await;
    phones[0].nearby.set_interests(ESPRESSO).await.unwrap();
    run(&phones, 40).await;
    assert!(
        phones[0]
            .failures()
            .contains(&Failure::Refused(Refusal::CoolDown))
    );
    wait(60).await;
    let met = phones[0].met();
    assert_eq!((met.len(), met[1].id), (2, met[0].id));
}

#[tokio::test(start_paused = true)]
async fn the_snapshot_keeps_an_identity_for_days_only_while_its_match_is_remembered() {
    for forgets in [false, true] {
        let folder = tempfile::tempdir().unwrap();
        let mut configs = [stored(LEVEL_2, &folder), config(LEVEL_2)];
        let (store, identity) = (
            configs[0].store.clone().unwrap(),
            Identity::from_secret([9; 32]),
        );
        let key = identity.public().to_bytes();
        configs[1].identity = Some(identity);
        let (_air, mut phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
        run(&phones, 10).await;
        if forgets {
            phones[0].nearby.forget_all().await.unwrap();
        }
        for phone in &mut phones {
            relaunch(phone).await;
        }
        wait(24 * 3600).await;
        phones[0].nearby.set_interests(ESPRESSO).await.unwrap();
        let snapshot = store.driver_file(DriverFile::Snapshot).unwrap().unwrap();
        assert_eq!(snapshot.windows(32).any(|bytes| bytes == key), !forgets);
    }
}

#[tokio::test(start_paused = true)]
async fn sightings_and_looks_at_a_met_peer_write_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (air, phones) = pair_of(
        [stored(Scheme::Blind, &folder), config(Scheme::Blind)],
        [CAPPUCCINO, ESPRESSO],
    )
    .await;
    // Each write has a new nonce.
    let files = || {
        let entries = std::fs::read_dir(&folder).unwrap();
        let mut files =
            Vec::from_iter(entries.map(|entry| std::fs::read(entry.unwrap().path()).unwrap()));
        files.sort();
        files
    };
    run(&phones, 10).await;
    let before = files();
    wait(3000).await;
    assert!(air.lock().wires_made > 1 && files() == before);
    let holds = |text: &[u8]| {
        before
            .iter()
            .any(|file| file.windows(text.len()).any(|at| at == text))
    };
    assert!(!holds(b"cappuccino"));
}

#[tokio::test(start_paused = true)]
async fn a_damaged_snapshot_is_replaced_and_a_newer_one_is_left_as_it_is() {
    for file in [DriverFile::Snapshot, DriverFile::Interests] {
        for (record, word, is_kept) in [([1, 7], "damaged", false), ([2, 7], "newer format", true)]
        {
            let folder = tempfile::tempdir().unwrap();
            let configs = [stored(Scheme::Blind, &folder), config(Scheme::Blind)];
            let store = configs[0].store.clone().unwrap();
            store.put_driver_file(file, &record).unwrap();
            let (_air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
            run(&phones, 10).await;
            assert_met_once(&phones);
            assert!(matches!(&phones[0].store_failures()[..], [reason] if reason.contains(word)));
            assert_eq!(
                **store.driver_file(file).unwrap().unwrap() == record,
                is_kept
            );
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_store_that_refuses_writes_is_reported_and_meetings_go_on() {
    let folder = tempfile::tempdir().unwrap();
    let (_air, phones) = pair_of(
        [stored(Scheme::Blind, &folder), config(Scheme::Blind)],
        [CAPPUCCINO, ESPRESSO],
    )
    .await;
    folder.close().unwrap();
    run(&phones, 10).await;
    assert_met_once(&phones);
    assert!(!phones[0].store_failures().is_empty());
    let forgotten = phones[0].nearby.forget(phones[0].only_match().id).await;
    assert!(matches!(forgotten, Err(crate::Error::Io { .. })));
}

#[tokio::test(start_paused = true)]
async fn two_phones_from_one_store_take_new_aliases_and_meet() {
    let folder = tempfile::tempdir().unwrap();
    let config = stored(Scheme::Blind, &folder);
    let (_air, phones) = pair_of([config.clone(), config], [CAPPUCCINO, ESPRESSO]).await;
    run(&phones, 10).await;
    assert_met_once(&phones);
}

/// `NSUM_RECORD` names a folder in which to record the files of a new version.
#[tokio::test(start_paused = true)]
async fn the_frozen_records_open_whole() {
    use crate::nearby::interests::{Interests, Items};
    use crate::nearby::match_record::Remembered;
    use crate::nearby::snapshot::Snapshot;

    if let Some(to) = std::env::var_os("NSUM_RECORD").map(std::path::PathBuf::from) {
        let folder = tempfile::tempdir().unwrap();
        let configs = [stored(Scheme::Blind, &folder), config(Scheme::Blind)];
        let store = configs[0].store.clone().unwrap();
        let (_air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
        run(&phones, 10).await;
        for (name, file) in [
            ("snapshot.bin", DriverFile::Snapshot),
            ("interests.bin", DriverFile::Interests),
        ] {
            std::fs::write(to.join(name), store.driver_file(file).unwrap().unwrap()).unwrap();
        }
        std::fs::write(
            to.join("match.bin"),
            store.matches().unwrap().remove(0).1.unwrap(),
        )
        .unwrap();
    }
    let frozen = |name: &str| {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/nearby");
        std::fs::read(format!("{folder}/{name}")).unwrap()
    };
    let later = |name: &str| [&frozen(name)[..], b"a later field"].concat();

    let snapshot = Snapshot::from_record(&later("snapshot-v1.bin")).unwrap();
    assert_eq!(
        (
            snapshot.pairs.len(),
            snapshot.charges.len(),
            snapshot.charges[0].2
        ),
        (1, 1, 17)
    );
    assert_eq!(*snapshot.to_record(), frozen("snapshot-v1.bin"));
    let interests = Interests::from_record(&later("interests-v1.bin")).unwrap();
    let (open, private) = (Items::new(CAPPUCCINO).unwrap(), Items::default());
    assert!(interests == Interests::Items { open, private });
    let known = Remembered::from_record(1, &later("match-v1-with-secrets.bin")).unwrap();
    assert_eq!(
        (known.met.map, known.secrets.len()),
        (Some(Map::wordnet().id()), 1)
    );
    assert!(known.met.met_at > SystemTime::UNIX_EPOCH);
    assert_eq!(*known.to_record(), frozen("match-v1-with-secrets.bin"));
}
