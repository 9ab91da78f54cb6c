internal import NSumCore

/// The settings of a ``Nearby``.
public struct Config: Sendable {
    /// The most open interests that ``guarded`` settings take.
    public static let maxInterests = 30
    /// The most private interests.
    public static let maxPrivateInterests = 16

    /// Only phones with the same app id meet.
    public var app: String
    /// How interests are compared.
    public var scheme: Scheme
    /// The map of ``Nearby/setInterests(_:)``. WordNet by default.
    public var map: Map
    /// Up to three further maps, best first. Two phones take the best map that both have, so an app
    /// can move to a new ``map`` and still meet its phones that have only the old one. Put the map
    /// that you are leaving last.
    public var otherMaps: [Map] = []
    /// If set, only phones in the same circle meet.
    public var circle: Circle?
    /// If set, peers are shown this key, and can recognise us for as long as we keep it.
    public var identity: Identity?
    /// If set, a relaunch goes on where this one ends: the interests, the matches, who has been met
    /// and the budgets are kept here. Give each running ``Nearby`` a store of its own.
    public var store: Store?
    /// Whom to meet.
    public var policy: Policy
    /// The card to give to a match.
    public var introduction: Introduction?
    /// How much of the time to scan.
    public var power: Power
    /// The most links at once, dialled and accepted together: from 2 to 7.
    public var maxLinks: Int
    /// The budget and the threads for encrypting and scoring.
    public var work = Work()
    /// Holds to the limits that are made for strangers, whatever the policy says. We take at most
    /// ``maxInterests``, refuse a peer that asks about more or is of the first release, and compare a
    /// threshold with ``Report/affinity``. It needs ``Scheme/blind``, and is set by ``recommended(app:)``.
    public var guarded: Bool

    /// The settings for meeting strangers: ``Scheme/blind``, ``Map/interests``, ``Policy/recommended``
    /// and the ``guarded`` limits. Give it a ``store`` too, as ``Nearby/init(app:)`` does.
    ///
    /// It throws only as ``Map/interests`` does.
    public static func recommended(app: String) throws -> Config {
        Config(try quick { try ffiRecommendedConfig(app: app) })
    }

    /// The default settings for an app id, such as `com.example.conf`, and a scheme.
    public init(app: String, scheme: Scheme) {
        self.init(infallible { try ffiDefaultConfig(app: app, scheme: scheme.core) })
    }

    private init(_ defaults: FfiConfig) {
        (app, scheme, guarded) = (defaults.app, Scheme(core: defaults.scheme), defaults.guarded)
        map = defaults.map.map { Map(core: $0) } ?? .wordnet
        policy = Policy(defaults.policy)
        power = Power(core: defaults.power)
        maxLinks = Int(defaults.maxLinks)
    }

    var core: FfiConfig {
        FfiConfig(
            app: app, scheme: scheme.core, map: map.core, otherMaps: otherMaps.map(\.core), circle: circle?.core,
            identity: identity?.core, store: store?.core, policy: policy.core, introduction: introduction?.core,
            power: power.core, maxLinks: maxLinks.core32, work: work.core, guarded: guarded)
    }
}

/// How two phones compare their interests. Both must name the same scheme: there is no fallback.
public struct Scheme: Hashable, Sendable {
    /// Private set intersection. A peer learns only which of the integers it asks about we have.
    public static let blind = Self(core: .blind)

    /// Kersting's n-Sum, at a level from 1 to 5. A peer can read every word out of the key set that
    /// it is sent, so this is for people who already trust one another.
    public static func nSum(level: Int) -> Self { Self(core: .nSum(level: level.core32)) }

    /// The level, under n-Sum.
    public var level: Int? {
        if case .nSum(let level) = core { Int(level) } else { nil }
    }

    let core: FfiScheme
}

/// A card that helps a match to find us, and when to give it.
///
/// Cards are swapped only when both sides have one and both consent. A side consents when its
/// threshold is met, or when its owner accepts the match.
public struct Introduction: Hashable, Sendable, CustomReflectable {
    /// A name, a handle or a place, in at most 256 bytes.
    public var card: String
    /// Consent without asking when something is shared and ``Report/score`` is at least this. Under
    /// the recommended settings, the figure is ``Report/affinity``.
    public var threshold: Double?

    /// A card. Without a threshold it is given only to accepted matches.
    public init(_ card: String, threshold: Double? = nil) {
        self.card = card
        self.threshold = threshold
    }

    /// Keeps the card out of logs.
    public var customMirror: Mirror { Mirror(self, children: ["threshold": threshold as Any]) }

    var core: FfiIntroduction { FfiIntroduction(card: card, threshold: threshold) }
}

/// How much of the time the radio scans. Advertising never pauses.
public struct Power: Hashable, Sendable {
    /// A few seconds in every half minute.
    public static let low = Self(core: .low)
    /// Half of the time. This is the default.
    public static let balanced = Self(core: .balanced)
    /// All the time.
    public static let high = Self(core: .high)

    let core: FfiPower
}
