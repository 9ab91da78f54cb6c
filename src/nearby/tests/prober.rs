//! A scripted peer that runs `Blind` under version 2 on any integers, one step at a time.

use rand::SeedableRng;
use rand::rngs::StdRng;

use super::*;
use crate::blind::{BlindSet, Prepared};
use crate::map::Profile;
use crate::protocol::PairStatus;
use crate::protocol::hello::Hello;
use crate::protocol::message::Message;
use crate::protocol::noise::hash;
use crate::testing::harness::Harness;
use crate::testing::scripted_peer::ScriptedPeer;

pub(super) struct Prober<'a> {
    pub(super) harness: &'a mut Harness,
    prepared: Prepared,
    meeting: [u8; 16],
    /// The phone's body so far.
    pub(super) body: Vec<u8>,
    /// Its other messages.
    pub(super) heard: Vec<Vec<u8>>,
}

/// What a prober says of itself.
#[derive(Clone, Copy, Default)]
pub(super) struct Claims {
    pub(super) key: u8,
    pub(super) status: PairStatus,
    pub(super) agrees_to_private: bool,
}

impl<'a> Prober<'a> {
    /// Gets as far as the phone's verdict. Each key has an address of its own.
    pub(super) async fn greet(harness: &'a mut Harness, claims: Claims, integers: &[u64]) -> Self {
        let set = BlindSet::new(&Profile::of_omegas(&[integers.to_vec()])).unwrap();
        let mut prepared = set.prepare(&mut StdRng::seed_from_u64(1));
        prepared.bind_key();
        let hello = ScriptedPeer::hello(Map::interests().id(), 0, set.padded_len() as u32, 0);
        let mut hello = Hello::parse(&hello).unwrap();
        (hello.head.version, hello.head.status) = (2, Some(claims.status));
        hello.agrees_to_private = Some(claims.agrees_to_private);
        let address = format!("prober {}", claims.key);
        harness
            .connect_from(&address, claims.key, hello.to_bytes())
            .await;
        let heard = harness.take_heard();
        Self {
            meeting: harness.meeting_id(&heard[0]),
            harness,
            prepared,
            body: Vec::new(),
            heard,
        }
    }

    pub(super) async fn say(&mut self, message: Message<'_>) {
        self.harness.say(&message.to_bytes()).await;
        for message in self.harness.take_heard() {
            match Message::parse(&message).unwrap() {
                Message::Data(bytes) => self.body.extend(bytes),
                _ => self.heard.push(message),
            }
        }
    }

    pub(super) async fn send(&mut self, bytes: &[u8]) {
        for piece in bytes.chunks(4096) {
            self.say(Message::Data(piece)).await;
        }
    }

    /// Returns the phone's request, which is empty if it began no meeting.
    pub(super) async fn ask(&mut self) -> Vec<u8> {
        self.say(Message::Confirm).await;
        let (theirs, ours) = (self.body.clone(), self.prepared.request().to_vec());
        self.send(&ours).await;
        theirs
    }

    /// With its salt.
    pub(super) fn response(&self, request: &[u8]) -> Vec<u8> {
        let response = self.prepared.respond(request, &self.context(1)).unwrap();
        [response, vec![0; 16]].concat()
    }

    pub(super) async fn commit(&mut self, response: &[u8]) {
        let commitment: [u8; 32] = hash("nsum answers", &[&self.context(1), response]);
        self.send(&commitment).await;
    }

    /// Which of our integers the phone has. Nothing, if its body is not whole.
    pub(super) fn learned(&self, request: &[u8]) -> Option<Vec<u64>> {
        let response = self
            .body
            .get(request.len() + 32..self.body.len().checked_sub(16)?)?;
        let shared = self
            .prepared
            .finish(response, request.len() / 32, &self.context(0));
        shared.ok()
    }

    /// The rest of a meeting, by the rules, with consent.
    pub(super) async fn meet(&mut self) -> Option<Vec<u64>> {
        let request = self.ask().await;
        if !request.is_empty() {
            let response = self.response(&request);
            self.commit(&response).await;
            self.send(&response).await;
        }
        self.say(Message::Done { consent: true }).await;
        self.say(Message::Card("the prober's card")).await;
        self.hang_up().await;
        self.learned(&request)
    }

    pub(super) async fn hang_up(&mut self) {
        self.harness
            .radio_events()
            .disconnected(self.harness.link());
        tokio::time::sleep(Duration::from_millis(1)).await;
    }

    fn context(&self, of_dialler: u8) -> Vec<u8> {
        [&self.meeting[..], &[of_dialler]].concat()
    }
}

impl Claims {
    pub(super) fn of_key(key: u8) -> Self {
        Self {
            key,
            ..Self::default()
        }
    }
}

/// A phone with the recommended settings and a card.
pub(super) async fn guarded_harness(change: impl FnOnce(&mut Config)) -> Harness {
    let mut config = Config::recommended(Harness::APP);
    config.introduction = Some(crate::Introduction::new("our card"));
    change(&mut config);
    Harness::of(config).await
}

pub(super) fn integers_of(items: &[impl AsRef<str>]) -> Vec<u64> {
    Map::interests().items(items).unwrap().integers()
}
