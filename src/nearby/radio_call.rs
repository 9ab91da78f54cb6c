//! What the endpoint asks of the radio.

use crate::bluetooth::{LinkId, RadioError};

/// Each is the [`Radio`](crate::Radio) method of that name.
pub(super) enum RadioCall {
    Open,
    Close,
    SetAdvertising(bool),
    SetScanning(bool),
    Connect(LinkId, String),
    Send(LinkId, Vec<u8>),
    Disconnect(LinkId),
}

/// It is `Ok(false)` only for a value that found no room.
pub(super) type CallResult = Result<bool, RadioError>;
