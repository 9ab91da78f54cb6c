//! The whole state machine, against a peer that has the keys and follows a script.

use std::time::Duration;

use crate::blind::{POINT_BYTES, padded_len, response_len};
use crate::bluetooth::RadioError;
use crate::keys::KeySet;
use crate::map::Map;
use crate::nearby::Event;
use crate::protocol::Scheme;
use crate::protocol::message::Message;
use crate::protocol::noise::hash;
use crate::testing::harness::Harness;
use crate::testing::scripted_peer::ScriptedPeer;
use crate::work::Work;

/// The first byte picks the settings. Each step is then an operation, a length and that many bytes.
/// The bytes of a step that connects change the hello, whose first picks the version.
pub fn nearby(data: &[u8]) {
    events_of(data);
}

fn events_of(data: &[u8]) -> Vec<Event> {
    let Some((&settings, script)) = data.split_first() else {
        return Vec::new();
    };
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .start_paused(true)
        .build();
    runtime
        .expect("a runtime needs nothing of the system")
        .block_on(play(settings, script))
}

async fn play(settings: u8, mut script: &[u8]) -> Vec<Event> {
    let is_blind = settings % 2 == 1;
    let mut config = Harness::config(if is_blind {
        Scheme::Blind
    } else {
        Scheme::NSum { level: 2 }
    });
    config.guarded = settings % 4 == 3;
    let mut harness = Harness::of(config).await;
    let profile = Map::wordnet()
        .items(Harness::ITEMS)
        .expect("the items are words");
    let set = KeySet::encrypt(&profile, 2, &Work::default()).expect("the items fit the level");
    let honest_hello = match is_blind {
        true => ScriptedPeer::hello(
            profile.map(),
            0,
            padded_len(profile.integers().len()) as u32,
            0,
        ),
        false => ScriptedPeer::hello(
            profile.map(),
            2,
            set.len() as u32,
            set.to_bytes().len() as u32,
        ),
    };
    let (mut connects, mut agreements) = (0, 0);
    for _ in 0..MAX_STEPS {
        let [operation, length, rest @ ..] = script else {
            break;
        };
        let bytes;
        (bytes, script) = rest.split_at(rest.len().min(usize::from(*length)));
        let (events, link) = (harness.radio_events(), harness.link());
        match operation % 16 {
            0 => {
                let mut hello = honest_hello.clone();
                hello.resize(hello.len().max(bytes.len()), 0);
                change(&mut hello, bytes);
                harness.connect(operation / 16, hello).await;
                connects += 1;
            }
            // Echoing gets a fuzzer past checks of files and points that it could not guess.
            1 | 2 => {
                for mut message in harness
                    .take_heard()
                    .into_iter()
                    .filter(|message| message[0] > 1)
                {
                    change(&mut message, bytes);
                    harness.say(&message).await;
                }
            }
            3 => events.received(link, bytes),
            4 => tokio::time::sleep(Duration::from_millis(20 << (operation / 16))).await,
            5 => events.disconnected(link),
            6 => events.resized(link, u16::from(*length) * 3),
            7 => {
                events.unavailable(RadioError::Off);
                events.available(true);
            }
            8 => events.discovered(&String::from_utf8_lossy(bytes), Some(-i16::from(*length))),
            9 => {
                harness
                    .nearby
                    .stop()
                    .await
                    .expect("the driver has not panicked");
                harness
                    .nearby
                    .start()
                    .await
                    .expect("the driver has not panicked");
            }
            14 => answer_as_committed(&mut harness, bytes).await,
            15 => agreements += agree_with_all(&harness).await,
            _ => harness.say(bytes).await,
        }
    }
    let outcome = harness.outcome().await;
    let count = |is_it: fn(&&Event) -> bool| outcome.iter().filter(is_it).count();
    assert!(count(|event| matches!(event, Event::Met(_))) <= connects);
    assert!(count(|event| matches!(event, Event::ComparedPrivately(_))) <= agreements);
    assert_eq!(harness.open_links(), 0, "every link has a deadline");
    outcome
}

/// Confirms, and sends a body of version 2 made of the phone's own points. It gets a fuzzer past
/// the commitment, whatever it changes in the response.
async fn answer_as_committed(harness: &mut Harness, changes: &[u8]) {
    let accept = harness.take_heard().into_iter().next().unwrap_or_default();
    let meeting = harness.meeting_id(&accept);
    harness.say(&Message::Confirm.to_bytes()).await;
    let heard = harness.take_heard().into_iter().next().unwrap_or_default();
    let Ok(Message::Data(request)) = Message::parse(&heard) else {
        return;
    };
    let padded = request.len() / POINT_BYTES;
    let mut response = request.to_vec();
    response.resize(response_len(padded, padded) + SALT_BYTES, 0);
    change(&mut response, changes);
    let commitment: [u8; 32] = hash("nsum answers", &[&meeting, &[1], &response]);
    for piece in [request, &commitment, &response] {
        harness.say(&Message::Data(piece).to_bytes()).await;
    }
}

/// Says how many matches there were.
async fn agree_with_all(harness: &Harness) -> usize {
    let nearby = &harness.nearby;
    let matches = nearby.remembered().await.expect("the driver is running");
    for met in &matches {
        nearby.accept(met.id).await.expect("the phone has a card");
        let agreed = nearby.compare_private(met.id).await;
        agreed.expect("the match is accepted");
    }
    matches.len()
}

fn change(bytes: &mut [u8], changes: &[u8]) {
    for (byte, change) in bytes.iter_mut().zip(changes) {
        *byte ^= change;
    }
}

const MAX_STEPS: usize = 48;
const SALT_BYTES: usize = 16;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seeds_of_version_2_get_as_far_as_they_are_meant_to() {
        let guarded = events_of(include_bytes!("../../../fuzz/seeds/nearby/guarded-filler"));
        assert!(matches!(&guarded[..], [Event::Met(met)] if met.confirmed));
        let private = events_of(include_bytes!("../../../fuzz/seeds/nearby/private"));
        assert!(matches!(private.last(), Some(Event::ComparedPrivately(_))));
    }
}
