internal import NSumCore

/// Compares our profile with the key sets of any number of peers.
///
/// ```swift
/// let matcher = try await Matcher.encrypt(Map.wordnet.text("laser reheat cappuccino"), level: 2)
/// let report = try await matcher.compare(KeySet.fromBytes(file))
/// show(report.shared, nil)
/// ```
public struct Matcher: Sendable {
    /// Our profile.
    public let profile: Profile
    private let core: FfiMatcher

    /// Takes a profile and the key set that was made from it.
    public init(_ profile: Profile, own: KeySet) async throws {
        self.init(profile, core: try await blocking { _ in try FfiMatcher(profile: profile.core, own: own.core) })
    }

    /// Encrypts a profile at a level from 1 to 5.
    public static func encrypt(_ profile: Profile, level: Int, work: Work = Work()) async throws -> Matcher {
        try await blocking {
            Matcher(
                profile, core: try .encrypt(profile: profile.core, level: level.core32, work: work.core, cancel: $0))
        }
    }

    /// A copy of our own key set.
    public func keySet() async throws -> KeySet {
        try await blocking { _ in try KeySet(core.keySet()) }
    }

    /// What a peer shares with us. Its key set must be of our map and level.
    public func compare(_ peer: KeySet, work: Work = Work()) async throws -> Report {
        try await blocking { Report(try core.compare(peer: peer.core, work: work.core, cancel: $0)) }
    }

    private init(_ profile: Profile, core: FfiMatcher) {
        self.profile = profile
        self.core = core
    }
}

/// What a peer shares with us, as seen from our side.
public struct Report: Hashable, Sendable {
    /// How many keys we have. Under ``Scheme/blind`` the keys are the integers themselves.
    public let keys: Int
    /// How many keys the peer has. Under ``Scheme/blind`` this is its padded count.
    public let peerKeys: Int
    /// How many keys both have.
    public let sharedKeys: Int
    /// Shared keys over our own, from 0 to 1.
    public let overlap: Double
    /// How far the named elements can be trusted, from 0 to 1. It is 0 when none is named.
    public let confidence: Double
    /// Nothing is named, though a lower level might find something.
    public let inconclusive: Bool
    /// The mean score of our elements, from 0 to 1. A peer can raise it by claiming more.
    public let score: Double
    /// The ``score``, divided by how many times larger than ours the peer's set is. Rank strangers by this.
    public let affinity: Double
    /// Each of our elements, in input order.
    public let elements: [ElementScore]

    /// The elements that the peer shares, wholly or in part, in input order.
    public var shared: [ElementScore] { elements.filter { $0.score > 0 } }

    init(_ core: FfiReport) {
        (keys, peerKeys, sharedKeys) = (Int(core.keys), Int(core.peerKeys), Int(core.sharedKeys))
        (overlap, confidence, inconclusive, score) = (core.overlap, core.confidence, core.inconclusive, core.score)
        (affinity, elements) = (core.affinity, core.elements.map(ElementScore.init))
    }
}

/// How much of one of our elements the peer shares.
public struct ElementScore: Hashable, Sendable, CustomReflectable {
    /// The element's text.
    public let text: String
    /// The share of its integers that take part in some shared key. Chance raises it, so do not show it to people.
    public let rawScore: Double
    /// How close the peer comes to it, from 0 to 1, by the rule of the map. 0 means not shared.
    public let score: Double
    /// Whether the peer has this same interest, a related one, or neither.
    public let relation: Relation
    /// For a related interest, the concept that links the two, such as `trail` for `hiking`. It
    /// comes from our own map and never from the peer. Only an interests map has such names.
    public let link: String?

    /// Keeps the text and the link out of logs.
    public var customMirror: Mirror {
        Mirror(self, children: ["rawScore": rawScore, "score": score, "relation": relation])
    }

    init(_ core: FfiElementScore) {
        (text, rawScore, score, link) = (core.text, core.rawScore, core.score, core.link)
        relation =
            switch core.relation {
            case .unrelated: .unrelated
            case .related: .related
            case .same: .same
            }
    }
}

/// How one of our elements relates to what the peer has.
public struct Relation: Hashable, Sendable, CustomStringConvertible {
    /// The peer has nothing like it. The score is 0.
    public static let unrelated = Self(description: "unrelated")
    /// The peer has something close to it. The score is above 0 and below 1.
    public static let related = Self(description: "related")
    /// The peer has it too, perhaps in other words. The score is 1.
    public static let same = Self(description: "same")

    /// The name of the case.
    public let description: String
}
