import NSum
import XCTest

/// Maps, key sets, circles, ranking and tallying.
final class OfflineTests: XCTestCase {
    func testPapersExample() async throws {
        let matcher = try await Matcher.encrypt(Map.wordnet.text("laser reheat the cappuccino"), level: 2)
        XCTAssertEqual(matcher.profile.ignored, ["the"])
        XCTAssertEqual(matcher.profile.elements.first?.integers, [3_643_253, 3_851_341, 3_924_532])

        let file = try await keySet(Paper.theirs).toBytes()
        let header = try KeySet.peek(file)
        XCTAssertEqual([header.level, header.keys], [2, 21])
        XCTAssertEqual(header.map, Map.wordnet.id)

        let peer = try await KeySet.fromBytes(file)
        let report = try await matcher.compare(peer)
        XCTAssertEqual([report.keys, report.peerKeys, report.sharedKeys], [16, 21, 11])
        XCTAssertEqual(report.overlap, 11 / 16.0)
        XCTAssertEqual(report.elements.map(\.rawScore), [1, 1, 0.5])
        XCTAssertEqual(report.shared.map(\.text), Paper.ours)
        let shared = try await matcher.keySet().sharedKeys(peer)
        XCTAssertEqual(shared, 11)
    }

    func testEachElementIsTheSameRelatedOrUnrelated() async throws {
        let matcher = try await Matcher.encrypt(Map.wordnet.items(["laser", "cappuccino", "jazz"]), level: 1)
        let report = try await matcher.compare(keySet(["laser", "espresso"], level: 1))
        XCTAssertEqual(report.elements.map(\.relation), [.same, .related, .unrelated])
        XCTAssertEqual(report.elements.map(\.link), [nil, nil, nil])
    }

    func testReferencesVectors() async throws {
        struct Vectors: Decodable {
            struct Row: Decodable {
                let items, peerItems: [String]
                let level, keys, peerKeys, sharedKeys: Int
                let rawScores: [Double]
            }
            let matches: [Row]
        }
        let decoder = JSONDecoder()
        decoder.keyDecodingStrategy = .convertFromSnakeCase
        let rows = try decoder.decode(Vectors.self, from: projectFile("tests/data/vectors.json")).matches
        XCTAssertFalse(rows.isEmpty)
        for row in rows {
            let profile = try await Map.wordnet.items(row.items)
            let matcher = try await Matcher(profile, own: KeySet.encrypt(profile, level: row.level))
            let report = try await matcher.compare(keySet(row.peerItems, level: row.level))
            XCTAssertEqual(
                [report.keys, report.peerKeys, report.sharedKeys], [row.keys, row.peerKeys, row.sharedKeys])
            for (element, expected) in zip(report.elements, row.rawScores) {
                XCTAssertEqual(element.rawScore, expected, accuracy: 1e-4)
            }
        }
    }

    func testEstimateComesBeforeTheWork() async throws {
        let estimate = try await KeySet.estimate(Map.wordnet.items(Paper.long), level: 2)
        XCTAssertEqual(Double(estimate.keys), 64_236, accuracy: 20_000)
    }

    func testOneMapFromATableEntriesBytesAndAFile() async throws {
        let map = try await Map.fromTable("tea 1 2\ncake 30\n")
        let file = try makeFolder().appendingPathComponent("map")
        try await map.toBytes().write(to: file)
        let others = [
            try await Map.fromEntries(["tea": [1, 2], "cake": [30]]), try await Map.fromBytes(map.toBytes()),
            try await Map.open(file),
        ]
        for other in others {
            let profile = try await other.items(["cake", "tea"])
            XCTAssertEqual(profile.elements.map(\.integers), [[30], [1, 2]])
            XCTAssertEqual(profile.map, map.id)
        }
    }

    func testBuilderMixesEveryKindOfElement() async throws {
        let noon = Date(timeIntervalSince1970: 1_800_000_000)
        let cafe = Place(
            latitude: 48.85, longitude: 2.35, radiusMetres: 50, start: noon, end: noon + 600, scale: .venue)
        let words = try await Map.wordnet.profile().items(["kayak"]).text("laser origami").stopWords(["origami"])
            .pinned("bank", .verb).sense("bass", .noun, number: 2).place("cafe", cafe).build()
        let expected = try await Map.wordnet.items(["kayak", "laser", "bank#v", "bass#n#2"])
        XCTAssertEqual(words.elements.dropLast().map(\.integers), expected.elements.map(\.integers))
        XCTAssertEqual([words.elements.last?.text], ["cafe"])

        let shapes = try await Map.grid.profile().rectangle(x: 1, y: 2, width: 3, height: 1)
            .cells("hook", [(x: 3, y: 2), (x: 9, y: 9)]).build()
        let cells = shapes.elements.map { Set($0.integers) }
        XCTAssertEqual(cells.map(\.count) + [cells[0].intersection(cells[1]).count], [3, 2, 1])
    }

    func testSealedSetOpensWithTheSamePassphrase() async throws {
        let sealed = try await Circle.fromPassphrase("correct horse battery").seal(keySet(Paper.ours))
        let opened = try await Circle.fromPassphrase("correct horse battery").open(sealed)
        XCTAssertEqual(opened.count, 16)
    }

    func testIdentityFollowsFromItsSecret() throws {
        let keys = try [1, 1, 2].map { try Identity.fromSecret(Data(repeating: $0, count: 32)).publicKey }
        XCTAssertEqual(keys[0], keys[1])
        XCTAssertNotEqual(keys[0], keys[2])
        XCTAssertEqual(try PeerKey.parse(keys[0].hex.uppercased()), keys[0])
    }

    func testRankingAgreesWithComparingEachFile() async throws {
        let (folder, circle) = try await makeDirectory()
        let profile = try await Map.wordnet.items(Paper.ours)
        let ranker = try Ranker(profile, top: 2, circle: circle)
        try await ranker.addFolder(folder)
        let ranking = try await ranker.finish()

        XCTAssertEqual(ranking.matches.map(\.name), ["same", "close"])
        let close = try await Matcher.encrypt(profile, level: 2).compare(keySet(Paper.theirs))
        XCTAssertEqual(ranking.matches.last?.report, close)
        XCTAssertEqual(ranking.compared, 3)
        XCTAssertEqual(ranking.skipped.map(\.name), ["junk"])
        XCTAssertEqual(ranking.skipped.map(\.reason.kind), [.wrongFormat])
        await expect(.closed) { try await ranker.finish() }
    }

    func testRankerTakesFilesFromManyTasks() async throws {
        let ranker = try await Ranker(Map.wordnet.items(Paper.ours), minScore: 0.9, maxSkipped: 1)
        let files = [try await keySet(Paper.ours).toBytes(), try await keySet(Paper.theirs).toBytes(), Data([1])]
        try await withThrowingTaskGroup(of: Void.self) { group in
            for number in 0..<30 { group.addTask { try await ranker.add("\(number)", files[number % 3]) } }
            try await group.waitForAll()
        }
        let ranking = try await ranker.finish()
        XCTAssertEqual(
            [ranking.matches.count, ranking.compared, ranking.skipped.count, ranking.unlisted], [10, 20, 1, 9])
    }

    func testTallyShowsOnlyWhatReachesItsThreshold() async throws {
        let (folder, circle) = try await makeDirectory()
        let tallier = try await Tallier(Map.wordnet.items(Paper.ours), atLeast: 3, minScore: 0.9, circle: circle)
        try await tallier.addFolder(folder)
        try await tallier.add("again", keySet(Paper.theirs + ["kayak"]).toBytes())
        let tally = try await tallier.finish()
        XCTAssertEqual(tally.elements.map(\.text), ["laser", "reheat"])
        XCTAssertEqual(tally.elements.map(\.peers), [3, 3])
        XCTAssertEqual([tally.compared, tally.skipped.count], [4, 1])
    }

    func testOnlyTheCircleCountsWhenOthersAreKeptOut() async throws {
        let (folder, circle) = try await makeDirectory()
        let tallier = try await Tallier(Map.wordnet.items(Paper.ours), atLeast: 1, circle: circle, sealedOnly: true)
        try await tallier.addFolder(folder)
        let tally = try await tallier.finish()
        XCTAssertEqual([tally.compared, tally.skipped.count], [1, 3])
    }

    private func makeDirectory() async throws -> (URL, Circle) {
        let (folder, circle) = (try makeFolder(), try Circle.fromSecret(Data(repeating: 7, count: 32)))
        let files = [
            "same": try await circle.seal(keySet(Paper.ours, level: 1)),
            "close": try await keySet(Paper.theirs).toBytes(),
            "far": try await keySet(["origami", "kayak"]).toBytes(),
            "junk": Data("not a key set at all".utf8),
        ]
        for (name, bytes) in files { try bytes.write(to: folder.appendingPathComponent(name)) }
        return (folder, circle)
    }
}
