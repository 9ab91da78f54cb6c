//! Phones that are killed, relaunched and put to sleep at random.

use std::collections::BTreeSet;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::nearby::{Introduction, Status};

/// All share `laser` and `reheat`, so that every meeting is remembered under either scheme.
const THIRD_ITEMS: [&str; 4] = ["cappuccino", "espresso", "origami", "kayak"];
/// Under `Blind`, each of these phones asks about so many integers.
const QUERIES: u64 = 17;

/// `NSUM_SEEDS` sets how many seeds each test takes.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("NSUM_SEEDS").map_or(12, |count| count.parse().unwrap())
}

async fn crowd(
    seed: u64,
    change: impl Fn(usize, &mut Config),
) -> (Vec<Phone>, Vec<tempfile::TempDir>) {
    let (air, mut phones, mut folders) = (Air::start(), Vec::new(), Vec::new());
    for (index, third) in THIRD_ITEMS.into_iter().enumerate() {
        folders.push(tempfile::tempdir().unwrap());
        let mut config = stored(SCHEMES[seed as usize % 2], &folders[index]);
        config.introduction = Some(Introduction::new(format!("phone {index}")));
        change(index, &mut config);
        // Writes take as long as a round trip, so that many kills fall between two of them.
        let setup = (seed << 16, Duration::from_millis(60));
        phones.push(Phone::with_setup(&air, config, &["laser", "reheat", third], setup).await);
    }
    run(&phones, 0).await;
    (phones, folders)
}

/// Most blows come in the first seconds, while the meetings are under way.
async fn torment(phones: &mut [Phone], folders: &[tempfile::TempDir], seed: u64) {
    let mut dice = Xoshiro256PlusPlus::seed_from_u64(seed);
    for blow in 0..60 {
        let longest = if blow < 50 { 700 } else { 20_000 };
        tokio::time::sleep(Duration::from_millis(dice.random_range(0..longest))).await;
        let index = dice.random_range(0..phones.len());
        let phone = &mut phones[index];
        if dice.random_bool(0.25) {
            phone
                .process
                .sleep(Duration::from_millis(dice.random_range(0..20 * longest)));
            continue;
        }
        phone.process.kill().await;
        phone.config.store = stored(phone.config.scheme, &folders[index]).store;
        phone.relaunch();
        if dice.random_bool(0.3) {
            phone.nearby.set_interests(&phone.items).await.unwrap();
        }
        phone.nearby.start().await.unwrap();
    }
}

fn peer_of(met: &Match) -> usize {
    met.address.strip_prefix("phone ").unwrap().parse().unwrap()
}

#[tokio::test(start_paused = true)]
async fn no_report_is_wrong_repeated_or_lost_and_every_card_crosses() {
    for seed in seeds() {
        let (mut phones, folders) = crowd(seed, |_, _| {}).await;
        torment(&mut phones, &folders, seed).await;
        wait(800).await;
        let mut ids = Vec::new();
        for phone in &phones {
            let (told, remembered) = (phone.met(), phone.nearby.remembered().await.unwrap());
            for matches in [&told, &remembered] {
                let peers: BTreeSet<_> = matches.iter().map(peer_of).collect();
                assert_eq!(
                    peers.len(),
                    matches.len(),
                    "seed {seed}: a report came twice"
                );
            }
            for met in told.iter().chain(&remembered) {
                let right = offline(&phone.items, &phones[peer_of(met)].items, met.scheme);
                assert_eq!(met.report, right, "seed {seed}");
                assert!(
                    remembered.iter().any(|kept| kept.id == met.id),
                    "seed {seed}"
                );
            }
            assert_eq!(remembered.len(), phones.len() - 1, "seed {seed}");
            ids.push(BTreeSet::from_iter(remembered.iter().map(|met| met.id)));
        }

        for (phone, ids) in phones.iter().zip(&ids) {
            for &id in ids {
                phone.nearby.accept(id).await.unwrap();
            }
        }
        torment(&mut phones, &folders, !seed).await;
        wait(800).await;
        for (phone, ids) in phones.iter().zip(ids) {
            let remembered = phone.nearby.remembered().await.unwrap();
            assert_eq!(
                BTreeSet::from_iter(remembered.iter().map(|met| met.id)),
                ids,
                "seed {seed}"
            );
            let has_card = |met: &Match| met.introduction.as_ref() == Some(&met.address);
            assert!(remembered.iter().all(has_card), "seed {seed}");
            assert_eq!(phone.store_failures(), [""; 0], "seed {seed}");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn no_budget_is_reset() {
    let mut answered = 0;
    for seed in seeds().map(|seed| 2 * seed + 1) {
        let (mut phones, folders) = crowd(seed, |index, config| {
            if index == 0 {
                config.policy.probes_per_hour = 2 * QUERIES;
            }
        })
        .await;
        torment(&mut phones, &folders, seed).await;
        wait(800).await;
        let mut askers = 0;
        for phone in &phones[1..] {
            let remembered = phone.nearby.remembered().await.unwrap();
            askers += remembered.iter().filter(|met| peer_of(met) == 0).count();
        }
        assert!(askers <= 2, "seed {seed}");
        assert!(
            matches!(phones[0].nearby.status(), Status::Paused { .. }),
            "seed {seed}"
        );
        answered += askers;
    }
    assert!(answered > 0);
}
