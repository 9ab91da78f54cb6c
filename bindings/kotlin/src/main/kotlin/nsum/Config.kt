package nsum

import nsum.ffi.FfiConfig
import nsum.ffi.FfiIntroduction
import nsum.ffi.FfiPower
import nsum.ffi.FfiScheme
import nsum.ffi.ffiDefaultConfig
import nsum.ffi.ffiRecommendedConfig
import nsum.internal.Loans
import nsum.internal.native

/** The settings of a [Nearby], which reads them once, when it is made. */
public class Config internal constructor(
    /** How interests are compared. */
    public var scheme: Scheme,
    defaults: FfiConfig,
) {
    /** The default settings for an app id and a scheme. To meet strangers, start from [recommended]. */
    public constructor(app: String, scheme: Scheme) : this(scheme, native { ffiDefaultConfig(app, scheme.ffi) })

    /** Only phones with the same app id, such as `com.example.conf`, meet. */
    public var app: String = defaults.app

    /** The map of [Nearby.setInterests], if not WordNet. */
    public var map: NsumMap? = defaults.map?.let(::NsumMap)

    /**
     * Up to three further maps, best first. Two phones take the best map that both have, so an app can move
     * to a new [map] and still meet its phones that have only the old one. Put the map that you are leaving last.
     */
    public var otherMaps: List<NsumMap> = emptyList()

    /** If set, only phones in the same circle meet. */
    public var circle: Circle? = null

    /** If set, peers are shown this key, and can recognise us for as long as we keep it. */
    public var identity: Identity? = null

    /**
     * If set, a relaunch goes on where this one ends: the interests, the matches, who has been met and the
     * budgets are kept here. Give each running [Nearby] a store of its own. If not, nothing is written.
     */
    public var store: Store? = null

    /** Whom to meet. */
    public var policy: Policy = Policy(defaults.policy)

    /** The card to give to a match. */
    public var introduction: Introduction? = null

    /** How much of the time to scan. */
    public var power: Power = defaults.power.toPower()

    /** The most links at once, dialled and accepted together: from 2 to 7. */
    public var maxLinks: Int = defaults.maxLinks

    /** The budget and the threads for encrypting and scoring. */
    public var work: Work = Work()

    /**
     * Holds to the limits that are made for strangers, whatever the policy says. We take at most
     * [MAX_INTERESTS], refuse a peer that asks about more or is of the first release, and compare a
     * threshold with [Report.affinity]. It needs [Scheme.Blind], and is set by [recommended].
     */
    public var guarded: Boolean = defaults.guarded

    internal fun toFfi(loans: Loans) = with(loans) {
        FfiConfig(
            app = app,
            scheme = scheme.ffi,
            map = map?.handle?.borrow(),
            otherMaps = otherMaps.map { it.handle.borrow() },
            circle = circle?.handle?.borrow(),
            identity = identity?.handle?.borrow(),
            store = store?.handle?.borrow(),
            policy = policy.toFfi(),
            introduction = introduction?.toFfi(),
            power = power.ffi,
            maxLinks = maxLinks,
            work = work.toFfi(),
            guarded = guarded,
        )
    }

    /** The settings for meeting strangers, and their limits. */
    public companion object {
        /** The most open interests that [guarded] settings take. */
        public const val MAX_INTERESTS: Int = 30

        /** The most private interests. */
        public const val MAX_PRIVATE_INTERESTS: Int = 16

        /**
         * [Scheme.Blind], the [interests map][NsumMap.interests], [Policy.recommended] and the [guarded]
         * limits. Give it a [store] too, as the constructor of [Nearby] that takes an app id does.
         */
        @JvmStatic
        public fun recommended(app: String): Config = Config(Scheme.Blind, native { ffiRecommendedConfig(app) })
    }
}

/** How two phones compare their interests. Both must name the same scheme. Later releases may add others. */
public abstract class Scheme internal constructor(internal val ffi: FfiScheme) {
    /**
     * Kersting's n-Sum. A peer can read every word out of the key set that it is sent, so this is for
     * people who already trust one another.
     */
    public class NSum(
        /** From 1 to 5. It is also the least number of shared elements that can make a match. */
        public val level: Int,
    ) : Scheme(FfiScheme.NSum(level)) {
        // Not a data class, whose `copy` could never take another argument.
        override fun equals(other: Any?): Boolean = other is NSum && other.level == level

        override fun hashCode(): Int = level

        override fun toString(): String = "NSum(level=$level)"
    }

    /** Private set intersection. A peer learns only which of the integers it asks about we have. */
    public data object Blind : Scheme(FfiScheme.Blind)
}

/**
 * A card that helps a match to find us, and when to give it.
 *
 * Cards are swapped only when both sides have one and both consent. A side consents when its threshold
 * is met, or when its owner [accepts][Nearby.accept] the match.
 */
public class Introduction @JvmOverloads constructor(
    /** A name, a handle or a place, in at most 256 bytes of UTF-8. */
    public val card: String,
    /**
     * Consent without asking when something is shared and [Report.score] is at least this. Under the
     * recommended settings, the figure is [Report.affinity].
     */
    public val threshold: Double? = null,
) {
    internal fun toFfi() = FfiIntroduction(card, threshold)
}

/** How much of the time the radio scans. Advertising never pauses. Later releases may add settings. */
public abstract class Power internal constructor(internal val ffi: FfiPower) {
    /** Seldom: peers take longer to find. */
    public data object Low : Power(FfiPower.LOW)

    /** About half of the time. */
    public data object Balanced : Power(FfiPower.BALANCED)

    /** All the time. */
    public data object High : Power(FfiPower.HIGH)
}

internal fun FfiPower.toPower() = listOf(Power.Low, Power.Balanced, Power.High).first { it.ffi == this }
