//! What the two sides say to each other inside the encrypted link.
//!
//! A later release may add fields to the end of any message, and kinds from 128 up. Both are
//! passed over.

use super::{Failure, Refusal};
use crate::encoding::{self, Decode, Encode};
use crate::map::MapId;

/// Who a side is and what it offers. It travels in the handshake, which binds it to the keys.
#[derive(Clone, Encode, Decode)]
pub(crate) struct Hello {
    pub(crate) version: u8,
    pub(crate) scheme: u8,
    pub(crate) map: [u8; MapId::BYTES],
    /// Changes with the profile, and says nothing about it.
    pub(crate) revision: u64,
    /// Whether the static key is an identity, not an alias.
    pub(crate) long_term: bool,
    pub(crate) former: Option<FormerAlias>,
    /// From the dialler, random bytes; from the listener, the hash of those in its `Accept`.
    pub(crate) nonce: Nonce,
    /// How strongly the sender hears the other side, in dBm.
    pub(crate) rssi: Option<i16>,
    /// Best first.
    pub(crate) sizes: Vec<Size>,
    /// The dialler's only: the listener does not yet know whom it is talking to.
    pub(crate) status: Option<PairStatus>,
}

/// The alias that the sender had before, with proof that it was the sender's.
#[derive(Clone, Copy, Encode, Decode)]
pub(crate) struct FormerAlias {
    pub(crate) key: [u8; 32],
    pub(crate) proof: [u8; 16],
}

/// One set on offer. Under `Blind` the level and the bytes are 0.
#[derive(Clone, Copy, Encode, Decode)]
pub(crate) struct Size {
    pub(crate) level: u8,
    pub(crate) keys: u32,
    pub(crate) bytes: u32,
}

/// How far a side has got with this peer, for the two present profiles.
#[derive(Clone, Copy, Default, Encode, Decode)]
pub(crate) struct PairStatus {
    pub(crate) reported: bool,
    pub(crate) unfinished: Option<ResumePoint>,
}

#[derive(Clone, Copy, Encode, Decode)]
pub(crate) struct ResumePoint {
    pub(crate) meeting: MeetingId,
    pub(crate) received: u32,
}

pub(crate) type MeetingId = [u8; 16];
pub(crate) type Nonce = [u8; 16];

pub(crate) enum Message<'a> {
    /// The listener's verdict.
    Accept(Nonce, PairStatus),
    /// The dialler's verdict.
    Confirm,
    Refuse(Refusal),
    /// The pair has another link.
    Duplicate,
    Data(&'a [u8]),
    /// The final acknowledgement: the sender has its report.
    Done {
        consent: bool,
    },
    Card(&'a str),
    /// Of a kind that a later release added.
    Optional,
}

impl<'a> Message<'a> {
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Self, Failure> {
        let (&kind, body) = bytes.split_first().ok_or(Failure::PeerMisbehaved)?;
        Ok(match kind {
            ACCEPT => decode(body).map(|(nonce, status)| Self::Accept(nonce, status))?,
            CONFIRM => Self::Confirm,
            REFUSE => Self::Refuse(Refusal::from_code(decode(body)?)),
            DUPLICATE => Self::Duplicate,
            DATA => Self::Data(parse_data(body).ok_or(Failure::PeerMisbehaved)?),
            DONE => decode(body).map(|consent| Self::Done { consent })?,
            CARD => Self::Card(parse_card(body).ok_or(Failure::PeerMisbehaved)?),
            FIRST_OPTIONAL.. => Self::Optional,
            _ => return Err(Failure::PeerMisbehaved),
        })
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        match *self {
            Self::Accept(nonce, status) => encoding::encode(&(ACCEPT, nonce, status)),
            Self::Confirm => vec![CONFIRM],
            Self::Refuse(refusal) => vec![REFUSE, refusal.code()],
            Self::Duplicate => vec![DUPLICATE],
            Self::Data(bytes) => with_length(DATA, bytes),
            Self::Done { consent } => vec![DONE, consent.into()],
            Self::Card(card) => with_length(CARD, card.as_bytes()),
            Self::Optional => vec![FIRST_OPTIONAL],
        }
    }
}

pub(crate) fn decode<T: Decode<()>>(bytes: &[u8]) -> Result<T, Failure> {
    let decoded = encoding::decode::<T, MAX_DECODED_BYTES>(bytes);
    decoded
        .map(|(value, _later_fields)| value)
        .map_err(|_| Failure::PeerMisbehaved)
}

fn parse_data(body: &[u8]) -> Option<&[u8]> {
    counted(body).filter(|bytes| !bytes.is_empty())
}

fn parse_card(body: &[u8]) -> Option<&str> {
    str::from_utf8(counted(body)?)
        .ok()
        .filter(|text| text.len() <= MAX_CARD_BYTES)
}

fn counted(body: &[u8]) -> Option<&[u8]> {
    let (length, rest) = body.split_first_chunk()?;
    rest.get(..u16::from_le_bytes(*length).into())
}

fn with_length(kind: u8, bytes: &[u8]) -> Vec<u8> {
    [&[kind][..], &(bytes.len() as u16).to_le_bytes(), bytes].concat()
}

/// Room for a name and a handle in any script, and too little to be a chat.
pub(crate) const MAX_CARD_BYTES: usize = 256;
/// A hello with all five levels takes a fifth of this.
const MAX_DECODED_BYTES: usize = 1024;
const ACCEPT: u8 = 1;
const CONFIRM: u8 = 2;
const REFUSE: u8 = 3;
const DUPLICATE: u8 = 4;
const DATA: u8 = 5;
const DONE: u8 = 6;
const CARD: u8 = 7;
const FIRST_OPTIONAL: u8 = 128;
