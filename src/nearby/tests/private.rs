//! Private interests, between honest phones and against a peer that claims them.

use super::late_accept::relaunch_after;
use super::prober::{Claims, Prober, guarded_harness, integers_of};
use super::recommended::{everyday, recommended};
use super::*;
use crate::error::Error;
use crate::nearby::Introduction;
use crate::protocol::PairStatus;
use crate::protocol::message::ResumePoint;
use crate::testing::harness::Harness;

const OPEN: &[&str] = &["chess", "origami"];
const PRIVATE: [&[&str]; 2] = [
    &["tarot", "Wandern", "espresso"],
    &["cappuccino", "Hiking 🥾"],
];
const SHARED: [&str; 2] = ["Wandern", "Hiking 🥾"];

/// Two phones that have met, and have accepted each other.
async fn accepted(configs: [Config; 2]) -> (Air, [Phone; 2], [u64; 2]) {
    let (air, phones) = pair_of(configs, [OPEN, OPEN]).await;
    for (phone, private) in phones.iter().zip(PRIVATE) {
        phone
            .nearby
            .set_interests_with_private(OPEN, private)
            .await
            .unwrap();
    }
    run(&phones, 10).await;
    let ids = phones.each_ref().map(|phone| phone.only_match().id);
    for (phone, id) in phones.iter().zip(ids) {
        let early = phone.nearby.compare_private(id).await;
        assert!(matches!(early, Err(Error::InvalidArgument { .. })));
        phone.nearby.accept(id).await.unwrap();
    }
    wait(10).await;
    (air, phones, ids)
}

fn with_card(mut config: Config) -> Config {
    config.map = Map::interests();
    config.introduction = Some(Introduction::new("card").with_threshold(0.0));
    config
}

fn both_recommended() -> [Config; 2] {
    [(); 2].map(|()| with_card(recommended()))
}

async fn agree(phones: &[Phone; 2], ids: [u64; 2]) {
    for (phone, id) in phones.iter().zip(ids) {
        phone.nearby.compare_private(id).await.unwrap();
    }
}

fn compared(phone: &Phone) -> Vec<Vec<String>> {
    phone.pick(|event| match event {
        Event::ComparedPrivately(met) => met.private_shared,
        _ => None,
    })
}

async fn assert_compared_once(phones: &[Phone; 2], case: impl std::fmt::Debug) {
    for (phone, shared) in phones.iter().zip(SHARED) {
        assert_eq!(compared(phone), [[shared]], "{case:?}");
        let met = phone.nearby.remembered().await.unwrap().remove(0);
        let expected = (false, Some(vec![shared.to_owned()]));
        assert_eq!((met.private_agreed, met.private_shared), expected);
    }
}

#[tokio::test(start_paused = true)]
async fn the_same_interest_is_found_once_both_agree_and_a_related_one_is_not() {
    for (first, scheme) in [(0, Scheme::Blind), (1, Scheme::Blind), (0, LEVEL_2)] {
        let (_air, phones, ids) = accepted([(); 2].map(|()| with_card(config(scheme)))).await;
        phones[0].station(|station| station.can_advertise = false);
        phones[first]
            .nearby
            .compare_private(ids[first])
            .await
            .unwrap();
        wait(700).await;
        assert!(phones.iter().all(|phone| compared(phone).is_empty()));
        phones[1 - first]
            .nearby
            .compare_private(ids[1 - first])
            .await
            .unwrap();
        wait(10).await;
        assert_compared_once(&phones, first).await;
        wait(700).await;
        assert_compared_once(&phones, first).await;
        assert!(
            phones
                .iter()
                .all(|phone| phone.only_match().report.elements.len() == 2)
        );
    }
}

#[tokio::test(start_paused = true)]
async fn it_works_days_later_and_after_the_open_interests_have_changed() {
    for changes in [false, true] {
        let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let configs = folders.each_ref().map(|folder| Config {
            store: stored(Scheme::Blind, folder).store,
            ..with_card(recommended())
        });
        let (_air, mut phones, ids) = accepted(configs).await;
        relaunch_after(&mut phones, 1).await;
        agree(&phones, ids).await;
        relaunch_after(&mut phones, 3 * 24 * 3600).await;
        if changes {
            let nearby = &phones[0].nearby;
            nearby
                .set_interests_with_private(["chess"], PRIVATE[0])
                .await
                .unwrap();
        }
        run(&phones, 20).await;
        relaunch_after(&mut phones, 1).await;
        assert_compared_once(&phones, changes).await;
    }
}

#[tokio::test(start_paused = true)]
async fn both_get_one_result_wherever_the_link_is_cut() {
    for cut_at in 0..36 {
        let (air, phones, ids) = accepted(both_recommended()).await;
        air.tamper(bad_links::once_at(cut_at, |_| Fate::Cut));
        agree(&phones, ids).await;
        wait(30).await;
        assert_compared_once(&phones, cut_at).await;
    }
}

#[tokio::test(start_paused = true)]
async fn an_interest_in_both_lists_is_private_and_too_many_are_an_error() {
    let (_air, phones) = pair_of(both_recommended(), [OPEN, &["chess", "hiking"]]).await;
    let nearby = &phones[0].nearby;
    nearby
        .set_interests_with_private(["chess", "hiking"], ["Wandern"])
        .await
        .unwrap();
    let refused = nearby.set_interests_with_private(OPEN, everyday(17)).await;
    assert!(matches!(
        refused,
        Err(Error::TooLarge {
            size: 17,
            limit: 16,
            ..
        })
    ));
    run(&phones, 10).await;
    let report = phones[1].only_match().report;
    assert_eq!(
        Vec::from_iter(report.shared().map(|element| &element.text)),
        ["chess"]
    );
}

#[tokio::test(start_paused = true)]
async fn deleted_interests_leave_the_store_unless_the_peer_shared_them_openly() {
    let folder = tempfile::tempdir().unwrap();
    let mut configs = both_recommended();
    configs[0].store = Some(Store::open(&folder).unwrap());
    let (_air, phones, ids) = accepted(configs).await;
    let nearby = &phones[0].nearby;
    nearby
        .set_interests_with_private(["chess", "falconry"], PRIVATE[0])
        .await
        .unwrap();
    agree(&phones, ids).await;
    wait(100).await;
    let is_stored = |text: &str| {
        let matches = phones[0].config.store.as_ref().unwrap().matches().unwrap();
        let mut records = matches.into_iter().map(|(_, record)| record.unwrap());
        records.any(|record| {
            record
                .windows(text.len())
                .any(|bytes| bytes == text.as_bytes())
        })
    };
    let texts = ["chess", "falconry", "Wandern", "tarot"];
    assert_eq!(texts.map(is_stored), [true, true, true, false]);
    let score = nearby.remembered().await.unwrap()[0].report.score();
    nearby.set_interests(["jazz"]).await.unwrap();
    assert_eq!(texts.map(is_stored), [true, false, false, false]);
    assert_eq!(nearby.remembered().await.unwrap()[0].report.score(), score);
}

/// The phones have one seed, so every byte that they send can be compared.
#[tokio::test(start_paused = true)]
async fn a_peer_that_claims_a_private_interest_in_every_way_learns_nothing_until_both_agree() {
    let mut runs = Vec::new();
    for private in [&["tarot"][..], &[], &["beekeeping", "salsa"]] {
        runs.push(claim_tarot(private).await);
    }
    let [with, without, with_others] = &runs[..] else {
        unreachable!()
    };
    for other in [without, with_others] {
        assert!(with.before_agreement == other.before_agreement);
        assert_eq!(with.lengths, other.lengths);
        assert_eq!((with.learned.len(), other.learned.len()), (1, 0));
    }
}

struct Seen {
    before_agreement: Vec<Vec<u8>>,
    /// Of every value, to the end of the agreed comparison.
    lengths: Vec<usize>,
    learned: Vec<u64>,
}

async fn claim_tarot(private: &[&str]) -> Seen {
    let mut harness = guarded_harness(|_| {}).await;
    let nearby = harness.nearby.clone();
    nearby
        .set_interests_with_private(OPEN, private)
        .await
        .unwrap();
    let (chess, tarot) = (integers_of(&["chess"]), integers_of(&["tarot"]));
    let mut ids = Vec::new();
    for key in [1, 2] {
        let claimed = [chess.clone(), tarot.clone()].concat();
        let learned = Prober::greet(&mut harness, Claims::of_key(key), &claimed)
            .await
            .meet()
            .await;
        assert_eq!(learned.as_ref(), Some(&chess));
        ids.push(nearby.remembered().await.unwrap()[0].id);
    }
    // Before we accept, after it, and when we have agreed with someone else.
    claim_every_way(&mut harness, &[true, false], &tarot).await;
    nearby.accept(ids[0]).await.unwrap();
    claim_every_way(&mut harness, &[true, false], &tarot).await;
    nearby.accept(ids[1]).await.unwrap();
    nearby.compare_private(ids[1]).await.unwrap();
    claim_every_way(&mut harness, &[true, false], &tarot).await;
    // We have agreed, and the peer has not.
    nearby.compare_private(ids[0]).await.unwrap();
    claim_every_way(&mut harness, &[false], &tarot).await;
    let before_agreement = harness.air();

    let mut agreed = Claims::of_key(1);
    (agreed.status.reported, agreed.agrees_to_private) = (true, true);
    let learned = Prober::greet(&mut harness, agreed, &tarot)
        .await
        .meet()
        .await
        .unwrap();
    let lengths = harness.air().iter().map(Vec::len).collect();
    // The agreement is used up.
    claim_every_way(&mut harness, &[true, false], &tarot).await;
    Seen {
        before_agreement,
        lengths,
        learned,
    }
}

/// As the first match and as a stranger, with each standing.
async fn claim_every_way(harness: &mut Harness, agreements: &[bool], integers: &[u64]) {
    let invented = Some(ResumePoint {
        meeting: [0; 16],
        received: 0,
    });
    for (reported, unfinished) in [
        (true, None),
        (true, invented),
        (false, None),
        (false, invented),
    ] {
        for (key, &agrees_to_private) in [1, 3]
            .into_iter()
            .flat_map(|key| std::iter::repeat(key).zip(agreements))
        {
            let status = PairStatus {
                reported,
                unfinished,
            };
            let claims = Claims {
                key,
                status,
                agrees_to_private,
            };
            let learned = Prober::greet(harness, claims, integers).await.meet().await;
            assert_eq!(learned.unwrap_or_default(), [0_u64; 0]);
            // Neither a cool-down nor the budget is what stops the next one.
            wait(3600).await;
        }
    }
}
