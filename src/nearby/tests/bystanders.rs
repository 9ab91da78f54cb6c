//! What shows on the air, and to someone who is not let in.

use tokio::time::Instant;

use super::prober::guarded_harness;
use super::recommended::recommended;
use super::*;
use crate::circle::{Circle, Identity};
use crate::nearby::Introduction;
use crate::protocol::Refusal;
use crate::protocol::channel::Channel;
use crate::protocol::noise::{Credentials, Handshake};
use crate::testing::harness::Harness;

/// Each value's link, sender and bytes.
type Recording = Arc<Mutex<Vec<(usize, usize, Vec<u8>)>>>;

fn record(air: &Air) -> Recording {
    let recording = Recording::default();
    let values = Arc::clone(&recording);
    air.tamper(move |hop| {
        values
            .lock()
            .unwrap()
            .push((hop.wire, hop.from, hop.value.clone()));
        hop.deliver()
    });
    recording
}

/// The link, sender and length of each value of a meeting and of the next look, and how many
/// cards had crossed after each. The phones' seeds are fixed, and so is their padding.
async fn lengths(
    config: Config,
    cards: [Option<Introduction>; 2],
    accept: bool,
) -> (Vec<[usize; 3]>, [usize; 2]) {
    let configs = cards.map(|introduction| Config {
        introduction,
        ..config.clone()
    });
    let (air, phones) = pair_of(configs, [CAPPUCCINO, ESPRESSO]).await;
    let recording = record(&air);
    one_way(&phones);
    let crossed = || phones.iter().map(|phone| phone.with_cards().len()).sum();
    run(&phones, 10).await;
    let at_first = crossed();
    // A change of policy makes a phone look again, as accepting does.
    if accept {
        for phone in &phones {
            phone.nearby.accept(phone.only_match().id).await.unwrap();
        }
    } else {
        let policy = crate::Policy {
            min_keys: 1,
            ..config.policy
        };
        phones[0].nearby.set_policy(policy).await.unwrap();
    }
    wait(10).await;
    assert_eq!(air.lock().wires_made, 2);
    let values = recording.lock().unwrap();
    let lengths = values
        .iter()
        .map(|(wire, from, value)| [*wire, *from, value.len()]);
    (lengths.collect(), [at_first, crossed()])
}

#[tokio::test(start_paused = true)]
async fn meetings_with_cards_and_without_look_the_same() {
    let card = |text: &str, threshold| {
        Some(Introduction {
            card: text.to_owned(),
            threshold,
        })
    };
    let (eager, shy) = (card("a", Some(0.0)), card("b", None));
    for config in [recommended(), config(Scheme::Blind), config(LEVEL_2)] {
        let (expected, crossed) =
            lengths(config.clone(), [eager.clone(), eager.clone()], false).await;
        assert_eq!(crossed, [2, 2]);
        for (cards, accept, crossed) in [
            (
                [card(&"x".repeat(256), Some(0.0)), eager.clone()],
                false,
                [2, 2],
            ),
            ([eager.clone(), shy.clone()], false, [0, 0]),
            ([shy.clone(), eager.clone()], false, [0, 0]),
            ([shy.clone(), shy.clone()], false, [0, 0]),
            ([shy.clone(), shy.clone()], true, [0, 2]),
        ] {
            assert_eq!(
                lengths(config.clone(), cards, accept).await,
                (expected.clone(), crossed)
            );
        }
        // Only a guarded phone also hides that it has no card at all.
        let (cardless, _) = lengths(config.clone(), [None, None], false).await;
        assert_eq!(cardless == expected, config.guarded);
    }
}

/// What a phone does with a member's opening, and then with junk or silence: when it sends values
/// of what length, and when it hangs up.
async fn replay_to(circle: u8, follows_up: bool) -> (Vec<(u32, usize)>, Vec<Event>) {
    let circle_of = |byte| Circle::from_secret(&[byte; 32]).unwrap();
    let member = Credentials::new(
        Harness::APP,
        Some(&circle_of(1)),
        Identity::from_secret([1; 32]),
        false,
    );
    let opening = Handshake::new(true, &member, [2, 2], [5; 32].into())
        .write(&[])
        .unwrap();
    let mut channel = Channel::new(Instant::now().into_std(), 244, 48);
    channel.write_record(&[&[2, 2], &opening[..]].concat());

    let mut harness = guarded_harness(|config| config.circle = Some(circle_of(circle))).await;
    let (events, link, mut seen) = (
        harness.radio_events(),
        harness.accept_link("outsider"),
        Vec::new(),
    );
    for tick in 0..200 {
        if follows_up && tick == 10 {
            channel.write_record(&[9; 200]);
        }
        while let Some(value) = channel.poll_value(Instant::now().into_std()) {
            events.received(link, &value);
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
        for value in &harness.air()[seen.len()..] {
            let _ = channel.handle_value(Instant::now().into_std(), value);
            seen.push((tick, value.len()));
        }
        if harness.open_links() == 0 {
            seen.push((tick, 0));
            break;
        }
    }
    let answer = channel.read_record().unwrap().unwrap();
    let key = curve25519_dalek::MontgomeryPoint(answer[1..33].try_into().unwrap());
    assert!(answer[0] == 2 && key.to_edwards(0).unwrap().is_torsion_free());
    // Whether it dials the outsider must not tell either.
    events.discovered("outsider", Some(-50));
    wait(1).await;
    seen.push((u32::MAX, harness.open_links()));
    (seen, harness.outcome().await)
}

#[tokio::test(start_paused = true)]
async fn a_replayed_opening_gets_the_same_from_a_member_and_from_any_other_phone() {
    for follows_up in [false, true] {
        let (member, stranger) = (
            replay_to(1, follows_up).await,
            replay_to(2, follows_up).await,
        );
        assert_eq!(member.0, stranger.0);
        let is_stranger = |events: &[Event]| {
            matches!(
                events[0],
                Event::Failed {
                    failure: Failure::Refused(Refusal::Stranger),
                    ..
                }
            )
        };
        assert!(!is_stranger(&member.1) && is_stranger(&stranger.1));
    }
}

#[tokio::test(start_paused = true)]
async fn a_dialler_shows_neither_its_identity_nor_its_size_to_a_peer_that_it_blocks() {
    let [ours, theirs] = [1, 2].map(|byte| Identity::from_secret([byte; 32]));
    let mut configs = [config(Scheme::Blind), config(Scheme::Blind)];
    configs[0].policy.block = vec![theirs.public()];
    // The blocked peer's own refusal would show what it had read.
    configs[1].policy.block = vec![ours.public()];
    configs[1].policy.max_keys = 17;
    (configs[0].identity, configs[1].identity) = (Some(ours), Some(theirs));
    let (_air, phones) = pair_of(configs, [LONG, ESPRESSO]).await;
    one_way(&phones);
    run(&phones, 10).await;
    assert_eq!(
        phones[0].failures(),
        [Failure::Refused(Refusal::NotAllowed)]
    );
    assert_eq!(
        phones[1].failures(),
        [Failure::RefusedByPeer(Refusal::NotAllowed)]
    );
}
