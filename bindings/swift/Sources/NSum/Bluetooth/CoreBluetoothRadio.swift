internal import CoreBluetooth
import Foundation

/// The phone's Bluetooth, as central and as peripheral. ``Nearby`` uses one unless it is given another radio.
///
/// The system asks its owner for permission when the radio is first opened.
public final class CoreBluetoothRadio: Radio, @unchecked Sendable {
    /// Guards `adapter`, and takes all of Core Bluetooth's callbacks. Nothing on it waits.
    private let queue: DispatchQueue
    private let systemVersion: OperatingSystemVersion
    private var adapter: Adapter?

    /// Makes a closed radio.
    public convenience init() {
        self.init(queue: DispatchQueue(label: "nsum.radio", qos: .userInitiated))
    }

    init(queue: DispatchQueue, systemVersion: OperatingSystemVersion = ProcessInfo.processInfo.operatingSystemVersion) {
        self.queue = queue
        self.systemVersion = systemVersion
    }

    /// The limits of this version of iOS, and the phone's model.
    public var abilities: Abilities {
        var abilities = Abilities()
        abilities.maxLinks = 6
        // In trials, iPhones on iOS 15 and 16 were no longer seen once four centrals were connected.
        abilities.maxAccepted = systemVersion.majorVersion < 17 ? 3 : 6
        abilities.maxDials = 2
        // An Android peer's stack queues up to 200 values and does not say which have left. Only this keeps
        // its acknowledgements and its goodbye from waiting behind them.
        abilities.receiveWindow = 16
        abilities.advertiser = .iphone
        abilities.description = "\(Self.model), iOS \(systemVersion.majorVersion).\(systemVersion.minorVersion)"
        return abilities
    }

    /// Makes a central manager and a peripheral manager.
    public func open(events: RadioEvents) {
        queue.sync {
            adapter?.close()
            // Making a manager brings the prompt up, and both stay silent until it is answered.
            if CBManager.authorization == .notDetermined { events.awaitingPermission() }
            adapter = Adapter(events: events, queue: queue)
        }
    }

    /// Ends everything, and lets go of both managers.
    public func close() {
        queue.sync {
            adapter?.close()
            adapter = nil
        }
    }

    /// Advertises the service's UUID, with no name.
    public func setAdvertising(_ on: Bool) throws {
        try whileAvailable { try $0.peripheral.setAdvertising(on) }
    }

    /// Scans for the service's UUID.
    public func setScanning(_ on: Bool) throws {
        try whileAvailable { $0.central.setScanning(on) }
    }

    /// Dials a peripheral, whose address is its identifier on this phone.
    public func connect(_ link: LinkId, address: String) throws {
        try whileAvailable { try $0.central.connect(link, address: address) }
    }

    /// Writes without response on a link that we dialled, and notifies on one that we accepted.
    public func send(_ link: LinkId, value: Data) throws -> Bool {
        try whileAvailable {
            $0.central.send(link, value: value) ?? $0.peripheral.send(link, value: value) ?? false
        }
    }

    /// Hangs up a link that we dialled. One that we accepted is forgotten: only its central can end it.
    public func disconnect(_ link: LinkId) {
        queue.sync {
            adapter?.central.giveUp(link)
            adapter?.peripheral.forget(link)
        }
    }

    private func whileAvailable<T>(_ call: (Adapter) throws -> T) throws -> T {
        try queue.sync {
            guard let adapter, adapter.isAvailable else { throw adapter?.problem ?? RadioError.off }
            return try call(adapter)
        }
    }

    /// Such as `iPhone14,2`.
    private static var model: String {
        var system = utsname()
        uname(&system)
        return withUnsafeBytes(of: system.machine) { String(decoding: $0.prefix { $0 != 0 }, as: UTF8.self) }
    }
}

/// Both roles, from one `open` to its `close`. Each has its own manager, and they hear of a change in turn.
private final class Adapter {
    let central: CentralRole
    let peripheral: PeripheralRole
    private(set) var isAvailable = false
    private(set) var problem: RadioError?
    private let events: RadioEvents

    init(events: RadioEvents, queue: DispatchQueue) {
        self.events = events
        central = CentralRole(events: events, queue: queue)
        peripheral = PeripheralRole(events: events, queue: queue)
        central.onStateChange = { [weak self] in self?.stateChanged() }
        peripheral.onStateChange = { [weak self] in self?.stateChanged() }
    }

    func close() {
        central.close()
        peripheral.close()
    }

    private func stateChanged() {
        // A phone with no peripheral role still meets those that have one.
        let onlyCentralCounts = central.state != .poweredOn || peripheral.state == .unsupported
        let state = onlyCentralCounts ? central.state : peripheral.state
        let newProblem = Self.problem(of: state)
        guard (state == .poweredOn, newProblem) != (isAvailable, problem) else { return }
        let wasAvailable = isAvailable
        (isAvailable, problem) = (state == .poweredOn, newProblem)

        // Links end with no callback, and a paused advertisement would resume by itself.
        central.reset()
        peripheral.reset()
        if isAvailable {
            events.available(canAdvertise: peripheral.state == .poweredOn)
        } else if problem != nil || wasAvailable {
            events.unavailable(problem ?? Self.restarting)
        }
    }

    /// A manager is `unknown` at first, and for as long as the system is asking for permission.
    private static func problem(of state: CBManagerState) -> RadioError? {
        switch state {
        case .poweredOn, .unknown: nil
        case .poweredOff: .off
        case .unauthorized: .permissionDenied
        case .unsupported: .unsupported
        default: restarting
        }
    }

    private static let restarting = RadioError.other(reason: "Bluetooth is restarting")
}
