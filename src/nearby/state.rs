//! The phone's side of its meetings: whom it admits, and what becomes of a report.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Instant, SystemTime};

use super::matches::MatchHistory;
use super::peers::{Peers, Record};
use super::query_budget::QueryBudget;
use super::{Event, Introduction, Match};
use crate::blind::Prepared;
use crate::circle::PeerKey;
use crate::error::{Error, Result};
use crate::protocol::{Closing, Consent, Offer, Policy};
use crate::score::Report;

#[derive(Default)]
pub(super) struct Shared {
    pub(super) policy: Policy,
    pub(super) introduction: Option<Introduction>,
    pub(super) offer: Option<Arc<Offer>>,
    /// Of the last offer. It outlasts an empty profile.
    pub(super) last_revision: u64,
    /// Under `Blind`, keys and blinds for the next meetings.
    pub(super) prepared: Vec<Prepared>,
    pub(super) peers: Peers,
    pub(super) query_budget: QueryBudget,
    pub(super) matches: MatchHistory,
    pub(super) events: VecDeque<Event>,
    /// The ids of matches that have changed or gone since the store was last told.
    pub(super) changed: Vec<u64>,
}

impl Shared {
    /// Turns a meeting's report into a match, unless the pair has had its result.
    pub(super) fn handle_report(
        &mut self,
        (now, met_at): (Instant, SystemTime),
        key: PeerKey,
        report: Report,
        new_id: u64,
    ) {
        let Peers { records, meetings } = &mut self.peers;
        let (Some(record), Some(ongoing)) = (records.get_mut(&key), meetings.get(&key)) else {
            return;
        };
        let agreement = &ongoing.meeting.agreement;
        let identity = ongoing.peer.identity();
        let is_earlier = |met: &&Match| {
            Some(met.id) == record.match_id || (identity.is_some() && met.identity == identity)
        };
        let earlier = self.matches.iter().find(is_earlier);
        let id = earlier
            .map(|met| met.id)
            .or(record.match_id)
            .unwrap_or(new_id);
        let is_repeat = record.has_reported(ongoing.revisions());
        record.reported = Some((ongoing.revisions(), now));
        if is_repeat {
            // The peer lost its half and started over, so it now shows this meeting's code.
            if let Some(met) = self.matches.get_mut(id) {
                met.code.clone_from(&agreement.code);
                self.changed.push(id);
            }
            return;
        }
        record.match_id = Some(id);
        record.unannounced = Some(Box::new(Match {
            id,
            report,
            scheme: agreement.terms.scheme,
            introduction: earlier.and_then(|met| met.introduction.clone()),
            accepted: earlier.is_some_and(|met| met.accepted),
            identity,
            code: agreement.code.clone(),
            confirmed: false,
            met_at,
            address: ongoing.address.clone(),
            duration: now - ongoing.started_at,
            bytes_sent: 0,
        }));
        if record.link.is_none() {
            self.announce(key, &Closing::default());
        }
    }

    /// Tells the app what a link has brought.
    pub(super) fn announce(&mut self, key: PeerKey, closing: &Closing) {
        let Some(record) = self.peers.records.get_mut(&key) else {
            return;
        };
        if let Some(mut met) = record.unannounced.take() {
            met.bytes_sent = self
                .peers
                .meetings
                .get(&key)
                .map_or(0, |ongoing| ongoing.bytes_sent);
            met.confirmed = closing.peer.is_some();
            met.introduction = closing.card.clone().or(met.introduction);
            if met.report.shared().next().is_some() || self.matches.get(met.id).is_some() {
                self.changed.push(met.id);
                self.changed.extend(self.matches.insert((*met).clone()));
            }
            self.events.push_back(Event::Met(met));
        } else if let Some(met) = record.match_id.and_then(|id| self.matches.get_mut(id)) {
            let is_introduced = closing.card.is_some() && closing.card != met.introduction;
            if is_introduced || (closing.peer.is_some() && !met.confirmed) {
                met.confirmed = true;
                self.changed.push(met.id);
            }
            if is_introduced {
                met.introduction.clone_from(&closing.card);
                self.events
                    .push_back(Event::Introduced(Box::new(met.clone())));
            }
        }
    }

    pub(super) fn consent(&self, key: PeerKey) -> Consent {
        let met = self
            .peers
            .records
            .get(&key)
            .and_then(|record| self.match_of(record));
        match (&self.introduction, met) {
            (Some(ours), Some(met)) if met.accepted || ours.is_earned_by(&met.report) => {
                Consent::Given(ours.card.clone())
            }
            _ => Consent::Withheld,
        }
    }

    /// Returns the key of the match's peer, if we still know it.
    pub(super) fn accept(&mut self, id: u64) -> Result<Option<PeerKey>> {
        let met = self.matches.get_mut(id).ok_or(NO_SUCH_MATCH)?;
        if self.introduction.is_none() {
            return Err(Error::invalid(
                "introduction",
                "accepting needs a card of our own",
            ));
        }
        met.accepted = true;
        self.changed.push(id);
        let mut records = self.peers.records.iter_mut();
        let Some((&key, record)) = records.find(|(_, record)| record.match_id == Some(id)) else {
            return Ok(None);
        };
        record
            .unannounced
            .iter_mut()
            .for_each(|met| met.accepted = true);
        Ok(Some(key))
    }

    /// Forgets one match, or all.
    pub(super) fn forget(&mut self, id: Option<u64>) -> Result<()> {
        match id {
            Some(id) if self.matches.get(id).is_none() => return Err(NO_SUCH_MATCH),
            Some(id) => self.matches.remove(id),
            None => self.matches = MatchHistory::default(),
        }
        Ok(())
    }

    fn match_of<'a>(&'a self, record: &'a Record) -> Option<&'a Match> {
        record
            .unannounced
            .as_deref()
            .or_else(|| self.matches.get(record.match_id?))
    }
}

const NO_SUCH_MATCH: Error = Error::NotFound { what: "match" };
