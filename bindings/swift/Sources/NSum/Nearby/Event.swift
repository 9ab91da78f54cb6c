internal import NSumCore

/// Something that happened. Its ``kind`` says which of the other properties it has.
public struct Event: Hashable, Sendable {
    /// What happened.
    public let kind: Kind
    /// For ``Kind/status``: the new status.
    public private(set) var status: Status?
    /// For ``Kind/met``, ``Kind/introduced``, ``Kind/confirmed`` and ``Kind/comparedPrivately``: the match.
    public private(set) var match: Match?
    /// For ``Kind/failed`` and ``Kind/answered``: the radio's name for the peer. It may change every few minutes.
    public private(set) var address: String?
    /// For ``Kind/failed``: why.
    public private(set) var failure: Failure?
    /// For ``Kind/failed``: the platform's own words, where it gave any.
    public private(set) var cause: String?
    /// For ``Kind/failed`` and ``Kind/answered``: how many integers we answered the peer about, as in
    /// ``Match/answered``.
    public private(set) var answered: Int?
    /// For ``Kind/storeFailed``: what went wrong.
    public private(set) var reason: String?
    /// For ``Kind/missed``: how many events were dropped.
    public private(set) var count: Int?

    /// A kind of event.
    public struct Kind: Hashable, Sendable, CustomStringConvertible {
        /// The status changed.
        public static let status = Self(description: "status")
        /// An exchange gave its report, even one with no common interests.
        public static let met = Self(description: "met")
        /// The card of an earlier match arrived.
        public static let introduced = Self(description: "introduced")
        /// The peer now has its report too. It comes at most once, after a ``met`` whose match was
        /// not confirmed. The match's ``Match/code`` may be new.
        public static let confirmed = Self(description: "confirmed")
        /// Both people agreed, and the match has its ``Match/privateShared``.
        public static let comparedPrivately = Self(description: "comparedPrivately")
        /// We answered a peer that we had met already: it started over, or a private comparison broke off.
        public static let answered = Self(description: "answered")
        /// An attempt ended without a report. It is tried again if that could help.
        public static let failed = Self(description: "failed")
        /// The store could not be written or read. Meetings go on.
        public static let storeFailed = Self(description: "storeFailed")
        /// The reader fell behind. ``Nearby/remembered()`` has the matches.
        public static let missed = Self(description: "missed")

        /// The name of the kind.
        public let description: String
    }

    init(_ core: FfiEvent) {
        switch core {
        case .status(let status):
            kind = .status
            self.status = Status(status)
        case .met(let meeting):
            kind = .met
            match = Match(meeting)
        case .introduced(let meeting):
            kind = .introduced
            match = Match(meeting)
        case .confirmed(let meeting):
            kind = .confirmed
            match = Match(meeting)
        case .comparedPrivately(let meeting):
            kind = .comparedPrivately
            match = Match(meeting)
        case .answered(let address, let answered):
            kind = .answered
            (self.address, self.answered) = (address, Int(answered))
        case .failed(let address, let failure, let answered, let cause):
            kind = .failed
            (self.answered, self.cause) = (Int(answered), cause)
            (self.address, self.failure) = (address, Failure(failure.kind, text: failure.text))
        case .storeFailed(let reason):
            kind = .storeFailed
            self.reason = reason
        case .missed(let count):
            kind = .missed
            self.count = Int(count)
        }
    }
}
