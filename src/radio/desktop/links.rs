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

    pub(super) fn lose(&self, id: LinkId) {
        if self.lock().remove(&id).is_some() {
            self.events.disconnected(id);
        }
    }

    pub(super) fn lose_connection(&self, address: &str) {
        let mut open = self.lock();
        for (id, _) in open.iter().filter(|(_, entry)| entry.address == address) {
            self.events.disconnected(*id);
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
            timeout(WRITE_TIME, write(value)).await.map_err(other)??;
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
}

/// Enough to keep the stack busy. An acknowledgement waits behind them all.
const WAITING_VALUES: usize = 4;
/// A Mac may never say that it has room again. By now the peer has given up.
const WRITE_TIME: Duration = Duration::from_secs(10);
/// BlueZ 5.66 drops longer writes without a word.
const MAX_VALUE_BYTES: usize = 510;
