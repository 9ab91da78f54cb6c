internal import NSumCore

/// Why an exchange ended without a report.
public struct Failure: Hashable, Sendable, CustomStringConvertible {
    /// We turned the peer down.
    public static func refused(_ refusal: Refusal) -> Self { Self(.refused(refusal: refusal.core)) }

    /// The peer turned us down, or gave up.
    public static func refusedByPeer(_ refusal: Refusal) -> Self { Self(.refusedByPeer(refusal: refusal.core)) }

    /// No link came up.
    public static let connectFailed = Self(.connectFailed)
    /// The link dropped. The transfer resumes on the next one.
    public static let linkLost = Self(.linkLost)
    /// Bluetooth went off, or the radio refused a call.
    public static let radioFailed = Self(.radioFailed)
    /// The peer went silent, or sent too slowly to finish.
    public static let stalled = Self(.stalled)
    /// The exchange took longer than ``Policy/maxDuration``.
    public static let overTime = Self(.overTime)
    /// Bytes were changed on the way.
    public static let corrupted = Self(.corrupted)
    /// The peer sent something that the protocol does not allow.
    public static let peerMisbehaved = Self(.peerMisbehaved)
    /// The app stopped, or changed its interests.
    public static let stopped = Self(.stopped)
    /// Our own comparison of the two sets broke down.
    public static let scoringFailed = Self(.scoringFailed)

    /// The reason, if either side turned the other down.
    public var refusal: Refusal? {
        switch core {
        case .refused(let refusal), .refusedByPeer(let refusal): Refusal(core: refusal)
        default: nil
        }
    }

    /// The cause in English, for a failure that an ``Event`` gave. Otherwise the name of the case.
    public var message: String { wording.value ?? "\(core)" }
    /// The ``message``.
    public var description: String { message }

    private let core: FfiFailureKind
    private let wording: Detail<String>

    init(_ core: FfiFailureKind, text: String? = nil) {
        self.core = core
        wording = Detail(text)
    }
}

/// Why one side would not start a transfer, or gave one up. Both sides learn it.
public struct Refusal: Hashable, Sendable, CustomStringConvertible {
    /// The two releases have no protocol version in common.
    public static let version = Self(core: .version)
    /// The peer has another app id or another circle. The two cases look alike by design.
    public static let stranger = Self(core: .stranger)
    /// The two sides named different schemes.
    public static let scheme = Self(core: .scheme)
    /// The two sides have no map in common.
    public static let map = Self(core: .map)
    /// There is no level that both sides allow and have encrypted.
    public static let level = Self(core: .level)
    /// A set is under ``Policy/minKeys``.
    public static let setTooSmall = Self(core: .setTooSmall)
    /// A set is over ``Policy/maxKeys``.
    public static let setTooLarge = Self(core: .setTooLarge)
    /// The identity is blocked, not on the allow list, or missing.
    public static let notAllowed = Self(core: .notAllowed)
    /// The signal is under ``Policy/minRssi``, or was not measured.
    public static let tooFar = Self(core: .tooFar)
    /// The transfer would pass ``Policy/maxBytes``.
    public static let byteBudget = Self(core: .byteBudget)
    /// Under ``Scheme/blind``, too many integers were asked about in the last hour.
    public static let probeBudget = Self(core: .probeBudget)
    /// The pair's last exchange is within ``Policy/coolDown``.
    public static let coolDown = Self(core: .coolDown)
    /// All links are in use.
    public static let busy = Self(core: .busy)
    /// An exchange of the pair passed one side's ``Policy/maxDuration``.
    public static let overTime = Self(core: .overTime)
    /// One side's comparison failed.
    public static let scoringFailed = Self(core: .scoringFailed)
    /// A reason that a later release added.
    public static let other = Self(core: .other)

    /// The name of the case.
    public var description: String { "\(core)" }

    let core: FfiRefusal
}
