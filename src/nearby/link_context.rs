//! What is known of one link, beside its session.

use std::time::{Duration, Instant};

use super::pair::Profiles;
use super::pairs::PairId;
use super::results::Recognition;
use crate::bluetooth::LinkId;
use crate::protocol::Peer;

pub(super) struct LinkContext {
    pub(super) link: LinkId,
    pub(super) address: String,
    pub(super) rssi: Option<i16>,
    /// What our hello says of where a dialler can be reached.
    pub(super) reach: Option<u8>,
    pub(super) opened_at: Instant,
    /// These two are as they were when the link opened, which is what its hello shows.
    pub(super) edition: u64,
    pub(super) consents: u64,
    pub(super) peer: Option<(PairId, Peer)>,
    pub(super) recognition: Recognition,
    /// The peer had our own alias.
    pub(super) is_twin: bool,
    /// Once the link carries a meeting, the time that the meeting spent on earlier links.
    pub(super) spent: Option<Duration>,
    pub(super) bytes_sent: u64,
    /// How many integers its meeting has answered.
    pub(super) answered: u64,
    /// Whether the peer could work out the code of a new meeting that we would go on with.
    pub(super) shows_code: bool,
    /// What the platform said when the link ended.
    pub(super) cause: Option<String>,
}

impl LinkContext {
    pub(super) fn new(now: Instant, link: LinkId, address: String, rssi: Option<i16>) -> Self {
        Self {
            link,
            address,
            rssi,
            reach: None,
            opened_at: now,
            edition: 0,
            consents: 0,
            peer: None,
            recognition: Recognition::None,
            is_twin: false,
            spent: None,
            bytes_sent: 0,
            answered: 0,
            shows_code: false,
            cause: None,
        }
    }

    pub(super) fn pair(&self) -> Option<PairId> {
        self.peer.map(|(id, _)| id)
    }

    pub(super) fn profiles(&self, peer: &Peer) -> Profiles {
        (self.edition, peer.revision)
    }
}
