//! Keeps the radio open, advertising and scanning for as long as it is wanted.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::backoff::Backoff;
use super::scan::ScanDuty;
use super::{Power, Status};
use crate::bluetooth::inbox::Inbox;
use crate::bluetooth::{Radio, RadioError};

pub(super) struct Adapter {
    pub(super) radio: Arc<dyn Radio>,
    pub(super) inbox: Arc<Inbox>,
    pub(super) scan: ScanDuty,
    is_open: bool,
    /// What keeps the radio from working. It outlasts a reopening, so the status does not flicker.
    trouble: Option<RadioError>,
    state: State,
    reopening: Backoff,
    readvertising: Backoff,
}

impl Adapter {
    pub(super) fn new(now: Instant, radio: Arc<dyn Radio>, power: Power) -> Self {
        Self {
            radio,
            inbox: Arc::default(),
            scan: ScanDuty::new(now, power),
            is_open: false,
            trouble: None,
            state: State::Waiting {
                reopen_at: Some(now),
            },
            reopening: Backoff::default(),
            readvertising: Backoff::default(),
        }
    }

    pub(super) fn status(&self) -> Status {
        match (&self.state, &self.trouble) {
            (State::Available(advertising), _) => Status::Running {
                advertising: *advertising == Advertising::On,
            },
            (_, Some(cause)) => Status::Unavailable(cause.clone()),
            (_, None) => Status::Starting,
        }
    }

    pub(super) fn is_available(&self) -> bool {
        matches!(self.state, State::Available(_))
    }

    pub(super) fn is_advertising(&self) -> bool {
        matches!(self.state, State::Available(Advertising::On))
    }

    pub(super) fn handle_available(&mut self, now: Instant, can_advertise: bool) {
        self.trouble = None;
        self.state = State::Available(match can_advertise {
            true if self.is_advertising() => Advertising::On,
            true => Advertising::Due(now),
            false => Advertising::Impossible,
        });
    }

    /// The radio says that it cannot be used, and has ended all that it was doing.
    pub(super) fn handle_unavailable(&mut self, now: Instant, cause: RadioError) {
        // Systems tell of an adapter that comes on, but not always of a granted permission.
        let reopen_at = (cause != RadioError::Off).then(|| now + self.reopening.next(LONGEST_WAIT));
        self.state = State::Waiting { reopen_at };
        self.trouble = Some(cause);
        self.scan.handle_end(now, Duration::ZERO);
    }

    pub(super) fn handle_advertising_failure(&mut self, now: Instant, cause: RadioError) {
        let State::Available(advertising) = &mut self.state else {
            return;
        };
        *advertising = match cause {
            RadioError::Unsupported => Advertising::Impossible,
            _ => Advertising::Due(now + self.readvertising.next(LONGEST_ADVERTISING_WAIT)),
        };
        if cause != RadioError::Unsupported {
            self.handle_error(now, cause);
        }
    }

    pub(super) fn handle_scanning_failure(&mut self, now: Instant, cause: RadioError) {
        self.scan.handle_end(now, RESCAN_WAIT);
        self.handle_error(now, cause);
    }

    /// A call failed. Causes that would fail every call make the radio unavailable.
    pub(super) fn handle_error(&mut self, now: Instant, cause: RadioError) {
        log::debug!("the radio failed a call: {cause}");
        if self.is_available() && !matches!(cause, RadioError::Other { .. }) {
            self.fail(now, cause);
        }
    }

    /// Makes the calls that are due. All links must be gone while the radio is not available.
    pub(super) fn poll(&mut self, now: Instant) {
        match self.state {
            State::Failed => {
                self.shut();
                let reopen_at = Some(now + self.reopening.next(LONGEST_WAIT));
                self.state = State::Waiting { reopen_at };
            }
            State::Waiting {
                reopen_at: Some(at),
            } if at <= now => self.open(now),
            State::Opening { until } if until <= now => {
                let reason = "the Bluetooth stack does not answer".to_owned();
                self.fail(now, RadioError::Other { reason });
            }
            State::Available(Advertising::Due(at)) if at <= now => {
                self.state = State::Available(Advertising::On);
                if let Err(cause) = self.radio.set_advertising(true) {
                    self.handle_advertising_failure(now, cause);
                }
            }
            _ => {}
        }
        while self.is_available()
            && let Some(on) = self.scan.poll_switch(now)
        {
            match self.radio.set_scanning(on) {
                Ok(()) if on => {}
                // A whole scan without trouble shows that the radio works again.
                Ok(()) => self.reopening = Backoff::default(),
                Err(cause) => self.handle_scanning_failure(now, cause),
            }
        }
    }

    pub(super) fn poll_timeout(&self, now: Instant) -> Option<Instant> {
        match self.state {
            State::Failed => Some(now),
            State::Waiting { reopen_at } => reopen_at,
            State::Opening { until } => Some(until),
            State::Available(Advertising::Due(at)) => Some(at.min(self.scan.poll_timeout())),
            State::Available(_) => Some(self.scan.poll_timeout()),
        }
    }

    /// Closes the radio, until the next `poll`.
    pub(super) fn close(&mut self, now: Instant) {
        self.shut();
        self.scan.handle_end(now, Duration::ZERO);
        self.state = State::Waiting {
            reopen_at: Some(now),
        };
        (self.trouble, self.reopening) = (None, Backoff::default());
    }

    fn open(&mut self, now: Instant) {
        self.shut();
        (self.is_open, self.readvertising) = (true, Backoff::default());
        self.state = State::Opening {
            until: now + OPENING_TIME,
        };
        if let Err(cause) = self.radio.open(self.inbox.open()) {
            self.fail(now, cause);
        }
    }

    fn fail(&mut self, now: Instant, cause: RadioError) {
        self.inbox.silence();
        self.scan.handle_end(now, Duration::ZERO);
        (self.state, self.trouble) = (State::Failed, Some(cause));
    }

    fn shut(&mut self) {
        if std::mem::take(&mut self.is_open) {
            self.inbox.silence();
            self.radio.close();
        }
    }
}

impl Drop for Adapter {
    fn drop(&mut self) {
        self.shut();
    }
}

enum State {
    /// For the radio's first word.
    Opening {
        until: Instant,
    },
    Available(Advertising),
    /// To be closed, once its links have been let go.
    Failed,
    Waiting {
        reopen_at: Option<Instant>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Advertising {
    On,
    Due(Instant),
    Impossible,
}

/// Long enough for someone to answer a permission prompt.
const OPENING_TIME: Duration = Duration::from_secs(30);
/// The most that someone waits after granting a permission.
const LONGEST_WAIT: Duration = Duration::from_secs(8);
const LONGEST_ADVERTISING_WAIT: Duration = Duration::from_secs(60);
const RESCAN_WAIT: Duration = Duration::from_secs(8);
