package nsum

import nsum.ffi.FfiElement
import nsum.ffi.FfiMap
import nsum.internal.Handle
import nsum.internal.future
import nsum.internal.native
import nsum.internal.offload
import java.io.File
import java.util.concurrent.CompletableFuture

/** Gives each element its integers. It is `Map` in Rust, a name that Kotlin has taken. */
public class NsumMap internal constructor(map: FfiMap) : AutoCloseable {
    internal val handle = Handle(map)

    /** Profiles and key sets of different maps are never compared. */
    public val id: MapId = MapId(map.id())

    /** A profile with one element for each item, even for a phrase. */
    public fun items(items: List<String>): Profile = native { Profile(handle.borrow().items(items)) }

    /** A profile with one element for each word or compound of free text, but for its stop words. */
    public fun text(text: String): Profile = native { Profile(handle.borrow().text(text)) }

    /**
     * Reads the items of a file in any common encoding: a list, chosen columns of a table or, under the exact map,
     * the numbers and addresses of vCards or an exported address book. What can be read in two ways, or has lost
     * digits in a spreadsheet, throws [NsumException.InvalidText].
     */
    @JvmSynthetic
    public suspend fun readList(bytes: ByteArray, options: ListOptions = ListOptions()): ItemList {
        val chosen = options.toFfi()
        return offload { ItemList(handle.borrow().readList(bytes, chosen)) }
    }

    /** [readList] for Java. */
    @JvmOverloads
    public fun readListAsync(bytes: ByteArray, options: ListOptions = ListOptions()): CompletableFuture<ItemList> =
        future { readList(bytes, options) }

    /** Starts a profile that mixes items, text, pinned words, places or shapes. */
    public fun profile(): ProfileBuilder = ProfileBuilder(this)

    /** The compiled form of a map of words. The exact and grid maps have no data, and refuse. */
    public fun toBytes(): ByteArray = native { handle.borrow().toBytes() }

    internal fun share() = native { NsumMap(handle.borrow().share()) }

    override fun close(): Unit = handle.close()

    /** Makes maps. Those that take data read all of it, so give them a large one off the main thread. */
    public companion object {
        /**
         * Interests as people type them, in many languages. Related ones share integers. It is built in,
         * unless the library was built with `--no-interests`: then this throws [NsumException.NotIncluded].
         */
        @JvmStatic
        public fun interests(): NsumMap = native { NsumMap(FfiMap.interests()) }

        /** All of WordNet 3.0, in which related English words share integers. It is built in. */
        @JvmStatic
        public fun wordnet(): NsumMap = native { NsumMap(FfiMap.wordnet()) }

        /** One integer for each item, so that only equal ids, numbers or names match. */
        @JvmStatic
        public fun exact(): NsumMap = native { NsumMap(FfiMap.exact()) }

        /**
         * The exact map for someone in [region], a two-letter code of ISO 3166, whose phone numbers may name no
         * country. It has the same [id] in every region and in none. A library that was built with `--no-interests`
         * throws [NsumException.NotIncluded].
         */
        @JvmStatic
        public fun exact(region: String): NsumMap = native { NsumMap(FfiMap.exactInRegion(region)) }

        /** Shapes on a grid of 10,000 by 10,000 cells. */
        @JvmStatic
        public fun grid(): NsumMap = native { NsumMap(FfiMap.grid()) }

        /** A map from a table: on each line a word, then its integers. */
        @JvmStatic
        public fun fromTable(table: String): NsumMap = native { NsumMap(FfiMap.fromTable(table)) }

        /** A map from words and their integers, which run from 0 to 2^61. */
        @JvmStatic
        public fun fromEntries(entries: Map<String, List<Long>>): NsumMap =
            native { NsumMap(FfiMap.fromEntries(entries.map { FfiElement(it.key, it.value) })) }

        /** A compiled map, as [toBytes] or `nsum map build` wrote it. */
        @JvmStatic
        public fun fromBytes(bytes: ByteArray): NsumMap = native { NsumMap(FfiMap.fromBytes(bytes)) }

        /** Reads a compiled map, or a table in any common encoding. */
        @JvmSynthetic
        public suspend fun open(file: File): NsumMap = offload { NsumMap(FfiMap.open(file.path)) }

        /** [open] for Java. */
        @JvmStatic
        public fun openAsync(file: File): CompletableFuture<NsumMap> = future { open(file) }
    }
}

/** Names a map's data and text rules. [toString] gives the text that the `nsum` command prints. */
@ConsistentCopyVisibility
public data class MapId internal constructor(private val text: String) {
    override fun toString(): String = text
}
