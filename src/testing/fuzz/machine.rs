//! The whole state machine, against a peer that has the keys and follows a script.

use std::time::Duration;

use crate::blind::padded_len;
use crate::bluetooth::RadioError;
use crate::keys::KeySet;
use crate::map::Map;
use crate::nearby::Event;
use crate::protocol::Scheme;
use crate::testing::harness::Harness;
use crate::testing::scripted_peer::ScriptedPeer;
use crate::work::Work;

/// The first byte picks the scheme. Each step is then an operation, a length and that many bytes.
pub fn nearby(data: &[u8]) {
    let Some((&scheme, script)) = data.split_first() else {
        return;
    };
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .start_paused(true)
        .build();
    runtime
        .expect("a runtime needs nothing of the system")
        .block_on(play(scheme % 2 == 1, script));
}

async fn play(is_blind: bool, mut script: &[u8]) {
    let mut harness = Harness::new(if is_blind {
        Scheme::Blind
    } else {
        Scheme::NSum { level: 2 }
    })
    .await;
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
    let mut connects = 0;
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
                hello
                    .iter_mut()
                    .zip(bytes)
                    .for_each(|(byte, change)| *byte ^= change);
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
                    message
                        .iter_mut()
                        .zip(bytes)
                        .for_each(|(byte, change)| *byte ^= change);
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
            _ => harness.say(bytes).await,
        }
    }
    let outcome = harness.outcome().await;
    assert!(
        outcome
            .iter()
            .filter(|event| matches!(event, Event::Met(_)))
            .count()
            <= connects
    );
    assert_eq!(harness.open_links(), 0, "every link has a deadline");
}

const MAX_STEPS: usize = 48;
