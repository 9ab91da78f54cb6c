import CoreBluetooth
import XCTest
import os

@testable import NSum

final class LoggingTests: RoomTestCase {
    override func tearDown() {
        Logging.level = .warning
        super.tearDown()
    }

    func testCoreAndRadioReachTheSystemLogWithTheCauseAndNothingPrivate() async throws {
        let lines = try await logOfMeeting(at: .debug)
        XCTAssert(lines.contains { $0.hasPrefix("nsum default link") && $0.hasSuffix("subscribing") }, "\(lines)")
        XCTAssert(lines.contains { $0.contains("CBErrorDomain 0") }, "\(lines)")
        let secrets = Paper.ours + Paper.theirs + ["red scarf", "[0-9A-F]{8}-[0-9A-F]{4}", "[0-9a-f]{24}"]
        let pattern = try Regex(secrets.joined(separator: "|"))
        XCTAssertEqual(lines.filter { $0.contains(pattern) }, [])
    }

    func testNothingBelowTheAppsLevelIsWritten() async throws {
        let (some, none) = (try await logOfMeeting(at: .info), try await logOfMeeting(at: .off))
        XCTAssert(!some.isEmpty && !some.contains { $0.hasSuffix("subscribing") }, "\(some)")
        XCTAssertEqual(none, [])
    }

    private func logOfMeeting(at level: LogLevel) async throws -> [String] {
        Logging.level = level
        _ = SystemLog.shared.take()
        let phones = [makePhone { ($0.hasPeripheralRole, $0.failingConnects) = (false, 1) }, makePhone()]
        let apps = try phones.map { try makeNearby(on: $0) { $0.introduction = Introduction("red scarf") } }
        let events = collect(apps[0].events)
        for (nearby, interests) in zip(apps, [Paper.ours, Paper.theirs]) {
            try await nearby.setInterests(interests)
            try await nearby.start()
        }
        try await until { events.value.contains { $0.kind == .met } }
        for nearby in apps { await nearby.close() }
        return SystemLog.shared.take()
    }
}
