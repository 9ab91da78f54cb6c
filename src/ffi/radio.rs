//! A radio written in Kotlin or Swift. The rules of each call are those of `Radio`.

use std::sync::Arc;

use super::error::FfiResult;
use crate::bluetooth::{
    LinkId, NOTIFY_UUID, Radio, RadioError, RadioEvents, SERVICE_UUID, WRITE_UUID,
};

#[derive(uniffi::Record)]
pub struct FfiUuids {
    service: String,
    write: String,
    notify: String,
}

#[uniffi::export]
pub fn ffi_uuids() -> FfiResult<FfiUuids> {
    Ok(FfiUuids {
        service: SERVICE_UUID.to_owned(),
        write: WRITE_UUID.to_owned(),
        notify: NOTIFY_UUID.to_owned(),
    })
}

/// Anything that a method throws fails that call alone, as `Other`.
#[uniffi::export(foreign)]
pub trait FfiRadio: Send + Sync {
    fn open_radio(&self, events: Arc<FfiRadioEvents>) -> Result<(), FfiRadioError>;
    fn close_radio(&self) -> Result<(), FfiRadioError>;
    fn set_advertising(&self, on: bool) -> Result<(), FfiRadioError>;
    fn set_scanning(&self, on: bool) -> Result<(), FfiRadioError>;
    fn connect(&self, link: i64, address: String) -> Result<(), FfiRadioError>;
    fn send(&self, link: i64, value: Vec<u8>) -> Result<bool, FfiRadioError>;
    fn disconnect(&self, link: i64) -> Result<(), FfiRadioError>;
}

/// Where a radio reports, from any thread. No call waits.
#[derive(uniffi::Object)]
pub struct FfiRadioEvents(RadioEvents);

#[uniffi::export]
impl FfiRadioEvents {
    pub fn available(&self, can_advertise: bool) -> FfiResult<()> {
        self.0.available(can_advertise);
        Ok(())
    }

    pub fn unavailable(&self, cause: FfiRadioCause) -> FfiResult<()> {
        self.0.unavailable(cause);
        Ok(())
    }

    pub fn advertising_failed(&self, cause: FfiRadioCause) -> FfiResult<()> {
        self.0.advertising_failed(cause);
        Ok(())
    }

    pub fn scanning_failed(&self, cause: FfiRadioCause) -> FfiResult<()> {
        self.0.scanning_failed(cause);
        Ok(())
    }

    /// An `rssi` that no radio measures, such as the 127 that means "unknown", counts as none.
    pub fn discovered(&self, address: String, rssi: Option<i32>) -> FfiResult<()> {
        let rssi = rssi.and_then(|rssi| i16::try_from(rssi).ok());
        self.0
            .discovered(&address, rssi.filter(|rssi| RSSI.contains(rssi)));
        Ok(())
    }

    pub fn connected(&self, link: i64, value_size: i32) -> FfiResult<()> {
        self.0.connected(link_id(link), size(value_size));
        Ok(())
    }

    pub fn accepted(&self, address: String, value_size: i32) -> FfiResult<i64> {
        Ok(self.0.accepted(&address, size(value_size)).0.cast_signed())
    }

    pub fn received(&self, link: i64, value: Vec<u8>) -> FfiResult<()> {
        self.0.received(link_id(link), &value);
        Ok(())
    }

    pub fn writable(&self, link: i64) -> FfiResult<()> {
        self.0.writable(link_id(link));
        Ok(())
    }

    pub fn resized(&self, link: i64, value_size: i32) -> FfiResult<()> {
        self.0.resized(link_id(link), size(value_size));
        Ok(())
    }

    pub fn disconnected(&self, link: i64) -> FfiResult<()> {
        self.0.disconnected(link_id(link));
        Ok(())
    }
}

/// What a radio throws.
#[derive(Debug, thiserror::Error, uniffi::Error)]
pub enum FfiRadioError {
    #[error("{problem}")]
    Failed { problem: FfiRadioCause },
}

impl From<uniffi::UnexpectedUniFFICallbackError> for FfiRadioError {
    fn from(unexpected: uniffi::UnexpectedUniFFICallbackError) -> Self {
        // Kotlin sends the whole stack trace.
        let reason = unexpected
            .reason
            .lines()
            .next()
            .unwrap_or_default()
            .to_owned();
        Self::Failed {
            problem: RadioError::Other { reason },
        }
    }
}

impl From<FfiRadioError> for RadioError {
    fn from(FfiRadioError::Failed { problem }: FfiRadioError) -> Self {
        problem
    }
}

/// `RadioError` as a plain value, which an exception is not.
pub(super) type FfiRadioCause = RadioError;

#[uniffi::remote(Enum)]
pub enum FfiRadioCause {
    Off,
    PermissionDenied,
    LocationOff,
    Unsupported,
    Other { reason: String },
}

pub(super) struct ForeignRadio(pub(super) Arc<dyn FfiRadio>);

impl Radio for ForeignRadio {
    fn open(&self, events: RadioEvents) -> Result<(), RadioError> {
        Ok(self.0.open_radio(Arc::new(FfiRadioEvents(events)))?)
    }

    fn close(&self) {
        // Here and in `disconnect`, the driver is done with the thing whatever the radio says.
        let _ = self.0.close_radio();
    }

    fn set_advertising(&self, on: bool) -> Result<(), RadioError> {
        Ok(self.0.set_advertising(on)?)
    }

    fn set_scanning(&self, on: bool) -> Result<(), RadioError> {
        Ok(self.0.set_scanning(on)?)
    }

    fn connect(&self, link: LinkId, address: &str) -> Result<(), RadioError> {
        Ok(self.0.connect(link.0.cast_signed(), address.to_owned())?)
    }

    fn send(&self, link: LinkId, value: &[u8]) -> Result<bool, RadioError> {
        Ok(self.0.send(link.0.cast_signed(), value.to_vec())?)
    }

    fn disconnect(&self, link: LinkId) {
        let _ = self.0.disconnect(link.0.cast_signed());
    }
}

fn link_id(link: i64) -> LinkId {
    LinkId(link.cast_unsigned())
}

fn size(value_size: i32) -> u16 {
    u16::try_from(value_size.max(0)).unwrap_or(u16::MAX)
}

/// The range of an advertising report in the Bluetooth Core Specification, in dBm.
const RSSI: std::ops::RangeInclusive<i16> = -127..=20;
