//! The ways in which an exchange ends without a report.

/// Why an exchange ended without a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// We turned the peer down.
    #[error("refused: {0}")]
    Refused(Refusal),
    /// The peer turned us down, or gave up.
    #[error("refused by the peer: {0}")]
    RefusedByPeer(Refusal),
    /// No link came up.
    #[error("could not connect")]
    ConnectFailed,
    /// The link dropped. The transfer resumes on the next one.
    #[error("the link was lost")]
    LinkLost,
    /// Bluetooth went off, or the radio refused a call.
    #[error("the radio failed")]
    RadioFailed,
    /// The peer went silent, or sent too slowly to finish.
    #[error("the peer stalled")]
    Stalled,
    /// The exchange took longer than [`Policy::max_duration`](super::Policy::max_duration).
    #[error("the time budget ran out")]
    OverTime,
    /// Bytes were changed on the way.
    #[error("a message failed its integrity check")]
    Corrupted,
    /// The peer sent something that the protocol does not allow.
    #[error("the peer broke the protocol")]
    PeerMisbehaved,
    /// The app stopped, or changed its interests.
    #[error("stopped")]
    Stopped,
    /// Our own comparison of the two sets was cancelled, or broke down.
    #[error("the comparison failed")]
    ScoringFailed,
}

impl Failure {
    /// What the peer is told when this makes us give up.
    pub(crate) fn as_told(self) -> Refusal {
        match self {
            Self::Refused(refusal) => refusal,
            Self::OverTime => Refusal::OverTime,
            _ => Refusal::ScoringFailed,
        }
    }
}

/// Why one side would not start a transfer, or gave it up. Both sides learn it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The two releases have no protocol version in common.
    #[error("no protocol version in common")]
    Version,
    /// The peer has another app id or another circle. The two cases look alike by design.
    #[error("another app or circle")]
    Stranger,
    /// The two sides named different schemes.
    #[error("another scheme")]
    Scheme,
    /// The two sides have no map in common.
    #[error("another map")]
    Map,
    /// There is no level that both sides allow and have encrypted.
    #[error("no level in common")]
    Level,
    /// A set is under [`Policy::min_keys`](super::Policy::min_keys).
    #[error("the set is too small")]
    SetTooSmall,
    /// A set is over [`Policy::max_keys`](super::Policy::max_keys).
    #[error("the set is too large")]
    SetTooLarge,
    /// The identity is blocked, not on the allow list, or missing.
    #[error("the identity is not allowed")]
    NotAllowed,
    /// The signal is under [`Policy::min_rssi`](super::Policy::min_rssi), or was not measured.
    #[error("too far away")]
    TooFar,
    /// The transfer would pass [`Policy::max_bytes`](super::Policy::max_bytes).
    #[error("over the byte budget")]
    ByteBudget,
    /// Under `Blind`, too many integers were asked about in the last hour.
    #[error("over the probe budget")]
    ProbeBudget,
    /// The pair's last exchange is within [`Policy::cool_down`](super::Policy::cool_down).
    #[error("met too recently")]
    CoolDown,
    /// All links are in use.
    #[error("busy")]
    Busy,
    /// A reason that a later release added.
    #[error("a reason unknown to this release")]
    Other,
    /// An exchange of this pair passed [`Policy::max_duration`](super::Policy::max_duration).
    #[error("over the time budget")]
    OverTime,
    /// A side could not compare what it was sent.
    #[error("the comparison failed")]
    ScoringFailed,
}

impl Refusal {
    /// In the order of their codes on the wire, from 1.
    const CODED: [Self; 15] = [
        Self::Version,
        Self::Stranger,
        Self::Scheme,
        Self::Map,
        Self::Level,
        Self::SetTooSmall,
        Self::SetTooLarge,
        Self::NotAllowed,
        Self::TooFar,
        Self::ByteBudget,
        Self::ProbeBudget,
        Self::CoolDown,
        Self::Busy,
        Self::OverTime,
        Self::ScoringFailed,
    ];

    pub(crate) fn code(self) -> u8 {
        let position = Self::CODED.iter().position(|&refusal| refusal == self);
        position.map_or(0, |position| position as u8 + 1)
    }

    pub(crate) fn from_code(code: u8) -> Self {
        let known = Self::CODED.get(usize::from(code).wrapping_sub(1));
        known.copied().unwrap_or(Self::Other)
    }
}
