//! What a prober pays, what it gets, and what the app is told of it.

use super::prober::{Claims, Prober, guarded_harness, integers_of};
use super::recommended::everyday;
use super::*;
use crate::nearby::{Introduction, Status};
use crate::protocol::Refusal;
use crate::protocol::message::Message;
use crate::testing::harness::Harness;
use crate::testing::scripted_peer::ScriptedPeer;

const ACCEPT: u8 = 1;
const COOL_DOWN: &[u8] = &[3, 12];

fn answered(events: Vec<Event>) -> Vec<(Option<Failure>, u64)> {
    let brief = |event| match event {
        Event::Met(met) => Some((None, met.answered)),
        Event::Answered { answered, .. } => Some((None, answered)),
        Event::Failed {
            failure, answered, ..
        } => Some((Some(failure), answered)),
        _ => None,
    };
    events.into_iter().filter_map(brief).collect()
}

#[tokio::test(start_paused = true)]
async fn a_peer_that_claims_to_be_old_is_refused() {
    let mut harness = guarded_harness(|_| {}).await;
    let hello = ScriptedPeer::hello(Map::interests().id(), 0, 17, 0);
    harness.connect(1, hello).await;
    let refused = Some(Failure::Refused(Refusal::Version));
    assert_eq!(answered(harness.outcome().await), [(refused, 0)]);
}

#[tokio::test(start_paused = true)]
async fn tags_wait_for_the_peers_commitment_and_a_response_must_be_the_one_committed_to() {
    let mut harness = guarded_harness(|_| {}).await;
    let ours = integers_of(&Harness::ITEMS);
    let mut prober = Prober::greet(&mut harness, Claims::of_key(1), &ours).await;
    let request = prober.ask().await;
    let padded = request.len() / 32;
    assert_eq!(
        prober.body.len(),
        32 * padded + 32 + 32 * padded,
        "no tag yet"
    );

    let promised = Prober::response(&prober, &request);
    prober.commit(&promised).await;
    assert_eq!(prober.learned(&request), Some(ours));
    let mut to_suit = promised;
    to_suit[32 * padded..][..5].fill(0);
    prober.send(&to_suit).await;
    let outcome = answered(harness.outcome().await);
    assert_eq!(outcome, [(Some(Failure::PeerMisbehaved), padded as u64)]);
}

#[tokio::test(start_paused = true)]
async fn claiming_more_passes_a_plain_threshold_and_not_a_guarded_one() {
    let exact = integers_of(&Harness::ITEMS);
    let greedy = [exact.clone(), integers_of(&everyday(25))].concat();
    for (guarded, claimed, gets_card) in [
        (false, &greedy, true),
        (true, &greedy, false),
        (true, &exact, true),
    ] {
        let mut harness = guarded_harness(|config| {
            config.guarded = guarded;
            config.introduction = Some(Introduction::new("our card").with_threshold(0.5));
        })
        .await;
        let mut prober = Prober::greet(&mut harness, Claims::of_key(1), claimed).await;
        prober.meet().await;
        let mut heard = prober.heard.iter();
        assert_eq!(
            heard.any(|bytes| matches!(Message::parse(bytes), Ok(Message::Card("our card")))),
            gets_card
        );
    }
}

#[tokio::test(start_paused = true)]
async fn only_a_whole_request_is_charged_and_every_outcome_says_what_was_answered() {
    let mut harness = guarded_harness(|config| config.policy.probes_per_hour = 3 * 17).await;
    for key in 1..=10 {
        let mut prober = Prober::greet(&mut harness, Claims::of_key(key), &[1]).await;
        prober.say(Message::Confirm).await;
        prober.send(&[0; 17 * 32 - 1]).await;
        prober.hang_up().await;
    }
    let lost = Some(Failure::LinkLost);
    assert_eq!(answered(harness.outcome().await), [(lost, 0); 10]);
    assert!(matches!(harness.nearby.status(), Status::Running { .. }));

    let mut leaving = Prober::greet(&mut harness, Claims::of_key(11), &[1]).await;
    leaving.ask().await;
    leaving.hang_up().await;
    Prober::greet(&mut harness, Claims::of_key(12), &[1])
        .await
        .meet()
        .await;
    assert_eq!(answered(harness.outcome().await), [(lost, 17), (None, 17)]);

    // The same peer claims to have lost its report, which the app has had already.
    wait(60).await;
    Prober::greet(&mut harness, Claims::of_key(12), &[2])
        .await
        .meet()
        .await;
    assert!(matches!(
        harness.outcome().await[..],
        [Event::Answered { answered: 17, .. }]
    ));
    assert!(matches!(harness.nearby.status(), Status::Paused { .. }));
}

#[tokio::test(start_paused = true)]
async fn a_peer_already_met_cannot_ask_again_and_leave_unseen() {
    let mut harness = guarded_harness(|_| {}).await;
    Prober::greet(&mut harness, Claims::of_key(1), &[1])
        .await
        .meet()
        .await;
    harness.outcome().await;
    wait(60).await;
    let mut again = Prober::greet(&mut harness, Claims::of_key(1), &[2]).await;
    again.ask().await;
    again.hang_up().await;
    assert_eq!(answered(harness.outcome().await), [(None, 17)]);
}

#[tokio::test(start_paused = true)]
async fn a_request_that_the_budget_no_longer_covers_is_not_answered() {
    let mut harness = guarded_harness(|_| {}).await;
    let mut prober = Prober::greet(&mut harness, Claims::of_key(1), &[1]).await;
    let spent = crate::Policy {
        probes_per_hour: 16,
        ..crate::Policy::recommended()
    };
    prober.harness.nearby.set_policy(spent).await.unwrap();
    let request = prober.ask().await;
    assert_eq!(prober.body, request);
    let refused = Some(Failure::Refused(Refusal::ProbeBudget));
    assert_eq!(answered(harness.outcome().await), [(refused, 0)]);
}

#[tokio::test(start_paused = true)]
async fn abandoned_handshakes_cost_their_peer_a_cool_down_and_many_cost_everyone_one() {
    async fn guess(harness: &mut Harness, key: u8) -> Vec<u8> {
        let mut prober = Prober::greet(harness, Claims::of_key(key), &[1]).await;
        prober.say(Message::Duplicate).await;
        prober.hang_up().await;
        prober.heard.remove(0)
    }
    let mut harness = guarded_harness(|_| {}).await;
    for _ in 0..4 {
        assert_eq!(guess(&mut harness, 1).await[0], ACCEPT);
    }
    assert_eq!(guess(&mut harness, 1).await, COOL_DOWN);
    for key in 2..58 {
        assert_eq!(guess(&mut harness, key).await[0], ACCEPT);
    }
    assert_eq!(guess(&mut harness, 99).await, COOL_DOWN);
    wait(60).await;
    assert_eq!(guess(&mut harness, 1).await[0], ACCEPT);
}
