import CoreBluetooth
import NSum
import XCTest

/// What an app is told when meetings stop, or end only in part.
final class SetbackTests: RoomTestCase {
    func testPhoneWhoseBudgetIsSpentSaysSoAndUntilWhen() async throws {
        let (nearby, peer) = (try makeNearby(on: makePhone()), try makeNearby(on: makePhone()))
        let (updates, events) = (collect(nearby.statusUpdates), collect(nearby.events))
        try await start((nearby, Paper.ours), (peer, Paper.theirs))
        var policy = Policy()
        policy.probesPerHour = try await eventually { events.value.compactMap(\.match).first }.report.peerKeys
        try await nearby.setPolicy(policy)

        let paused = try await eventually { updates.value.first { $0 == .paused(.probeBudget) } }
        XCTAssertEqual(paused.pauseCause?.message, "the hour's probe budget is spent")
        XCTAssertEqual(try XCTUnwrap(paused.pausedUntil).timeIntervalSinceNow, 3600, accuracy: 600)
        XCTAssertFalse(paused.isRunning)

        policy.probesPerHour = 0
        try await nearby.setPolicy(policy)
        try await until { updates.value.last?.pausedUntil == nil }
        XCTAssertEqual(updates.value.last, .paused(.probeBudget))
        try await nearby.setPolicy(Policy())
        XCTAssertTrue(nearby.status.isRunning)
        await peer.close()
    }

    func testMatchThatThePeerHadNotYetGotIsConfirmedLater() async throws {
        // By then the peer's small set has arrived, and most of our large one has not left.
        let phone = makePhone { $0.stallsAfterValues = 40 }
        let nearby = try makeNearby(on: phone, scheme: .nSum(level: 2))
        let peer = try makeNearby(on: makePhone(), scheme: .nSum(level: 2))
        let events = collect(nearby.events)
        try await start((nearby, Paper.long), (peer, Paper.theirs))
        try await until { phone.seen.values >= 40 }
        air.dropLinks()
        let met = try await eventually { events.value.first { $0.kind == .met }?.match }
        XCTAssertFalse(met.confirmed)

        phone.change { $0.stallsAfterValues = .max }
        let confirmed = try await eventually { events.value.first { $0.kind == .confirmed }?.match }
        XCTAssertEqual(confirmed.id, met.id)
        XCTAssertTrue(confirmed.confirmed)
        await peer.close()
    }

    func testPhoneThatRunsOutOfTimeTellsItsPeer() async throws {
        let phones = (0..<2).map { _ in makePhone { ($0.valueSize, $0.queueLength) = (20, 2) } }
        let strict = try makeNearby(on: phones[0], scheme: .nSum(level: 2)) { $0.policy.maxDuration = 1 }
        let peer = try makeNearby(on: phones[1], scheme: .nSum(level: 2))
        let events = collect(peer.events)
        try await start((strict, Paper.long), (peer, Paper.long))

        let failure = try await eventually { events.value.compactMap(\.failure).first { $0.refusal != nil } }
        XCTAssertEqual(failure, .refusedByPeer(.overTime))
        await strict.close()
        await peer.close()
    }

    private func start(_ apps: (Nearby, [String])...) async throws {
        for (nearby, interests) in apps {
            try await nearby.setInterests(interests)
            try await nearby.start()
        }
    }
}
