//! What is handed to BlueZ: the GATT service and the advertisement.

use bluer::Address;
use bluer::adv::{Advertisement, Type};
use bluer::gatt::local::{
    Application, Characteristic, CharacteristicControlHandle, CharacteristicNotify,
    CharacteristicNotifyMethod, CharacteristicWrite, CharacteristicWriteMethod, Service,
};
use tokio::sync::mpsc;

use crate::radio::desktop::uuids::{NOTIFY, SERVICE, WRITE};

/// A value, and the central that wrote it.
pub(super) type Write = (Address, Vec<u8>);

pub(super) fn advertisement() -> Advertisement {
    Advertisement {
        advertisement_type: Type::Peripheral,
        service_uuids: [SERVICE].into(),
        discoverable: Some(true),
        ..Advertisement::default()
    }
}

pub(super) fn application(
    writes: mpsc::Sender<Write>,
    subscriptions: CharacteristicControlHandle,
) -> Application {
    // A socket would be faster, but BlueZ 5.66 garbles the first values that it puts on one.
    let method = CharacteristicWriteMethod::Fun(Box::new(move |value, request| {
        // A value that finds no room is lost, and its sender sends it again.
        let _ = writes.try_send((request.device_address, value));
        Box::pin(async { Ok(()) })
    }));
    let write = Characteristic {
        uuid: WRITE,
        write: Some(CharacteristicWrite {
            write: true,
            write_without_response: true,
            method,
            ..CharacteristicWrite::default()
        }),
        ..Characteristic::default()
    };
    let notify = Characteristic {
        uuid: NOTIFY,
        notify: Some(CharacteristicNotify {
            notify: true,
            // Only this way does BlueZ say who has subscribed.
            method: CharacteristicNotifyMethod::Io,
            ..CharacteristicNotify::default()
        }),
        control_handle: subscriptions,
        ..Characteristic::default()
    };
    let service = Service {
        uuid: SERVICE,
        primary: true,
        characteristics: vec![write, notify],
        ..Service::default()
    };
    Application {
        services: vec![service],
        ..Application::default()
    }
}
