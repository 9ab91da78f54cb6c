import CoreBluetooth
import NSum
import XCTest

/// An app that ends, and is launched again on the same phone and store.
final class RelaunchTests: RoomTestCase {
    func testItGoesOnFromItsStoredInterestsWithNoOtherCall() async throws {
        let (phone, folder) = (makePhone(), try makeFolder())
        let first = try await launch(on: phone, folder)
        try await first.setInterests(Paper.ours)
        await first.close()
        let peer = try makeNearby(on: makePhone())
        try await peer.setInterests(Paper.theirs)
        try await peer.start()

        let matches = collect(try await launch(on: phone, folder).matches)
        let match = try await eventually { matches.value.first }
        XCTAssertEqual(match.elements.map(\.text), Paper.ours)
        await peer.close()
    }

    func testAcceptsThatComeAfterARelaunchEachBringTheCardUnderTheSameId() async throws {
        let owners = try [("Red scarf", Paper.ours), ("Table 4", Paper.theirs)].map {
            (card: $0, interests: $1, phone: makePhone(), folder: try makeFolder())
        }
        var apps: [Nearby] = []
        for owner in owners {
            apps.append(try await launch(on: owner.phone, owner.folder))
            try await apps.last?.setInterests(owner.interests)
            try await apps.last?.start()
        }
        var ids: [Match.ID] = []
        for app in apps { ids.append(try await eventually { try await app.remembered().first?.id }) }
        for app in apps { await app.close() }

        // Each owner accepts alone, with the radio off, and the app ends again.
        for (owner, id) in zip(owners, ids) {
            let app = try await launch(on: owner.phone, owner.folder, card: owner.card)
            try await app.accept(id)
            await app.close()
        }
        apps = []
        for owner in owners { apps.append(try await launch(on: owner.phone, owner.folder, card: owner.card)) }
        let streams = apps.map { collect($0.matches) }

        try await until { streams.allSatisfy { !$0.value.isEmpty } }
        XCTAssertEqual(streams.flatMap(\.value).map(\.id), ids)
        XCTAssertEqual(streams.flatMap(\.value).map(\.introduction), ["Table 4", "Red scarf"])
        for app in apps {
            let remembered = try await app.remembered()
            XCTAssertEqual(remembered.map(\.accepted), [true])
        }
    }

    private func launch(on phone: Phone, _ folder: URL, card: String? = nil) async throws -> Nearby {
        try await until { !phone.hasManagers }
        let store = try await Store.openEncrypted(folder, key: Data(repeating: 7, count: 32))
        return try makeNearby(on: phone) { ($0.store, $0.introduction) = (store, card.map { Introduction($0) }) }
    }
}
