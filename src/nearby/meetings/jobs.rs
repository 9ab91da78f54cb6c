//! Hands out the slow work of the meetings, charges for it, and takes in what it gives.

use std::time::Instant;

use super::Meetings;
use crate::bluetooth::LinkId;
use crate::nearby::clock::Time;
use crate::nearby::meeting_jobs::{Job, JobOutput};
use crate::nearby::pair::{Ongoing, Outcome};
use crate::nearby::pairs::PairId;
use crate::nearby::{Event, Match};
use crate::protocol::{Failure, Refusal};
use crate::score::Report;

impl Meetings {
    /// What the meetings wait for, and then the work for the next ones.
    pub(in crate::nearby) fn poll_job(&mut self, now: Instant) -> Option<Job> {
        let uncharged = |id, ongoing: &mut Ongoing| Some((id, ongoing.uncharged()?));
        while let Some((id, queries)) = self.pairs.find_in_meetings(uncharged) {
            if let Err(refusal) = self.charge(now, id, queries) {
                let meeting = &mut self.pairs.get_mut(id)?.ongoing_mut()?.meeting;
                drop(meeting.poll_job());
                return Some(Job::Refuse(id, meeting.agreement().id, refusal));
            }
        }
        let journal = &self.journal;
        let job = self.pairs.find_in_meetings(|pair, ongoing| {
            let meeting =
                Some(&mut ongoing.meeting).filter(|_| journal.is_written(ongoing.charged))?;
            Some(Job::Meeting(
                pair,
                meeting.agreement().id,
                meeting.poll_job()?,
            ))
        });
        job.or_else(|| self.starts.poll_job())
    }

    /// Returns a link that must now give up, and why.
    pub(in crate::nearby) fn handle_job(
        &mut self,
        now: Time,
        output: JobOutput,
    ) -> Option<(LinkId, Failure)> {
        let (id, meeting, result) = match output {
            JobOutput::Meeting(pair, meeting, result) => (pair, meeting, result),
            JobOutput::Prepared(exchange, start) => {
                self.starts.handle_prepared(&exchange, start);
                return None;
            }
        };
        let pair = self.pairs.get_mut(id)?;
        let link = pair.link();
        let ongoing = pair.ongoing_mut();
        let ongoing = ongoing.filter(|ongoing| ongoing.meeting.agreement().id == meeting)?;
        match result {
            Ok(progress) => {
                let report = ongoing.meeting.handle_progress(progress)?;
                if ongoing.is_private() {
                    self.results.file_private(pair, &report, &mut self.journal);
                    return None;
                }
                let outcome = outcome_of(now, ongoing, report);
                let unheld = pair.hold(Box::new(outcome));
                self.abandoned.clear(id);
                self.file(now.instant, id, unheld);
                None
            }
            Err(failure) => {
                let (address, answered) = (ongoing.address.clone(), ongoing.answered);
                self.give_up(now.instant, id, failure);
                if link.is_none() {
                    self.journal.tell(Event::Failed {
                        address,
                        failure,
                        cause: None,
                        answered,
                    });
                }
                Some((link?, failure))
            }
        }
    }

    /// A whole request is paid for from the budget or, if it is private, by the owner's agreement.
    /// Either may have gone since the meeting was admitted.
    fn charge(&mut self, now: Instant, id: PairId, queries: u64) -> Result<(), Refusal> {
        let pair = self.pairs.get_mut(id).ok_or(Refusal::Other)?;
        let ongoing = pair.ongoing().ok_or(Refusal::Other)?;
        let charged = if ongoing.is_private() {
            let spent = self.results.spend_agreement(pair, &mut self.journal);
            spent.ok_or(Refusal::NotAllowed)?
        } else {
            self.budget
                .admit(now, ongoing.peer.key, queries, &self.policy)?;
            self.budget.charge(now, ongoing.peer.key, queries);
            self.journal.note_snapshot()
        };
        if let Some(ongoing) = pair.ongoing_mut() {
            (ongoing.answered, ongoing.charged) = (queries, charged);
        }
        self.review_budget(now);
        Ok(())
    }
}

fn outcome_of(now: Time, ongoing: &Ongoing, report: Report) -> Outcome {
    let agreement = ongoing.meeting.agreement();
    Outcome {
        met: Match {
            id: 0,
            report,
            scheme: agreement.terms.cost.scheme,
            map: Some(agreement.terms.map),
            introduction: None,
            accepted: false,
            identity: ongoing.peer.identity(),
            code: agreement.code.clone(),
            confirmed: false,
            met_at: now.wall(),
            address: ongoing.address.clone(),
            duration: now.instant - ongoing.started_at,
            bytes_sent: ongoing.bytes_sent,
            answered: ongoing.answered,
            private_agreed: false,
            private_shared: None,
        },
        made_at: now.instant,
        profiles: ongoing.profiles,
        peer: ongoing.peer,
        is_recognised: ongoing.is_recognised,
        secret: agreement.secret.clone(),
    }
}
