//! The two byte streams of one exchange, which outlive a link, and the work that they call for.

use std::sync::Arc;

use rand::CryptoRng;

use super::message::{MeetingId, ResumePoint};
use super::offer::{Sets, Terms};
use super::{Failure, Refusal};
use crate::blind::{POINT_BYTES, Prepared};
use crate::error::Error;
use crate::keys::KeySet;
use crate::score::Report;
use crate::work::Work;

/// What two sides have settled on for a new exchange.
#[derive(Clone)]
pub(crate) struct Agreement {
    pub(crate) id: MeetingId,
    /// Six digits for the two people to compare.
    pub(crate) code: String,
    pub(crate) terms: Terms,
    /// Whether we dialled the link on which this was agreed.
    pub(super) dialled: bool,
}

/// Under n-Sum a stream is a key-set file. Under `Blind` it is a request, then a response.
pub(crate) struct Meeting {
    pub(crate) agreement: Agreement,
    stage: Stage,
    prepared: Option<Arc<Prepared>>,
    response: Vec<u8>,
    /// What has arrived and has not gone to a job.
    incoming: Vec<u8>,
    received: u64,
}

impl Meeting {
    /// Under `Blind`, `prepared` must never have been used. Without it the first job makes one.
    pub(crate) fn new(agreement: Agreement, prepared: Option<Prepared>) -> Self {
        let stage = match (&agreement.terms.offer.sets, &prepared) {
            (Sets::NSum(_), _) => Stage::Score,
            (Sets::Blind(_), None) => Stage::Prepare,
            (Sets::Blind(_), Some(_)) => Stage::Respond,
        };
        Self {
            agreement,
            stage,
            prepared: prepared.map(Arc::new),
            response: Vec::new(),
            incoming: Vec::new(),
            received: 0,
        }
    }

    pub(crate) fn resume_point(&self) -> ResumePoint {
        ResumePoint {
            meeting: self.agreement.id,
            received: self.received as u32,
        }
    }

    /// The next piece of work, once its input is there. One is out at a time.
    pub(crate) fn poll_job(&mut self) -> Option<Job> {
        let terms = &self.agreement.terms;
        let input_bytes = match self.stage {
            Stage::Prepare => 0,
            Stage::Respond => terms.peer_keys as usize * POINT_BYTES,
            Stage::Score if self.received == terms.peer_bytes => self.incoming.len(),
            Stage::Score | Stage::Waiting => return None,
        };
        if self.incoming.len() < input_bytes {
            return None;
        }
        let rest = self.incoming.split_off(input_bytes);
        Some(Job {
            stage: std::mem::replace(&mut self.stage, Stage::Waiting),
            agreement: self.agreement.clone(),
            prepared: self.prepared.clone(),
            input: std::mem::replace(&mut self.incoming, rest),
        })
    }

    /// Takes a job's output, and hands on the report if it is that.
    pub(crate) fn handle_output(&mut self, output: Output) -> Option<Report> {
        match output {
            Output::Prepared(prepared) => {
                (self.prepared, self.stage) = (Some(Arc::new(prepared)), Stage::Respond);
            }
            Output::Response(response) => (self.response, self.stage) = (response, Stage::Score),
            Output::Report(report) => return Some(report),
        }
        None
    }

    /// Our stream from `offset`, as far as it is ready and in one piece.
    pub(super) fn outgoing(&self, offset: u64) -> &[u8] {
        let terms = &self.agreement.terms;
        let first = match &terms.offer.sets {
            Sets::NSum(sets) => &sets[terms.choice].file,
            Sets::Blind(_) => self.prepared.as_deref().map_or(&[][..], Prepared::request),
        };
        match (offset as usize).checked_sub(first.len()) {
            None => &first[offset as usize..],
            Some(past) => self.response.get(past..).unwrap_or_default(),
        }
    }

    /// `offset` may lie behind what we hold, where an earlier link went on delivering.
    pub(super) fn handle_data(&mut self, offset: u64, bytes: &[u8]) -> Result<(), Failure> {
        let end = offset + bytes.len() as u64;
        if offset > self.received || end > self.agreement.terms.peer_bytes {
            return Err(Failure::PeerMisbehaved);
        }
        let new = bytes
            .get((self.received - offset) as usize..)
            .unwrap_or_default();
        self.incoming.extend(new);
        self.received += new.len() as u64;
        Ok(())
    }
}

/// Work that is too slow for the thread that moves frames.
pub(crate) struct Job {
    stage: Stage,
    agreement: Agreement,
    prepared: Option<Arc<Prepared>>,
    input: Vec<u8>,
}

pub(crate) enum Output {
    Prepared(Prepared),
    Response(Vec<u8>),
    Report(Report),
}

impl Job {
    pub(crate) fn run(self, work: &Work, random: &mut impl CryptoRng) -> Result<Output, Failure> {
        let Agreement {
            id, terms, dialled, ..
        } = &self.agreement;
        // Tags are bound to a side of this meeting, so an echo or a replay matches nothing.
        let context = |of_dialler: bool| [&id[..], &[of_dialler.into()]].concat();
        let output = match (&terms.offer.sets, &self.prepared) {
            (Sets::NSum(sets), _) => {
                // The policy admitted the announced size, so the file may hold no other.
                if !KeySet::peek(&self.input).is_ok_and(|info| info.keys == terms.peer_keys) {
                    return Err(Failure::PeerMisbehaved);
                }
                let peer = KeySet::from_bytes(&self.input, work);
                let report = peer.and_then(|peer| sets[terms.choice].matcher.compare(&peer, work));
                return report.map(Output::Report).map_err(blame);
            }
            (Sets::Blind(set), None) => Ok(Output::Prepared(set.prepare(random))),
            (Sets::Blind(_), Some(prepared)) if self.stage == Stage::Respond => prepared
                .respond(&self.input, &context(*dialled))
                .map(Output::Response),
            (Sets::Blind(_), Some(prepared)) => prepared
                .finish(&self.input, terms.peer_keys as usize, &context(!dialled))
                .map(|shared| Report::exact(&terms.offer.profile, &shared, terms.peer_keys))
                .map(Output::Report),
        };
        output.map_err(|_| Failure::PeerMisbehaved)
    }
}

fn blame(error: Error) -> Failure {
    match error {
        Error::OverBudget { .. } | Error::TooLarge { .. } => Failure::Refused(Refusal::SetTooLarge),
        Error::Cancelled | Error::System { .. } => Failure::Stopped,
        _ => Failure::PeerMisbehaved,
    }
}

/// The job that comes next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Prepare,
    Respond,
    Score,
    /// A job is out, or all are done.
    Waiting,
}
