import Foundation
internal import NSumCore

/// The conditions that a peer must meet before anything is transferred.
public struct Policy: Hashable, Sendable {
    /// The fewest keys that a peer's set may have.
    public var minKeys: Int
    /// The most keys that a peer's set may have.
    public var maxKeys: Int
    /// The n-Sum levels to allow beside the scheme's own, best first.
    public var otherLevels: [Int]
    /// Refuse peers that show no identity.
    public var requireIdentity: Bool
    /// If set, the only identities to meet.
    public var allow: [PeerKey]?
    /// Identities never to meet. A peer can make a new one, so this keeps out only the polite.
    public var block: [PeerKey]
    /// The weakest smoothed signal to meet, in dBm.
    public var minRssi: Int?
    /// The most bytes that an exchange may carry, both ways together.
    public var maxBytes: Int
    /// The longest that an exchange may be connected, over all its links.
    public var maxDuration: TimeInterval
    /// The least time between two exchanges with one peer.
    public var coolDown: TimeInterval
    /// Under ``Scheme/blind``, how many integers one peer may ask about in an hour.
    public var probesPerPeer: Int
    /// Under ``Scheme/blind``, how many integers all peers together may ask about in an hour.
    public var probesPerHour: Int

    /// That of ``Config/recommended(app:)``. It answers 1,000 peers of 30 interests in an hour, and
    /// none that is larger.
    public static let recommended = Policy(infallible(ffiRecommendedPolicy))

    /// The default policy. Under the recommended settings, start from ``recommended``.
    public init() {
        self.init(infallible(ffiDefaultPolicy))
    }

    init(_ defaults: FfiPolicy) {
        minKeys = Int(defaults.minKeys)
        maxKeys = Int(defaults.maxKeys)
        otherLevels = defaults.otherLevels.map(Int.init)
        requireIdentity = defaults.requireIdentity
        allow = defaults.allow?.map(PeerKey.init)
        block = defaults.block.map(PeerKey.init)
        minRssi = defaults.minRssi.map(Int.init)
        maxBytes = Int(defaults.maxBytes)
        maxDuration = TimeInterval(millis: defaults.maxDurationMillis)
        coolDown = TimeInterval(millis: defaults.coolDownMillis)
        probesPerPeer = Int(defaults.probesPerPeer)
        probesPerHour = Int(defaults.probesPerHour)
    }

    var core: FfiPolicy {
        FfiPolicy(
            minKeys: Int64(minKeys), maxKeys: Int64(maxKeys), otherLevels: otherLevels.map(\.core32),
            requireIdentity: requireIdentity, allow: allow?.map(\.hex), block: block.map(\.hex),
            minRssi: minRssi?.core32, maxBytes: Int64(maxBytes), maxDurationMillis: maxDuration.millis,
            coolDownMillis: coolDown.millis, probesPerPeer: Int64(probesPerPeer), probesPerHour: Int64(probesPerHour))
    }
}
