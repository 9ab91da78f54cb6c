//! Tells when BlueZ's battery plugin has blocked a link.
//!
//! On every connection, whoever dialled, the plugin reads the peer's battery level. An iPhone
//! answers that this needs pairing, and BlueZ then sends nothing until its owner has paired.
//! No client of BlueZ can prevent the read, or see that it is pending.

use std::time::Duration;

use bluer::{Address, Uuid};
use tokio::time::sleep;

use super::Host;
use crate::bluetooth::{LinkId, RadioError};
use crate::radio::desktop::errors::other;
use crate::radio::desktop::links::Links;

impl Host {
    /// Returns only if the link stays silent while the peer's battery level is unread.
    pub(in crate::radio::desktop) async fn blockage(
        &self,
        links: &Links,
        link: LinkId,
        address: impl Into<Address>,
    ) -> RadioError {
        let (address, mut suspect_checks) = (address.into(), 0);
        while links.received_bytes(link) < HANDSHAKE_BYTES {
            sleep(CHECK_INTERVAL).await;
            let is_unread = self.has_unread_battery(address).await.unwrap_or(false);
            suspect_checks = if is_unread { suspect_checks + 1 } else { 0 };
            if suspect_checks == CHECKS && links.received_bytes(link) < HANDSHAKE_BYTES {
                return other(ADVICE);
            }
        }
        std::future::pending().await
    }

    async fn has_unread_battery(&self, address: Address) -> bluer::Result<bool> {
        let device = self.adapter.device(address)?;
        let services = device.uuids().await?.unwrap_or_default();
        Ok(services.contains(&BATTERY_SERVICE)
            && !device.is_paired().await?
            && device.battery_percentage().await.ok().flatten().is_none())
    }
}

const ADVICE: &str = "BlueZ seems to be waiting to pair, so as to read the peer's battery level: \
    start it as `bluetoothd -P battery`";

const BATTERY_SERVICE: Uuid = Uuid::from_u128(0x0000180f_0000_1000_8000_00805f9b34fb);
/// More than an opening and its probes, and less than either side's part of a handshake.
const HANDSHAKE_BYTES: usize = 128;
/// Together well under the driver's deadlines, so that the cause is ours to give.
const CHECKS: u32 = 4;
const CHECK_INTERVAL: Duration = Duration::from_secs(1);
