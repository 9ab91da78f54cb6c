//! Linux, where bluer does what btleplug cannot: listen, and say why BlueZ is out of reach.

mod battery;
mod listener;
mod service;

use std::cell::{Cell, RefCell};
use std::time::Duration;

use bluer::{
    Adapter, AdapterEvent, Address, DiscoveryFilter, DiscoveryTransport, ErrorKind,
    InternalErrorKind, Session,
};
use btleplug::api::{Central, Manager as _, Peripheral as _};
use btleplug::platform::{self, Manager, Peripheral};
use futures::StreamExt;
use futures::stream::LocalBoxStream;
use tokio::time::timeout;

use super::errors::{from_btleplug, other};
use super::uuids::SERVICE;
use crate::bluetooth::RadioError;

pub(super) struct Host {
    pub(super) central: platform::Adapter,
    adapter: Adapter,
    /// The scan lasts as long as this does.
    scan: RefCell<Option<LocalBoxStream<'static, AdapterEvent>>>,
    is_advertising: Cell<bool>,
}

impl Host {
    pub(super) const CAN_ADVERTISE: bool = true;

    pub(super) async fn open(name: Option<&str>) -> Result<Self, RadioError> {
        let session = Session::new().await;
        let session = session.map_err(|error| match from_bluer(error) {
            RadioError::PermissionDenied => RadioError::PermissionDenied,
            _ => other(NO_BUS),
        })?;
        let adapter = choose(&session, name).await?;
        let filter = DiscoveryFilter {
            uuids: [SERVICE].into(),
            transport: DiscoveryTransport::Le,
            ..DiscoveryFilter::default()
        };
        let filtered = adapter.set_discovery_filter(filter);
        filtered.await.map_err(from_bluer)?;
        Ok(Self {
            central: central_of(&adapter).await?,
            adapter,
            scan: RefCell::default(),
            is_advertising: Cell::default(),
        })
    }

    pub(super) async fn check(&self) -> Result<(), RadioError> {
        if !self.adapter.is_powered().await.map_err(from_bluer)? {
            return Err(RadioError::Off);
        }
        // A daemon that has restarted since the last check looks well, but has forgotten us.
        if self.is_advertising.get() {
            let count = self.adapter.active_advertising_instances().await;
            if count.map_err(from_bluer)? == 0 && self.is_advertising.get() {
                return Err(other("bluetoothd has dropped the advertisement"));
            }
        }
        Ok(())
    }

    /// btleplug's own scan would switch the adapter on, and look for classic devices too. It
    /// hears the results of this one all the same.
    pub(super) async fn start_scan(&self) -> Result<(), RadioError> {
        let scan = self.adapter.discover_devices().await.map_err(from_bluer)?;
        self.scan.replace(Some(scan.boxed_local()));
        Ok(())
    }

    pub(super) async fn stop_scan(&self) {
        self.scan.take();
    }

    pub(super) async fn hang_up(&self, device: &Peripheral) {
        self.dismiss(device.address().into_inner().into()).await;
    }

    /// Ends the connection, and has BlueZ forget the device. It would otherwise keep a record of
    /// everyone we dial, and go by the services in it rather than by their advertisements.
    async fn dismiss(&self, address: Address) {
        let dismissal = async {
            let device = self.adapter.device(address)?;
            // The owner's own device may be playing music over this connection.
            if device.is_paired().await? || device.is_trusted().await? {
                return Ok(());
            }
            // Its record is all that keeps it blocked.
            if device.is_blocked().await? {
                return Ok(());
            }
            let removal = timeout(REQUEST_TIME, self.adapter.remove_device(address));
            removal.await.unwrap_or(Ok(()))
        };
        if let Err(cause) = dismissal.await {
            log::debug!("could not hang up: {}", from_bluer(cause));
        }
    }
}

async fn choose(session: &Session, name: Option<&str>) -> Result<Adapter, RadioError> {
    let mut names = session.adapter_names().await.map_err(from_bluer)?;
    names.sort();
    let mut first = None;
    for candidate in (names.iter()).filter(|one| name.is_none_or(|name| name == *one)) {
        let adapter = session.adapter(candidate).map_err(from_bluer)?;
        if adapter.is_powered().await.map_err(from_bluer)? {
            return Ok(adapter);
        }
        first.get_or_insert(adapter);
    }
    first.ok_or_else(|| match name {
        Some(name) if !names.is_empty() => other(format!(
            "there is no adapter {name}: choose from {}",
            names.join(", ")
        )),
        _ => RadioError::Unsupported,
    })
}

/// btleplug lists adapters in no order, and describes each as `hci0 (usb:...)`.
async fn central_of(adapter: &Adapter) -> Result<platform::Adapter, RadioError> {
    let manager = Manager::new().await.map_err(from_btleplug)?;
    for central in manager.adapters().await.map_err(from_btleplug)? {
        let description = central.adapter_info().await.map_err(from_btleplug)?;
        if description.split(' ').next() == Some(adapter.name()) {
            return Ok(central);
        }
    }
    // It passes over one that has no modalias.
    Err(other(NO_DEVICE_ID))
}

fn from_bluer(error: bluer::Error) -> RadioError {
    let name = match &error.kind {
        ErrorKind::NotAuthorized => return RadioError::PermissionDenied,
        ErrorKind::NotReady => return RadioError::Off,
        ErrorKind::NotFound | ErrorKind::NotSupported => return RadioError::Unsupported,
        ErrorKind::Internal(InternalErrorKind::DBus(name)) => name,
        _ => return other(error),
    };
    match name.strip_prefix("org.freedesktop.").unwrap_or(name) {
        "DBus.Error.AccessDenied" => RadioError::PermissionDenied,
        "DBus.Error.ServiceUnknown" | "DBus.Error.NameHasNoOwner" => other(NO_DAEMON),
        // The bus tried to start the daemon, and could not.
        name if name.starts_with("DBus.Error.Spawn") || name.starts_with("systemd1") => {
            other(NO_DAEMON)
        }
        _ => other(error),
    }
}

const NO_BUS: &str = "the system's D-Bus cannot be reached: start it and bluetoothd, \
    as with `systemctl start dbus bluetooth`";
const NO_DAEMON: &str = "bluetoothd is not running: install BlueZ and start it, \
    as with `systemctl start bluetooth`";
const NO_DEVICE_ID: &str = "the adapter has no device id: take `DeviceID = false` out of \
    /etc/bluetooth/main.conf, and restart bluetoothd";

/// Enough for a request to leave. BlueZ hangs up 2 s later, whether or not we wait.
const REQUEST_TIME: Duration = Duration::from_millis(200);
