//! The slow work of meetings: preparing, responding and scoring, in any order.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rand::rngs::StdRng;

use super::pairs::PairId;
use crate::protocol::{
    self, Effort, Exchange, Failure, MeetingId, Offer, Progress, Refusal, Start,
};
use crate::work::Work;

pub(super) enum Job {
    Meeting(PairId, MeetingId, protocol::Job),
    /// Ends a meeting whose request we will not answer.
    Refuse(PairId, MeetingId, Refusal),
    /// For a meeting that has yet to begin.
    Prepare(Arc<dyn Exchange>),
}

pub(super) enum JobOutput {
    Meeting(PairId, MeetingId, Result<Progress, Failure>),
    Prepared(Arc<dyn Exchange>, Option<Start>),
}

impl Job {
    pub(super) fn effort(&self) -> Effort {
        match self {
            Self::Meeting(.., job) => job.effort(),
            Self::Refuse(..) => Effort::default(),
            Self::Prepare(exchange) => exchange.preparation(),
        }
    }

    /// A panic, which may be that of the app's progress callback, fails the one meeting.
    pub(super) fn run(self, work: &Work, random: &mut StdRng) -> JobOutput {
        match self {
            Self::Meeting(pair, id, job) => {
                let result = catch_unwind(AssertUnwindSafe(|| job.run(work, random)));
                JobOutput::Meeting(pair, id, result.unwrap_or(Err(Failure::ScoringFailed)))
            }
            Self::Refuse(pair, id, why) => JobOutput::Meeting(pair, id, Err(Failure::Refused(why))),
            Self::Prepare(exchange) => {
                let start = catch_unwind(AssertUnwindSafe(|| exchange.prepare(random)));
                JobOutput::Prepared(exchange, start.ok())
            }
        }
    }
}

/// The work that was done ahead for the next meetings, under each map.
#[derive(Default)]
pub(super) struct Starts(Vec<Stock>);

impl Starts {
    pub(super) fn new(offer: Option<&Offer>) -> Self {
        let stock = |exchange: &Arc<_>| Stock {
            exchange: Arc::clone(exchange),
            ready: Vec::new(),
            ordered: 0,
        };
        Self(
            offer
                .into_iter()
                .flat_map(Offer::exchanges)
                .map(stock)
                .collect(),
        )
    }

    pub(super) fn take(&mut self, exchange: &Arc<dyn Exchange>) -> Option<Start> {
        let stock = self.stock(exchange)?;
        let start = stock.ready.pop()?;
        stock.ordered -= 1;
        Some(start)
    }

    pub(super) fn poll_job(&mut self) -> Option<Job> {
        let stock = self
            .0
            .iter_mut()
            .find(|stock| stock.ordered < PREPARED_AHEAD)?;
        stock.ordered += 1;
        Some(Job::Prepare(Arc::clone(&stock.exchange)))
    }

    /// One that failed is not ordered again.
    pub(super) fn handle_prepared(&mut self, exchange: &Arc<dyn Exchange>, start: Option<Start>) {
        if let Some(stock) = self.stock(exchange)
            && stock.ready.len() < stock.ordered
        {
            stock.ready.extend(start);
        }
    }

    fn stock(&mut self, exchange: &Arc<dyn Exchange>) -> Option<&mut Stock> {
        let mut stocks = self.0.iter_mut();
        stocks.find(|stock| Arc::ptr_eq(&stock.exchange, exchange))
    }
}

struct Stock {
    exchange: Arc<dyn Exchange>,
    ready: Vec<Start>,
    /// Those that are ready or being made.
    ordered: usize,
}

/// Enough for two meetings that begin together. A third prepares its own.
const PREPARED_AHEAD: usize = 2;
