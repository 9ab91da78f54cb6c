import CoreBluetooth
import NSum
import XCTest

/// The settings for strangers, and private interests.
final class RecommendedTests: RoomTestCase {
    private let app = "com.example.recommended"
    private let common = ["jazz", "rock climbing", "sourdough baking"]
    private let many = (0..<400).map { "tag\($0)" }

    func testThreeLinesMeetAndPrivateInterestsWaitUntilBothAgree() async throws {
        let peer = try makeRecommended { $0.introduction = Introduction("Table 4") }
        try await peer.setInterests(common, privateItems: ["hiking"])
        let (theirs, events) = (collect(peer.matches), collect(peer.events))
        Phone.default = makePhone()
        let nearby = try await Nearby(app: app)
        try await nearby.setInterests(common, privateItems: ["tarot", "Wandern"])
        try await nearby.setIntroduction(Introduction("Red scarf"))
        let ours = collect(nearby.matches)

        let match = try await eventually { ours.value.first }
        XCTAssertEqual(match.elements.map(\.text), common)
        XCTAssertEqual(match.report.affinity, 1)
        XCTAssertEqual(match.answered, match.report.peerKeys)
        XCTAssertNil(match.privateShared)
        await expect(.invalidArgument) { try await nearby.comparePrivate(match.id) }
        try await nearby.accept(match.id)
        try await nearby.comparePrivate(match.id)
        let agreed = try await nearby.remembered().map(\.privateAgreed)
        XCTAssertEqual(agreed, [true])

        let id = try await eventually { theirs.value.first?.id }
        try await peer.accept(id)
        try await peer.comparePrivate(id)
        let compared = try await eventually { events.value.first { $0.kind == .comparedPrivately } }
        XCTAssertEqual(compared.match?.privateShared, ["hiking"])
        try await until { ours.value.last?.privateShared == ["Wandern"] }
        await nearby.close()

        let later = try await Nearby(app: app)
        let remembered = try await later.remembered().map(\.privateShared)
        XCTAssertEqual(remembered, [["Wandern"]])
        await later.close()
        try await Store.delete(name: app)
    }

    func testTooManyInterestsGiveTheLimit() async throws {
        let nearby = try makeRecommended()
        let open = await expect(.tooLarge) { try await nearby.setInterests(many) }
        let kept = await expect(.tooLarge) { try await nearby.setInterests(common, privateItems: many) }
        XCTAssertEqual([open?.limit, kept?.limit], [Config.maxInterests, Config.maxPrivateInterests])
    }

    func testPeerThatAsksAboutMoreIsRefusedUnansweredWhateverThePolicy() async throws {
        let nearby = try makeRecommended {
            XCTAssertEqual($0.policy, .recommended)
            $0.policy = Policy()
        }
        let greedy = try makeRecommended { $0.guarded = false }
        let events = collect(nearby.events)
        for (phone, items) in [(nearby, common), (greedy, many)] {
            try await phone.setInterests(items)
            try await phone.start()
        }
        let failed = try await eventually { events.value.first { $0.failure == .refused(.setTooLarge) } }
        XCTAssertEqual(failed.answered, 0)
    }

    private func makeRecommended(_ change: (inout Config) -> Void = { _ in }) throws -> Nearby {
        try makeNearby(on: makePhone()) {
            $0 = try .recommended(app: app)
            $0.power = .high
            change(&$0)
        }
    }
}
