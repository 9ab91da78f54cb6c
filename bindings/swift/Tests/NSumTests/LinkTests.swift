import CoreBluetooth
import XCTest

@testable import NSum

/// One link between two radios, with no protocol above it to make up for a fault.
final class LinkTests: RoomTestCase {
    private var central: RecordedRadio!
    private var peripheral: RecordedRadio!
    private let numbered = (0..<100).map { Data([UInt8($0)]) }

    private func openRadios(_ change: (inout Phone.Traits) -> Void = { _ in }) async throws {
        central = try await RecordedRadio(on: makePhone(change))
        peripheral = try await RecordedRadio(on: makePhone(change))
    }

    private func makeLink(
        _ change: (inout Phone.Traits) -> Void = { _ in }
    ) async throws -> (dialled: LinkId, accepted: LinkId) {
        try await openRadios(change)
        return try await central.link(to: peripheral)
    }

    func testFullQueuesLoseNothingAndSignalRoom() async throws {
        let link = try await makeLink { $0.queueLength = 4 }
        try await central.send(numbered, on: link.dialled)
        try await peripheral.send(numbered, on: link.accepted)
        try await until { central.values.count == 100 && peripheral.values.count == 100 }
        XCTAssertEqual([central.values, peripheral.values], [numbered, numbered])
        XCTAssertTrue(central.signals.contains(.writable(link.dialled)))
        XCTAssertTrue(peripheral.signals.contains(.writable(link.accepted)))
        XCTAssertGreaterThan(peripheral.phone.seen.longestBatch, 1)
    }

    func testLinkThatNeverReportsRoomAgainIsWrittenToRegardless() async throws {
        let link = try await makeLink { $0.sticksAfterFirstWrite = true }
        XCTAssertTrue(try central.radio.send(link.dialled, value: numbered[0]))
        XCTAssertFalse(try central.radio.send(link.dialled, value: numbered[1]))
        try await central.send([numbered[1]], on: link.dialled)
        XCTAssertTrue(try central.radio.send(link.dialled, value: numbered[2]), "it waits only once")
        try await until { peripheral.values == Array(numbered[0...2]) }

        central.radio.disconnect(link.dialled)
        let fresh = try await central.link(to: peripheral)
        XCTAssertTrue(try central.radio.send(fresh.dialled, value: numbered[0]))
        XCTAssertFalse(try central.radio.send(fresh.dialled, value: numbered[1]), "a new link starts clean")
    }

    func testValueSizeIsThatOfWritesWithoutResponseAndAtMost512() async throws {
        for (reported, usable) in [(20, 20), (182, 182), (514, 512)] as [(Int, Int32)] {
            let link = try await makeLink { $0.valueSize = reported }
            XCTAssertTrue(central.signals.contains(.connected(link.dialled, valueSize: usable)))
            XCTAssertTrue(peripheral.signals.contains(.accepted(link.accepted, valueSize: usable)))
        }
    }

    func testChangedValueSizeIsReportedAndNoValueIsCut() async throws {
        let link = try await makeLink()
        for (side, id) in [(central!, link.dialled), (peripheral!, link.accepted)] {
            side.phone.change { $0.valueSize = 20 }
            XCTAssertFalse(try side.radio.send(id, value: Data(count: 21)))
            XCTAssertEqual(side.signals.last, .resized(id, valueSize: 20))
            side.phone.change { $0.valueSize = 244 }
            XCTAssertTrue(try side.radio.send(id, value: Data(count: 244)))
            XCTAssertEqual(side.signals.last, .resized(id, valueSize: 244))
        }
    }

    func testBatchOfWritesIsTakenWholeOrNotAtAll() async throws {
        _ = try await makeLink()
        let (write, notify) = (Gatt().write, Gatt().notify)
        let (a, b) = (Data([1, 2]), Data([3]))
        func response(to pieces: [(offset: Int, value: Data)], on uuid: CBUUID) -> CBATTError.Code? {
            central.phone.write(pieces, to: peripheral.phone, characteristic: uuid)
        }
        XCTAssertEqual(response(to: [(0, a), (3, b)], on: write), .invalidOffset)
        XCTAssertEqual(response(to: [(1, a)], on: write), .invalidOffset)
        XCTAssertEqual(
            response(to: [(0, a), (0, Data(count: 512)), (512, b)], on: write), .invalidAttributeValueLength)
        XCTAssertEqual(response(to: [(0, a)], on: notify), .writeNotPermitted)
        XCTAssertEqual(peripheral.values, [])

        XCTAssertEqual(response(to: [(0, a), (2, b), (0, b)], on: write), .success)
        XCTAssertEqual(peripheral.values, [a + b, b])
    }

    func testNotificationGoesOnlyToItsOwnCentral() async throws {
        let link = try await makeLink()
        let other = try await RecordedRadio(on: makePhone())
        let otherLink = try await other.link(to: peripheral)
        try await peripheral.send([numbered[1]], on: link.accepted)
        try await peripheral.send([numbered[2]], on: otherLink.accepted)
        try await until { !central.values.isEmpty && !other.values.isEmpty }
        XCTAssertEqual([central.values, other.values], [[numbered[1]], [numbered[2]]])
    }

    func testPendingAttemptEndsWhenTheDriverGivesUp() async throws {
        try await openRadios()
        try await central.discover(peripheral)
        air.holdConnections(true)
        let link = LinkId.next()
        try central.radio.connect(link, address: peripheral.address)
        try await settle()
        XCTAssertEqual(central.phone.dialledLinks, 1)
        XCTAssertThrowsError(try central.radio.connect(.next(), address: peripheral.address))
        central.radio.disconnect(link)
        XCTAssertEqual(central.phone.dialledLinks, 0)
    }

    func testFailedAttemptIsReported() async throws {
        try await openRadios { $0.failingConnects = 1 }
        try await central.discover(peripheral)
        let link = LinkId.next()
        try central.radio.connect(link, address: peripheral.address)
        try await central.saw(.disconnected(link))
        XCTAssertThrowsError(try central.radio.connect(.next(), address: "never seen"))
    }

    func testDiallingRightAfterHangingUpSurvivesTheOldLinksCallback() async throws {
        let old = try await makeLink { $0.delaysHangUps = true }
        central.radio.disconnect(old.dialled)
        let link = LinkId.next()
        try central.radio.connect(link, address: peripheral.address)
        central.phone.finishHangUps()
        try await central.saw(.connected(link, valueSize: 182))
    }

    func testHangUpThatNeverEndsCostsOneAttempt() async throws {
        let old = try await makeLink { $0.delaysHangUps = true }
        try central.radio.setScanning(false)
        central.radio.disconnect(old.dialled)
        let waiting = LinkId.next()
        try central.radio.connect(waiting, address: peripheral.address)
        central.radio.disconnect(waiting)
        _ = try await central.link(to: peripheral)
    }

    func testOtherAppsCopiesOfTheServiceArePassedOver() async throws {
        var link = try await makeLink()
        for _ in 0..<3 { peripheral.phone.addDisabledCopy(of: peripheral.phone.services[0]) }
        // The copies are tried in a chance order.
        for _ in 0..<10 {
            central.radio.disconnect(link.dialled)
            link = try await central.link(to: peripheral)
        }

        peripheral.phone.removeDisabledCopies()
        try await peripheral.send([numbered[1]], on: link.accepted)
        try await until { central.values == [numbered[1]] }
        XCTAssertFalse(central.signals.contains(.disconnected(link.dialled)))
        peripheral.radio.close()
        try await central.saw(.disconnected(link.dialled))
    }

    func testPeripheralForgetsALinkThatItCannotEnd() async throws {
        let link = try await makeLink()
        peripheral.radio.disconnect(link.accepted)
        try await central.send(numbered, on: link.dialled)
        try await settle()
        XCTAssertEqual(peripheral.values, [])
        XCTAssertFalse(try peripheral.radio.send(link.accepted, value: numbered[0]))

        central.radio.disconnect(link.dialled)
        let fresh = try await central.link(to: peripheral)
        try await central.send([numbered[7]], on: fresh.dialled)
        try await until { peripheral.values.last == numbered[7] }
    }

    func testLostLinkIsReportedAtBothEnds() async throws {
        let link = try await makeLink()
        air.dropLinks()
        try await central.saw(.disconnected(link.dialled))
        try await peripheral.saw(.disconnected(link.accepted))
    }
}
