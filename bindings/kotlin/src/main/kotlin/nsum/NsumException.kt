package nsum

import nsum.ffi.FfiErrorInfo
import nsum.ffi.FfiErrorKind

/**
 * Why a call was refused or could not finish. No message holds an interest, a key or a secret.
 *
 * Later releases may add subclasses. An instance of this class itself is a bug in nsum.
 */
public open class NsumException internal constructor(message: String) : RuntimeException(message) {
    /** The call does not take one of the values that it was given. */
    public class InvalidArgument internal constructor(message: String) : NsumException(message)

    /** A text cannot be read, or can be read in more than one way. */
    public class InvalidText internal constructor(
        message: String,
        /** The line, counted from 1. */
        public val line: Long,
    ) : NsumException(message)

    /** An input is past one of the fixed limits. */
    public class TooLarge internal constructor(
        message: String,
        /** What the input counts. */
        public val size: Long,
        /** The most that is taken. */
        public val limit: Long,
    ) : NsumException(message)

    /** A key sums [level] different elements, and the profile has fewer. */
    public class TooFewElements internal constructor(
        message: String,
        /** How many the profile has. */
        public val elements: Long,
        /** The level asked for. */
        public val level: Int,
    ) : NsumException(message)

    /** The job would pass the budget of its [Work]. No work was done. */
    public class OverBudget internal constructor(
        message: String,
        /** The estimated number of keys. */
        public val keys: Long,
        /** The estimated memory, in bytes. */
        public val memory: Long,
        /** The highest level within the budget, if there is one. */
        public val fittingLevel: Int?,
    ) : NsumException(message)

    /** The two sides were made with different maps. */
    public class MapMismatch internal constructor(message: String) : NsumException(message)

    /** The two key sets are of different levels. */
    public class LevelMismatch internal constructor(
        message: String,
        /** Our level. */
        public val own: Int,
        /** The other side's level. */
        public val peer: Int,
    ) : NsumException(message)

    /** The bytes are some other kind of file. */
    public class WrongFormat internal constructor(message: String) : NsumException(message)

    /** The bytes are empty, cut short or changed. */
    public class Damaged internal constructor(message: String) : NsumException(message)

    /** A later release wrote this. It was left as it is. */
    public class NewerFormat internal constructor(
        message: String,
        /** Its version. */
        public val version: Long,
        /** The newest version that this release reads. */
        public val supported: Long,
    ) : NsumException(message)

    /** The key set is sealed, and no circle was given. */
    public class Sealed internal constructor(message: String) : NsumException(message)

    /** The key set is sealed to some other circle. */
    public class WrongCircle internal constructor(message: String) : NsumException(message)

    /** The store was made with another key, or with none. It was left as it is. */
    public class WrongStoreKey internal constructor(message: String) : NsumException(message)

    /** There is no such profile or match. */
    public class NotFound internal constructor(message: String) : NsumException(message)

    /** The system refused to read or write. */
    public class Io internal constructor(message: String) : NsumException(message)

    /** The system gave no thread, no random bytes or no Keystore key. */
    public class System internal constructor(message: String) : NsumException(message)

    /** A [Ranker] or [Tallier] was used after one of its calls was cancelled. */
    public class Cancelled internal constructor(message: String) : NsumException(message)

    /** The object was used after it was closed. */
    public class Closed internal constructor(message: String) : NsumException(message)

    /** The library was built without what was asked for, such as the [interests map][NsumMap.interests]. */
    public class NotIncluded internal constructor(message: String) : NsumException(message)

    internal companion object {
        fun of(info: FfiErrorInfo): NsumException {
            val text = info.text
            return when (val kind = info.kind) {
                FfiErrorKind.InvalidArgument -> InvalidArgument(text)
                is FfiErrorKind.InvalidText -> InvalidText(text, kind.line)
                is FfiErrorKind.TooLarge -> TooLarge(text, kind.size, kind.limit)
                is FfiErrorKind.TooFewElements -> TooFewElements(text, kind.elements, kind.level)
                is FfiErrorKind.OverBudget -> OverBudget(text, kind.keys, kind.memory, kind.fittingLevel)
                FfiErrorKind.MapMismatch -> MapMismatch(text)
                is FfiErrorKind.LevelMismatch -> LevelMismatch(text, kind.own, kind.peer)
                FfiErrorKind.WrongFormat -> WrongFormat(text)
                FfiErrorKind.Damaged -> Damaged(text)
                is FfiErrorKind.NewerFormat -> NewerFormat(text, kind.version, kind.supported)
                FfiErrorKind.Sealed -> Sealed(text)
                FfiErrorKind.WrongCircle -> WrongCircle(text)
                FfiErrorKind.WrongStoreKey -> WrongStoreKey(text)
                FfiErrorKind.NotFound -> NotFound(text)
                FfiErrorKind.Io -> Io(text)
                FfiErrorKind.System -> System(text)
                FfiErrorKind.Cancelled -> Cancelled(text)
                FfiErrorKind.Closed -> Closed(text)
                FfiErrorKind.NotIncluded -> NotIncluded(text)
            }
        }
    }
}
