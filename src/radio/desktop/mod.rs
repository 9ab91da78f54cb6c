//! The Bluetooth adapter of a laptop or desktop, as a [`Radio`].
//!
//! On Linux it dials and listens. On macOS and Windows it only dials, so it meets phones and
//! Linux computers, but not another Mac or Windows computer.

mod dialler;
mod discovery;
mod errors;
mod links;
mod scanner;
mod uuids;
mod worker;

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "linux")]
use linux::Host;

// Test builds on Linux compile it too, so that a mistake shows without a Mac.
#[cfg(any(test, not(target_os = "linux")))]
#[cfg_attr(target_os = "linux", allow(dead_code))]
mod central_only;
#[cfg(not(target_os = "linux"))]
use central_only::Host;

use std::env::consts::{ARCH, OS};
use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::bluetooth::{Abilities, LinkId, Radio, RadioError, RadioEvents};
use errors::other;
use worker::{Ending, Worker};

/// This computer's Bluetooth adapter. It works on a thread of its own, and never switches the
/// adapter on.
///
/// Dropping it waits until the system has been told to end its connections, which takes a
/// moment if there are any, and at most 3 seconds. They would otherwise outlive the program.
///
/// ```no_run
/// # async fn run() -> nsum::Result<()> {
/// use nsum::desktop::DesktopRadio;
/// use nsum::{Config, Nearby, Scheme};
///
/// let config = Config::new("com.example.conf", Scheme::Blind);
/// let nearby = Nearby::new(DesktopRadio::new(), config)?;
/// nearby.set_interests(["jazz", "rock climbing"]).await?;
/// nearby.start().await?;
/// # Ok(())
/// # }
/// ```
#[derive(Default)]
pub struct DesktopRadio {
    adapter: Option<String>,
    state: Mutex<State>,
}

impl DesktopRadio {
    /// The system's first adapter. On Linux, the first that is on.
    pub fn new() -> Self {
        Self::default()
    }

    /// The adapter of this name, such as `hci1`. Only Linux names its adapters: elsewhere the
    /// radio is then unavailable.
    pub fn with_adapter(name: impl Into<String>) -> Self {
        Self {
            adapter: Some(name.into()),
            state: Mutex::default(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with_worker<T>(&self, call: impl FnOnce(&Worker) -> T) -> Result<T, RadioError> {
        let outcome = self.state().worker.as_ref().map(call);
        outcome.ok_or_else(|| other("the radio is not open"))
    }
}

impl Radio for DesktopRadio {
    fn open(&self, events: RadioEvents) -> Result<(), RadioError> {
        self.close();
        let mut state = self.state();
        let predecessor = state.ending.take();
        state.worker = Some(Worker::start(self.adapter.clone(), events, predecessor)?);
        Ok(())
    }

    fn close(&self) {
        let mut state = self.state();
        if let Some(worker) = state.worker.take() {
            state.ending = Some(worker.stop());
        }
    }

    fn set_advertising(&self, on: bool) -> Result<(), RadioError> {
        self.with_worker(|worker| worker.set_advertising(on))
    }

    fn set_scanning(&self, on: bool) -> Result<(), RadioError> {
        self.with_worker(|worker| worker.set_scanning(on))
    }

    fn connect(&self, link: LinkId, address: &str) -> Result<(), RadioError> {
        self.with_worker(|worker| worker.dial(link, address))?
    }

    fn send(&self, link: LinkId, value: &[u8]) -> Result<bool, RadioError> {
        self.with_worker(|worker| worker.links.send(link, value))
    }

    fn disconnect(&self, link: LinkId) {
        // A closed radio has no links.
        let _ = self.with_worker(|worker| worker.links.end(link));
    }

    fn receive_window(&self) -> u8 {
        RECEIVE_WINDOW
    }

    fn abilities(&self) -> Abilities {
        let roles = match Host::CAN_ADVERTISE {
            true => "dials and listens",
            false => "only dials",
        };
        Abilities {
            description: format!("a computer, {OS} on {ARCH}, {roles}"),
            ..Abilities::default()
        }
    }
}

impl Drop for DesktopRadio {
    fn drop(&mut self) {
        self.close();
        if let Some(ending) = self.state().ending.take() {
            ending.wait();
        }
    }
}

impl fmt::Debug for DesktopRadio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DesktopRadio")
            .field("adapter", &self.adapter)
            .finish_non_exhaustive()
    }
}

#[derive(Default)]
struct State {
    worker: Option<Worker>,
    /// Of the worker before.
    ending: Option<Ending>,
}

/// On macOS and Windows, btleplug keeps 16 notifications and silently drops older ones. This
/// leaves room for the peer's acknowledgements, which the window does not count.
const RECEIVE_WINDOW: u8 = 12;

/// Compiles the Rust in this radio's page of the manual.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/desktop.md")]
struct Manual;
