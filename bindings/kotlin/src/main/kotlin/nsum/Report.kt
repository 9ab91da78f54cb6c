package nsum

import nsum.ffi.FfiElementScore
import nsum.ffi.FfiRelation
import nsum.ffi.FfiReport

/** What a peer shares with us, as seen from our side. */
@ConsistentCopyVisibility
public data class Report internal constructor(
    /** How many keys we have. Under [Scheme.Blind] the keys are the integers themselves. */
    public val keys: Long,
    /** How many keys the peer has. Under [Scheme.Blind] this is its padded count. */
    public val peerKeys: Long,
    /** How many keys both have. */
    public val sharedKeys: Long,
    /** Shared keys over our own, from 0 to 1. */
    public val overlap: Double,
    /** How far the named elements can be trusted, from 0 to 1. It is 0 when none is named. */
    public val confidence: Double,
    /** Whether nothing is named only because the level cannot tell. A lower level may. */
    public val inconclusive: Boolean,
    /** The mean score of our elements, from 0 to 1. A peer can raise it by claiming more. */
    public val score: Double,
    /** Each of our elements, in input order. */
    public val elements: List<ElementScore>,
    /** The [score], divided by how many times larger than ours the peer's set is. Rank strangers by this. */
    public val affinity: Double,
) {
    internal constructor(report: FfiReport) : this(
        report.keys,
        report.peerKeys,
        report.sharedKeys,
        report.overlap,
        report.confidence,
        report.inconclusive,
        report.score,
        report.elements.map(::ElementScore),
        report.affinity,
    )

    /** The elements that the peer shares, wholly or in part, in input order. */
    public val shared: List<ElementScore> get() = elements.filter { it.score > 0 }
}

/** How much of one of our elements the peer shares. */
@ConsistentCopyVisibility
public data class ElementScore internal constructor(
    /** The element's text. [toString] leaves it and [link] out, so that they reach no log by accident. */
    public val text: String,
    /** The share of its integers that take part in some shared key. Chance raises it, so do not show it to people. */
    public val rawScore: Double,
    /** How close the peer comes to it, from 0 to 1, by the rule of the map. 0 means not shared. */
    public val score: Double,
    /** Whether the peer has this same interest, a related one, or neither. */
    public val relation: Relation,
    /**
     * For a related interest, the concept that links the two, such as `trail` for `hiking`. It comes from
     * our own map and never from the peer. Only an interests map has such names.
     */
    public val link: String?,
) {
    internal constructor(element: FfiElementScore) : this(
        text = element.text,
        rawScore = element.rawScore,
        score = element.score,
        relation = when (element.relation) {
            FfiRelation.UNRELATED -> Relation.Unrelated
            FfiRelation.RELATED -> Relation.Related
            FfiRelation.SAME -> Relation.Same
        },
        link = element.link,
    )

    override fun toString(): String = "ElementScore(rawScore=$rawScore, score=$score, relation=$relation)"
}

/** How one of our elements relates to what the peer has. Later releases may add kinds. */
public abstract class Relation internal constructor() {
    /** The peer has nothing like it. The score is 0. */
    public data object Unrelated : Relation()

    /** The peer has something close to it. The score is above 0 and below 1. */
    public data object Related : Relation()

    /** The peer has it too, perhaps in other words. The score is 1. */
    public data object Same : Relation()
}
