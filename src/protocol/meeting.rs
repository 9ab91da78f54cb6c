//! The two bodies of one exchange, which outlive a link, and the work that they call for.

use std::sync::Arc;

use rand::CryptoRng;

use super::Failure;
use super::exchange::{Continuation, Effort, Exchange, Progress, Setting, Start};
use super::match_secret::MatchSecret;
use super::message::{MeetingId, ResumePoint};
use super::offer::Terms;
use crate::score::Report;
use crate::work::Work;

/// What two sides have settled on for a new exchange.
pub(crate) struct Agreement {
    pub(crate) id: MeetingId,
    /// Six digits for the two people to compare.
    pub(crate) code: String,
    pub(crate) secret: MatchSecret,
    pub(crate) terms: Terms,
    /// Whether we dialled the link on which this was agreed.
    pub(super) dialled: bool,
}

impl Agreement {
    fn setting(&self) -> Setting {
        Setting {
            id: self.id,
            dialled: self.dialled,
            level: self.terms.level,
            version: self.terms.version,
            cost: self.terms.cost,
        }
    }
}

pub(crate) struct Meeting {
    agreement: Agreement,
    stage: Stage,
    /// The pieces of our body that are ready.
    outgoing: Vec<Arc<[u8]>>,
    /// What has arrived and has not gone to a job.
    incoming: Vec<u8>,
    received: u64,
}

impl Meeting {
    /// `start` must come from the exchange of the terms. Without it the first job makes one.
    pub(crate) fn new(agreement: Agreement, start: Option<Start>) -> Self {
        let first = start.map(|start| start(agreement.setting()));
        let mut meeting = Self {
            agreement,
            stage: Stage::Unprepared,
            outgoing: Vec::new(),
            incoming: Vec::new(),
            received: 0,
        };
        if let Some(step) = first {
            meeting.handle_progress(Progress::Step(step));
        }
        meeting
    }

    pub(crate) fn agreement(&self) -> &Agreement {
        &self.agreement
    }

    pub(crate) fn has_report(&self) -> bool {
        matches!(self.stage, Stage::Reported)
    }

    /// Whether the piece of the peer's body that the next job needs is whole.
    pub(crate) fn has_input(&self) -> bool {
        matches!(self.stage, Stage::Awaiting(bytes, ..) if bytes <= self.incoming.len())
    }

    pub(crate) fn resume_point(&self) -> ResumePoint {
        ResumePoint {
            meeting: self.agreement.id,
            received: self.received as u32,
        }
    }

    /// The next piece of work, once its input is there. One is out at a time.
    pub(crate) fn poll_job(&mut self) -> Option<Job> {
        match std::mem::replace(&mut self.stage, Stage::Working) {
            Stage::Unprepared => {
                let exchange = Arc::clone(&self.agreement.terms.exchange);
                Some(Job(Task::Prepare(exchange, self.agreement.setting())))
            }
            Stage::Awaiting(bytes, effort, then) if bytes <= self.incoming.len() => {
                let rest = self.incoming.split_off(bytes);
                let input = std::mem::replace(&mut self.incoming, rest);
                Some(Job(Task::Continue(then, input, effort)))
            }
            unchanged => {
                self.stage = unchanged;
                None
            }
        }
    }

    /// Takes what a job gave, and hands on the report if it is that.
    pub(crate) fn handle_progress(&mut self, progress: Progress) -> Option<Report> {
        match progress {
            Progress::Step(step) => {
                self.outgoing.extend(step.send);
                self.stage = Stage::Awaiting(step.awaits, step.effort, step.then);
                None
            }
            Progress::Report(report) => {
                self.stage = Stage::Reported;
                Some(report)
            }
        }
    }

    /// Our body from `offset`, as far as it is ready and in one piece.
    pub(super) fn outgoing(&self, offset: u64) -> &[u8] {
        let mut offset = offset as usize;
        for piece in &self.outgoing {
            if offset < piece.len() {
                return &piece[offset..];
            }
            offset -= piece.len();
        }
        &[]
    }

    /// `offset` may lie behind what we hold, where an earlier link went on delivering.
    pub(super) fn handle_data(&mut self, offset: u64, bytes: &[u8]) -> Result<(), Failure> {
        let end = offset + bytes.len() as u64;
        if offset > self.received || end > self.agreement.terms.cost.peer_bytes {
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
pub(crate) struct Job(Task);

impl Job {
    pub(crate) fn effort(&self) -> Effort {
        match &self.0 {
            Task::Prepare(exchange, _) => exchange.preparation(),
            Task::Continue(.., effort) => *effort,
        }
    }

    pub(crate) fn run(self, work: &Work, random: &mut impl CryptoRng) -> Result<Progress, Failure> {
        match self.0 {
            Task::Prepare(exchange, setting) => {
                Ok(Progress::Step(exchange.prepare(random)(setting)))
            }
            Task::Continue(then, input, _) => then(&input, work),
        }
    }
}

enum Task {
    Prepare(Arc<dyn Exchange>, Setting),
    Continue(Continuation, Vec<u8>, Effort),
}

enum Stage {
    Unprepared,
    /// So many bytes of the peer's body.
    Awaiting(usize, Effort, Continuation),
    /// A job is out.
    Working,
    Reported,
}
