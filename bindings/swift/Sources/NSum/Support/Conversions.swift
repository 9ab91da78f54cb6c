import Foundation
internal import NSumCore

/// What a case carries beside itself, such as the core's English for it. It takes no part in
/// comparisons, so that a `switch` matches the case alone.
struct Detail<Value: Sendable>: Hashable, Sendable {
    let value: Value?

    init(_ value: Value?) {
        self.value = value
    }

    static func == (left: Self, right: Self) -> Bool { true }
    func hash(into hasher: inout Hasher) {}
}

extension Int {
    /// A number that does not fit is out of every range, so the core refuses the nearest too.
    var core32: Int32 { Int32(clamping: self) }
}

extension TimeInterval {
    init(millis: Int64) {
        self = Self(millis) / 1000
    }

    /// Infinity becomes the longest time. What is not a number becomes one that the core refuses.
    var millis: Int64 { Int64(exactly: (self * 1000).rounded(.awayFromZero)) ?? (self > 0 ? .max : -1) }
}

extension Date {
    init(millis: Int64) {
        self.init(timeIntervalSince1970: TimeInterval(millis: millis))
    }
}

extension Data {
    /// The glue counts these and four more bytes in an `Int32`, and traps beyond it. A mapped file can be that long.
    func checked() throws -> Data {
        let limit = Int64(Int32.max) - 4
        guard count > limit else { return self }
        let text = "too large: \(count) bytes, and the limit is \(limit)"
        throw NSumError(FfiErrorInfo(kind: .tooLarge(size: Int64(count), limit: limit), text: text))
    }
}

extension URL {
    func filePath() throws -> String {
        guard isFileURL else { throw NSumError(.invalidArgument, "invalid URL: it is not a file's") }
        return path
    }
}
