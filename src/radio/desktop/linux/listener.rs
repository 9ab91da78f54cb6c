//! The peripheral's end of a link.
//!
//! A link is a subscription for which BlueZ gave us a socket. Recent releases give one for each
//! central. BlueZ 5.66 gives one for the first only, and sends what we put on it to them all. A
//! central that writes without a socket of its own therefore cannot be answered without garbling
//! another's link. It is dismissed, and dials again later.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::Duration;

use bluer::Address;
use bluer::gatt::CharacteristicWriter;
use bluer::gatt::local::{
    CharacteristicControl, CharacteristicControlEvent, characteristic_control,
};
use futures::stream::FuturesUnordered;
use futures::{FutureExt, StreamExt};
use tokio::sync::{mpsc, watch};
use tokio::time::timeout;

use super::service::{self, Write};
use super::{Host, from_bluer};
use crate::bluetooth::{LinkId, RadioError};
use crate::radio::desktop::errors::other;
use crate::radio::desktop::links::{Link, Links, value_size};

impl Host {
    /// Serves and advertises whenever that is wanted, until the radio is closed.
    pub(in crate::radio::desktop) async fn listen(
        &self,
        links: &Links,
        wanted: &mut watch::Receiver<bool>,
    ) {
        let listener = Listener {
            host: self,
            links,
            centrals: RefCell::default(),
        };
        while wanted.changed().await.is_ok() {
            if *wanted.borrow_and_update()
                && let Err(cause) = listener.serve(wanted).await
            {
                links.events.advertising_failed(cause);
            }
        }
    }
}

struct Listener<'a> {
    host: &'a Host,
    links: &'a Links,
    /// The link of each central, or none for one that is being dismissed.
    centrals: RefCell<BTreeMap<Address, Option<LinkId>>>,
}

impl Listener<'_> {
    async fn serve(&self, wanted: &mut watch::Receiver<bool>) -> Result<(), RadioError> {
        let (subscriptions, handle) = characteristic_control();
        let (writer, writes) = mpsc::channel(WAITING_WRITES);
        let application = service::application(writer, handle);
        let registered = self.host.adapter.serve_gatt_application(application);
        let _service = registered.await.map_err(from_bluer)?;
        wanted.mark_changed();
        let closed = self.advertise(wanted);
        self.answer(subscriptions, writes, closed).await;
        Ok(())
    }

    async fn advertise(&self, wanted: &mut watch::Receiver<bool>) {
        let mut advertisement = None;
        while wanted.changed().await.is_ok() {
            if !*wanted.borrow_and_update() {
                advertisement = None;
            } else if advertisement.is_none() {
                match self.host.adapter.advertise(service::advertisement()).await {
                    Ok(handle) => advertisement = Some(handle),
                    Err(error) => self.links.events.advertising_failed(from_bluer(error)),
                }
            }
            self.host.is_advertising.set(advertisement.is_some());
        }
        self.host.is_advertising.set(false);
    }

    async fn answer(
        &self,
        mut subscriptions: CharacteristicControl,
        mut writes: mpsc::Receiver<Write>,
        closed: impl Future<Output = ()>,
    ) {
        let mut tasks = FuturesUnordered::new();
        tokio::pin!(closed);
        loop {
            tokio::select! {
                // A subscription must be seen before the write that follows it.
                biased;
                () = &mut closed => break,
                Some(CharacteristicControlEvent::Notify(socket)) = subscriptions.next() => {
                    tasks.push(self.carry(self.accept(&socket), socket).boxed_local());
                }
                Some(()) = tasks.next() => {}
                Some((central, value)) = writes.recv() => {
                    if self.is_unanswerable(central, &value) {
                        tasks.push(self.leave(central, None).boxed_local());
                    }
                }
            }
        }
        // One may have been accepted while the radio was closing.
        self.links.end_all();
        tasks.collect::<()>().await;
    }

    fn accept(&self, socket: &CharacteristicWriter) -> Link {
        let central = socket.device_address();
        if let Some(&Some(earlier)) = self.centrals.borrow().get(&central) {
            self.links
                .lose(earlier, &other("the central subscribed anew"));
        }
        let link = (self.links).accept(&central.to_string(), value_size(socket.mtu()));
        self.centrals.borrow_mut().insert(central, Some(link.id));
        link
    }

    /// Passes a value on. Returns true for the first from a central that has no link.
    fn is_unanswerable(&self, central: Address, value: &[u8]) -> bool {
        let mut centrals = self.centrals.borrow_mut();
        match centrals.get(&central) {
            Some(Some(link)) => self.links.receive(*link, value),
            Some(None) => {}
            None => return centrals.insert(central, None).is_none(),
        }
        false
    }

    async fn carry(&self, mut link: Link, socket: CharacteristicWriter) {
        let (id, central, sender) = (link.id, socket.device_address(), &socket);
        let sending = link.relay(&self.links.events, |mut value| async move {
            // At the smallest MTU bluer refuses more than 18 bytes, and the driver sends 20. It
            // sends again what is cut off.
            value.truncate(sender.mtu());
            sender.send(&value).await.map_err(other)
        });
        let cause = tokio::select! {
            _ = socket.closed() => other("the central unsubscribed or left"),
            cause = self.host.blockage(self.links, id, central) => cause,
            outcome = sending => {
                // BlueZ drops what it has not read from a socket that closes, such as our goodbye.
                drop(timeout(LINGER_TIME, socket.closed()).await);
                outcome.err().unwrap_or_else(|| other("the link was ended"))
            }
        };
        drop(socket);
        self.links.lose(id, &cause);
        self.leave(central, Some(id)).await;
    }

    async fn leave(&self, central: Address, link: Option<LinkId>) {
        if !self.links.uses_connection(&central.to_string()) {
            self.host.dismiss(central).await;
        }
        let mut centrals = self.centrals.borrow_mut();
        if centrals.get(&central) == Some(&link) {
            centrals.remove(&central);
        }
    }
}

/// The windows of all links together, and their acknowledgements.
const WAITING_WRITES: usize = 256;
const LINGER_TIME: Duration = Duration::from_millis(200);
