package nsum

import nsum.ffi.FfiPolicy
import nsum.ffi.ffiDefaultPolicy
import nsum.ffi.ffiRecommendedPolicy
import nsum.internal.native
import java.time.Duration

/**
 * The conditions that a peer must meet before anything is transferred.
 * A change takes effect when the policy is next given to [Nearby.setPolicy].
 */
public class Policy internal constructor(defaults: FfiPolicy) {
    /** The default policy. Under the recommended settings, start from [recommended]. */
    public constructor() : this(native { ffiDefaultPolicy() })

    /** The fewest keys that a peer's set may have. Under [Scheme.Blind] its padded integers are counted. */
    public var minKeys: Long = defaults.minKeys

    /** The most keys that a peer's set may have. */
    public var maxKeys: Long = defaults.maxKeys

    /** The n-Sum levels to allow beside the scheme's own, best first. */
    public var otherLevels: List<Int> = defaults.otherLevels

    /** Refuse peers that show no identity. */
    public var requireIdentity: Boolean = defaults.requireIdentity

    /** If set, the only identities to meet. */
    public var allow: List<PeerKey>? = defaults.allow?.map(::PeerKey)

    /** Identities never to meet. A peer can make a new one, so this keeps out only the polite. */
    public var block: List<PeerKey> = defaults.block.map(::PeerKey)

    /** If set, the weakest smoothed signal to meet, in dBm. */
    public var minRssi: Int? = defaults.minRssi

    /** The most bytes that an exchange may carry, both ways together. */
    public var maxBytes: Long = defaults.maxBytes

    /** The longest that an exchange may be connected, over all its links. */
    public var maxDuration: Duration = Duration.ofMillis(defaults.maxDurationMillis)

    /** The least time between two exchanges with one peer. A second one also needs a changed profile. */
    public var coolDown: Duration = Duration.ofMillis(defaults.coolDownMillis)

    /** Under [Scheme.Blind], how many integers one peer may ask about in an hour. */
    public var probesPerPeer: Long = defaults.probesPerPeer

    /** Under [Scheme.Blind], how many integers all peers together may ask about in an hour. */
    public var probesPerHour: Long = defaults.probesPerHour

    internal fun toFfi() = FfiPolicy(
        minKeys = minKeys,
        maxKeys = maxKeys,
        otherLevels = otherLevels,
        requireIdentity = requireIdentity,
        allow = allow?.map { it.hex },
        block = block.map { it.hex },
        minRssi = minRssi,
        maxBytes = maxBytes,
        maxDurationMillis = millis(maxDuration),
        coolDownMillis = millis(coolDown),
        probesPerPeer = probesPerPeer,
        probesPerHour = probesPerHour,
    )

    // `toMillis` throws for a duration that stands for "for ever".
    private fun millis(duration: Duration) =
        duration.coerceIn(Duration.ofMillis(Long.MIN_VALUE / 2), Duration.ofMillis(Long.MAX_VALUE)).toMillis()

    /** Makes policies. */
    public companion object {
        /** That of [Config.recommended]. It answers 1,000 peers of 30 interests in an hour, and none that is larger. */
        @JvmStatic
        public fun recommended(): Policy = Policy(native { ffiRecommendedPolicy() })
    }
}
