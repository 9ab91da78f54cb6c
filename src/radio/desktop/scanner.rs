//! Scans, and keeps reporting the advertisers that are there.
//!
//! BlueZ tells of a device only when something about it changes, and forgets signal strengths
//! when a scan ends. So the scan runs in rounds, each of which brings news of every device in
//! range, and between two pieces of news a device is taken to be there still.
//!
//! Linux connects on a device's next advertisement, which a running scan filters out as a
//! repeat. So a dial ends the round, and the next waits a moment.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use btleplug::api::{Central, CentralEvent, CentralState, Peripheral};
use btleplug::platform::PeripheralId;
use futures::{Stream, StreamExt};
use tokio::sync::{Notify, watch};
use tokio::time::{sleep, timeout};

use super::Host;
use super::errors::other;
use super::links::Links;
use super::uuids::SERVICE;
use crate::bluetooth::RadioError;

pub(super) struct Scanner<'a> {
    host: &'a Host,
    links: &'a Links,
    /// When each advertiser of the service was last heard.
    heard: RefCell<BTreeMap<String, (PeripheralId, Instant)>>,
    dialled: Notify,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(host: &'a Host, links: &'a Links) -> Self {
        Self {
            host,
            links,
            heard: RefCell::default(),
            dialled: Notify::new(),
        }
    }

    /// Scans whenever that is wanted, until the radio is closed.
    pub(super) async fn scan(&self, wanted: &mut watch::Receiver<bool>) {
        while wanted.changed().await.is_ok() {
            if !*wanted.borrow_and_update() {
                continue;
            }
            tokio::select! {
                outcome = self.scan_in_rounds(wanted) => if let Err(cause) = outcome {
                    self.links.events.scanning_failed(cause);
                },
                () = self.repeat_sightings() => {}
            }
        }
    }

    /// Takes in the adapter's news, and returns why it can no longer be used.
    pub(super) async fn follow(
        &self,
        mut news: impl Stream<Item = CentralEvent> + Unpin,
    ) -> RadioError {
        while let Some(event) = news.next().await {
            match event {
                CentralEvent::StateUpdate(CentralState::PoweredOff) => return RadioError::Off,
                CentralEvent::DeviceDisconnected(id) => {
                    let address = address_of(&id);
                    self.heard.borrow_mut().remove(&address);
                    self.links.lose_connection(&address);
                }
                CentralEvent::DeviceDiscovered(id)
                | CentralEvent::DeviceUpdated(id)
                | CentralEvent::RssiUpdate { id, .. }
                | CentralEvent::ServicesAdvertisement { id, .. } => self.hear(id).await,
                _ => {}
            }
        }
        other("the Bluetooth stack has gone")
    }

    /// Gives up a device to be dialled. It is reported again once it is heard again.
    pub(super) fn take(&self, address: &str) -> Option<PeripheralId> {
        self.dialled.notify_one();
        self.heard.borrow_mut().remove(address).map(|(id, _)| id)
    }

    async fn scan_in_rounds(&self, wanted: &mut watch::Receiver<bool>) -> Result<(), RadioError> {
        loop {
            // Never cancelled: bluer would lose hold of the scan, and BlueZ refuse every later one.
            self.host.start_scan().await?;
            tokio::select! {
                () = self.finish_round() => {}
                _ = wanted.wait_for(|on| !on) => break,
            }
        }
        self.host.stop_scan().await;
        Ok(())
    }

    async fn finish_round(&self) {
        let is_dialling = timeout(ROUND_TIME, self.dialled.notified()).await.is_ok();
        self.host.stop_scan().await;
        if is_dialling {
            sleep(DIALLING_PAUSE).await;
        }
    }

    async fn repeat_sightings(&self) {
        loop {
            sleep(REPEAT_INTERVAL).await;
            let heard = self.heard.borrow();
            for (address, _) in heard.iter().filter(|(_, (_, at))| at.elapsed() < PRESENCE) {
                self.links.events.discovered(address, None);
            }
        }
    }

    async fn hear(&self, id: PeripheralId) {
        let Some(rssi) = self.signal_of_service(&id).await else {
            return;
        };
        let address = address_of(&id);
        let mut heard = self.heard.borrow_mut();
        heard.retain(|_, (_, at)| at.elapsed() < MEMORY);
        if heard.len() < MAX_ADVERTISERS || heard.contains_key(&address) {
            self.links.events.discovered(&address, Some(rssi));
            heard.insert(address, (id, Instant::now()));
        }
    }

    /// BlueZ also tells of what other programs scan for, and of devices that it only remembers.
    /// The latter have no signal.
    async fn signal_of_service(&self, id: &PeripheralId) -> Option<i16> {
        let device = self.host.central.peripheral(id).await.ok()?;
        let properties = device.properties().await.ok()??;
        (properties.rssi).filter(|_| properties.services.contains(&SERVICE))
    }
}

/// A MAC address, or a UUID on macOS. BlueZ's ids look like `hci0/dev_00_AA_01_00_00_23`.
fn address_of(id: &PeripheralId) -> String {
    let id = id.to_string();
    match id.split_once("/dev_") {
        Some((_, address)) => address.replace('_', ":"),
        None => id,
    }
}

/// The driver dials only what it has been told of in the last 2.5 s.
const REPEAT_INTERVAL: Duration = Duration::from_secs(1);
const ROUND_TIME: Duration = Duration::from_secs(4);
/// Phones advertise at least once a second.
const DIALLING_PAUSE: Duration = Duration::from_secs(1);
/// A round, and the time that the next takes to hear a device.
const PRESENCE: Duration = Duration::from_secs(5);
/// The driver also dials between scans, which at low power are 26 s apart.
const MEMORY: Duration = Duration::from_secs(40);
/// As many as the driver takes at once.
const MAX_ADVERTISERS: usize = 512;
