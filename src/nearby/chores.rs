//! Slow work that must happen in order: encrypting profiles, and writing to the store.

use std::collections::VecDeque;

use tokio::sync::oneshot;
use tokio::task::JoinSet;

use super::desk::Desk;
use super::environment::Environment;
use super::memory::{self, Memory};
use super::recipe::{Recipe, Revision};
use super::{Config, Event, Match};
use crate::error::{Error, Result};
use crate::protocol::{Offer, Policy};
use crate::store::Store;
use crate::work::Cancel;

#[derive(Default)]
pub(super) struct Chores {
    waiting: VecDeque<Chore>,
    /// At most one.
    pub(super) running: JoinSet<Finished>,
    /// Of the last revision that was begun.
    revising: Cancel,
}

impl Chores {
    pub(super) fn push(&mut self, chore: Chore) {
        let is_abandoned =
            |chore: &Chore| matches!(chore, Chore::Revise(.., reply) if reply.is_closed());
        self.waiting.retain(|chore| !is_abandoned(chore));
        self.waiting.push_back(chore);
    }

    /// Leaves only the writes to the store.
    pub(super) fn cancel_revisions(&mut self) {
        self.revising.cancel();
        self.waiting
            .retain(|chore| !matches!(chore, Chore::Revise(..)));
    }

    /// Queues the desk's changes, and starts the next chore if none is running.
    pub(super) fn poll(&mut self, desk: &mut Desk, config: &Config, environment: &Environment) {
        for id in std::mem::take(&mut desk.changed) {
            let is_queued = |chore: &Chore| matches!(chore, Chore::Save(queued) if *queued == id);
            if config.store.is_some() && !self.waiting.iter().any(is_queued) {
                self.waiting.push_back(Chore::Save(id));
            }
        }
        if !self.running.is_empty() {
            return;
        }
        let Some(chore) = self.waiting.pop_front() else {
            return;
        };
        let store = config.store.clone();
        let work: Box<dyn FnOnce() -> Finished + Send> = match chore {
            Chore::Revise(revision, cancel, reply) => {
                self.revising = cancel.clone();
                let recipe = Recipe {
                    scheme: config.scheme,
                    store,
                    work: config.work.clone().cancel_with(cancel),
                    present: desk.offer.clone(),
                    policy: desk.policy.clone(),
                    new_revision: desk.last_revision.wrapping_add(1),
                };
                Box::new(move || Finished::Revised(recipe.revise(revision), reply))
            }
            Chore::Save(id) => {
                let met = desk.memory.get(id).cloned();
                let save = move |store| save(&store, id, met.as_ref());
                Box::new(move || Finished::Saved(store.map_or(Ok(()), save)))
            }
            Chore::Forget(id, reply) => {
                let forget = move |store| forget(&store, id);
                Box::new(move || Finished::Forgotten(store.map_or(Ok(()), forget), reply))
            }
        };
        environment.spawn(&mut self.running, work);
    }
}

pub(super) type Reply<T> = oneshot::Sender<Result<T>>;

pub(super) enum Chore {
    Revise(Revision, Cancel, Reply<()>),
    /// Brings the store's record of a match up to date.
    Save(u64),
    /// One match, or all.
    Forget(Option<u64>, Reply<()>),
}

pub(super) enum Finished {
    Revised(Result<(Option<Offer>, Policy)>, Reply<()>),
    Saved(Result<()>),
    Forgotten(Result<()>, Reply<()>),
}

/// The matches that can be read, and word of those that cannot.
pub(super) fn load(store: &Store) -> (Memory, Vec<Event>) {
    let (mut matches, mut trouble) = (Vec::new(), Vec::new());
    let records = store
        .matches()
        .unwrap_or_else(|error| vec![(0, Err(error))]);
    for (id, record) in records {
        match record.and_then(|bytes| memory::from_record(id, &bytes)) {
            Ok(met) => matches.push(met),
            Err(error) => trouble.push(store_failed(&error)),
        }
    }
    (Memory::of(matches), trouble)
}

fn save(store: &Store, id: u64, met: Option<&Match>) -> Result<()> {
    match met {
        Some(met) => store.put_match(id, &memory::to_record(met)),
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
