//! A dialler that finishes a true handshake and then says whatever a test or a fuzzer wants.

use std::time::Instant;

use zeroize::Zeroizing;

use crate::circle::Identity;
use crate::encoding;
use crate::map::MapId;
use crate::protocol::channel::Channel;
use crate::protocol::hello::Head;
use crate::protocol::message::{PairStatus, Size};
use crate::protocol::noise::{Cipher, Credentials, Handshake};

pub(crate) struct ScriptedPeer {
    channel: Channel,
    handshake: Option<Handshake>,
    cipher: Option<Cipher>,
    hello: Vec<u8>,
    /// The plaintext of each message from the other side.
    pub(crate) heard: Vec<Vec<u8>>,
    /// Noise's handshake hash.
    pub(crate) transcript: Vec<u8>,
}

impl ScriptedPeer {
    /// It speaks version 2 if its hello says so.
    pub(crate) fn new(now: Instant, app: &str, key: u8, hello: Vec<u8>) -> Self {
        let credentials = Credentials::new(app, None, Identity::from_secret([key; 32]), false);
        let versions = if hello.starts_with(&[2]) {
            [2, 2]
        } else {
            [1, 1]
        };
        let mut handshake = Handshake::new(true, &credentials, versions, Zeroizing::new([7; 32]));
        let mut channel = Channel::new(now, 244, 48);
        let first = handshake.write(&[]).expect("it is the dialler's turn");
        channel.write_record(&[&versions, &first[..]].concat());
        Self {
            channel,
            handshake: Some(handshake),
            cipher: None,
            hello,
            heard: Vec::new(),
            transcript: Vec::new(),
        }
    }

    /// A well-formed hello that offers one set. Level 0 means `Blind`.
    pub(crate) fn hello(map: MapId, level: u8, keys: u32, bytes: u32) -> Vec<u8> {
        encoding::encode(&Head {
            version: 1,
            scheme: if level == 0 { 2 } else { 1 },
            map: map.to_bytes(),
            revision: 0,
            long_term: false,
            former: None,
            nonce: [0; 16],
            rssi: None,
            sizes: vec![Size { level, keys, bytes }],
            status: Some(PairStatus::default()),
        })
    }

    /// Does nothing before the handshake has finished.
    pub(crate) fn say(&mut self, message: &[u8]) {
        if let Some(Ok(sealed)) = self.cipher.as_mut().map(|cipher| cipher.seal(message)) {
            self.channel.write_record(&sealed);
        }
    }

    pub(crate) fn handle_value(&mut self, now: Instant, value: &[u8]) {
        if self.channel.handle_value(now, value).is_ok() {
            while let Ok(Some(record)) = self.channel.read_record() {
                self.handle_record(&record);
            }
            self.channel.acknowledge_now(now);
        }
    }

    pub(crate) fn poll_value(&mut self, now: Instant) -> Option<Vec<u8>> {
        self.channel.poll_value(now)
    }

    fn handle_record(&mut self, record: &[u8]) -> Option<()> {
        if let Some(mut handshake) = self.handshake.take() {
            handshake.read(record.get(1..)?).ok()?;
            self.channel
                .write_record(&handshake.write(&self.hello).ok()?);
            let (cipher, transcript) = handshake.finish().ok()?;
            (self.cipher, self.transcript) = (Some(cipher), transcript);
        } else {
            self.heard
                .push(self.cipher.as_mut()?.open(record).ok()?.to_vec());
        }
        Some(())
    }
}
