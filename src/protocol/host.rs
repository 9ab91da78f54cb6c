//! What a session asks of the phone that it runs on.

use super::match_secret::ShownTokens;
use super::meeting::{Agreement, Meeting};
use super::message::{MeetingId, PairStatus};
use super::offer::Terms;
use super::{Failure, Refusal};
use crate::circle::PeerKey;

/// The phone's memory and policy, as one link sees them. `recognise`, `admit` and `begin` are
/// called once each, in that order.
pub(crate) trait Host {
    /// How far we have got with this peer.
    fn recognise(&mut self, peer: &Peer, tokens: &ShownTokens) -> PairStatus;

    /// Whether the peer may learn who we are.
    fn allows(&self, peer: &Peer) -> bool;

    /// Whether our owner has agreed to compare private interests with the recognised peer.
    fn agrees_to_private(&self) -> bool;

    /// Whether to go on. Nothing of either set has been sent.
    fn admit(&mut self, peer: &Peer, plan: &Plan<Terms>) -> Result<(), Ending>;

    /// Both sides will go on: this link now carries the pair's meeting.
    fn begin(&mut self, peer: &Peer, plan: Plan<Agreement>) -> Result<(), Ending>;

    /// The meeting, for as long as this link carries it.
    fn meeting(&mut self) -> Option<&mut Meeting>;

    /// `None` until we have our report.
    fn consent(&mut self) -> Option<Consent>;
}

/// The other side, as the handshake has shown it.
#[derive(Clone, Copy)]
pub(crate) struct Peer {
    pub(crate) key: PeerKey,
    pub(crate) long_term: bool,
    /// An alias that it has proved to have held.
    pub(crate) former: Option<PeerKey>,
    pub(crate) revision: u64,
    /// How strongly it says that it hears us.
    pub(crate) rssi: Option<i16>,
    /// What a dialler says of its own advertisement, which can save us from dialling it back.
    pub(crate) reach: Option<u8>,
    /// Whether it is for us to choose between two links to this peer.
    pub(crate) we_lead: bool,
}

impl Peer {
    pub(crate) fn identity(&self) -> Option<PeerKey> {
        self.long_term.then_some(self.key)
    }
}

/// What a link is for.
pub(crate) enum Plan<T> {
    /// Both have their reports, so only cards can be left.
    Catchup,
    /// Both hold the same unfinished meeting.
    Resume(MeetingId),
    /// A new meeting, on the open interests or on the private ones.
    Fresh(T),
}

pub(crate) enum Consent {
    Withheld,
    /// With our card.
    Given(String),
}

/// Why a link was not used to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Failed(Failure),
    /// The pair has another link.
    Duplicate,
}

impl From<Failure> for Ending {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl From<Refusal> for Ending {
    fn from(refusal: Refusal) -> Self {
        Self::Failed(Failure::Refused(refusal))
    }
}
