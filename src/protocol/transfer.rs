//! The body of a link: the meeting's streams, the final acknowledgements and the cards.

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::Failure;
use super::host::{Consent, Host};
use super::message::{MAX_CARD_BYTES, Message};

pub(super) struct Transfer {
    /// Where our stream goes on, until all of it is written.
    send_at: Option<u64>,
    /// Where the peer's stream goes on, until it is done.
    receive_at: Option<u64>,
    /// Empty unless we consent.
    card: String,
    is_card_sent: bool,
    is_card_read: bool,
    closing: Closing,
    jitter: SmallRng,
}

/// What was said after the streams.
#[derive(Clone, Default)]
pub(crate) struct Closing {
    /// Our consent, once we have said that we are done.
    pub(crate) own: Option<bool>,
    /// The peer's, likewise.
    pub(crate) peer: Option<bool>,
    pub(crate) card: Option<String>,
    /// Whether filler takes the place of cards that are not given.
    fills: bool,
}

impl Closing {
    pub(crate) fn is_mutual(&self) -> bool {
        self.own == Some(true) && self.peer == Some(true)
    }

    /// Whether cards cross, or filler that a bystander cannot tell from them.
    pub(crate) fn has_cards(&self) -> bool {
        self.is_mutual() || (self.fills && self.own.is_some() && self.peer.is_some())
    }
}

impl Transfer {
    pub(super) fn new(send_at: u32, receive_at: u32, seed: u64) -> Self {
        Self {
            send_at: Some(send_at.into()),
            receive_at: Some(receive_at.into()),
            ..Self::of_cards(seed)
        }
    }

    pub(super) fn of_cards(seed: u64) -> Self {
        Self {
            send_at: None,
            receive_at: None,
            card: String::new(),
            is_card_sent: false,
            is_card_read: false,
            closing: Closing::default(),
            jitter: SmallRng::seed_from_u64(seed),
        }
    }

    pub(super) fn with_filler(mut self, fills: bool) -> Self {
        self.closing.fills = fills;
        self
    }

    pub(super) fn handle_message(
        &mut self,
        message: &Message,
        host: &mut impl Host,
    ) -> Result<(), Failure> {
        let closing = &mut self.closing;
        match (message, &mut self.receive_at) {
            (Message::Data(bytes), Some(offset)) => {
                host.meeting()
                    .ok_or(Failure::LinkLost)?
                    .handle_data(*offset, bytes)?;
                *offset += bytes.len() as u64;
            }
            (&Message::Done { consent }, _) if closing.peer.is_none() => {
                (closing.peer, self.receive_at) = (Some(consent), None);
            }
            (&Message::Card(card), _) if closing.has_cards() && !self.is_card_read => {
                self.is_card_read = true;
                closing.card = closing.is_mutual().then(|| card.to_owned());
            }
            _ => return Err(Failure::PeerMisbehaved),
        }
        Ok(())
    }

    /// The next message, as bytes.
    pub(super) fn poll_message(
        &mut self,
        host: &mut impl Host,
    ) -> Result<Option<Vec<u8>>, Failure> {
        if let Some(offset) = &mut self.send_at {
            let meeting = host.meeting().ok_or(Failure::LinkLost)?;
            let cost = meeting.agreement().terms.cost;
            if *offset < cost.own_bytes {
                let ready = meeting.outgoing(*offset);
                let bytes = &ready[..ready.len().min(DATA_BYTES)];
                if bytes.is_empty() {
                    return Ok(None);
                }
                *offset += bytes.len() as u64;
                let is_last = *offset == cost.own_bytes;
                let padding = if is_last { cost.padding } else { 0 };
                return Ok(Some(self.padded(&Message::Data(bytes), padding)));
            }
            self.send_at = None;
        }
        if self.closing.own.is_none() {
            let consent = match host.consent() {
                None => return Ok(None),
                Some(Consent::Withheld) => false,
                Some(Consent::Given(card)) => {
                    self.card = card;
                    true
                }
            };
            self.closing.own = Some(consent);
            return Ok(Some(Message::Done { consent }.to_bytes()));
        }
        if self.is_card_sent || !self.closing.has_cards() {
            return Ok(None);
        }
        self.is_card_sent = true;
        let card = std::mem::take(&mut self.card);
        let card = if self.closing.is_mutual() { &card } else { "" };
        Ok(Some(
            self.padded(&Message::Card(card), MAX_CARD_BYTES - card.len()),
        ))
    }

    /// Whether every message has been written and read.
    pub(super) fn is_complete(&self) -> bool {
        let are_done = self.closing.own.is_some() && self.closing.peer.is_some();
        are_done && (!self.closing.has_cards() || (self.is_card_sent && self.is_card_read))
    }

    pub(super) fn closing(&self) -> &Closing {
        &self.closing
    }

    /// Lengths show on the air, and exact ones would tell one phone from another.
    fn padded(&mut self, message: &Message, padding: usize) -> Vec<u8> {
        let mut bytes = message.to_bytes();
        bytes.resize(
            bytes.len() + padding + self.jitter.random_range(0..JITTER_BYTES),
            0,
        );
        bytes
    }
}

/// A record's own 21 bytes are then half a percent, and a broken link loses at most this much.
const DATA_BYTES: usize = 4096;
const JITTER_BYTES: usize = 24;
