//! Slow work that must happen in order: encrypting profiles, and writing to the store.

use std::collections::VecDeque;

use tokio::sync::oneshot;
use tokio::task::JoinSet;

use super::environment::Environment;
use super::matches::{self, MatchHistory};
use super::offer_builder::{Change, OfferBuilder};
use super::state::Shared;
use super::{Config, Event, Match};
use crate::error::{Error, Result};
use crate::protocol::{Offer, Policy};
use crate::store::Store;
use crate::work::Cancel;

#[derive(Default)]
pub(super) struct SerialJobs {
    waiting: VecDeque<SerialJob>,
    /// At most one.
    pub(super) running: JoinSet<SerialOutput>,
    /// Of the last revision that was begun.
    revising: Cancel,
}

impl SerialJobs {
    pub(super) fn push(&mut self, job: SerialJob) {
        let is_abandoned =
            |job: &SerialJob| matches!(job, SerialJob::Revise(.., reply) if reply.is_closed());
        self.waiting.retain(|job| !is_abandoned(job));
        self.waiting.push_back(job);
    }

    /// Leaves only the writes to the store.
    pub(super) fn cancel_revisions(&mut self) {
        self.revising.cancel();
        self.waiting
            .retain(|job| !matches!(job, SerialJob::Revise(..)));
    }

    /// Queues the shared's changes, and starts the next job if none is running.
    pub(super) fn poll(&mut self, shared: &mut Shared, config: &Config, environment: &Environment) {
        for id in std::mem::take(&mut shared.changed) {
            let is_queued =
                |job: &SerialJob| matches!(job, SerialJob::Save(queued) if *queued == id);
            if config.store.is_some() && !self.waiting.iter().any(is_queued) {
                self.waiting.push_back(SerialJob::Save(id));
            }
        }
        if !self.running.is_empty() {
            return;
        }
        let Some(job) = self.waiting.pop_front() else {
            return;
        };
        let store = config.store.clone();
        let work: Box<dyn FnOnce() -> SerialOutput + Send> = match job {
            SerialJob::Revise(revision, cancel, reply) => {
                self.revising = cancel.clone();
                let builder = OfferBuilder {
                    scheme: config.scheme,
                    store,
                    work: config.work.clone().cancel_with(cancel),
                    present: shared.offer.clone(),
                    policy: shared.policy.clone(),
                    new_revision: shared.last_revision.wrapping_add(1),
                };
                Box::new(move || SerialOutput::Revised(builder.revise(revision), reply))
            }
            SerialJob::Save(id) => {
                let met = shared.matches.get(id).cloned();
                let save = move |store| save(&store, id, met.as_ref());
                Box::new(move || SerialOutput::Saved(store.map_or(Ok(()), save)))
            }
            SerialJob::Forget(id, reply) => {
                let forget = move |store| forget(&store, id);
                Box::new(move || SerialOutput::Forgotten(store.map_or(Ok(()), forget), reply))
            }
        };
        environment.spawn(&mut self.running, work);
    }
}

pub(super) type Reply<T> = oneshot::Sender<Result<T>>;

pub(super) enum SerialJob {
    Revise(Change, Cancel, Reply<()>),
    /// Brings the store's record of a match up to date.
    Save(u64),
    /// One match, or all.
    Forget(Option<u64>, Reply<()>),
}

pub(super) enum SerialOutput {
    Revised(Result<(Option<Offer>, Policy)>, Reply<()>),
    Saved(Result<()>),
    Forgotten(Result<()>, Reply<()>),
}

/// The matches that can be read, and word of those that cannot.
pub(super) fn load(store: &Store) -> (MatchHistory, Vec<Event>) {
    let (mut matches, mut trouble) = (Vec::new(), Vec::new());
    let records = store
        .matches()
        .unwrap_or_else(|error| vec![(0, Err(error))]);
    for (id, record) in records {
        match record.and_then(|bytes| matches::from_record(id, &bytes)) {
            Ok(met) => matches.push(met),
            Err(error) => trouble.push(store_failed(&error)),
        }
    }
    (MatchHistory::of(matches), trouble)
}

fn save(store: &Store, id: u64, met: Option<&Match>) -> Result<()> {
    match met {
        Some(met) => store.put_match(id, &matches::to_record(met)),
        None => store.remove_match(id),
    }
}

/// Forgetting all also removes the records that cannot be read.
fn forget(store: &Store, id: Option<u64>) -> Result<()> {
    match id {
        Some(id) => store.remove_match(id),
        None => store
            .matches()?
            .iter()
            .try_for_each(|(id, _)| store.remove_match(*id)),
    }
}

pub(super) fn store_failed(error: &Error) -> Event {
    Event::StoreFailed {
        reason: error.to_string(),
    }
}
