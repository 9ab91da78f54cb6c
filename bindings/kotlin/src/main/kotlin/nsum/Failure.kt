package nsum

import nsum.ffi.FfiFailure
import nsum.ffi.FfiFailureKind
import nsum.ffi.FfiRefusal

/** Why an exchange ended without a report. Later releases may add kinds, so a `when` needs an `else`. */
public abstract class Failure internal constructor(
    /** The reason, in English. */
    public val message: String,
) {
    override fun toString(): String = message

    /** We turned the peer down. */
    public class Refused internal constructor(
        message: String,
        /** Why. */
        public val refusal: Refusal,
    ) : Failure(message)

    /** The peer turned us down, or gave up. */
    public class RefusedByPeer internal constructor(
        message: String,
        /** Why. */
        public val refusal: Refusal,
    ) : Failure(message)

    /** No link came up. */
    public class ConnectFailed internal constructor(message: String) : Failure(message)

    /** The link dropped. The transfer resumes on the next one. */
    public class LinkLost internal constructor(message: String) : Failure(message)

    /** Bluetooth went off, or the radio refused a call. */
    public class RadioFailed internal constructor(message: String) : Failure(message)

    /** The peer went silent, or sent too slowly to finish. */
    public class Stalled internal constructor(message: String) : Failure(message)

    /** The exchange took longer than [Policy.maxDuration]. */
    public class OverTime internal constructor(message: String) : Failure(message)

    /** Bytes were changed on the way. */
    public class Corrupted internal constructor(message: String) : Failure(message)

    /** The peer sent something that the protocol does not allow. */
    public class PeerMisbehaved internal constructor(message: String) : Failure(message)

    /** The app stopped, or changed its interests. */
    public class Stopped internal constructor(message: String) : Failure(message)

    /** Our own comparison of the two sets broke down. */
    public class ScoringFailed internal constructor(message: String) : Failure(message)
}

/** Why one side would not start a transfer, or gave one up. Both sides learn it. Later releases may add reasons. */
public abstract class Refusal internal constructor() {
    /** The two releases have no protocol version in common. */
    public data object Version : Refusal()

    /** The peer has another app id or another circle. The two cases look alike by design. */
    public data object Stranger : Refusal()

    /** The two sides named different schemes. */
    public data object Scheme : Refusal()

    /** The two sides have no map in common. */
    public data object Map : Refusal()

    /** There is no level that both sides allow and have encrypted. */
    public data object Level : Refusal()

    /** A set is under [Policy.minKeys]. */
    public data object SetTooSmall : Refusal()

    /** A set is over [Policy.maxKeys]. */
    public data object SetTooLarge : Refusal()

    /** The identity is blocked, not on the allow list, or missing. */
    public data object NotAllowed : Refusal()

    /** The signal is under [Policy.minRssi], or was not measured. */
    public data object TooFar : Refusal()

    /** The transfer would pass [Policy.maxBytes]. */
    public data object ByteBudget : Refusal()

    /** Too many integers were asked about in the last hour. */
    public data object ProbeBudget : Refusal()

    /** The pair's last exchange is within [Policy.coolDown]. */
    public data object CoolDown : Refusal()

    /** All links are in use. */
    public data object Busy : Refusal()

    /** An exchange of the pair passed one side's [Policy.maxDuration]. */
    public data object OverTime : Refusal()

    /** One side's comparison failed. */
    public data object ScoringFailed : Refusal()

    /** A reason that a later release added. */
    public data object Other : Refusal()
}

internal fun FfiFailure.toFailure(): Failure = when (kind) {
    is FfiFailureKind.Refused -> Failure.Refused(text, kind.refusal.toRefusal())
    is FfiFailureKind.RefusedByPeer -> Failure.RefusedByPeer(text, kind.refusal.toRefusal())
    FfiFailureKind.ConnectFailed -> Failure.ConnectFailed(text)
    FfiFailureKind.LinkLost -> Failure.LinkLost(text)
    FfiFailureKind.RadioFailed -> Failure.RadioFailed(text)
    FfiFailureKind.Stalled -> Failure.Stalled(text)
    FfiFailureKind.OverTime -> Failure.OverTime(text)
    FfiFailureKind.Corrupted -> Failure.Corrupted(text)
    FfiFailureKind.PeerMisbehaved -> Failure.PeerMisbehaved(text)
    FfiFailureKind.Stopped -> Failure.Stopped(text)
    FfiFailureKind.ScoringFailed -> Failure.ScoringFailed(text)
}

internal fun FfiRefusal.toRefusal(): Refusal = when (this) {
    FfiRefusal.VERSION -> Refusal.Version
    FfiRefusal.STRANGER -> Refusal.Stranger
    FfiRefusal.SCHEME -> Refusal.Scheme
    FfiRefusal.MAP -> Refusal.Map
    FfiRefusal.LEVEL -> Refusal.Level
    FfiRefusal.SET_TOO_SMALL -> Refusal.SetTooSmall
    FfiRefusal.SET_TOO_LARGE -> Refusal.SetTooLarge
    FfiRefusal.NOT_ALLOWED -> Refusal.NotAllowed
    FfiRefusal.TOO_FAR -> Refusal.TooFar
    FfiRefusal.BYTE_BUDGET -> Refusal.ByteBudget
    FfiRefusal.PROBE_BUDGET -> Refusal.ProbeBudget
    FfiRefusal.COOL_DOWN -> Refusal.CoolDown
    FfiRefusal.BUSY -> Refusal.Busy
    FfiRefusal.OVER_TIME -> Refusal.OverTime
    FfiRefusal.SCORING_FAILED -> Refusal.ScoringFailed
    FfiRefusal.OTHER -> Refusal.Other
}
