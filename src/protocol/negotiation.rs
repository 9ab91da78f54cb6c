//! The two verdicts: the listener's, then the dialler's.

use super::host::{Ending, Host, Peer, Plan};
use super::match_secret::MatchSecret;
use super::meeting::Agreement;
use super::message::{Message, Nonce, PairStatus, ResumePoint};
use super::noise::hash;
use super::offer::Terms;
use super::transfer::Transfer;
use super::version::Version;
use super::{Failure, Refusal};

pub(super) struct Negotiation {
    pub(super) version: Version,
    pub(super) peer: Peer,
    pub(super) dialled: bool,
    pub(super) terms: Result<Terms, Refusal>,
    /// Those for the private interests, if our owner has agreed to compare them.
    pub(super) private: Option<Terms>,
    /// The dialler learns it from the listener's verdict.
    pub(super) peer_agrees_to_private: bool,
    /// Whether filler takes the place of cards that are not given.
    pub(super) fills_cards: bool,
    pub(super) transcript: Vec<u8>,
    pub(super) nonce: Nonce,
    /// As in the peer's hello.
    pub(super) peer_nonce: Nonce,
    pub(super) status: PairStatus,
    /// The dialler learns it from the listener's verdict.
    pub(super) peer_status: PairStatus,
}

impl Negotiation {
    /// The listener's verdict.
    pub(super) fn accept(&self, host: &mut impl Host) -> Result<Message<'static>, Ending> {
        host.admit(&self.peer, &self.plan()?)?;
        let agrees = (self.version >= Version::V2).then_some(self.private.is_some());
        Ok(Message::Accept(self.nonce, self.status, agrees))
    }

    /// Takes the peer's verdict. If the dialler gets a transfer, it must send `Confirm`.
    pub(super) fn handle_verdict(
        &mut self,
        verdict: &Message,
        host: &mut impl Host,
    ) -> Result<Transfer, Ending> {
        let listener_nonce = match *verdict {
            Message::Accept(nonce, status, agrees)
                if self.dialled && commitment(&nonce) == self.peer_nonce =>
            {
                (self.peer_status, self.peer_agrees_to_private) = (status, agrees == Some(true));
                host.admit(&self.peer, &self.plan()?)?;
                nonce
            }
            Message::Confirm if !self.dialled => self.nonce,
            _ => return Err(Failure::PeerMisbehaved.into()),
        };
        let seed = u64::from_le_bytes(hash("nsum padding", &[&self.nonce]));
        let (plan, transfer) = match (self.plan()?, self.common_resume_points()) {
            (Plan::Fresh(terms), _) => (
                Plan::Fresh(self.agreement(terms, &listener_nonce)),
                Transfer::new(0, 0, seed),
            ),
            (Plan::Resume(id), Some((own, peer))) => (
                Plan::Resume(id),
                Transfer::new(peer.received, own.received, seed),
            ),
            _ => (Plan::Catchup, Transfer::of_cards(seed)),
        };
        host.begin(&self.peer, plan)?;
        Ok(transfer.with_filler(self.fills_cards))
    }

    fn plan(&self) -> Result<Plan<Terms>, Refusal> {
        let have_reported = self.status.reported && self.peer_status.reported;
        // Two who have both reported may still hold an unfinished private meeting.
        let may_resume = !have_reported || self.version >= Version::V2;
        if let Some((own, _)) = self.common_resume_points().filter(|_| may_resume) {
            Ok(Plan::Resume(own.meeting))
        } else if have_reported {
            let private = self.private.clone().filter(|_| self.peer_agrees_to_private);
            Ok(private.map_or(Plan::Catchup, Plan::Fresh))
        } else {
            self.terms.clone().map(Plan::Fresh)
        }
    }

    fn common_resume_points(&self) -> Option<(ResumePoint, ResumePoint)> {
        let both = self.status.unfinished.zip(self.peer_status.unfinished);
        both.filter(|(own, peer)| own.meeting == peer.meeting)
    }

    /// The listener was bound to its nonce before the dialler's hello, and showed it only after.
    /// Neither side can therefore steer the code, and someone in the middle gets one guess.
    fn agreement(&self, terms: Terms, listener_nonce: &Nonce) -> Agreement {
        let said = [&self.transcript[..], listener_nonce];
        let code = u64::from_le_bytes(hash("nsum code", &said)) % 1_000_000;
        Agreement {
            id: hash("nsum meeting", &said),
            code: format!("{code:06}"),
            secret: MatchSecret(hash("nsum match secret", &said)),
            terms,
            dialled: self.dialled,
        }
    }
}

pub(super) fn commitment(nonce: &Nonce) -> Nonce {
    hash("nsum commitment", &[nonce])
}
