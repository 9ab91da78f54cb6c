internal import NSumCore

/// The items of a file, and what its owner should know about how they were read.
public struct ItemList: Hashable, Sendable, CustomReflectable {
    /// In the file's order. They may repeat.
    public let items: [String]
    /// One for each kind of doubt, in the order of their lines.
    public let notes: [ListNote]

    /// Keeps the items out of logs.
    public var customMirror: Mirror { Mirror(self, children: [:]) }

    init(_ list: FfiItemList) {
        items = list.items
        notes = list.notes.map { ListNote(line: Int($0.line), count: Int($0.count), reason: $0.reason) }
    }
}

/// Something in a file that was left out, or may have been meant otherwise. It holds no item.
public struct ListNote: Hashable, Sendable {
    /// The first line that it is about, counted from 1.
    public let line: Int
    /// How many places in the file it is about.
    public let count: Int
    /// What was found, and what to do about it.
    public let reason: String
}
