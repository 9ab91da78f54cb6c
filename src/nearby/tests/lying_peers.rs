//! Peers that hold the keys to the link, and say what no honest one would.

use super::*;
use crate::blind::padded_len;
use crate::protocol::Refusal;
use crate::testing::harness::Harness;
use crate::testing::scripted_peer::ScriptedPeer;

const CONFIRM: &[u8] = &[2];
const DATA: u8 = 5;
const DONE_WITH_CONSENT: &[u8] = &[6, 1];
const CARD: &[u8] = &[7, 2, 0, b'h', b'i'];

fn data(bytes: &[u8]) -> Vec<u8> {
    [&[DATA][..], &(bytes.len() as u16).to_le_bytes(), bytes].concat()
}

fn blind_hello() -> Vec<u8> {
    ScriptedPeer::hello(Map::wordnet().id(), 0, padded_len(8) as u32, 0)
}

/// A hello and a data message for an honest level 2 set.
fn n_sum_parts() -> (Vec<u8>, Vec<u8>) {
    let profile = Map::wordnet().items(CAPPUCCINO).unwrap();
    let file = KeySet::encrypt(&profile, 2, &Work::default())
        .unwrap()
        .to_bytes();
    (
        ScriptedPeer::hello(profile.map(), 2, 16, file.len() as u32),
        data(&file),
    )
}

async fn play(scheme: Scheme, hello: Vec<u8>, messages: &[&[u8]]) -> Harness {
    let mut harness = Harness::new(scheme).await;
    harness.connect(1, hello).await;
    for message in messages {
        harness.say(message).await;
    }
    harness
}

async fn failure_of(mut harness: Harness) -> Failure {
    match harness.outcome().await[..] {
        [Event::Failed { failure, .. }] => failure,
        ref other => panic!("{other:?}"),
    }
}

async fn match_of(mut harness: Harness) -> Match {
    match &harness.outcome().await[..] {
        [Event::Met(met)] => (**met).clone(),
        other => panic!("{other:?}"),
    }
}

fn take_data(harness: &mut Harness) -> Vec<u8> {
    harness
        .take_heard()
        .into_iter()
        .find(|message| message[0] == DATA)
        .unwrap()
}

#[tokio::test(start_paused = true)]
async fn an_echo_of_our_blind_messages_matches_nothing_now_or_in_a_later_meeting() {
    let mut harness = play(Scheme::Blind, blind_hello(), &[CONFIRM]).await;
    let request = take_data(&mut harness);
    harness.say(&request).await;
    let response = take_data(&mut harness);
    harness.say(&response).await;

    harness.connect(2, blind_hello()).await;
    for message in [CONFIRM, &request, &response] {
        harness.say(message).await;
    }
    assert_ne!(
        take_data(&mut harness)[..99],
        request[..99],
        "blinds are fresh"
    );
    let shared = |event| {
        if let Event::Met(met) = event {
            Some(met.report.shared_keys)
        } else {
            None
        }
    };
    assert_eq!(
        Vec::from_iter(harness.outcome().await.into_iter().filter_map(shared)),
        [0, 0]
    );
}

#[tokio::test(start_paused = true)]
async fn invalid_and_identity_points_end_the_exchange() {
    for byte in [0x00, 0xff] {
        let request = data(&vec![byte; 32 * padded_len(8)]);
        let harness = play(Scheme::Blind, blind_hello(), &[CONFIRM, &request]).await;
        assert_eq!(failure_of(harness).await, Failure::PeerMisbehaved);
    }
}

#[tokio::test(start_paused = true)]
async fn a_huge_announced_set_is_refused_before_we_send_ours() {
    let map = Map::wordnet().id();
    for (scheme, hello, refusal) in [
        (
            LEVEL_2,
            ScriptedPeer::hello(map, 2, u32::MAX, 100),
            Refusal::SetTooLarge,
        ),
        (
            LEVEL_2,
            ScriptedPeer::hello(map, 2, 100, u32::MAX),
            Refusal::ByteBudget,
        ),
        (
            Scheme::Blind,
            ScriptedPeer::hello(map, 0, u32::MAX, 0),
            Refusal::SetTooLarge,
        ),
    ] {
        let mut harness = play(scheme, hello, &[CONFIRM]).await;
        assert!(matches!(&harness.take_heard()[..], [refuse] if refuse[0] == 3));
        assert_eq!(failure_of(harness).await, Failure::Refused(refusal));
    }
}

#[tokio::test(start_paused = true)]
async fn a_set_that_is_not_what_was_announced_ends_the_exchange() {
    let (hello, data) = n_sum_parts();
    let fewer_keys = ScriptedPeer::hello(Map::wordnet().id(), 2, 15, data.len() as u32 - 3);
    let longer = self::data(&[&data[3..], &[0]].concat());
    let mut damaged = data.clone();
    damaged[50] ^= 1;
    for (hello, data) in [
        (fewer_keys, data),
        (hello.clone(), longer),
        (hello, damaged),
    ] {
        let harness = play(LEVEL_2, hello, &[CONFIRM, &data]).await;
        assert_eq!(failure_of(harness).await, Failure::PeerMisbehaved);
    }
}

#[tokio::test(start_paused = true)]
async fn messages_out_of_turn_end_the_exchange() {
    let (hello, data) = n_sum_parts();
    let endless = [&[200][..]; 33];
    let scripts: [&[&[u8]]; 6] = [
        &[&data],
        &[CONFIRM, CONFIRM],
        &[CONFIRM, CARD],
        &[CONFIRM, &[99]],
        &[&[]],
        &endless,
    ];
    for script in scripts {
        assert_eq!(
            failure_of(play(LEVEL_2, hello.clone(), script).await).await,
            Failure::PeerMisbehaved
        );
    }
}

#[tokio::test(start_paused = true)]
async fn claiming_consent_without_a_match_earns_no_card() {
    let mut harness = play(LEVEL_2, n_sum_parts().0, &[CONFIRM, DONE_WITH_CONSENT]).await;
    assert!(
        harness
            .take_heard()
            .iter()
            .all(|message| message[0] != CARD[0])
    );
    assert_eq!(failure_of(harness).await, Failure::Stalled);
}

#[tokio::test(start_paused = true)]
async fn claiming_another_phones_alias_ends_the_exchange() {
    let mut hello = n_sum_parts().0;
    // The field follows the version, scheme, map, revision and long-term flag.
    hello.splice(23..24, [1; 1 + 32 + 16]);
    assert_eq!(
        failure_of(play(LEVEL_2, hello, &[]).await).await,
        Failure::PeerMisbehaved
    );
}

#[tokio::test(start_paused = true)]
async fn a_later_releases_fields_kinds_and_refusals_are_passed_over() {
    let (hello, data) = n_sum_parts();
    let extended = |message: &[u8]| [message, b"a later field"].concat();
    let script = [
        &[130, 1][..],
        &extended(CONFIRM),
        &data,
        &[255],
        &extended(DONE_WITH_CONSENT),
        &extended(CARD),
    ];
    let met = match_of(play(LEVEL_2, extended(&hello), &script).await).await;
    assert_eq!(
        (met.report.shared_keys, met.introduction.as_deref()),
        (11, Some("hi"))
    );

    let refused = play(LEVEL_2, hello, &[&[3, 77]]).await;
    assert_eq!(
        failure_of(refused).await,
        Failure::RefusedByPeer(Refusal::Other)
    );
}
