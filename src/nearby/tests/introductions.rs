use super::*;
use crate::nearby::Introduction;

/// Both score 0.83 or 0.78.
async fn with_thresholds(thresholds: [Option<f64>; 2]) -> (Air, [Phone; 2]) {
    let configs = [0, 1].map(|index| {
        let mut config = config(Scheme::Blind);
        config.introduction = Some(Introduction {
            card: format!("card {index}"),
            threshold: thresholds[index],
        });
        config
    });
    pair_of(configs, [CAPPUCCINO, ESPRESSO]).await
}

fn cards(phone: &Phone) -> Vec<String> {
    let matches = phone.with_cards().into_iter();
    matches.flat_map(|met| met.introduction).collect()
}

async fn accept(phone: &Phone) {
    phone.nearby.accept(phone.only_match().id).await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn cards_come_with_the_match_when_both_thresholds_are_met() {
    let (_air, phones) = with_thresholds([Some(0.8), Some(0.7)]).await;
    run(&phones, 700).await;
    assert_eq!(
        phones[0].only_match().introduction.as_deref(),
        Some("card 1")
    );
    assert_eq!(phones.each_ref().map(cards), [["card 1"], ["card 0"]]);
}

#[tokio::test(start_paused = true)]
async fn one_unmet_threshold_keeps_both_cards_until_its_owner_accepts() {
    let (_air, phones) = with_thresholds([Some(0.8), Some(0.8)]).await;
    run(&phones, 700).await;
    assert!(phones.iter().all(|phone| cards(phone).is_empty()));
    accept(&phones[1]).await;
    wait(10).await;
    assert_eq!(phones.each_ref().map(cards), [["card 1"], ["card 0"]]);
}

#[tokio::test(start_paused = true)]
async fn both_must_accept_in_either_order_even_if_one_cannot_be_dialled() {
    for first in 0..2 {
        let (_air, phones) = with_thresholds([None, None]).await;
        phones[0].station(|station| station.can_advertise = false);
        run(&phones, 10).await;
        accept(&phones[first]).await;
        wait(100).await;
        assert!(phones.iter().all(|phone| cards(phone).is_empty()));
        phones[1].station(|station| station.address = "renewed".to_owned());
        accept(&phones[1 - first]).await;
        wait(50).await;
        assert_eq!(phones.each_ref().map(cards), [["card 1"], ["card 0"]]);
        let remembered = phones[0].nearby.remembered().await.unwrap();
        assert!(remembered[0].accepted && remembered[0].introduction.is_some());
    }
}

#[tokio::test(start_paused = true)]
async fn a_forgotten_match_gets_no_card_and_is_not_met_again() {
    let (_air, phones) = with_thresholds([None, None]).await;
    run(&phones, 10).await;
    accept(&phones[0]).await;
    phones[0].nearby.forget_all().await.unwrap();
    accept(&phones[1]).await;
    wait(700).await;
    assert_met_once(&phones);
    assert!(phones.iter().all(|phone| cards(phone).is_empty()));
}

#[tokio::test(start_paused = true)]
async fn cards_arrive_once_wherever_the_link_is_cut() {
    for cut_at in 0..24 {
        let (air, phones) = with_thresholds([Some(0.0), Some(0.0)]).await;
        air.tamper(bad_links::once_at(cut_at, |_| Fate::Cut));
        run(&phones, 30).await;
        assert_eq!(
            phones.each_ref().map(cards),
            [["card 1"], ["card 0"]],
            "cut at {cut_at}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_long_card_or_accepting_without_one_is_refused() {
    let (_air, phones) = pair(LEVEL_2).await;
    run(&phones, 10).await;
    let nearby = &phones[0].nearby;
    let long = nearby
        .set_introduction(Some(Introduction::new("x".repeat(257))))
        .await;
    assert!(matches!(
        long,
        Err(crate::Error::TooLarge { size: 257, .. })
    ));
    let cardless = nearby.accept(phones[0].only_match().id).await;
    assert!(matches!(
        cardless,
        Err(crate::Error::InvalidArgument { .. })
    ));
}
