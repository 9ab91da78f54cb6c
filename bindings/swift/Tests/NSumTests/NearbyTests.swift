import CoreBluetooth
import NSum
import XCTest

/// What an app does with a `Nearby`.
final class NearbyTests: RoomTestCase {
    func testThreeLinesGiveAMatchThatIsRemembered() async throws {
        _ = try await startPeer()
        let phone = makePhone()
        Phone.default = phone

        let nearby = try await Nearby(app: "com.example.test", scheme: .blind)
        try await nearby.setInterests(Paper.ours)
        let first = await nearby.matches.first { _ in true }
        let match = try XCTUnwrap(first)
        XCTAssertEqual(match.elements.map(\.text), Paper.ours)
        try await until { nearby.status == .stopped && !phone.hasManagers }
        await nearby.close()

        let later = try await Nearby(app: "com.example.test", scheme: .blind)
        let remembered = try await later.remembered()
        XCTAssertEqual(remembered.map(\.id), [match.id])
        XCTAssertEqual(remembered.first?.report, match.report)
        try await later.forget(match.id)
        let left = try await later.remembered()
        XCTAssertEqual(left, [])
    }

    func testStatusSaysWhatIsMissing() async throws {
        let phone = makePhone(state: .unknown)
        let nearby = try makeNearby(on: phone)
        let updates = collect(nearby.statusUpdates)
        try await until { updates.value == [.stopped] }
        try await nearby.start()
        try await until { updates.value.last == .noInterests }
        try await nearby.setInterests(Paper.ours)
        try await until { updates.value.last == .starting && phone.hasManagers }
        let steps: [(CBManagerState, Status)] = [
            (.unauthorized, .unavailable(.permissionDenied)), (.poweredOff, .unavailable(.off)),
            (.poweredOn, .running(advertising: true)),
        ]
        for (state, status) in steps {
            phone.enter(state)
            try await until { updates.value.last == status }
        }
        XCTAssertTrue(nearby.status.isRunning)
        XCTAssertEqual(updates.value.compactMap(\.cause).last?.message, "Bluetooth is off")
        XCTAssertFalse(zip(updates.value, updates.value.dropFirst()).contains { $0 == $1 })
    }

    func testCardArrivesOnceBothConsent() async throws {
        let identity = try Identity.generate()
        _ = try await startPeer { ($0.introduction, $0.identity) = (Introduction("Table 4", threshold: 0.1), identity) }
        let nearby = try makeNearby(on: makePhone())
        try await nearby.setIntroduction(Introduction("Red scarf"))
        try await nearby.setInterests(Paper.ours)
        let matches = collect(nearby.matches)
        let match = try await eventually { matches.value.first }
        XCTAssertNil(match.introduction)
        XCTAssertEqual(match.identity, identity.publicKey)

        try await nearby.accept(match.id)
        let introduced = try await eventually { matches.value.dropFirst().first }
        XCTAssertEqual([introduced.id], [match.id])
        XCTAssertEqual(introduced.introduction, "Table 4")
        XCTAssertTrue(introduced.accepted)

        var log = "\(introduced) \(Introduction("Red scarf")) \(identity.publicKey)"
        dump(introduced, to: &log)
        for secret in ["Table 4", "Red scarf", "laser", identity.publicKey.hex] {
            XCTAssertFalse(log.contains(secret), secret)
        }
        try await nearby.forgetAll()
        let left = try await nearby.remembered()
        XCTAssertEqual(left, [])
    }

    func testUnderTheInterestsMapEachInterestSaysHowItMatched() async throws {
        let peer = try await startPeer { $0.map = try .interests }
        try await peer.setInterests(["photography", "Bergwandern", "sushi"])
        Phone.default = makePhone()
        let nearby = try await Nearby(app: "com.example.test", scheme: .blind, map: .interests)
        try await nearby.setInterests(["#Photography 📷", "hiking", "chess"])
        let matches = collect(nearby.matches)

        let match = try await eventually { matches.value.first }
        XCTAssertEqual(match.map, try Map.interests.id)
        XCTAssertEqual(match.report.elements.map(\.relation), [.same, .related, .unrelated])
        XCTAssertEqual(match.report.elements.map { $0.link != nil }, [false, true, false])
        var log = "\(match)"
        dump(match, to: &log)
        XCTAssertFalse(log.contains(try XCTUnwrap(match.elements.last?.link)))
        await nearby.close()
        try await Store.delete(name: "com.example.test")
    }

    func testTwoPhonesTakeTheBestMapThatBothHave() async throws {
        let old = try await startPeer()
        let moved = try makeNearby(on: makePhone()) { ($0.map, $0.otherMaps) = (.exact, [.wordnet]) }
        try await moved.setInterests(Paper.ours)
        let matches = collect(moved.matches)
        try await until { matches.value.count == 1 }
        await old.close()

        let other = try makeNearby(on: makePhone())
        let profiles = [try await Map.exact.items(Paper.theirs), try await Map.wordnet.items(Paper.theirs)]
        try await other.setProfiles(profiles)
        try await other.start()
        try await until { matches.value.count == 2 }
        XCTAssertEqual(matches.value.map(\.map), [Map.wordnet.id, Map.exact.id])
        XCTAssertEqual(matches.value.map(\.elements.count), [3, 2])
        await expect(.invalidArgument) { try await other.setProfiles(profiles + profiles) }
        await expect(.tooLarge) { try makeNearby(on: makePhone()) { $0.otherMaps = [.exact, .exact, .exact, .exact] } }
    }

    func testBothSidesLearnWhyOneRefused() async throws {
        let identity = try Identity.generate()
        let peer = try await startPeer { $0.identity = identity }
        let nearby = try makeNearby(on: makePhone())
        let (ours, theirs) = (collect(nearby.events), collect(peer.events))
        var policy = Policy()
        policy.block = [try PeerKey.parse(identity.publicKey.hex)]
        policy.coolDown = .infinity
        try await nearby.setPolicy(policy)
        try await nearby.setPower(.low)
        try await nearby.setInterests(Paper.ours)
        try await nearby.start()
        try await until { ours.value.contains { $0.failure == .refused(.notAllowed) } }
        let failure = try await eventually { theirs.value.compactMap(\.failure).first { $0.refusal != nil } }
        XCTAssertEqual(failure, .refusedByPeer(.notAllowed))
        XCTAssertEqual(failure.message, "refused by the peer: the identity is not allowed")
    }

    func testPolicyWithoutAnyLimitMeets() async throws {
        _ = try await startPeer()
        let nearby = try makeNearby(on: makePhone()) {
            ($0.policy.maxDuration, $0.policy.coolDown) = (.infinity, .infinity)
            ($0.policy.maxKeys, $0.policy.maxBytes) = (.max, .max)
            ($0.policy.probesPerPeer, $0.policy.probesPerHour) = (.max, .max)
            ($0.work.maxKeys, $0.work.maxMemory) = (.max, .max)
        }
        try await nearby.setInterests(Paper.ours)
        let matches = collect(nearby.matches)
        try await until { !matches.value.isEmpty }
    }

    func testAnotherCircleIsAStranger() async throws {
        _ = try await startPeer { $0.circle = try Circle.fromSecret(Data(repeating: 1, count: 32)) }
        let nearby = try makeNearby(on: makePhone()) { $0.circle = try .fromSecret(Data(repeating: 2, count: 32)) }
        let events = collect(nearby.events)
        try await nearby.setInterests(Paper.ours)
        try await nearby.start()
        try await until { events.value.contains { $0.failure?.refusal == .stranger } }
    }

    func testErrorFromAnAppsRadioShowsInTheStatus() async throws {
        struct Unforeseen: Error {}
        for (error, cause) in [(RadioError.off, .off), (Unforeseen(), .other(reason: "Unforeseen()"))]
            as [(Error, RadioError)]
        {
            let nearby = try Nearby(Config(app: "com.example.test", scheme: .blind), radio: FailingRadio(error))
            try await nearby.setInterests(Paper.ours)
            try await nearby.start()
            let reported = try await eventually { nearby.status.cause }
            XCTAssertEqual(reported, cause)
        }
    }

    private func startPeer(_ change: (inout Config) throws -> Void = { _ in }) async throws -> Nearby {
        let peer = try makeNearby(on: makePhone(), change)
        addTeardownBlock { await peer.close() }
        try await peer.setInterests(Paper.theirs)
        try await peer.start()
        return peer
    }
}

/// A radio that cannot be opened.
final class FailingRadio: Radio {
    private let error: Error

    init(_ error: Error) {
        self.error = error
    }

    func open(events: RadioEvents) throws { throw error }
    func close() {}
    func setAdvertising(_ on: Bool) throws { throw error }
    func setScanning(_ on: Bool) throws { throw error }
    func connect(_ link: LinkId, address: String) throws { throw error }
    func send(_ link: LinkId, value: Data) throws -> Bool { throw error }
    func disconnect(_ link: LinkId) {}
}
