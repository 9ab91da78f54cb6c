//! Moves values between one session and the radio.

use std::time::{Duration, Instant};

use super::link_host::LinkContext;
use super::state::Shared;
use crate::bluetooth::{Radio, RadioError};
use crate::protocol::{Failure, GOODBYE, Session, State};

pub(super) struct Link {
    pub(super) context: LinkContext,
    pub(super) session: Session,
    /// Whether its end has been dealt with.
    pub(super) is_concluded: bool,
    /// Whether the radio has said that it is gone.
    is_lost: bool,
    /// A value that the radio had no room for, and when to offer it again unasked.
    refused: Option<(Vec<u8>, Instant)>,
}

impl Link {
    pub(super) fn new(context: LinkContext, session: Session) -> Self {
        Self {
            context,
            session,
            is_concluded: false,
            is_lost: false,
            refused: None,
        }
    }

    pub(super) fn handle_value(&mut self, now: Instant, value: &[u8], shared: &mut Shared) {
        self.session
            .handle_value(now, value, &mut self.context.at(now, shared));
    }

    pub(super) fn handle_writable(&mut self, now: Instant) {
        self.refused
            .iter_mut()
            .for_each(|(_, retry_at)| *retry_at = now);
    }

    pub(super) fn handle_resize(&mut self, value_size: u16) {
        self.session.handle_resize(value_size);
        // One that no longer fits counts as lost, and is sent again in pieces.
        self.refused
            .take_if(|(value, _)| value.len() > value_size.into());
    }

    pub(super) fn handle_loss(&mut self, failure: Failure) {
        self.session.handle_failure(failure);
        (self.is_lost, self.refused) = (true, None);
    }

    /// Sends until the session has nothing more or the radio has no room.
    pub(super) fn pump(
        &mut self,
        now: Instant,
        radio: &dyn Radio,
        shared: &mut Shared,
    ) -> Result<(), RadioError> {
        if self
            .context
            .over_time_at(shared)
            .is_some_and(|at| at <= now)
        {
            self.session.handle_failure(Failure::OverTime);
        }
        if self
            .refused
            .as_ref()
            .is_some_and(|(_, retry_at)| now < *retry_at)
        {
            return Ok(());
        }
        while let Some(value) = self.next_value(now, shared) {
            let sent = radio.send(self.context.link, &value);
            if !sent.inspect_err(|_| self.handle_loss(Failure::RadioFailed))? {
                self.refused = Some((value, now + RETRY_DELAY));
                break;
            }
            self.context.bytes_sent += value.len() as u64;
        }
        Ok(())
    }

    pub(super) fn poll_state(&mut self, now: Instant) -> State {
        self.session.poll_state(now)
    }

    pub(super) fn poll_timeout(&self, shared: &Shared) -> Instant {
        let retry_at = self.refused.as_ref().map(|(_, retry_at)| *retry_at);
        let session = self.session.poll_timeout(retry_at.is_none());
        [retry_at, self.context.over_time_at(shared)]
            .into_iter()
            .flatten()
            .fold(session, Instant::min)
    }

    pub(super) fn is_lost(&self) -> bool {
        self.is_lost
    }

    pub(super) fn hang_up(self, radio: &dyn Radio) {
        if !self.is_lost && !self.session.is_acknowledged() {
            // A courtesy to a peer that we may be unable to hang up on: its deadline also works.
            let _ = radio.send(self.context.link, &GOODBYE);
        }
        radio.disconnect(self.context.link);
    }

    fn next_value(&mut self, now: Instant, shared: &mut Shared) -> Option<Vec<u8>> {
        let refused = self.refused.take().map(|(value, _)| value);
        refused.or_else(|| {
            self.session
                .poll_value(now, &mut self.context.at(now, shared))
        })
    }
}

/// Some iPhones never signal that there is room again.
const RETRY_DELAY: Duration = Duration::from_millis(200);
