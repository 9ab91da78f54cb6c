// The part of Apple's `os` module that the package uses. It writes to a list, for tests to read.

import Foundation

public struct Logger: Sendable {
    private let subsystem: String

    public init(subsystem: String, category: String) {
        self.subsystem = subsystem
    }

    public func log(level: OSLogType, _ message: OSLogMessage) {
        SystemLog.shared.add("\(subsystem) \(level) \(message.text)")
    }
}

public enum OSLogType: Sendable { case debug, info, `default`, error, fault }
public enum OSLogPrivacy { case auto, `public` }

/// As on iOS, a string is hidden unless it is marked as public.
public struct OSLogMessage: ExpressibleByStringInterpolation {
    public struct StringInterpolation: StringInterpolationProtocol {
        var text = ""

        public init(literalCapacity: Int, interpolationCount: Int) {}

        public mutating func appendLiteral(_ literal: String) {
            text += literal
        }

        public mutating func appendInterpolation(_ value: String, privacy: OSLogPrivacy = .auto) {
            text += privacy == .public ? value : "<private>"
        }
    }

    let text: String

    public init(stringLiteral value: String) {
        text = value
    }

    public init(stringInterpolation: StringInterpolation) {
        text = stringInterpolation.text
    }
}

public final class SystemLog: @unchecked Sendable {
    public static let shared = SystemLog()

    private let lock = NSLock()
    private var lines: [String] = []

    /// The lines since the last call.
    public func take() -> [String] {
        lock.withLock {
            defer { lines = [] }
            return lines
        }
    }

    func add(_ line: String) {
        lock.withLock { lines.append(line) }
    }
}
