//! Gives one link's session its way to the phone's meetings.

use std::time::Instant;

use super::link_context::LinkContext;
use super::meetings::Meetings;
use crate::protocol::{
    Agreement, Consent, Ending, Host, Meeting, PairStatus, Peer, Plan, ShownTokens, Terms,
};

pub(super) struct LinkHost<'a> {
    pub(super) now: Instant,
    pub(super) context: &'a mut LinkContext,
    pub(super) meetings: &'a mut Meetings,
}

impl Host for LinkHost<'_> {
    fn recognise(&mut self, peer: &Peer, tokens: &ShownTokens) -> PairStatus {
        self.meetings
            .recognise(self.now, self.context, peer, tokens)
    }

    fn allows(&self, peer: &Peer) -> bool {
        let policy = self.meetings.policy();
        policy.admit_identity(peer.identity()).is_ok()
    }

    fn agrees_to_private(&self) -> bool {
        self.meetings.agrees_to_private(self.context)
    }

    fn admit(&mut self, peer: &Peer, plan: &Plan<Terms>) -> Result<(), Ending> {
        self.meetings.admit(self.now, self.context, peer, plan)
    }

    fn begin(&mut self, peer: &Peer, plan: Plan<Agreement>) -> Result<(), Ending> {
        self.meetings.begin(self.now, self.context, peer, plan)
    }

    fn meeting(&mut self) -> Option<&mut Meeting> {
        self.meetings.meeting(self.context)
    }

    fn consent(&mut self) -> Option<Consent> {
        self.meetings.consent(self.context)
    }
}
