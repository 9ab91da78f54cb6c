import CoreBluetooth
import NSum
import XCTest

/// Cancellation, and the release of what the core holds.
final class LifetimeTests: RoomTestCase {
    func testCancellingATaskStopsItsEncryption() async throws {
        let profile = try await Map.wordnet.items(Paper.long)
        try await expectCancelledInMidWork { _ = try await KeySet.encrypt(profile, level: 3, work: $0) }
    }

    func testCancellingATaskStopsItsRanking() async throws {
        let (folder, file) = (try makeFolder(), try await keySet(Paper.theirs).toBytes())
        for name in 0..<300 { try file.write(to: folder.appendingPathComponent("\(name)")) }
        let profile = try await Map.wordnet.items(Paper.ours)
        try await expectCancelledInMidWork { try await Ranker(profile, work: $0).addFolder(folder) }
    }

    func testCancellingATaskKeepsTheLastInterests() async throws {
        let made = Shared<Nearby?>(nil)
        try await expectCancelledInMidWork(waitsForWork: false) { work in
            var config = Config(app: "com.example.test", scheme: .nSum(level: 3))
            config.work = work
            let nearby = try Nearby(config, radio: FailingRadio(RadioError.off))
            made.update { $0 = nearby }
            try await nearby.setInterests(Paper.long)
        }
        let nearby = try XCTUnwrap(made.value)
        try await nearby.start()
        try await settle()
        XCTAssertEqual(nearby.status, .noInterests)
    }

    func testStopDoesNotWaitForAnEncryption() async throws {
        let (reports, proceed) = (Shared(0), DispatchSemaphore(value: 0))
        let nearby = try makeNearby(on: makePhone(), scheme: .nSum(level: 2)) {
            $0.work.threads = 1
            $0.work.onProgress = { _, _ in
                reports.update { $0 += 1 }
                if reports.value == 1 { proceed.wait() }
            }
        }
        try await nearby.start()
        let encrypting = Task { try await nearby.setInterests(Paper.long) }
        try await until { reports.value == 1 }
        do {
            defer { proceed.signal() }
            Task { try await nearby.stop() }
            try await until { nearby.status == .stopped }
        }
        try await encrypting.value
        XCTAssertEqual(nearby.status, .stopped)
    }

    func testTaskThatIsCancelledAlreadyStartsNothingButCanStop() async throws {
        let nearby = try makeNearby(on: makePhone())
        try await nearby.start()
        let task = Task {
            withUnsafeCurrentTask { $0?.cancel() }
            try await nearby.stop()
            XCTAssertEqual(nearby.status, .stopped)
            try await nearby.start()
        }
        if case .success = await task.result { XCTFail("it started") }
        XCTAssertEqual(nearby.status, .stopped)
    }

    func testRadioRunsUntilTheLastLoopOverMatchesIsCancelled() async throws {
        let phone = makePhone()
        let nearby = try makeNearby(on: phone)
        try await nearby.setInterests(Paper.ours)
        let loops = (0..<2).map { _ in Task { for await _ in nearby.matches {} } }
        try await until { phone.isScanning && phone.advertisement != nil }
        try await settle()
        loops[0].cancel()
        await loops[0].value
        try await settle()
        XCTAssertTrue(nearby.status.isRunning)
        loops[1].cancel()
        await loops[1].value
        try await until { nearby.status == .stopped && !phone.hasManagers }
    }

    func testClosingEndsTheStreamsAndTheRadio() async throws {
        let phone = makePhone()
        let nearby = try makeNearby(on: phone)
        try await nearby.setInterests(Paper.ours)
        let loops = [
            Task { for await _ in nearby.matches {} }, Task { for await _ in nearby.events {} },
            Task { for await _ in nearby.statusUpdates {} },
        ]
        try await until { phone.isScanning }
        await nearby.close()
        XCTAssertFalse(phone.isScanning)
        for loop in loops { await loop.value }
        await nearby.close()
        await expect(.closed) { try await nearby.start() }
    }

    func testReleasingNearbyClosesItsRadio() async throws {
        let phone = makePhone()
        for _ in 0..<50 {
            var nearby: Nearby? = try makeNearby(on: phone)
            try await nearby?.setInterests(Paper.ours)
            try await nearby?.start()
            try await until { phone.advertisement != nil }
            nearby = nil
            try await until { !phone.hasManagers }
        }
    }

    func testCoreLetsGoOfTheAppsObjects() async throws {
        weak var heldByNearby: FailingRadio?
        weak var heldByRanker: Shared<Int>?
        do {
            let (radio, progress) = (FailingRadio(RadioError.off), Shared(0))
            (heldByNearby, heldByRanker) = (radio, progress)
            var work = Work()
            work.onProgress = { done, _ in progress.update { $0 = done } }
            let nearby = try Nearby(Config(app: "com.example.test", scheme: .blind), radio: radio)
            let loop = Task { for await _ in nearby.matches {} }
            try await until { nearby.status == .noInterests }
            loop.cancel()
            let ranker = try await Ranker(Map.wordnet.items(Paper.ours), work: work)
            try await ranker.add("peer", keySet(Paper.theirs).toBytes())
        }
        try await until { heldByNearby == nil && heldByRanker == nil }
    }

    /// Cancels the job from its first report of progress, which holds the work up until then.
    private func expectCancelledInMidWork(
        waitsForWork: Bool = true, line: UInt = #line, _ job: @escaping @Sendable (Work) async throws -> Void
    ) async throws {
        let (shares, proceed) = (Shared<[Double]>([]), DispatchSemaphore(value: 0))
        var work = Work()
        work.threads = 1
        work.onProgress = { done, total in
            shares.update { $0.append(Double(done) / Double(total)) }
            if shares.value.count == 1 { proceed.wait() }
        }
        let task = Task { [work] in try await job(work) }
        try await until { !shares.value.isEmpty }
        task.cancel()
        if !waitsForWork { _ = await task.result }
        proceed.signal()
        do {
            try await task.value
            XCTFail("it ran to its end", line: line)
        } catch {
            XCTAssertTrue(error is CancellationError, "\(error)", line: line)
        }
        try await settle()
        XCTAssertFalse(shares.value.contains(1), "the core worked on", line: line)
    }
}
