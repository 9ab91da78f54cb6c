import CoreBluetooth
import XCTest

@testable import NSum

/// The radio's service, advertisement and scan, and how it follows the adapter's state.
final class AdapterTests: RoomTestCase {
    func testServiceAndAdvertisementAreThoseOfEveryRadio() async throws {
        let side = try await RecordedRadio(on: makePhone())
        try side.radio.setAdvertising(true)
        var advertisement = try await eventually { side.phone.advertisement }
        let advertised = advertisement.removeValue(forKey: CBAdvertisementDataServiceUUIDsKey) as? [CBUUID]
        XCTAssertEqual(side.phone.services.count, 1)
        let service = side.phone.services[0]

        let names: [UInt: String] = [0x08: "write", 0x04: "write_without_response", 0x10: "notify"]
        let characteristics = service.characteristics?.map { characteristic in
            let bits = (0..<16).map { UInt(1) << $0 }.filter { characteristic.properties.rawValue & $0 != 0 }
            let properties = bits.map { names[$0] ?? "\($0)" }.sorted()
            return ["uuid": characteristic.uuid.uuidString.lowercased(), "properties": properties] as [String: Any]
        }
        let ours: [String: Any] = [
            "advertisement": [
                "service_uuids": advertised?.map { $0.uuidString.lowercased() } ?? [],
                "other_fields": Array(advertisement.keys),
            ],
            "service": [
                "uuid": service.uuid.uuidString.lowercased(), "primary": service.isPrimary,
                "characteristics": characteristics ?? [],
            ],
        ]
        let everyRadios = try JSONSerialization.jsonObject(with: projectFile("tests/fixtures/radio/gatt.json"))
        let texts = try [ours, everyRadios].map {
            String(decoding: try JSONSerialization.data(withJSONObject: $0, options: .sortedKeys), as: UTF8.self)
        }
        XCTAssertEqual(texts[0], texts[1])
    }

    func testRepeatSightingsAreReportedUntilTheScanStops() async throws {
        let (scanner, peer) = (try await RecordedRadio(on: makePhone()), try await RecordedRadio(on: makePhone()))
        try await scanner.discover(peer)
        try await until { scanner.sightings.count >= 3 }
        try scanner.radio.setScanning(false)
        XCTAssertFalse(scanner.phone.isScanning)
    }

    func testEachStateGivesItsCause() async throws {
        let causes: [(CBManagerState, RadioError)] = [
            (.poweredOff, .off), (.unauthorized, .permissionDenied), (.unsupported, .unsupported),
            (.resetting, .other(reason: "Bluetooth is restarting")),
        ]
        for (state, cause) in causes {
            let side = try await RecordedRadio(on: makePhone(state: state))
            XCTAssertEqual(side.signals, [.unavailable(cause)])
            XCTAssertThrowsError(try side.radio.setScanning(true)) { XCTAssertEqual($0 as? RadioError, cause) }
            XCTAssertThrowsError(try side.radio.setAdvertising(true)) { XCTAssertEqual($0 as? RadioError, cause) }
            side.radio.close()
        }
    }

    func testNothingIsReportedUntilTheManagersKnowTheirState() async throws {
        let side = try await RecordedRadio(on: makePhone(state: .unknown))
        XCTAssertEqual(side.signals, [])
        side.phone.enter(.poweredOn)
        try await side.saw(.available(canAdvertise: true))
        XCTAssertEqual(side.signals.count, 1)
    }

    func testPhoneWithoutPeripheralRoleIsAvailable() async throws {
        let side = try await RecordedRadio(on: makePhone { $0.hasPeripheralRole = false })
        XCTAssertEqual(side.signals, [.available(canAdvertise: false)])
        XCTAssertThrowsError(try side.radio.setAdvertising(true))
    }

    func testCyclingBluetoothLeavesOneServiceAndOneAdvertisement() async throws {
        let side = try await RecordedRadio(on: makePhone())
        for cycle in 0..<30 {
            try side.radio.setAdvertising(true)
            try side.radio.setAdvertising(true)
            try await until { side.phone.advertisement != nil }
            XCTAssertEqual(side.phone.services.count, 1)

            side.phone.enter(cycle.isMultiple(of: 2) ? .poweredOff : .resetting)
            side.phone.queue.sync {}
            side.phone.enter(.poweredOn)
            side.phone.queue.sync {}
            XCTAssertEqual(side.signals.count, 3 + 2 * cycle)
            XCTAssertEqual(side.signals.last, .available(canAdvertise: true))
            XCTAssertNil(side.phone.advertisement, "the driver counts the advertisement as ended")
        }
    }

    func testPeripheralsFromBeforeAResetAreNotDialled() async throws {
        let (side, peer) = (try await RecordedRadio(on: makePhone()), try await RecordedRadio(on: makePhone()))
        _ = try await side.link(to: peer)
        side.phone.enter(.resetting)
        side.phone.queue.sync {}
        side.phone.enter(.poweredOn)
        side.phone.queue.sync {}
        XCTAssertThrowsError(try side.radio.connect(.next(), address: peer.address))
        _ = try await side.link(to: peer)
    }

    func testFailedServiceOrAdvertisementIsReportedAndCanBeTriedAgain() async throws {
        let side = try await RecordedRadio(on: makePhone { ($0.failingServices, $0.failingAdvertisements) = (1, 1) })
        for failures in 1...2 {
            try side.radio.setAdvertising(true)
            try await until { side.signals.count { $0 == .advertisingFailed } == failures }
        }
        try side.radio.setAdvertising(true)
        try await until { side.phone.advertisement != nil }
    }

    func testClosingLeavesNothingBehind() async throws {
        let (side, peer) = (try await RecordedRadio(on: makePhone()), try await RecordedRadio(on: makePhone()))
        let (ours, theirs) = (try await side.link(to: peer), try await peer.link(to: side))
        side.radio.close()
        try await peer.saw(.disconnected(ours.accepted))
        try await peer.saw(.disconnected(theirs.dialled))
        try await until { !side.phone.hasManagers }
        XCTAssertEqual(side.phone.dialledLinks + peer.phone.dialledLinks, 0)
    }
}
