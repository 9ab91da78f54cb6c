//! The errors of a radio.

/// Why a radio cannot do what was asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RadioError {
    /// Bluetooth is switched off.
    #[error("Bluetooth is off")]
    Off,
    /// The app may not use Bluetooth.
    #[error("permission to use Bluetooth is missing")]
    PermissionDenied,
    /// Location services are off, and this system needs them to scan.
    #[error("location services are off")]
    LocationOff,
    /// There is no Bluetooth LE adapter.
    #[error("there is no Bluetooth LE adapter")]
    Unsupported,
    /// Anything else.
    #[error("{reason}")]
    Other {
        /// What the platform said.
        reason: String,
    },
}
