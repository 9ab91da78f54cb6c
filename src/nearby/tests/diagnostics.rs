//! What someone can tell who has only the report.

use super::*;
use crate::bluetooth::RadioError;

/// The first phone's report after a minute.
async fn report_of(phones: &[Phone]) -> String {
    run(phones, 60).await;
    phones[0].nearby.diagnostics().await.unwrap()
}

#[track_caller]
fn assert_says(report: &str, finding: &str, evidence: &str) {
    let line = format!("\nFinding: {finding}\n");
    assert!(
        report.contains(&line) && report.contains(evidence),
        "{report}"
    );
}

#[tokio::test(start_paused = true)]
async fn no_permission_is_named() {
    let (_air, phones) = pair(LEVEL_2).await;
    phones[0].station(|station| station.failing = Some(("open", RadioError::PermissionDenied)));
    let finding = "The app has no permission to use Bluetooth.";
    assert_says(&report_of(&phones).await, finding, " x opening failed (");
}

#[tokio::test(start_paused = true)]
async fn nobody_in_range_is_named() {
    let (_air, phones) = pair(LEVEL_2).await;
    let finding = "Nobody with nsum has been in range.";
    assert_says(&report_of(&phones[..1]).await, finding, "Sightings: 0,");
}

#[tokio::test(start_paused = true)]
async fn another_app_id_is_named_on_both_phones() {
    let configs = [config(LEVEL_2), Config::new("org.example.other", LEVEL_2)];
    let (_air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    let finding = "The other phone has another app id or circle.";
    assert_says(
        &report_of(&phones).await,
        finding,
        "app id org.example.test;",
    );
    assert_says(
        &report_of(&phones[1..]).await,
        finding,
        "app id org.example.other;",
    );
}

#[tokio::test(start_paused = true)]
async fn another_map_is_named_on_both_phones() {
    let mut exact = config(LEVEL_2);
    exact.map = Map::exact();
    let (_air, phones) = pair_of([config(LEVEL_2), exact], [CAPPUCCINO, ESPRESSO]).await;
    let finding = "The other phone has another map.";
    assert_says(&report_of(&phones).await, finding, "map wordnet");
    assert_says(&report_of(&phones[1..]).await, finding, "map exact");
}

#[tokio::test(start_paused = true)]
async fn dials_that_fail_are_named_with_the_platforms_cause() {
    let (_air, phones) = pair(LEVEL_2).await;
    one_way(&phones);
    phones[0].station(|station| station.connects_to_fail = usize::MAX);
    let finding = "Phones are in range, but every dial fails.";
    assert_says(
        &report_of(&phones).await,
        finding,
        " x could not connect (status 133)",
    );
}

#[tokio::test(start_paused = true)]
async fn a_link_that_stalls_is_named() {
    let (air, phones) = pair(LEVEL_2).await;
    air.tamper(|_| Fate::Deliver(vec![]));
    let finding = "Links come up, and then stall.";
    assert_says(
        &report_of(&phones).await,
        finding,
        "bytes sent: the peer stalled",
    );
}

#[tokio::test(start_paused = true)]
async fn a_meeting_shows_its_phases_and_nothing_private() {
    let mut own = config(Scheme::Blind);
    own.introduction = Some(crate::Introduction::new("red scarf").with_threshold(0.0));
    let (_air, phones) = pair_of([own.clone(), own], [CAPPUCCINO, ESPRESSO]).await;
    one_way(&phones);
    phones[0].station(|station| station.abilities.description = "Pixel\u{1b}[2J\n9".to_owned());
    let report = report_of(&phones).await;
    assert_says(
        &report,
        "Meetings work.",
        "dialled, set-up 0.3 s, handshake 0.",
    );
    assert!(report.contains("\nDevice: Pixel [2J 9\n") && report.contains(", exchange 0."));
    assert_eq!(phones[0].with_cards().len(), 1);
    for private in CAPPUCCINO.iter().chain(&["scarf", "phone 1"]) {
        assert!(!report.contains(private), "{report}");
    }
}

#[tokio::test(start_paused = true)]
async fn causes_that_never_repeat_leave_the_report_short() {
    let (_air, phones) = pair(LEVEL_2).await;
    run(&phones[..1], 1).await;
    let events = phones[0].station(|station| station.events.clone().unwrap());
    for number in 0..1000 {
        let reason = format!("{number} {}", "x".repeat(5000));
        events.advertising_failed(RadioError::Other { reason });
    }
    let report = report_of(&phones[..1]).await;
    assert!(
        report.contains("976 x other causes") && report.len() < 10_000,
        "{report}"
    );
}
