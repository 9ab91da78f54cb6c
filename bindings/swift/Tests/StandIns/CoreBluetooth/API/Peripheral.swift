import Foundation

public class CBPeripheral: CBPeer {
    public weak var delegate: CBPeripheralDelegate?
    public var state: CBPeripheralState { locked { knownState } }
    public internal(set) var services: [CBService]?
    public var canSendWriteWithoutResponse: Bool { locked { connection?.canWrite ?? false } }

    weak var manager: CBCentralManager?
    let remote: Phone
    var knownState = CBPeripheralState.disconnected
    var connection: Connection?

    init(remote: Phone, manager: CBCentralManager) {
        self.remote = remote
        self.manager = manager
        super.init(identifier: remote.identifier)
    }

    public func discoverServices(_ serviceUUIDs: [CBUUID]?) {
        request { _ in
            let published = remote.disabledServices + (remote.server?.database ?? [])
            let found = published.filter { serviceUUIDs?.contains($0.uuid) ?? true }.map { origin in
                let service = CBService(uuid: origin.uuid)
                service.origin = origin
                return service
            }
            tell { peripheral, delegate in
                peripheral.services = found
                delegate.peripheral(peripheral, didDiscoverServices: nil)
            }
        }
    }

    public func discoverCharacteristics(_ characteristicUUIDs: [CBUUID]?, for service: CBService) {
        request { _ in
            let published = service.origin?.members ?? []
            let wanted = published.filter { characteristicUUIDs?.contains($0.uuid) ?? true }
            let found = wanted.map { origin in
                let characteristic = CBCharacteristic(uuid: origin.uuid, properties: origin.properties)
                characteristic.origin = origin as? CBMutableCharacteristic
                return characteristic
            }
            tell { peripheral, delegate in
                service.members = found
                delegate.peripheral(peripheral, didDiscoverCharacteristicsFor: service, error: nil)
            }
        }
    }

    public func setNotifyValue(_ enabled: Bool, for characteristic: CBCharacteristic) {
        request { connection in
            let isServed = remote.services.flatMap { $0.members ?? [] }.contains { $0 === characteristic.origin }
            let allowed = characteristic.properties.contains(.notify) && isServed
            if allowed { connection.subscribe(to: enabled ? characteristic : nil) }
            tell { peripheral, delegate in
                characteristic.isNotifying = allowed && enabled
                let error =
                    allowed ? nil : stackError("The request is not supported.", domain: "CBATTErrorDomain", code: 6)
                delegate.peripheral(
                    peripheral, didUpdateNotificationStateFor: characteristic, error: error)
            }
        }
    }

    /// With a response the answer is 512 on any link, because iOS then splits the write.
    public func maximumWriteValueLength(for type: CBCharacteristicWriteType) -> Int {
        locked { type == .withResponse ? 512 : manager?.phone.traits.valueSize ?? 20 }
    }

    public func writeValue(
        _ data: Data, for characteristic: CBCharacteristic, type: CBCharacteristicWriteType
    ) {
        request { connection in
            guard type == .withoutResponse, characteristic.properties.contains(.writeWithoutResponse)
            else { return connection.dialler.misuse("a write other than without response") }
            if let origin = characteristic.origin { connection.write(data, to: origin) }
        }
    }

    private func request(_ name: String = #function, _ body: (Connection) -> Void) {
        manager?.command(name) {
            guard knownState == .connected, let connection else {
                manager?.phone.misuse("\(name) while not connected")
                return
            }
            if connection.isLive { body(connection) }
        }
    }
}

public enum CBPeripheralState: Int, Sendable {
    case disconnected = 0
    case connecting = 1
    case connected = 2
    case disconnecting = 3
}

public enum CBCharacteristicWriteType: Int, Sendable {
    case withResponse = 0
    case withoutResponse = 1
}

public protocol CBPeripheralDelegate: NSObjectProtocol {
    func peripheral(_ peripheral: CBPeripheral, didDiscoverServices error: Error?)
    func peripheral(_ peripheral: CBPeripheral, didModifyServices invalidatedServices: [CBService])
    func peripheral(
        _ peripheral: CBPeripheral, didDiscoverCharacteristicsFor service: CBService, error: Error?)
    func peripheral(
        _ peripheral: CBPeripheral, didUpdateNotificationStateFor characteristic: CBCharacteristic,
        error: Error?)
    func peripheral(
        _ peripheral: CBPeripheral, didUpdateValueFor characteristic: CBCharacteristic, error: Error?)
    func peripheralIsReady(toSendWriteWithoutResponse peripheral: CBPeripheral)
}
