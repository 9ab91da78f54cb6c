import Foundation

/// The first value of a link: a data frame at position 0, which holds the dialler's new ephemeral key.
///
/// iOS keeps the subscription of a central that dials again without having unsubscribed, and tells the
/// app nothing. A new opening is then the only sign of the new link.
struct Opening {
    private let bytes: Data

    init?(_ value: Data) {
        guard value.count > Self.header.count, value.starts(with: Self.header) else { return nil }
        bytes = value
    }

    /// One that is sent again may be cut at another length.
    func repeats(_ other: Opening) -> Bool {
        zip(bytes, other.bytes).allSatisfy(==)
    }

    /// The frame's kind and position, then the record's length. The position alone comes again every 4 MiB.
    private static let header: [UInt8] = [0, 0, 0, 50, 0]
}
