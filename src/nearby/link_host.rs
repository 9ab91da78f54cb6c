//! One link's dealings with the shared.

use std::time::{Duration, Instant};

use super::Event;
use super::addresses::Redial;
use super::peers::{Ongoing, Revisions};
use super::state::Shared;
use crate::bluetooth::LinkId;
use crate::protocol::{
    Agreement, Consent, Ending, Failure, Host, Meeting, PairStatus, Peer, Plan, Refusal, Scheme,
    Session, Terms,
};

pub(super) struct LinkContext {
    pub(super) link: LinkId,
    pub(super) address: String,
    pub(super) rssi: Option<i16>,
    pub(super) connected_at: Instant,
    /// Of the profile that this link offers.
    pub(super) revision: u64,
    pub(super) peer: Option<Peer>,
    /// The time that the meeting spent on earlier links.
    pub(super) spent: Duration,
    pub(super) bytes_sent: u64,
}

impl LinkContext {
    pub(super) fn at<'a>(&'a mut self, now: Instant, shared: &'a mut Shared) -> impl Host + 'a {
        LinkHost {
            now,
            context: self,
            shared,
        }
    }

    pub(super) fn over_time_at(&self, shared: &Shared) -> Option<Instant> {
        self.connected_at
            .checked_add(shared.policy.max_duration.saturating_sub(self.spent))
    }

    /// Settles the link's affairs, once, and says when its peer is next worth dialling.
    pub(super) fn conclude(
        &self,
        now: Instant,
        shared: &mut Shared,
        session: &Session,
        result: Result<(), Ending>,
        can_be_dialled: bool,
    ) -> Redial {
        if let Some(peer) = self.carried_peer(shared) {
            self.release(now, shared, &peer, session, result);
        }
        let failure = match (result, &self.peer) {
            (Ok(()), Some(peer)) => {
                return redial_after_success(shared, peer, session, can_be_dialled);
            }
            (Err(Ending::Failed(failure)), _) => failure,
            _ => return Redial::Duplicate,
        };
        let is_refusal = matches!(failure, Failure::Refused(_) | Failure::RefusedByPeer(_));
        if is_refusal
            || !self
                .peer
                .is_some_and(|peer| self.has_reported(shared, &peer))
        {
            let address = self.address.clone();
            shared.events.push_back(Event::Failed { address, failure });
        }
        match Redial::after(failure) {
            Redial::Retry if session.progress() > REAL_PROGRESS => Redial::After(SOON),
            redial => redial,
        }
    }

    fn release(
        &self,
        now: Instant,
        shared: &mut Shared,
        peer: &Peer,
        session: &Session,
        result: Result<(), Ending>,
    ) {
        shared.peers.record(now, peer).link = None;
        if let Some(ongoing) = shared.peers.meetings.get_mut(&peer.key) {
            ongoing.touched_at = now;
            ongoing.connected_for += now - self.connected_at;
            ongoing.bytes_sent += self.bytes_sent;
        }
        shared.announce(peer.key, session.closing());
        let is_over = match result {
            Err(Ending::Failed(
                Failure::PeerMisbehaved | Failure::OverTime | Failure::Refused(_),
            )) => true,
            _ => session.closing().peer.is_some() && self.has_reported(shared, peer),
        };
        if is_over {
            shared.peers.meetings.remove(&peer.key);
        }
    }

    /// The peer, while this link is the pair's.
    fn carried_peer(&self, shared: &Shared) -> Option<Peer> {
        self.peer
            .filter(|peer| shared.peers.link(peer.key) == Some(self.link))
    }

    fn has_reported(&self, shared: &Shared, peer: &Peer) -> bool {
        let record = shared.peers.records.get(&peer.key);
        record.is_some_and(|record| record.has_reported(self.revisions(peer)))
    }

    fn revisions(&self, peer: &Peer) -> Revisions {
        (self.revision, peer.revision)
    }
}

fn redial_after_success(
    shared: &Shared,
    peer: &Peer,
    session: &Session,
    can_be_dialled: bool,
) -> Redial {
    let closing = session.closing();
    match shared.consent(peer.key) {
        Consent::Withheld => Redial::SETTLED,
        Consent::Given(_) if closing.own != Some(true) => Redial::After(SOON),
        Consent::Given(_) if closing.is_mutual() && !session.is_acknowledged() => Redial::Retry,
        // A peer that accepts later has no way to tell us but our asking.
        Consent::Given(_) if !closing.is_mutual() && !can_be_dialled => {
            Redial::Recheck(Duration::from_secs(30))
        }
        Consent::Given(_) => Redial::SETTLED,
    }
}

struct LinkHost<'a> {
    now: Instant,
    context: &'a mut LinkContext,
    shared: &'a mut Shared,
}

impl Host for LinkHost<'_> {
    fn recognise(&mut self, peer: &Peer) -> PairStatus {
        self.context.peer = Some(*peer);
        let revisions = self.context.revisions(peer);
        let reported = self
            .shared
            .peers
            .record(self.now, peer)
            .has_reported(revisions);
        let ongoing = self.shared.peers.meetings.get(&peer.key);
        let ongoing = ongoing.filter(|ongoing| ongoing.revisions() == revisions);
        PairStatus {
            reported,
            unfinished: ongoing.map(|ongoing| ongoing.meeting.resume_point()),
        }
    }

    fn admit(&mut self, peer: &Peer, plan: &Plan<Terms>) -> Result<(), Ending> {
        let Shared {
            policy,
            peers,
            query_budget,
            ..
        } = &mut *self.shared;
        policy.admit_identity(peer.identity())?;
        let record = peers.record(self.now, peer);
        if peer.we_lead && record.link.is_some() {
            return Err(Ending::Duplicate);
        }
        if let Plan::Fresh(terms) = plan {
            policy.admit_terms(terms)?;
            // A listener cannot measure a dialler that does not advertise, so takes its word.
            policy.admit_signal(self.context.rssi.or(peer.rssi))?;
            if record
                .reported
                .is_some_and(|(_, at)| self.now - at < policy.cool_down)
            {
                return Err(Refusal::CoolDown.into());
            }
            query_budget.admit(self.now, peer.key, terms, policy)?;
        }
        if peer.we_lead {
            record.link = Some(self.context.link);
        }
        Ok(())
    }

    fn begin(&mut self, peer: &Peer, plan: Plan<Agreement>) -> Result<(), Ending> {
        let Self {
            now,
            context,
            shared,
        } = self;
        match plan {
            Plan::Catchup => drop(shared.peers.meetings.remove(&peer.key)),
            Plan::Resume(id) => {
                let ongoing = shared.peers.meetings.get_mut(&peer.key);
                let ongoing = ongoing.filter(|ongoing| ongoing.meeting.agreement.id == id);
                let ongoing = ongoing.ok_or(Failure::LinkLost)?;
                ongoing.address.clone_from(&context.address);
                context.spent = ongoing.connected_for;
            }
            Plan::Fresh(agreement) => {
                // Other links may have drawn on the budget since this one was admitted.
                shared
                    .query_budget
                    .admit(*now, peer.key, &agreement.terms, &shared.policy)?;
                shared.query_budget.charge(*now, peer.key, &agreement.terms);
                let is_blind = agreement.terms.scheme == Scheme::Blind;
                let prepared = shared.prepared.pop_if(|_| is_blind);
                let ongoing = Ongoing {
                    meeting: Meeting::new(agreement, prepared),
                    peer: *peer,
                    address: context.address.clone(),
                    started_at: context.connected_at,
                    touched_at: *now,
                    connected_for: Duration::ZERO,
                    bytes_sent: 0,
                };
                shared.peers.meetings.insert(peer.key, ongoing);
            }
        }
        shared.peers.record(*now, peer).link = Some(context.link);
        Ok(())
    }

    fn meeting(&mut self) -> Option<&mut Meeting> {
        let peer = self.context.carried_peer(self.shared)?;
        Some(&mut self.shared.peers.meetings.get_mut(&peer.key)?.meeting)
    }

    fn consent(&mut self) -> Option<Consent> {
        let peer = self.context.carried_peer(self.shared)?;
        self.context
            .has_reported(self.shared, &peer)
            .then(|| self.shared.consent(peer.key))
    }
}

/// A link that moved a whole record was no failure to hold against its address.
const REAL_PROGRESS: u64 = 4096;
const SOON: Duration = Duration::from_secs(1);
