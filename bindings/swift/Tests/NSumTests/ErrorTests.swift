import NSumCore
import XCTest

@testable import NSum

/// Raises and catches every kind of error. Cancellation is among the lifetime tests.
final class ErrorTests: XCTestCase {
    func testInvalidArgument() async throws {
        for level in [0, 6, -1, 256, .max, .min] {
            await expect(.invalidArgument) { try await keySet(Paper.ours, level: level) }
        }
        await expect(.invalidArgument) { try PeerKey.parse("xyz") }
        await expect(.invalidArgument) { try await Store.open(XCTUnwrap(URL(string: "mailto:me"))) }
        await expect(.invalidArgument) { try Nearby(Config(app: "", scheme: .blind)) }
        for seconds in [-1, -0.0001, .nan, -.infinity] {
            var config = Config(app: "com.example.test", scheme: .blind)
            config.policy.coolDown = seconds
            await expect(.invalidArgument) { try Nearby(config) }
        }
    }

    func testInvalidText() async {
        let error = await expect(.invalidText) { try await Map.fromTable("tea 1 2\ncake 3 4\njam 5 x 6\n") }
        XCTAssertEqual(error?.line, 3)
    }

    func testTooLarge() async {
        var config = Config(app: "com.example.test", scheme: .blind)
        config.introduction = Introduction(String(repeating: "x", count: 300))
        let error = await expect(.tooLarge) { try Nearby(config) }
        XCTAssertEqual([error?.size, error?.limit], [300, 256])
    }

    func testMappedFileOfOver2GiBIsTooLarge() async throws {
        let (size, folder) = (1 << 31, try makeFolder())
        let pages = try XCTUnwrap(mmap(nil, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))
        let file = Data(bytesNoCopy: pages, count: size, deallocator: .unmap)
        let profile = try await Map.wordnet.items(Paper.ours)
        let calls: [() async throws -> Any] = [
            { try KeySet.peek(file) },
            { try await KeySet.fromBytes(file) },
            { try await Map.fromBytes(file) },
            { try Circle.fromSecret(file) },
            { try await Circle.fromSecret(Data(count: 32)).open(file) },
            { try Identity.fromSecret(file) },
            { try await Store.openEncrypted(folder, key: file) },
            { try await Ranker(profile).add("film", file) },
            { try await Tallier(profile, atLeast: 1).add("film", file) },
        ]
        for call in calls {
            let error = await expect(.tooLarge, call)
            XCTAssertEqual(error?.size, size)
        }
    }

    func testNumbersOutOfEveryRangeAreRefused() async throws {
        let (profile, now) = (try await Map.wordnet.items(Paper.ours), Date())
        for number in [Int.min, -1, .max] {
            var (config, work) = (Config(app: "com.example.test", scheme: .blind), Work())
            (config.maxLinks, work.threads) = (number, number)
            await expect(.invalidArgument) { try Nearby(config) }
            await expect(.invalidArgument) { try await KeySet.encrypt(profile, level: 2, work: work) }
            await expect(.invalidArgument) { try await Map.fromEntries(["tea": [number]]) }
            await expect(.invalidArgument) { try await Map.grid.profile().cells("far", [(number, 0)]).build() }
        }
        for number in [Double.nan, .infinity, -.infinity] {
            await expect(.invalidArgument) { try Ranker(profile, minScore: number) }
            for (latitude, start) in [(number, now), (0, Date(timeIntervalSince1970: number))] {
                let place = Place(latitude: latitude, longitude: 0, radiusMetres: 50, start: start, end: now + 60)
                await expect(.invalidArgument) { try await Map.exact.profile().place("nowhere", place).build() }
            }
        }
    }

    func testTooFewElements() async {
        let error = await expect(.tooFewElements) { try await keySet(Paper.ours, level: 4) }
        XCTAssertEqual([error?.elements, error?.level], [3, 4])
    }

    func testOverBudget() async throws {
        var work = Work()
        work.maxKeys = 200_000
        let profile = try await Map.wordnet.items(Paper.long)
        let error = await expect(.overBudget) { try await KeySet.encrypt(profile, level: 4, work: work) }
        XCTAssertEqual(error?.fittingLevel, 2)
        XCTAssertGreaterThan(try XCTUnwrap(error?.keys), work.maxKeys)
    }

    func testMapMismatchAndLevelMismatch() async throws {
        let matcher = try await Matcher.encrypt(Map.wordnet.items(Paper.ours), level: 2)
        await expect(.mapMismatch) { try await matcher.compare(keySet(Paper.ours, map: .exact)) }
        let error = await expect(.levelMismatch) { try await matcher.compare(keySet(Paper.ours, level: 3)) }
        XCTAssertEqual([error?.own, error?.peer], [2, 3])
    }

    func testWrongFormatDamagedAndNewerFormat() async throws {
        var file = try await keySet(Paper.ours).toBytes()
        await expect(.wrongFormat) { try await KeySet.fromBytes(Data("some other kind of file".utf8)) }
        await expect(.damaged) { try await KeySet.fromBytes(file.dropLast()) }
        // The version follows the four bytes that name the format, and a CRC-32 ends the file.
        file[4] = 9
        file.removeLast(4)
        let checksum = ~file.reduce(UInt32.max) { crc, byte in
            (0..<8).reduce(crc ^ UInt32(byte)) { crc, _ in crc & 1 == 1 ? crc >> 1 ^ 0xEDB8_8320 : crc >> 1 }
        }
        withUnsafeBytes(of: checksum.littleEndian) { file.append(contentsOf: $0) }
        let error = await expect(.newerFormat) { try await KeySet.fromBytes(file) }
        XCTAssertEqual([error?.version, error?.supported], [9, 1])
    }

    func testSealedAndWrongCircle() async throws {
        let circles = try [1, 2].map { try Circle.fromSecret(Data(repeating: $0, count: 32)) }
        let sealed = try await circles[0].seal(keySet(Paper.ours))
        await expect(.sealed) { try await KeySet.fromBytes(sealed) }
        await expect(.wrongCircle) { try await circles[1].open(sealed) }
    }

    func testWrongStoreKeyNotFoundAndIo() async throws {
        let folder = try makeFolder()
        let store = try await Store.openEncrypted(folder, key: Data(repeating: 1, count: 32))
        await expect(.wrongStoreKey) { try await Store.openEncrypted(folder, key: Data(repeating: 2, count: 32)) }
        await expect(.notFound) { try await store.profile("nobody") }
        await expect(.io) { try await Map.open(folder.appendingPathComponent("missing")) }
    }

    func testClosed() async throws {
        let nearby = try Nearby(Config(app: "com.example.test", scheme: .blind))
        await nearby.close()
        await expect(.closed) { try await nearby.setInterests(Paper.ours) }
    }

    /// The Kotlin tests get this from a build without the map, whose glue is the same.
    func testNotIncluded() async {
        await expect(.notIncluded) {
            try quick { throw FfiError.Failed(info: FfiErrorInfo(kind: .notIncluded, text: "no interests map")) }
        }
    }

    /// No test can make the system withhold a thread, or the core panic, so these start at the glue.
    func testSystem() async {
        struct Panic: Error {}
        await expect(.system) {
            try quick { throw FfiError.Failed(info: FfiErrorInfo(kind: .system, text: "no thread")) }
        }
        await expect(.system) { try await blocking { _ -> Int in throw Panic() } }
    }
}
