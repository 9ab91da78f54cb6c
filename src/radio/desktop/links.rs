//! The open links: what each has yet to send, and which of them share a connection.

use std::collections::BTreeMap;
use std::future::Future;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::mpsc::{self, error::TrySendError};
use tokio::time::timeout;

use super::errors::other;
use crate::bluetooth::{LinkId, RadioError, RadioEvents};

pub(super) struct Links {
    pub(super) events: RadioEvents,
    open: Mutex<BTreeMap<LinkId, Entry>>,
}

/// The end of a link that its task holds.
pub(super) struct Link {
    pub(super) id: LinkId,
    pub(super) address: String,
    outbox: mpsc::Receiver<Vec<u8>>,
}

impl Links {
    pub(super) fn new(events: RadioEvents) -> Self {
        Self {
            events,
            open: Mutex::default(),
        }
    }

    pub(super) fn dial(&self, id: LinkId, address: &str) -> Link {
        self.add(address, || id)
    }

    #[cfg(target_os = "linux")]
    pub(super) fn accept(&self, address: &str, value_size: u16) -> Link {
        self.add(address, || self.events.accepted(address, value_size))
    }

    /// Returns whether there was room. A link that has ended takes anything: its loss has been
    /// reported, and an error here would blame the radio.
    pub(super) fn send(&self, id: LinkId, value: &[u8]) -> bool {
        let open = self.lock();
        let sent = (open.get(&id)).map(|entry| entry.outbox.try_send(value.to_vec()));
        !matches!(sent, Some(Err(TrySendError::Full(_))))
    }

    /// The link's task sends what is waiting, and then leaves.
    pub(super) fn end(&self, id: LinkId) {
        self.lock().remove(&id);
    }

    pub(super) fn end_all(&self) {
        self.lock().clear();
    }

    pub(super) fn receive(&self, id: LinkId, value: &[u8]) {
        if let Some(entry) = self.lock().get_mut(&id) {
            entry.received_bytes = entry.received_bytes.saturating_add(value.len());
        }
        self.events.received(id, value);
    }

    #[cfg(target_os = "linux")]
    pub(super) fn received_bytes(&self, id: LinkId) -> usize {
        self.lock().get(&id).map_or(0, |entry| entry.received_bytes)
    }

    pub(super) fn lose(&self, id: LinkId, cause: &RadioError) {
        if self.lock().remove(&id).is_some() {
            self.events.failed(id, &cause.to_string());
        }
    }

    pub(super) fn lose_connection(&self, address: &str) {
        let mut open = self.lock();
        for (id, _) in open.iter().filter(|(_, entry)| entry.address == address) {
            self.events.failed(*id, "the connection ended");
        }
        open.retain(|_, entry| entry.address != address);
    }

    /// Two devices that dial each other have two links on one connection.
    pub(super) fn uses_connection(&self, address: &str) -> bool {
        self.lock().values().any(|entry| entry.address == address)
    }

    /// The lock is taken before the id is made, since the driver may answer at once.
    fn add(&self, address: &str, id: impl FnOnce() -> LinkId) -> Link {
        let mut open = self.lock();
        let (id, (sender, outbox)) = (id(), mpsc::channel(WAITING_VALUES));
        let entry = Entry {
            address: address.to_owned(),
            outbox: sender,
            received_bytes: 0,
        };
        open.insert(id, entry);
        Link {
            id,
            address: address.to_owned(),
            outbox,
        }
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<LinkId, Entry>> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Link {
    /// Waits for the end of a link that has not come up, and so has nothing to send.
    pub(super) async fn abandoned(&mut self) {
        while self.outbox.recv().await.is_some() {}
    }

    /// Hands each value to `write`, in order, until the link has ended and none is left.
    pub(super) async fn relay<F>(
        &mut self,
        events: &RadioEvents,
        write: impl Fn(Vec<u8>) -> F,
    ) -> Result<(), RadioError>
    where
        F: Future<Output = Result<(), RadioError>>,
    {
        while let Some(value) = self.outbox.recv().await {
            if self.outbox.is_empty() {
                events.writable(self.id);
            }
            let written = timeout(WRITE_TIME, write(value)).await;
            written.map_err(|_| other("the stack did not take a value in time"))??;
        }
        Ok(())
    }
}

/// The size of a value on a link that has room for `bytes`.
pub(super) fn value_size(bytes: usize) -> u16 {
    bytes.min(MAX_VALUE_BYTES) as u16
}

struct Entry {
    address: String,
    outbox: mpsc::Sender<Vec<u8>>,
    received_bytes: usize,
}

/// Enough to keep the stack busy. An acknowledgement waits behind them all.
const WAITING_VALUES: usize = 4;
/// A Mac may never say that it has room again. By now the peer has given up.
const WRITE_TIME: Duration = Duration::from_secs(10);
/// BlueZ 5.66 drops longer writes without a word.
const MAX_VALUE_BYTES: usize = 510;
