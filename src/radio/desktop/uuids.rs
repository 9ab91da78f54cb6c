//! The service and its characteristics, in the type that the Bluetooth libraries take.

use uuid::Uuid;

use crate::bluetooth;

pub(super) const SERVICE: Uuid = uuid(bluetooth::SERVICE_UUID);
pub(super) const WRITE: Uuid = uuid(bluetooth::WRITE_UUID);
pub(super) const NOTIFY: Uuid = uuid(bluetooth::NOTIFY_UUID);

const fn uuid(text: &str) -> Uuid {
    match Uuid::try_parse(text) {
        Ok(uuid) => uuid,
        Err(_) => panic!("not a UUID"),
    }
}
