use super::*;
use crate::circle::PeerKey;
use crate::error::Error;
use crate::nearby::query_budget::QueryBudget;
use crate::protocol::{Policy, Refusal};

pub(super) fn recommended() -> Config {
    Config::recommended("org.example.test")
}

/// Everyday interests, each once.
pub(super) fn everyday(count: usize) -> Vec<String> {
    let listed = include_str!("../../../tests/data/interests/areas.tsv").lines();
    let listed = listed.filter(|line| !line.starts_with('#')).skip(1);
    let items = listed.flat_map(|line| line.split('\t').next_back());
    let profile = Map::interests().items(items).unwrap();
    let texts = profile.elements().iter().map(|element| element.text());
    let texts = Vec::from_iter(texts.take(count).map(str::to_owned));
    assert_eq!(texts.len(), count);
    texts
}

#[tokio::test(start_paused = true)]
async fn thirty_interests_meet_and_one_more_is_an_error_that_gives_the_limit() {
    let air = Air::start();
    let phones = [
        Phone::new(&air, recommended(), &everyday(30)).await,
        Phone::new(&air, recommended(), &everyday(30)).await,
    ];
    let refused = phones[0].nearby.set_interests(everyday(31)).await;
    assert!(matches!(
        refused,
        Err(Error::TooLarge {
            size: 31,
            limit: 30,
            ..
        })
    ));
    run(&phones, 10).await;
    for phone in &phones {
        assert_eq!(phone.only_match().report.affinity(), 1.0);
    }
}

#[tokio::test(start_paused = true)]
async fn a_peer_that_asks_about_more_is_refused_under_any_policy() {
    for policy in [Policy::recommended(), Policy::default()] {
        let (air, mut greedy) = (Air::start(), config(Scheme::Blind));
        greedy.map = Map::interests();
        let guarded = Config {
            policy,
            ..recommended()
        };
        let phones = [
            Phone::new(&air, guarded, &everyday(10)).await,
            Phone::new(&air, greedy, &everyday(100)).await,
        ];
        run(&phones, 10).await;
        assert!(phones.iter().all(|phone| phone.met().is_empty()));
        let failures = phones.each_ref().map(Phone::failures).concat();
        assert!(failures.contains(&Failure::Refused(Refusal::SetTooLarge)));
    }
}

#[tokio::test(start_paused = true)]
async fn the_thirty_largest_interests_fit_and_are_all_still_the_same() {
    let mut items = everyday(400);
    items.sort_by_cached_key(|item| std::cmp::Reverse(prober::integers_of(&[item]).len()));
    items.truncate(30);
    assert!(prober::integers_of(&items).len() > 384);
    let air = Air::start();
    let phones = [
        Phone::new(&air, recommended(), &items).await,
        Phone::new(&air, recommended(), &items).await,
    ];
    run(&phones, 20).await;
    let met = phones[0].only_match();
    assert_eq!((met.report.score(), met.answered), (1.0, 385));
}

#[test]
fn the_budget_answers_a_thousand_of_the_largest_peers_in_an_hour() {
    let (mut budget, policy) = (QueryBudget::default(), Policy::recommended());
    let now = std::time::Instant::now();
    let answered = (0..2000_u16).take_while(|serial| {
        let key = PeerKey::from_bytes(std::array::from_fn(|i| serial.to_le_bytes()[i % 2]));
        let is_admitted = budget.admit(now, key, policy.max_keys, &policy).is_ok();
        budget.charge(now, key, policy.max_keys);
        is_admitted
    });
    assert_eq!(answered.count(), 1000);
}
