use super::*;
use crate::circle::Identity;
use crate::nearby::{PauseCause, Status};
use crate::protocol::{Policy, Refusal};

/// Whichever side dials, both learn why the first refused, and no set was sent.
async fn assert_refused(configs: [Config; 2], refusal: Refusal) {
    for listener in 0..2 {
        let (_air, phones) = pair_of(configs.clone(), [LONG, LONG]).await;
        phones[listener].station(|station| station.sees_others = false);
        run(&phones, 10).await;
        for phone in &phones {
            let [Failure::Refused(told) | Failure::RefusedByPeer(told)] = phone.failures()[..]
            else {
                panic!("{refusal:?} gave {:?}", phone.failures());
            };
            assert_eq!(told, refusal);
            assert!(phone.met().is_empty() && phone.station(|station| station.bytes_sent) < 350);
        }
    }
}

fn strict(scheme: Scheme, change: impl FnOnce(&mut Policy)) -> [Config; 2] {
    let mut configs = [config(scheme), config(scheme)];
    change(&mut configs[0].policy);
    configs
}

#[tokio::test(start_paused = true)]
async fn sizes_and_budgets_are_refused_before_the_transfer() {
    for scheme in SCHEMES {
        assert_refused(
            strict(scheme, |policy| policy.max_keys = 400),
            Refusal::SetTooLarge,
        )
        .await;
        assert_refused(
            strict(scheme, |policy| policy.min_keys = 70_000),
            Refusal::SetTooSmall,
        )
        .await;
        assert_refused(
            strict(scheme, |policy| policy.max_bytes = 50_000),
            Refusal::ByteBudget,
        )
        .await;
    }
    assert_refused(
        strict(Scheme::Blind, |policy| policy.probes_per_peer = 400),
        Refusal::ProbeBudget,
    )
    .await;
}

#[tokio::test(start_paused = true)]
async fn another_scheme_map_or_level_is_named_and_never_fallen_back_from() {
    assert_refused([config(LEVEL_2), config(Scheme::Blind)], Refusal::Scheme).await;
    assert_refused(
        [config(LEVEL_2), config(Scheme::NSum { level: 1 })],
        Refusal::Level,
    )
    .await;
    let mut exact = config(LEVEL_2);
    exact.map = Map::exact();
    assert_refused([config(LEVEL_2), exact], Refusal::Map).await;
}

#[tokio::test(start_paused = true)]
async fn phones_at_different_levels_agree_on_one_that_both_allow() {
    let at = |level, others: &[u8]| {
        let mut config = config(Scheme::NSum { level });
        config.policy.other_levels = others.to_vec();
        config
    };
    // Three elements cannot be encrypted at level 4.
    let cases = [
        ([at(2, &[]), at(3, &[1, 2])], 2),
        ([at(3, &[1]), at(3, &[1])], 3),
        ([at(4, &[2, 1]), at(1, &[2])], 1),
    ];
    for (configs, level) in cases {
        let (_air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
        run(&phones, 10).await;
        assert_met_once(&phones);
        assert!(
            phones
                .iter()
                .all(|phone| phone.only_match().scheme == Scheme::NSum { level })
        );
    }
}

#[tokio::test(start_paused = true)]
async fn identities_are_allowed_blocked_or_required() {
    let identity = Identity::from_secret([1; 32]);
    let (key, other) = (identity.public(), Identity::from_secret([2; 32]).public());
    let known = |mut configs: [Config; 2]| {
        configs[1].identity = Some(identity.clone());
        configs
    };
    for configs in [
        strict(LEVEL_2, |policy| policy.require_identity = true),
        strict(LEVEL_2, |policy| policy.allow = Some(vec![key])),
        known(strict(LEVEL_2, |policy| policy.allow = Some(vec![other]))),
        known(strict(LEVEL_2, |policy| policy.block = vec![key])),
    ] {
        assert_refused(configs, Refusal::NotAllowed).await;
    }
    let allowed = known(strict(LEVEL_2, |policy| policy.allow = Some(vec![key])));
    let (_air, phones) = pair_of(allowed, [CAPPUCCINO, ESPRESSO]).await;
    run(&phones, 10).await;
    assert_met_once(&phones);
}

#[tokio::test(start_paused = true)]
async fn a_far_peer_is_met_only_once_it_stays_near() {
    let configs = strict(LEVEL_2, |policy| policy.min_rssi = Some(-60));
    let (_air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    phones[1].station(|station| station.rssi = -85);
    run(&phones, 2).await;
    phones[1].station(|station| station.rssi = -40);
    tokio::time::sleep(Duration::from_millis(240)).await;
    phones[1].station(|station| station.rssi = -85);
    wait(10).await;
    assert!(
        phones[0].station(|station| station.dialled_at.is_empty()),
        "one loud reading is not enough"
    );
    assert_eq!(
        phones[1].failures(),
        [Failure::RefusedByPeer(Refusal::TooFar)]
    );

    phones[1].station(|station| station.rssi = -50);
    wait(30).await;
    assert_met_once(&phones);
}

#[tokio::test(start_paused = true)]
async fn the_hourly_probe_budget_covers_all_peers_and_comes_back() {
    let air = Air::start();
    let [guarded, _] = strict(Scheme::Blind, |policy| policy.probes_per_hour = 40);
    let mut phones = vec![Phone::new(&air, guarded, CAPPUCCINO).await];
    for _ in 0..3 {
        phones.push(Phone::new(&air, config(Scheme::Blind), ESPRESSO).await);
    }
    run(&phones, 3500).await;
    assert_eq!(phones[0].met().len(), 2);
    assert!(
        phones[0]
            .failures()
            .contains(&Failure::Refused(Refusal::ProbeBudget))
    );
    wait(600).await;
    assert_eq!(phones[0].met().len(), 3);
}

#[tokio::test(start_paused = true)]
async fn a_spent_budget_is_a_status_that_says_until_when() {
    let configs = strict(Scheme::Blind, |policy| policy.probes_per_hour = 20);
    let (_air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    run(&phones, 10).await;
    let (nearby, met_at) = (&phones[0].nearby, phones[0].only_match().met_at);
    let Status::Paused { cause, until } = nearby.status() else {
        panic!("{:?}", nearby.status());
    };
    let pause = until.unwrap().duration_since(met_at).unwrap();
    assert_eq!((cause, pause.as_secs()), (PauseCause::ProbeBudget, 3599));
    wait(3589).await;
    assert_eq!(nearby.status(), Status::Paused { cause, until });
    wait(4).await;
    assert_eq!(nearby.status(), Status::Running { advertising: true });
    let pauses =
        phones[0].pick(|event| matches!(event, Event::Status(Status::Paused { .. })).then_some(()));
    assert_eq!(pauses.len(), 1);

    let [closed, _] = strict(Scheme::Blind, |policy| policy.probes_per_hour = 0);
    nearby.set_policy(closed.policy).await.unwrap();
    assert_eq!(nearby.status(), Status::Paused { cause, until: None });
}

#[tokio::test(start_paused = true)]
async fn refusing_one_large_peer_is_no_pause_and_n_sum_has_no_budget() {
    for (scheme, limit, items) in [(Scheme::Blind, 100, LONG), (LEVEL_2, 0, ESPRESSO)] {
        let configs = strict(scheme, |policy| policy.probes_per_hour = limit);
        let (_air, phones) = pair_of(configs, [CAPPUCCINO, items]).await;
        run(&phones, 10).await;
        assert_eq!(phones[0].met().len(), usize::from(scheme == LEVEL_2));
        assert_eq!(
            phones[0].nearby.status(),
            Status::Running { advertising: true }
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_looser_policy_takes_effect_at_once() {
    let configs = strict(LEVEL_2, |policy| policy.max_keys = 1);
    let (_air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    run(&phones, 10).await;
    assert!(phones[0].met().is_empty());
    phones[0]
        .nearby
        .set_policy(Policy::default())
        .await
        .unwrap();
    wait(10).await;
    assert_met_once(&phones);
}
