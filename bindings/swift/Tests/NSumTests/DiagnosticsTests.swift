import CoreBluetooth
import XCTest

@testable import NSum

final class DiagnosticsTests: RoomTestCase {
    func testReportNamesAPromptThatIsStillShowing() async throws {
        let nearby = try makeNearby(on: makePhone(state: .unknown) { $0.authorization = .notDetermined })
        try await nearby.setInterests(Paper.ours)
        try await nearby.start()

        try await until { try await nearby.diagnostics().contains("permission prompt") }
        XCTAssertEqual(nearby.status, .starting)
    }

    func testReportAndEventCarryTheSystemsErrorAndTheReportNamesNoAddressOrInterest() async throws {
        let phones = [makePhone { ($0.hasPeripheralRole, $0.failingConnects) = (false, .max) }, makePhone()]
        let apps = try phones.map { try makeNearby(on: $0) }
        let events = collect(apps[0].events)
        for nearby in apps {
            try await nearby.setInterests(Paper.ours)
            try await nearby.start()
        }
        let cause = try await eventually { events.value.compactMap(\.cause).first }

        let report = try await apps[0].diagnostics()

        XCTAssert(cause.hasPrefix("CBErrorDomain 0"), cause)
        XCTAssert(["every dial fails", cause, ", iOS "].allSatisfy { report.contains($0) }, report)
        XCTAssertFalse((Paper.ours + [phones[1].identifier.uuidString]).contains { report.contains($0) }, report)
    }
}
