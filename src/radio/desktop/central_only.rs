//! macOS and Windows, where btleplug scans and dials, and nothing listens.

use std::time::Duration;

use btleplug::api::{Central, CentralState, Manager as _, Peripheral as _, ScanFilter};
use btleplug::platform::{Adapter, Manager, Peripheral};
use tokio::sync::watch;
use tokio::time::timeout;

use super::errors::{from_btleplug, other};
use super::links::Links;
use super::uuids::SERVICE;
use crate::bluetooth::{LinkId, RadioError};

pub(super) struct Host {
    pub(super) central: Adapter,
}

impl Host {
    pub(super) const CAN_ADVERTISE: bool = false;

    pub(super) async fn open(name: Option<&str>) -> Result<Self, RadioError> {
        if name.is_some() {
            return Err(other("only Linux names its adapters: name none"));
        }
        let mut central = first_adapter().await?;
        // A refusal at macOS's prompt leaves this state. Only asking again gives the cause.
        if matches!(central.adapter_state().await, Ok(CentralState::Unknown)) {
            central = first_adapter().await?;
        }
        Ok(Self { central })
    }

    pub(super) async fn check(&self) -> Result<(), RadioError> {
        match self.central.adapter_state().await.map_err(from_btleplug)? {
            CentralState::PoweredOn => Ok(()),
            // Unknown is an adapter that is resetting, disabled or missing. Any cause but `Off`
            // has the radio opened again and again, and on macOS each opening leaves a thread.
            CentralState::PoweredOff | CentralState::Unknown => Err(RadioError::Off),
        }
    }

    pub(super) async fn start_scan(&self) -> Result<(), RadioError> {
        let services = vec![SERVICE];
        let started = self.central.start_scan(ScanFilter { services });
        started.await.map_err(from_btleplug)
    }

    pub(super) async fn stop_scan(&self) {
        if let Err(cause) = self.central.stop_scan().await.map_err(from_btleplug) {
            log::debug!("the scan did not stop: {cause}");
        }
    }

    pub(super) async fn hang_up(&self, device: &Peripheral) {
        // It fails, or never answers, if the peer has gone already.
        let _ = timeout(HANG_UP_TIME, device.disconnect()).await;
    }

    /// Only BlueZ blocks a link by itself.
    pub(super) async fn blockage(&self, _: &Links, _: LinkId, _address: [u8; 6]) -> RadioError {
        std::future::pending().await
    }

    pub(super) async fn listen(&self, links: &Links, wanted: &mut watch::Receiver<bool>) {
        while wanted.changed().await.is_ok() {
            if *wanted.borrow_and_update() {
                links.events.advertising_failed(RadioError::Unsupported);
            }
        }
    }
}

async fn first_adapter() -> Result<Adapter, RadioError> {
    let manager = Manager::new().await.map_err(from_btleplug)?;
    let adapters = manager.adapters().await.map_err(from_btleplug)?;
    adapters.into_iter().next().ok_or(RadioError::Unsupported)
}

const HANG_UP_TIME: Duration = Duration::from_secs(1);
