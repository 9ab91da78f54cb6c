//! The central's end of a link, on every system.

use std::pin::Pin;
use std::time::Duration;

use btleplug::api::{Central, Characteristic, Peripheral as _, ValueNotification, WriteType};
use btleplug::platform::Peripheral;
use futures::{Stream, StreamExt, stream};
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};

use super::Host;
use super::errors::{from_btleplug, other};
use super::links::{Link, Links, value_size};
use super::scanner::Scanner;
use super::uuids::{NOTIFY, SERVICE, WRITE};
use crate::bluetooth::RadioError;

/// Carries every link that is dialled, until the radio is closed and they have all ended.
pub(super) async fn dial_all(
    host: &Host,
    links: &Links,
    scanner: &Scanner<'_>,
    dials: &mut mpsc::Receiver<Link>,
) {
    let dial = async |mut link: Link| {
        let device = match scanner.take(&link.address) {
            Some(id) => host.central.peripheral(&id).await.ok(),
            None => None,
        };
        let Some(device) = device else {
            return links.lose(link.id);
        };
        if let Err(cause) = carry(&device, &mut link, links).await {
            log::debug!("link {} failed: {cause}", link.id.0);
        }
        links.lose(link.id);
        // The connection may stay, and then only this tells the peer that the link has ended.
        if let Some((_, notify)) = characteristics(&device) {
            let _ = timeout(UNSUBSCRIBE_TIME, device.unsubscribe(&notify)).await;
        }
        if !links.uses_connection(&link.address) {
            host.hang_up(&device).await;
        }
    };
    let dials = stream::poll_fn(|context| dials.poll_recv(context));
    dials.for_each_concurrent(None, dial).await;
}

async fn carry(device: &Peripheral, link: &mut Link, links: &Links) -> Result<(), RadioError> {
    let (write, mut notifications) = tokio::select! {
        biased;
        () = link.abandoned() => return Ok(()),
        ends = set_up(device) => ends.map_err(from_btleplug)?,
    };
    let (id, events, write) = (link.id, &links.events, &write);
    // The MTU reads 23 until the services have been discovered.
    let room = device.mtu().saturating_sub(ATT_HEADER_BYTES);
    events.connected(id, value_size(room.into()));
    let receiving = async {
        while let Some(notification) = notifications.next().await {
            if notification.uuid == NOTIFY {
                events.received(id, &notification.value);
            }
        }
    };
    let sending = link.relay(events, |value| async move {
        let written = device.write(write, &value, WriteType::WithoutResponse);
        written.await.map_err(from_btleplug)
    });
    tokio::select! {
        biased;
        () = receiving => Err(other("the notifications ended")),
        outcome = sending => outcome,
    }
}

/// Returns where to write, and what arrives. The driver's deadline bounds it.
async fn set_up(device: &Peripheral) -> btleplug::Result<(Characteristic, Notifications)> {
    // Asked to connect to a device that has dialled us, BlueZ would try classic Bluetooth.
    if !device.is_connected().await?
        && let Err(error) = device.connect().await
        // The peer's own call may have come first. Giving up would hang up on it.
        && !device.is_connected().await?
    {
        return Err(error);
    }
    let (write, notify) = loop {
        device.discover_services().await?;
        match characteristics(device) {
            Some(pair) => break pair,
            // On a connection that the peer made, BlueZ may still be reading its services.
            None => sleep(DISCOVERY_INTERVAL).await,
        }
    };
    // The stream comes first, so that it misses nothing.
    let notifications = device.notifications().await?;
    device.subscribe(&notify).await?;
    Ok((write, notifications))
}

fn characteristics(device: &Peripheral) -> Option<(Characteristic, Characteristic)> {
    let all = device.characteristics();
    let find = |uuid| {
        let mut ours = all.iter().filter(|one| one.service_uuid == SERVICE);
        ours.find(|one| one.uuid == uuid).cloned()
    };
    find(WRITE).zip(find(NOTIFY))
}

type Notifications = Pin<Box<dyn Stream<Item = ValueNotification> + Send>>;

const ATT_HEADER_BYTES: u16 = 3;
const DISCOVERY_INTERVAL: Duration = Duration::from_millis(500);
/// A peer that has gone never answers.
const UNSUBSCRIBE_TIME: Duration = Duration::from_secs(1);
