internal import CoreBluetooth
import Foundation

/// Advertises, serves, and accepts links. All of it runs on the radio's queue.
final class PeripheralRole: NSObject {
    var onStateChange: () -> Void = {}
    var state: CBManagerState { manager.state }

    private let events: RadioEvents
    private let gatt = Gatt()
    private var manager: CBPeripheralManager!
    private var source: CBMutableCharacteristic?
    private var isServing = false
    private var wantsToAdvertise = false
    private var subscribers: [UUID: Subscriber] = [:]
    /// The last of each central, for as long as iOS counts it as subscribed.
    private var openings: [UUID: Opening] = [:]

    init(events: RadioEvents, queue: DispatchQueue) {
        self.events = events
        super.init()
        let options = [CBPeripheralManagerOptionShowPowerAlertKey: false]
        manager = CBPeripheralManager(delegate: self, queue: queue, options: options)
    }

    func setAdvertising(_ on: Bool) throws {
        guard on != wantsToAdvertise else { return }
        guard state == .poweredOn else { throw RadioError.unsupported }
        wantsToAdvertise = on
        if !on {
            manager.stopAdvertising()
        } else if isServing {
            advertise()
        } else if source == nil {
            addService()
        }
    }

    /// Gives nothing for a link that is not ours.
    func send(_ link: LinkId, value: Data) -> Bool? {
        guard let subscriber = subscribers.values.first(where: { $0.link == link }), let source else { return nil }
        // iOS would cut a longer value, and report it as sent.
        guard value.count <= valueSize(of: subscriber) else { return false }
        let queued = manager.updateValue(value, for: source, onSubscribedCentrals: [subscriber.central])
        subscriber.isWaitingForRoom = !queued
        return queued
    }

    /// The central's writes are passed over from now on, until it subscribes again or sends a new opening.
    func forget(_ link: LinkId) {
        subscribers = subscribers.filter { $0.value.link != link }
    }

    func reset() {
        (source, isServing, wantsToAdvertise, subscribers, openings) = (nil, false, false, [:], [:])
        guard state == .poweredOn else { return }
        manager.stopAdvertising()
        manager.removeAllServices()
    }

    func close() {
        reset()
        manager.delegate = nil
    }

    private func addService() {
        let target = CBMutableCharacteristic(
            type: gatt.write, properties: [.write, .writeWithoutResponse], value: nil, permissions: .writeable)
        let source = CBMutableCharacteristic(type: gatt.notify, properties: .notify, value: nil, permissions: .readable)
        let service = CBMutableService(type: gatt.service, primary: true)
        service.characteristics = [target, source]
        self.source = source
        manager.add(service)
    }

    private func advertise() {
        manager.startAdvertising([CBAdvertisementDataServiceUUIDsKey: [gatt.service]])
    }

    private func advertisingFailed(_ error: Error) {
        wantsToAdvertise = false
        events.advertisingFailed(.other(reason: describe(error)))
    }

    private func valueSize(of subscriber: Subscriber) -> Int {
        subscriber.valueSize.refresh(subscriber.central.maximumUpdateValueLength, link: subscriber.link, events: events)
        return subscriber.valueSize.current
    }

    private func accept(_ central: CBCentral) {
        drop(central, reason: "the central began a new link")
        manager.setDesiredConnectionLatency(.low, for: central)
        let size = ValueSize(central.maximumUpdateValueLength)
        let link = events.accepted(address: central.identifier.uuidString, valueSize: size.current)
        subscribers[central.identifier] = Subscriber(link: link, central: central, valueSize: size)
    }

    private func drop(_ central: CBCentral, reason: String) {
        openings[central.identifier] = nil
        guard let subscriber = subscribers.removeValue(forKey: central.identifier) else { return }
        events.failed(subscriber.link, reason: reason)
    }

    private func receive(_ value: Data, from central: CBCentral) {
        if let opening = Opening(value) { note(opening, from: central) }
        guard let subscriber = subscribers[central.identifier] else { return }
        _ = valueSize(of: subscriber)
        events.received(subscriber.link, value: value)
    }

    private func note(_ opening: Opening, from central: CBCentral) {
        let subscribed = Set((source?.subscribedCentrals ?? []).map(\.identifier))
        openings = openings.filter { subscribed.contains($0.key) }
        guard subscribed.contains(central.identifier) else { return }
        let last = openings[central.identifier]
        if let last, opening.repeats(last) { return }
        if last != nil || subscribers[central.identifier] == nil { accept(central) }
        openings[central.identifier] = opening
    }
}

extension PeripheralRole: CBPeripheralManagerDelegate {
    func peripheralManagerDidUpdateState(_ peripheral: CBPeripheralManager) {
        onStateChange()
    }

    func peripheralManager(_ peripheral: CBPeripheralManager, didAdd service: CBService, error: Error?) {
        guard source != nil, !isServing else { return }
        if let error {
            source = nil
            return advertisingFailed(error)
        }
        isServing = true
        if wantsToAdvertise { advertise() }
    }

    func peripheralManagerDidStartAdvertising(_ peripheral: CBPeripheralManager, error: Error?) {
        if let error { advertisingFailed(error) }
    }

    func peripheralManager(
        _ peripheral: CBPeripheralManager, central: CBCentral, didSubscribeTo characteristic: CBCharacteristic
    ) {
        if isServing, characteristic.uuid == gatt.notify { accept(central) }
    }

    func peripheralManager(
        _ peripheral: CBPeripheralManager, central: CBCentral, didUnsubscribeFrom characteristic: CBCharacteristic
    ) {
        if characteristic.uuid == gatt.notify { drop(central, reason: "the central unsubscribed or left") }
    }

    /// A batch is taken whole or not at all, and gets one response. It holds separate values, or
    /// the pieces of a long one.
    func peripheralManager(_ peripheral: CBPeripheralManager, didReceiveWrite requests: [CBATTRequest]) {
        guard let first = requests.first else { return }
        var writes: [(central: CBCentral, value: Data)] = []
        for request in requests {
            guard request.characteristic.uuid == gatt.write else {
                return peripheral.respond(to: first, withResult: .writeNotPermitted)
            }
            let central = request.central
            if request.offset == 0 { writes.append((central, Data())) }
            guard var write = writes.popLast(), write.central.identifier == central.identifier,
                write.value.count == request.offset
            else {
                return peripheral.respond(to: first, withResult: .invalidOffset)
            }
            write.value.append(request.value ?? Data())
            guard write.value.count <= Gatt.maxValueSize else {
                return peripheral.respond(to: first, withResult: .invalidAttributeValueLength)
            }
            writes.append(write)
        }
        peripheral.respond(to: first, withResult: .success)
        for write in writes { receive(write.value, from: write.central) }
    }

    /// One queue serves every central.
    func peripheralManagerIsReady(toUpdateSubscribers peripheral: CBPeripheralManager) {
        for subscriber in subscribers.values where subscriber.isWaitingForRoom {
            subscriber.isWaitingForRoom = false
            events.writable(subscriber.link)
        }
    }
}

private final class Subscriber {
    let link: LinkId
    let central: CBCentral
    var valueSize: ValueSize
    var isWaitingForRoom = false

    init(link: LinkId, central: CBCentral, valueSize: ValueSize) {
        self.link = link
        self.central = central
        self.valueSize = valueSize
    }
}
