//! The central's end of a link, on every system.

use std::pin::Pin;
use std::time::Duration;

use btleplug::api::{Central, Characteristic, Peripheral as _, ValueNotification, WriteType};
use btleplug::platform::Peripheral;
use futures::{Stream, StreamExt, stream};
use tokio::sync::mpsc;
use tokio::time::timeout;

use super::Host;
use super::discovery::{self, Found};
use super::errors::{from_btleplug, other};
use super::links::{Link, Links, value_size};
use super::scanner::Scanner;
use super::uuids::{NOTIFY, SERVICE, WRITE};
use crate::bluetooth::{LinkId, RadioError};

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
            return links.lose(link.id, &other("the peer has not been seen lately"));
        };
        let id = link.id;
        let outcome = tokio::select! {
            outcome = carry(&device, &mut link, links) => outcome,
            cause = host.blockage(links, id, device.address().into_inner()) => Err(cause),
        };
        match outcome {
            Ok(()) => links.end(id),
            Err(cause) => links.lose(id, &cause),
        }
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
    let (id, events) = (link.id, &links.events);
    let ends = tokio::select! {
        biased;
        () = link.abandoned() => return Ok(()),
        ends = set_up(device, id) => ends?,
    };
    let Some((write, mut notifications)) = ends else {
        events.no_service(id);
        return Ok(());
    };
    let write = &write;
    // The MTU reads 23 until the services have been discovered.
    let room = device.mtu().saturating_sub(ATT_HEADER_BYTES);
    events.connected(id, value_size(room.into()));
    let receiving = async {
        while let Some(notification) = notifications.next().await {
            if notification.uuid == NOTIFY {
                links.receive(id, &notification.value);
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

/// Returns where to write and what arrives, or nothing if the peer lacks the service. The driver's
/// deadline bounds it.
async fn set_up(
    device: &Peripheral,
    link: LinkId,
) -> Result<Option<(Characteristic, Notifications)>, RadioError> {
    step(link, "connecting", connect(device)).await?;
    let search = discovery::search(async || discover(device).await);
    let (write, notify) = match step(link, "discovering services", search).await? {
        Found::Characteristics(pair) => pair,
        Found::OtherServices => return Ok(None),
        Found::EmptyService => return Err(other("the service shows no characteristics")),
        Found::Nothing => return Err(other("the peer's services could not be read")),
    };
    let subscription = async {
        // The stream comes first, so that it misses nothing.
        let notifications = device.notifications().await?;
        device.subscribe(&notify).await?;
        Ok(Some((write, notifications)))
    };
    step(link, "subscribing", subscription).await
}

async fn step<T>(
    link: LinkId,
    name: &str,
    work: impl Future<Output = btleplug::Result<T>>,
) -> Result<T, RadioError> {
    log::debug!("link {}: {name}", link.0);
    work.await
        .map_err(|error| other(format!("{error} while {name}")))
}

async fn connect(device: &Peripheral) -> btleplug::Result<()> {
    // Asked to connect to a device that has dialled us, BlueZ would try classic Bluetooth.
    if !device.is_connected().await?
        && let Err(error) = device.connect().await
        // The peer's own call may have come first. Giving up would hang up on it.
        && !device.is_connected().await?
    {
        return Err(error);
    }
    Ok(())
}

async fn discover(
    device: &Peripheral,
) -> btleplug::Result<Found<(Characteristic, Characteristic)>> {
    device.discover_services().await?;
    let services = device.services();
    Ok(match characteristics(device) {
        Some(pair) => Found::Characteristics(pair),
        None if services.iter().any(|one| one.uuid == SERVICE) => Found::EmptyService,
        None if services.is_empty() => Found::Nothing,
        None => Found::OtherServices,
    })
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
/// A peer that has gone never answers.
const UNSUBSCRIBE_TIME: Duration = Duration::from_secs(1);
