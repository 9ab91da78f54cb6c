package nsum

import nsum.ffi.FfiItemList
import nsum.ffi.FfiListOptions

/** How [NsumMap.readList] reads a file. */
public class ListOptions {
    /** The columns to take from a table, each by its name or by its number from 1. A name also finds the header. */
    public var columns: List<String> = emptyList()

    /** Skips the header, and any title above it. */
    public var header: Boolean = false

    /** Takes each line of a list as one item, with its commas, quotes and bullets. */
    public var verbatim: Boolean = false

    internal fun toFfi() = FfiListOptions(columns.toList(), header, verbatim)
}

/** The items of a file, and what its owner should know about how they were read. */
public class ItemList internal constructor(list: FfiItemList) {
    /** In the file's order. They may repeat. */
    public val items: List<String> = list.items

    /** One for each kind of doubt, in the order of their lines. */
    public val notes: List<ListNote> = list.notes.map { ListNote(it.line, it.count, it.reason) }
}

/** Something in a file that was left out, or may have been meant otherwise. It holds no item. */
@ConsistentCopyVisibility
public data class ListNote internal constructor(
    /** The first line that it is about, counted from 1. */
    public val line: Long,
    /** How many places in the file it is about. */
    public val count: Long,
    /** What was found, and what to do about it. */
    public val reason: String,
)
