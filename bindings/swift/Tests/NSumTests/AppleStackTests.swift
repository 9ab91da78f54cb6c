import CoreBluetooth
import XCTest

@testable import NSum

/// The radio against what iOS does beyond its headers, by published trials on phones.
final class AppleStackTests: RoomTestCase {
    private func opening(key: UInt8) -> Data {
        Data([0, 0, 0, 50, 0, 1, 1] + Array(repeating: key, count: 48))
    }

    private func openRadios() async throws -> (RecordedRadio, RecordedRadio) {
        (try await RecordedRadio(on: makePhone()), try await RecordedRadio(on: makePhone()))
    }

    func testCentralThatRedialsWithoutUnsubscribingGetsANewLink() async throws {
        for wasForgotten in [false, true] {
            let (central, listener) = try await openRadios()
            let old = try await central.link(to: listener)
            try await central.send([opening(key: 1)], on: old.dialled)
            try await until { listener.values.count == 1 }
            if wasForgotten { listener.radio.disconnect(old.accepted) }
            central.phone.loseLinksUnnoticed()
            try await central.saw(.disconnected(old.dialled))

            let redialled = try await central.dial(listener)
            try await central.send([opening(key: 2)], on: redialled)

            let fresh = try await eventually { listener.lastAccepted == old.accepted ? nil : listener.lastAccepted }
            XCTAssertEqual(listener.signals.contains(.disconnected(old.accepted)), !wasForgotten)
            try await listener.send([Data([7])], on: fresh)
            try await until { central.values == [Data([7])] && listener.values.last == opening(key: 2) }
        }
    }

    func testOpeningThatIsSentAgainOrAPositionThatWrapsOpensNoLink() async throws {
        let (central, listener) = try await openRadios()
        let link = try await central.link(to: listener)
        let wrapped = Data([0, 0, 0] + Array(repeating: 9, count: 52))
        try await central.send([opening(key: 1).prefix(20), opening(key: 1), wrapped], on: link.dialled)
        try await until { listener.values.count == 3 }

        listener.radio.disconnect(link.accepted)
        try await central.send([opening(key: 1)], on: link.dialled)
        try await settle()

        XCTAssertEqual(listener.lastAccepted, link.accepted)
        XCTAssertEqual(listener.values.count, 3)
    }

    func testMeetingGoesOnAtTheFirstRedialOfACentralThatStayedSubscribed() async throws {
        let dialler = makePhone { ($0.hasPeripheralRole, $0.stallsAfterValues) = (false, 6) }
        let alice = try makeNearby(on: dialler, scheme: .nSum(level: 2))
        let bob = try makeNearby(on: makePhone(), scheme: .nSum(level: 2))
        let events = collect(bob.events)
        for nearby in [alice, bob] {
            try await nearby.setInterests(Paper.long)
            try await nearby.start()
        }
        try await until { dialler.seen.values >= 6 }

        dialler.loseLinksUnnoticed()
        dialler.change { $0.stallsAfterValues = .max }

        try await until { events.value.contains { $0.kind == .met } }
        XCTAssertEqual(events.value.compactMap(\.failure), [.linkLost])
        XCTAssertEqual(dialler.seen.dials, 2)
    }

    func testFailuresCarryTheSystemsErrorAndTheStep() async throws {
        let (central, listener) = try await openRadios()
        central.phone.change { $0.failingConnects = 1 }
        let failed = try await central.dial(listener)
        XCTAssertEqual(central.reasons[failed], "CBErrorDomain 0 (The operation failed.) while connecting")

        let link = try await central.link(to: listener)
        air.dropLinks()
        try await central.saw(.disconnected(link.dialled))
        XCTAssertEqual(
            central.reasons[link.dialled], "CBErrorDomain 6 (The connection has timed out unexpectedly.) while open")

        air.holdConnections(true)
        let pending = LinkId.next()
        try central.radio.connect(pending, address: listener.address)
        central.radio.disconnect(pending)
        XCTAssertEqual(central.reasons[pending], "given up while connecting")
    }

    func testAddressThatOutlivesItsAppIsDialledOnce() async throws {
        let (phone, stopped) = (makePhone(), makePhone())
        stopped.keepAdvertising(Gatt().service)
        let nearby = try makeNearby(on: phone)
        let events = collect(nearby.events)
        try await nearby.setInterests(Paper.ours)
        try await nearby.start()

        try await until { events.value.contains { $0.kind == .failed } }
        // Long enough for two of the quick retries that other failures get.
        try await Task.sleep(for: .seconds(4))

        XCTAssertEqual(phone.seen.dials, 1)
    }

    func testOlderIPhoneStatesALimitOfInboundLinksAtWhichItStaysVisible() async throws {
        let listener = try await RecordedRadio(on: makePhone { $0.vanishesAtInboundLinks = 4 }, systemVersion: 16)
        var centrals: [RecordedRadio] = []
        for _ in 0...(listener.radio.abilities.maxAccepted ?? 7) {
            centrals.append(try await RecordedRadio(on: makePhone()))
        }
        for central in centrals.dropFirst() { _ = try await central.link(to: listener) }
        XCTAssertNotNil(listener.phone.advertisement)

        _ = try await centrals[0].link(to: listener)
        XCTAssertNil(listener.phone.advertisement, "the limit is no lower than it need be")
    }

    func testPermissionPromptIsReportedSoThatItHasNoDeadline() async throws {
        let side = try await RecordedRadio(on: makePhone(state: .unknown) { $0.authorization = .notDetermined })
        XCTAssertEqual(side.signals, [.awaitingPermission])
        side.phone.enter(.poweredOn)
        try await side.saw(.available(canAdvertise: true))
    }

    func testSightingSaysWhetherTheAdvertiserIsAnIPhone() async throws {
        let (scanner, iphone) = try await openRadios()
        let other = try await RecordedRadio(on: makePhone { $0.addsTransmitPower = false })
        for peer in [iphone, other] { try await scanner.discover(peer) }
        XCTAssertEqual([iphone, other].map { scanner.advertisers[$0.address] }, [.iphone, .other])
    }
}
