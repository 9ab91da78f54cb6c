use super::*;
use crate::error::Error;
use crate::protocol::Refusal;

/// A map of its own for each number, under which the test's words are all different.
fn table(number: u64) -> Map {
    let words = ["laser", "reheat", "cappuccino", "espresso"]
        .into_iter()
        .zip(1..);
    Map::from_entries(words.map(|(word, place)| (word, [number * 1000 + (1 << place)]))).unwrap()
}

fn offering(scheme: Scheme, maps: &[Map]) -> Config {
    let mut config = config(scheme);
    (config.map, config.other_maps) = (maps[0].clone(), maps[1..].to_vec());
    config
}

/// Whichever side dials, both get the report that this map gives offline.
async fn assert_agreed(configs: [Config; 2], items: [&[&str]; 2], map: &Map) {
    for listener in 0..2 {
        let (_air, phones) = pair_of(configs.clone(), items).await;
        phones[listener].station(|station| station.sees_others = false);
        run(&phones, 10).await;
        for (own, peer) in [(&phones[0], &phones[1]), (&phones[1], &phones[0])] {
            let met = own.only_match();
            assert_eq!(met.map, Some(map.id()));
            assert_eq!(
                met.report,
                offline_under(map, &own.items, &peer.items, met.scheme)
            );
        }
    }
}

#[tokio::test(start_paused = true)]
async fn two_phones_take_the_best_map_that_both_have() {
    let (old, [a, b, c]) = (Map::wordnet(), [1, 2, 3].map(table));
    let lower = [&a, &b].into_iter().min_by_key(|map| map.id()).unwrap();
    let cases: [(&[&Map], &[&Map], &Map); 6] = [
        (&[&a, &old], &[&old], &old),
        (&[&a, &old], &[&a, &old], &a),
        (&[&a, &old], &[&a], &a),
        (&[&a, &b, &old], &[&c, &b, &old], &b),
        (&[&a, &b, &c, &old], &[&old, &c, &c, &a], &a),
        (&[&a, &b], &[&b, &a], lower),
    ];
    for scheme in SCHEMES {
        for (one, other, best) in cases {
            let configs = [one, other]
                .map(|maps| offering(scheme, &Vec::from_iter(maps.iter().copied().cloned())));
            assert_agreed(configs, [CAPPUCCINO, ESPRESSO], best).await;
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_map_that_the_interests_do_not_fit_is_left_out() {
    // Under this map the two words have more integers than `Blind` takes.
    let wide = Map::from_entries([("laser", 0..2500), ("reheat", 2500..5000)]).unwrap();
    let config = offering(Scheme::Blind, &[wide, Map::wordnet()]);
    let items: &[&str] = &["laser", "reheat"];
    assert_agreed([config.clone(), config], [items, items], &Map::wordnet()).await;
}

#[tokio::test(start_paused = true)]
async fn without_a_common_map_both_sides_are_told() {
    let configs = [[1, 2], [3, 4]].map(|numbers| offering(Scheme::Blind, &numbers.map(table)));
    let (_air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    one_way(&phones);
    run(&phones, 10).await;
    assert_eq!(phones[0].failures(), [Failure::RefusedByPeer(Refusal::Map)]);
    assert_eq!(phones[1].failures(), [Failure::Refused(Refusal::Map)]);
}

#[tokio::test(start_paused = true)]
async fn profiles_offer_their_own_maps_and_each_is_cached() {
    let folder = tempfile::tempdir().unwrap();
    let configs = [stored(LEVEL_2, &folder), offering(LEVEL_2, &[table(2)])];
    let store = configs[0].store.clone().unwrap();
    let (_air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    let profiles = [1, 2].map(|number| table(number).items(CAPPUCCINO).unwrap());
    for _ in 0..2 {
        phones[0]
            .nearby
            .set_profiles(profiles.clone())
            .await
            .unwrap();
    }
    run(&phones, 10).await;
    assert_eq!(
        (phones[0].only_match().map, store.encryptions()),
        (Some(table(2).id()), 3)
    );

    phones[0].nearby.set_interests(CAPPUCCINO).await.unwrap();
    assert_eq!(store.profile_names().unwrap(), ["nearby"]);
}

#[tokio::test(start_paused = true)]
async fn too_many_maps_or_two_profiles_of_one_are_refused() {
    let five = [1, 2, 3, 4, 5].map(table);
    let refused = Nearby::new(Air::default().add_radio(), offering(LEVEL_2, &five));
    assert!(matches!(refused, Err(Error::TooLarge { limit: 3, .. })));

    let (_air, [phone, _]) = pair(LEVEL_2).await;
    let profile = five[0].items(ESPRESSO).unwrap();
    let endless = phone
        .nearby
        .set_profiles(std::iter::repeat(profile.clone()))
        .await;
    assert!(matches!(endless, Err(Error::TooLarge { limit: 4, .. })));
    let twice = phone.nearby.set_profiles([profile.clone(), profile]).await;
    assert!(matches!(twice, Err(Error::InvalidArgument { .. })));
}
