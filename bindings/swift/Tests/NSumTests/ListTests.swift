import NSum
import XCTest

/// Tables, contacts and regions.
final class ListTests: XCTestCase {
    func testCardInItsRegionHasTheIntegersOfAColumn() async throws {
        let british = try Map.exact(region: "GB")
        XCTAssertEqual(british.id, Map.exact.id)

        let ours = try await british.readList(Data("BEGIN:VCARD\nFN:Jo\nTEL:020 7946 0321\nTEL:112\nEND:VCARD".utf8))
        let theirs = try await Map.exact.readList(Data("Who;Phone\nJo;+44 20 7946 0321".utf8), columns: ["phone"])
        for profile in try await [british.items(ours.items), Map.exact.items(theirs.items)] {
            XCTAssertEqual(profile.elements.map(\.integers), [[442_079_460_321]])
        }
        XCTAssertEqual(ours.notes.map { [$0.line, $0.count] }, [[4, 1]])
    }

    func testHeaderIsSkippedAndLinesStand() async throws {
        let list = try await Map.wordnet.readList(Data("Fun\n- go, judo".utf8), header: true, verbatim: true)
        XCTAssertEqual(list.items, ["- go, judo"])
    }

    func testRoundedNumberAndUnknownRegionAreRefused() async throws {
        let rounded = await expect(.invalidText) { try await Map.exact.readList(Data("17\n4.42079E+11".utf8)) }
        XCTAssertEqual(rounded?.line, 2)
        await expect(.invalidArgument) { try Map.exact(region: "Britain") }
    }
}
