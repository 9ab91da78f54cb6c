//! Exchanges recorded from each protocol version, which every later release must still understand.
//!
//! A recording has a line for each value: `>` from the dialler or `<` from the listener, then hex.
//! Both sides' secrets are the constants here. To record a new version, set `NSUM_RECORD` to a
//! folder. The files of earlier versions never change.

use std::fmt::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use zeroize::Zeroizing;

use super::channel::Channel;
use super::hello::Hello;
use super::message::Message;
use super::negotiation::Negotiation;
use super::noise::Handshake;
use super::*;
use crate::circle::{Circle, Identity};
use crate::map::Map;
use crate::score::{Matcher, Report};
use crate::work::Work;

#[test]
fn the_recorded_n_sum_exchange_is_understood() {
    let recording = include_str!("../../tests/fixtures/protocol/n-sum-v1.txt");
    assert_understood(Scheme::NSum { level: 2 }, recording, [(16, 11), (21, 11)]);
}

#[test]
fn the_recorded_blind_exchange_is_understood() {
    let recording = include_str!("../../tests/fixtures/protocol/blind-v1.txt");
    assert_understood(Scheme::Blind, recording, [(7, 6), (8, 6)]);
}

#[test]
fn the_recorded_blind_exchange_of_version_2_is_understood() {
    let recording = include_str!("../../tests/fixtures/protocol/blind-v2.txt");
    assert_understood(Scheme::Blind, recording, [(7, 6), (8, 6)]);
}

#[test]
fn a_new_recording_is_understood() {
    let cases = [
        ("n-sum", Scheme::NSum { level: 2 }, [(16, 11), (21, 11)]),
        ("blind", Scheme::Blind, [(7, 6), (8, 6)]),
    ];
    for (name, scheme, keys) in cases {
        let recording = record(scheme);
        assert_understood(scheme, &recording, keys);
        if let Some(folder) = std::env::var_os("NSUM_RECORD") {
            std::fs::write(
                std::path::Path::new(&folder).join(format!("{name}.txt")),
                recording,
            )
            .unwrap();
        }
    }
}

/// Reads each side's part as the other would, and checks its own and shared key counts.
fn assert_understood(scheme: Scheme, recording: &str, keys: [(u64, u64); 2]) {
    let records = ['>', '<'].map(|mark| records_of(recording, mark));
    let versions = [records[0][0][0], records[0][0][1]];
    let version = Version::V1.highest_within(versions).unwrap();
    let mut handshakes = [0, 1].map(|side| {
        let ephemeral = Zeroizing::new([SECRETS[side]; 32]);
        Handshake::new(
            side == 0,
            &local(scheme, side).credentials,
            versions,
            ephemeral,
        )
    });
    let mut hellos = Vec::new();
    for (from, message) in [
        (0, &records[0][0][2..]),
        (1, &records[1][0][1..]),
        (0, &records[0][1]),
    ] {
        let payload = handshakes[1 - from].read(message).unwrap();
        assert_eq!(handshakes[from].write(&payload).unwrap(), message);
        hellos.push(payload);
    }

    let mut codes = Vec::new();
    for (side, handshake) in handshakes.into_iter().enumerate() {
        let hello = Hello::parse(&hellos[1 + side]).unwrap();
        let peer = local(scheme, side)
            .identify(&handshake, &hello, version)
            .unwrap();
        let (mut cipher, transcript) = handshake.finish().unwrap();
        let mut negotiation = Negotiation {
            peer,
            dialled: side == 0,
            terms: local(scheme, side).offer.terms(&hello, version),
            version,
            private: None,
            peer_agrees_to_private: false,
            fills_cards: false,
            transcript,
            nonce: [SECRETS[side]; 16],
            peer_nonce: hello.head.nonce,
            status: PairStatus::default(),
            peer_status: PairStatus::default(),
        };
        let sealed = &records[1 - side][1 + side..];
        let mut messages = sealed.iter().map(|record| cipher.open(record).unwrap());
        let mut host = LoneHost::new(side);
        let verdict = messages.next().unwrap();
        let mut transfer = negotiation
            .handle_verdict(&Message::parse(&verdict).unwrap(), &mut host)
            .unwrap();
        for message in messages {
            transfer
                .handle_message(&Message::parse(&message).unwrap(), &mut host)
                .unwrap();
            while transfer.poll_message(&mut host).unwrap().is_some() {}
        }
        assert_eq!(transfer.closing().card.as_deref(), Some(CARDS[1 - side]));
        let report = host.report.unwrap();
        assert_eq!((report.keys, report.shared_keys), keys[side]);
        codes.push(host.meeting.unwrap().agreement().code.clone());
    }
    assert_eq!(
        recording.lines().last(),
        Some(&*format!("code {}", codes[0]))
    );
    assert_eq!(codes[0], codes[1]);
}

fn records_of(recording: &str, mark: char) -> Vec<Vec<u8>> {
    let now = Instant::now();
    let (mut channel, mut records) = (Channel::new(now, 20, 48), Vec::new());
    for value in recording.lines().filter_map(|line| line.strip_prefix(mark)) {
        channel
            .handle_value(now, &hex::decode(value).unwrap())
            .unwrap();
        records.extend(std::iter::from_fn(|| channel.read_record().unwrap()));
    }
    records
}

fn record(scheme: Scheme) -> String {
    let (mut now, mut recording) = (Instant::now(), String::new());
    let mut hosts = [0, 1].map(LoneHost::new);
    let mut sessions = [0, 1].map(|side| {
        Session::new(
            now,
            local(scheme, side),
            48,
            48,
            &mut Fixed::Byte(SECRETS[side]),
        )
    });
    while sessions
        .iter_mut()
        .any(|session| session.poll_state(now) == State::Open)
    {
        now += Duration::from_millis(30);
        for (side, mark) in ['>', '<'].into_iter().enumerate() {
            while let Some(value) = sessions[side].poll_value(now, &mut hosts[side]) {
                writeln!(recording, "{mark}{}", hex::encode(&value)).unwrap();
                sessions[1 - side].handle_value(now, &value, &mut hosts[1 - side]);
            }
        }
    }
    recording + "code " + &hosts[0].meeting.as_ref().unwrap().agreement().code + "\n"
}

pub(super) fn local(scheme: Scheme, side: usize) -> Local {
    let profile = Map::wordnet()
        .items(["laser", "reheat", ["cappuccino", "espresso"][side]])
        .unwrap();
    let exchange = schemes::exchange(scheme, &profile, &[], |level| {
        let matcher = Matcher::encrypt(profile.clone(), level, &Work::default())?;
        let file = matcher.key_set().to_bytes();
        Ok((matcher, file))
    });
    let circle = Circle::from_secret(b"0123456789abcdef").unwrap();
    let key = |byte| Identity::from_secret([SECRETS[side] + byte; 32]);
    let mut credentials = Credentials::new("org.example.test", Some(&circle), key(1), side == 1);
    credentials.former = (side == 0).then(|| key(2));
    Local {
        credentials,
        lowest_version: Version::V1,
        offer: Arc::new(Offer::new(vec![(profile.map(), exchange.unwrap())], Vec::new()).unwrap()),
        revision: 5,
        match_secrets: Vec::new(),
        role: [Role::Dialler, Role::Listener][side],
        rssi: Some(-60),
        reach: None,
    }
}

/// A phone with one meeting, no policy, and jobs that run at once.
pub(super) struct LoneHost {
    side: usize,
    pub(super) consents: bool,
    pub(super) meeting: Option<Meeting>,
    report: Option<Report>,
}

impl LoneHost {
    pub(super) fn new(side: usize) -> Self {
        Self {
            side,
            consents: true,
            meeting: None,
            report: None,
        }
    }
}

impl Host for LoneHost {
    fn recognise(&mut self, _: &Peer, _: &ShownTokens) -> PairStatus {
        PairStatus::default()
    }

    fn allows(&self, _: &Peer) -> bool {
        true
    }

    fn agrees_to_private(&self) -> bool {
        false
    }

    fn admit(&mut self, _: &Peer, _: &Plan<Terms>) -> Result<(), Ending> {
        Ok(())
    }

    fn begin(&mut self, _: &Peer, plan: Plan<Agreement>) -> Result<(), Ending> {
        let Plan::Fresh(agreement) = plan else {
            panic!("the recordings are of first meetings");
        };
        self.meeting = Some(Meeting::new(agreement, None));
        Ok(())
    }

    fn meeting(&mut self) -> Option<&mut Meeting> {
        let meeting = self.meeting.as_mut()?;
        while let Some(job) = meeting.poll_job() {
            let mut random = Fixed::Stream(Xoshiro256PlusPlus::seed_from_u64(self.side as u64));
            self.report = meeting.handle_progress(job.run(&Work::default(), &mut random).unwrap());
        }
        Some(meeting)
    }

    fn consent(&mut self) -> Option<Consent> {
        self.meeting();
        self.report.as_ref().map(|_| match self.consents {
            true => Consent::Given(CARDS[self.side].to_owned()),
            false => Consent::Withheld,
        })
    }
}

/// Randomness that is the same in every release, and safe for nothing else.
enum Fixed {
    Byte(u8),
    Stream(Xoshiro256PlusPlus),
}

impl rand::TryRng for Fixed {
    type Error = std::convert::Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Self::Error> {
        self.try_next_u64().map(|bits| bits as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Self::Error> {
        match self {
            Self::Byte(byte) => Ok(u64::from_le_bytes([*byte; 8])),
            Self::Stream(stream) => stream.try_next_u64(),
        }
    }

    fn try_fill_bytes(&mut self, out: &mut [u8]) -> Result<(), Self::Error> {
        out.iter_mut()
            .try_for_each(|byte| self.try_next_u64().map(|bits| *byte = bits as u8))
    }
}

impl rand::TryCryptoRng for Fixed {}

const SECRETS: [u8; 2] = [0x10, 0x20];
const CARDS: [&str; 2] = ["red scarf", "table 4"];
