//! The causes that this radio reports.

use std::fmt;

use crate::bluetooth::RadioError;

pub(super) fn other(reason: impl fmt::Display) -> RadioError {
    RadioError::Other {
        reason: reason.to_string(),
    }
}

pub(super) fn from_btleplug(error: btleplug::Error) -> RadioError {
    match error {
        btleplug::Error::PermissionDenied => RadioError::PermissionDenied,
        btleplug::Error::NoAdapterAvailable => RadioError::Unsupported,
        _ => other(error),
    }
}
