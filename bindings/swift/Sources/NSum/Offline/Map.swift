import Foundation
internal import NSumCore

/// Turns text or items into elements, and gives each its integers.
///
/// Beside MapKit, which has a view of this name, write the type as `NSum.Map`.
public struct Map: Sendable {
    /// English words, from WordNet 3.0. Related words share integers.
    public static let wordnet = Map(core: infallible(FfiMap.wordnet))
    /// Ids, tags and phone numbers, which match only when they are the same.
    public static let exact = Map(core: infallible(FfiMap.exact))
    /// Shapes on a grid, whose integers are their cells.
    public static let grid = Map(core: infallible(FfiMap.grid))

    /// Interests as people type them, in many languages. Related ones share integers.
    ///
    /// It throws only ``NSumError/Kind/notIncluded``, if the library was built with `--no-interests`.
    public static var interests: Map {
        get throws { Map(core: try quick(FfiMap.interests)) }
    }

    /// Names the map's data and text rules.
    public var id: MapId { MapId(description: infallible(core.id)) }

    let core: FfiMap

    /// The exact map for someone in `region`, a two-letter code of ISO 3166, whose phone numbers may name no country.
    ///
    /// It has the same ``id`` in every region and in none. A library that was built with `--no-interests` throws
    /// ``NSumError/Kind/notIncluded``.
    public static func exact(region: String) throws -> Map {
        Map(core: try quick { try .exactInRegion(region: region) })
    }

    /// A map from lines that each hold a word and then its integers.
    public static func fromTable(_ table: String) async throws -> Map {
        try await blocking { _ in Map(core: try .fromTable(table: table)) }
    }

    /// A map from words and their integers, which run from 0 to 2^61.
    public static func fromEntries(_ entries: [String: [Int]]) async throws -> Map {
        try await blocking { _ in
            let entries = entries.sorted { $0.key < $1.key }
            return Map(
                core: try .fromEntries(entries: entries.map { FfiElement(text: $0, integers: $1.map(Int64.init)) }))
        }
    }

    /// Reads a compiled map.
    public static func fromBytes(_ bytes: Data) async throws -> Map {
        try await blocking { _ in Map(core: try .fromBytes(bytes: bytes.checked())) }
    }

    /// Reads a file that holds a compiled map or a table.
    public static func open(_ file: URL) async throws -> Map {
        try await blocking { _ in Map(core: try .open(path: file.filePath())) }
    }

    /// The compiled form of a map of words. The exact and grid maps have no data, and refuse.
    public func toBytes() async throws -> Data {
        try await blocking { _ in try core.toBytes() }
    }

    /// A profile with one element for each item, even for a phrase.
    public func items(_ items: [String]) async throws -> Profile {
        try await blocking { _ in Profile(core: try core.items(items: items)) }
    }

    /// A profile with one element for each word or compound of free text, but for its stop words.
    public func text(_ text: String) async throws -> Profile {
        try await blocking { _ in Profile(core: try core.text(text: text)) }
    }

    /// Reads the items of a file in any common encoding: a list, chosen columns of a table or, under the exact map,
    /// the numbers and addresses of vCards or an exported address book.
    ///
    /// - Parameters:
    ///   - bytes: The file.
    ///   - columns: Those to take from a table, each by its name or by its number from 1. A name also finds the header.
    ///   - header: Skips the header, and any title above it.
    ///   - verbatim: Takes each line of a list as one item, with its commas, quotes and bullets.
    /// - Returns: The items, and notes on what was left out or is in doubt.
    /// - Throws: ``NSumError`` with the line, for what can be read in two ways or has lost digits in a spreadsheet.
    public func readList(
        _ bytes: Data, columns: [String] = [], header: Bool = false, verbatim: Bool = false
    ) async throws -> ItemList {
        try await blocking { _ in
            let options = FfiListOptions(columns: columns, header: header, verbatim: verbatim)
            return ItemList(try core.readList(bytes: bytes.checked(), options: options))
        }
    }

    /// Starts a profile that mixes items, text, pinned words, places or shapes.
    public func profile() -> ProfileBuilder {
        ProfileBuilder(map: self)
    }
}

/// Names a map's data and text rules. Key sets of different maps are never compared.
public struct MapId: Hashable, Sendable, CustomStringConvertible {
    /// The id in hex.
    public let description: String
}

/// A person's elements under one map.
public struct Profile: Sendable {
    /// The map that gave the integers.
    public var map: MapId { MapId(description: infallible(core.map)) }

    /// The elements, each once, in input order. Every read copies them.
    public var elements: [Element] {
        infallible(core.elements).map { Element(text: $0.text, integers: $0.integers.map(Int.init)) }
    }

    /// The parts of the input that became no element, such as stop words.
    public var ignored: [String] { infallible(core.ignored) }

    let core: FfiProfile
}

/// One interest, word, id or shape, with the integers that its map gives it.
public struct Element: Hashable, Sendable, CustomReflectable {
    /// The text, for showing to its owner.
    public let text: String
    /// Ascending, without repeats, and never empty.
    public let integers: [Int]

    /// Keeps the text and the integers out of logs.
    public var customMirror: Mirror { Mirror(self, children: [:]) }
}
