//! What the two sides say to each other inside the encrypted link.
//!
//! A later release may add fields to the end of any message, and kinds from 128 up. Both are
//! passed over.

use super::{Failure, Refusal};
use crate::encoding::{self, Decode, Encode};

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
    /// The listener's verdict. From version 2 it says whether it agrees to compare private interests.
    Accept(Nonce, PairStatus, Option<bool>),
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
            ACCEPT => {
                let ((nonce, status), rest) = decode_start(body)?;
                Self::Accept(nonce, status, rest.first().map(|&agrees| agrees == 1))
            }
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
            Self::Accept(nonce, status, agrees) => {
                let mut bytes = encoding::encode(&(ACCEPT, nonce, status));
                bytes.extend(agrees.map(u8::from));
                bytes
            }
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
    decode_start(bytes).map(|(value, _later_fields)| value)
}

pub(super) fn decode_start<T: Decode<()>>(bytes: &[u8]) -> Result<(T, &[u8]), Failure> {
    encoding::decode::<T, MAX_DECODED_BYTES>(bytes).map_err(|_| Failure::PeerMisbehaved)
}

fn parse_data(body: &[u8]) -> Option<&[u8]> {
    Some(counted(body)?.0).filter(|bytes| !bytes.is_empty())
}

fn parse_card(body: &[u8]) -> Option<&str> {
    str::from_utf8(counted(body)?.0)
        .ok()
        .filter(|text| text.len() <= MAX_CARD_BYTES)
}

/// The bytes that a 16-bit length counts, and those after them.
pub(super) fn counted(body: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = body.split_first_chunk()?;
    rest.split_at_checked(u16::from_le_bytes(*length).into())
}

pub(super) fn with_length(kind: u8, bytes: &[u8]) -> Vec<u8> {
    [&[kind][..], &(bytes.len() as u16).to_le_bytes(), bytes].concat()
}

/// Room for a name and a handle in any script, and too little to be a chat.
pub(crate) const MAX_CARD_BYTES: usize = 256;
/// Three further maps with all five levels take a third of this.
const MAX_DECODED_BYTES: usize = 1024;
const ACCEPT: u8 = 1;
const CONFIRM: u8 = 2;
const REFUSE: u8 = 3;
const DUPLICATE: u8 = 4;
const DATA: u8 = 5;
const DONE: u8 = 6;
const CARD: u8 = 7;
const FIRST_OPTIONAL: u8 = 128;
