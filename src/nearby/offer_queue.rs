//! The app's changes of interests and of policy. Each builds on the last, so they take turns.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::Config;
use super::command::{Change, Reply};
use super::interests::{Interests, Texts};
use super::offer_builder::{self, Built};
use crate::error::{Error, Result};
use crate::protocol::Policy;
use crate::work::Cancel;

pub(super) struct OfferQueue {
    /// Its policy is the last that was adopted.
    config: Config,
    waiting: VecDeque<(Change, Cancel, Reply<()>)>,
    running: Option<Running>,
    source: Source,
}

/// A change that is ready to take effect.
pub(super) struct Prepared {
    pub(super) policy: Policy,
    /// Nothing, if only the policy changes and there are no interests yet.
    pub(super) offer: Option<(Arc<Interests>, Option<Built>, Texts)>,
}

impl OfferQueue {
    pub(super) fn new(config: Config) -> Self {
        Self {
            config,
            waiting: VecDeque::new(),
            running: None,
            source: Source::None,
        }
    }

    /// They are offered after a start, unless the app gives others first.
    pub(super) fn handle_stored(&mut self, interests: Arc<Interests>) {
        self.source = Source::Stored(interests);
    }

    pub(super) fn has_stored(&self) -> bool {
        matches!(self.source, Source::Stored(_))
    }

    pub(super) fn push(&mut self, change: Change, cancel: Cancel, reply: Reply<()>) {
        if let Some(Running {
            reply: None,
            cancel,
        }) = &self.running
        {
            // The stored interests give way, and are tried again should this change fail.
            cancel.cancel();
        }
        self.waiting.retain(|(.., reply)| !reply.is_closed());
        self.waiting.push_back((change, cancel, reply));
    }

    pub(super) fn cancel_all(&mut self) {
        self.waiting.clear();
        if let Some(running) = self.running.take() {
            running.cancel.cancel();
        }
    }

    /// The next slow job, unless one is out.
    pub(super) fn poll_job(
        &mut self,
        is_started: bool,
    ) -> Option<impl FnOnce() -> Result<Prepared> + use<>> {
        if self.running.is_some() {
            return None;
        }
        let mut config = self.config.clone();
        let (interests, cancel, reply) = match (self.waiting.pop_front(), &self.source) {
            (Some((Change::Interests(interests), cancel, reply)), _) => {
                (Some(Arc::new(interests)), cancel, Some(reply))
            }
            (Some((Change::Policy(policy), cancel, reply)), source) => {
                config.policy = policy;
                (source.offered(), cancel, Some(reply))
            }
            (None, Source::Stored(interests)) if is_started => {
                (Some(Arc::clone(interests)), Cancel::new(), None)
            }
            (None, _) => return None,
        };
        config.work = config.work.cancel_with(cancel.clone());
        self.running = Some(Running { cancel, reply });
        Some(move || prepare(interests, config))
    }

    /// Takes the job's result. Gives it back with the caller's reply, unless nobody wants it now.
    pub(super) fn handle_output(
        &mut self,
        result: Result<Prepared>,
    ) -> Option<(Result<Prepared>, Option<Reply<()>>)> {
        let Running { cancel, reply } = self.running.take()?;
        if cancel.is_cancelled() || reply.as_ref().is_some_and(Reply::is_closed) {
            return None;
        }
        match &result {
            Ok(prepared) => {
                self.config.policy = prepared.policy.clone();
                if let Some((interests, ..)) = &prepared.offer {
                    self.source = Source::Offered(Arc::clone(interests));
                }
            }
            Err(_) if reply.is_none() => self.source = Source::None,
            Err(_) => {}
        }
        Some((result, reply))
    }
}

fn prepare(interests: Option<Arc<Interests>>, config: Config) -> Result<Prepared> {
    let mut offer = None;
    if let Some(interests) = interests {
        // The app's progress callback runs in here.
        let built = catch_unwind(AssertUnwindSafe(|| {
            offer_builder::build(&interests, &config)
        }));
        let (built, texts) =
            built.map_err(|_| Error::system("encrypting the interests panicked"))??;
        offer = Some((interests, built, texts));
    }
    Ok(Prepared {
        policy: config.policy,
        offer,
    })
}

struct Running {
    cancel: Cancel,
    /// Nothing for the stored interests, which nobody asked for.
    reply: Option<Reply<()>>,
}

/// Where the offer comes from.
enum Source {
    None,
    /// An earlier launch left these, and they are not on offer yet.
    Stored(Arc<Interests>),
    Offered(Arc<Interests>),
}

impl Source {
    fn offered(&self) -> Option<Arc<Interests>> {
        match self {
            Self::Offered(interests) => Some(Arc::clone(interests)),
            Self::None | Self::Stored(_) => None,
        }
    }
}
