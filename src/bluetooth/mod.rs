//! What lies between the driver and a platform's Bluetooth stack: calls one way, reports the other.

mod abilities;
mod advertiser;
mod error;
pub(crate) mod inbox;
mod link_id;
mod power;
mod radio;

pub use abilities::Abilities;
pub use advertiser::Advertiser;
pub use error::RadioError;
pub use inbox::RadioEvents;
pub use link_id::LinkId;
pub use power::Power;
pub use radio::{NOTIFY_UUID, Radio, SERVICE_UUID, WRITE_UUID};
