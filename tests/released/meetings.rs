//! Alice runs the checkout, and Bob the release.

use nsum::Map;
use tokio::task::JoinSet;

use crate::checkout::app::{App as Checkout, config};
use crate::released::app::App as Released;
use crate::scenario::{Match, SCHEMES, Scheme, Settings};
use crate::wire::{Role, Wire};

#[tokio::test]
async fn strangers_get_the_reports_and_cards_that_two_released_phones_do() {
    in_every_case(async |case| {
        let settings = Settings::pair(case.scheme);
        let (alice, bob) = case.start(&settings).await;
        expect_released_outcome(alice, bob, &settings).await;
    })
    .await;
}

#[tokio::test]
async fn so_do_members_of_a_circle_who_show_identities() {
    in_every_case(async |case| {
        let mut settings = Settings::pair(case.scheme);
        for (secret, settings) in (1..).zip(&mut settings) {
            (settings.circle, settings.identity) = (Some([9; 32]), Some([secret; 32]));
        }
        let (alice, bob) = case.start(&settings).await;
        let matches = expect_released_outcome(alice, bob, &settings).await;
        assert!(matches.iter().all(|met| met.identity.is_some()));
    })
    .await;
}

#[tokio::test]
async fn so_does_a_phone_that_has_moved_to_the_interests_map_and_still_offers_wordnet() {
    in_every_case(async |case| {
        let settings = Settings::pair(case.scheme);
        let [hers, his] = &settings;
        let mut moved = config(hers);
        (moved.map, moved.other_maps) = (Map::interests(), vec![Map::wordnet()]);
        let alice = Checkout::start_with(case.wire.end(case.roles[0]), moved, hers.interests).await;
        let bob = Released::start(case.wire.end(case.roles[1]), his).await;
        expect_released_outcome(alice, bob, &settings).await;
    })
    .await;
}

#[tokio::test]
async fn one_that_no_longer_offers_wordnet_is_refused_for_its_map() {
    in_every_case(async |case| {
        let [hers, his] = &Settings::pair(case.scheme);
        let mut moved = config(hers);
        moved.map = Map::interests();
        let mut alice =
            Checkout::start_with(case.wire.end(case.roles[0]), moved, hers.interests).await;
        let mut bob = Released::start(case.wire.end(case.roles[1]), his).await;
        let reasons = tokio::join!(alice.next_refusal(), bob.next_refusal());
        assert_eq!(reasons, ("Map".into(), "Map".into()));
    })
    .await;
}

#[tokio::test]
async fn one_with_the_recommended_settings_never_falls_back_to_the_first_version() {
    in_every_case(async |case| {
        let [hers, his] = &Settings::pair(case.scheme);
        let mut recommended = nsum::Config::recommended(config(hers).app);
        recommended.other_maps = vec![Map::wordnet()];
        let radio = case.wire.end(case.roles[0]);
        let mut alice = Checkout::start_with(radio, recommended, hers.interests).await;
        let mut bob = Released::start(case.wire.end(case.roles[1]), his).await;
        let reasons = tokio::join!(alice.next_refusal(), bob.next_refusal());
        assert_eq!(reasons, ("Version".into(), "Version".into()));
    })
    .await;
}

#[tokio::test]
async fn a_phone_of_another_circle_is_known_for_a_stranger() {
    in_every_case(async |case| {
        let mut settings = Settings::pair(case.scheme);
        settings[0].circle = Some([9; 32]);
        let (mut alice, mut bob) = case.start(&settings).await;
        let reasons = tokio::join!(alice.next_refusal(), bob.next_refusal());
        assert_eq!(reasons, ("Stranger".into(), "Stranger".into()));
    })
    .await;
}

#[tokio::test]
async fn an_exchange_that_is_cut_ends_on_the_next_link() {
    in_every_case(async |case| {
        // The handshake is over by then, and the transfer is not.
        case.wire.cut_at(12);
        let settings = Settings::pair(case.scheme);
        let (alice, bob) = case.start(&settings).await;
        expect_released_outcome(alice, bob, &settings).await;
        assert!(case.wire.links_opened() >= 2);
    })
    .await;
}

#[tokio::test]
async fn cards_cross_once_both_have_accepted() {
    in_every_case(async |case| {
        let mut settings = Settings::pair(case.scheme);
        for settings in &mut settings {
            settings.is_eager = false;
        }
        let (mut alice, mut bob) = case.start(&settings).await;
        let (hers, his) = tokio::join!(alice.next_match(), bob.next_match());
        assert_eq!((hers.card, his.card), (None, None));

        tokio::join!(alice.accept(hers.id), bob.accept(his.id));

        let (to_her, to_him) = tokio::join!(alice.next_match(), bob.next_match());
        assert_eq!((to_her.id, to_him.id), (hers.id, his.id));
        assert_eq!(to_her.card.unwrap(), settings[1].card);
        assert_eq!(to_him.card.unwrap(), settings[0].card);
        assert_eq!((alice.close().await.len(), bob.close().await.len()), (1, 1));
    })
    .await;
}

#[tokio::test]
async fn each_understands_the_refusal_of_the_other() {
    for strict in 0..2 {
        in_every_case(|case| async move {
            let mut settings = Settings::pair(case.scheme);
            settings[strict].max_keys = Some(4);
            let (mut alice, mut bob) = case.start(&settings).await;
            let reasons = tokio::join!(alice.next_refusal(), bob.next_refusal());
            assert_eq!(reasons, ("SetTooLarge".into(), "SetTooLarge".into()));
        })
        .await;
    }
}

struct Case {
    scheme: Scheme,
    /// Alice's and Bob's.
    roles: [Role; 2],
    wire: Wire,
}

impl Case {
    async fn start(&self, [hers, his]: &[Settings; 2]) -> (Checkout, Released) {
        let [her_radio, his_radio] = self.roles.map(|role| self.wire.end(role));
        tokio::join!(
            Checkout::start(her_radio, hers),
            Released::start(his_radio, his)
        )
    }
}

/// Under both schemes and in both roles. The cases run side by side, since they mostly wait.
async fn in_every_case<F: Future<Output = ()> + Send + 'static>(test: impl Fn(Case) -> F) {
    let mut cases = JoinSet::new();
    for scheme in SCHEMES {
        for roles in [
            [Role::Dialler, Role::Listener],
            [Role::Listener, Role::Dialler],
        ] {
            let wire = Wire::new();
            let running = tokio::spawn(test(Case {
                scheme,
                roles,
                wire,
            }));
            cases.spawn(async move { running.await.is_err().then_some((scheme, roles[0])) });
        }
    }
    let failed: Vec<_> = cases.join_all().await.into_iter().flatten().collect();
    assert_eq!(failed, [], "these failed, with the checkout in that role");
}

async fn expect_released_outcome(
    mut alice: Checkout,
    mut bob: Released,
    settings: &[Settings; 2],
) -> [Match; 2] {
    let matches: [Match; 2] = tokio::join!(alice.next_card(), bob.next_card()).into();
    let expected = meet_released(settings).await;
    let outcome = |met: &Match| {
        let met = met.clone();
        (
            met.report,
            met.scheme,
            met.card,
            met.identity,
            met.confirmed,
        )
    };
    assert_eq!(
        matches.each_ref().map(outcome),
        expected.each_ref().map(outcome)
    );
    assert_eq!(matches[0].code, matches[1].code);
    matches
}

/// Two released phones meet, accept each other and swap cards.
pub async fn meet_released([hers, his]: &[Settings; 2]) -> [Match; 2] {
    let wire = Wire::new();
    let finish = async |role, settings| {
        let mut app = Released::start(wire.end(role), settings).await;
        let met = app.next_card().await;
        app.accept(met.id).await;
        (app, met)
    };
    let ((alice, to_her), (bob, to_him)) =
        tokio::join!(finish(Role::Dialler, hers), finish(Role::Listener, his));
    tokio::join!(alice.close(), bob.close());
    [to_her, to_him]
}
