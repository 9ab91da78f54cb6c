package nsum

import java.io.File
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertFalse
import kotlin.test.assertNotNull

class InterestsMapTest {
    @Test
    fun `people match in their own words, and each interest says how`() {
        for (scheme in listOf(Scheme.Blind, Scheme.NSum(1))) {
            inRoom {
                val (alice, bob) = listOf(OURS, THEIRS).map { interests ->
                    // The map is closed before the `Nearby` has opened its store.
                    val nearby = NsumMap.interests().use { Nearby(air.phone().context, APP, scheme, it) }
                    nearby.also { made += it }.apply { setInterests(interests) }
                }

                val (match) = meet(alice, bob)

                val (same, related, unrelated) = match.report.elements
                assertEquals(Relation.Same to null, same.relation to same.link)
                assertEquals(Relation.Related, related.relation)
                assertFalse(assertNotNull(related.link) in "$match")
                assertEquals(Relation.Unrelated to null, unrelated.relation to unrelated.link)
                assertEquals(NsumMap.interests().id, match.map)
                alice.closeAndJoin()
                assertEquals(
                    match.report,
                    Nearby(air.phones[0].context, APP, scheme).also {
                        made += it
                    }.remembered().single().report,
                )
            }
        }
    }

    @Test
    fun `an app that has moved to it still meets its phones on WordNet`() = inRoom {
        val moved = nearby(air.phone(), ALICE) {
            map = NsumMap.interests()
            otherMaps = listOf(NsumMap.wordnet())
        }

        val (match) = meet(moved, nearby(air.phone(), BOB))

        assertEquals(NsumMap.wordnet().id to BOTH, match.map to match.texts)
    }

    @Test
    fun `a library without it says so, and has the other maps`() {
        val java = File(System.getProperty("java.home"), "bin/java").path
        val library = File(System.getProperty("jna.library.path"), "no-interests")
        val classes = System.getProperty("java.class.path")

        val process = ProcessBuilder(
            java,
            "-Djna.library.path=$library",
            "-cp",
            classes,
            WithoutInterests::class.java.name,
        )
            .redirectErrorStream(true)
            .start()

        assertEquals(
            listOf(
                "this library was built with --no-interests, and has no interests map",
                "this library was built with --no-interests, and has no numbering plans",
                "${NsumMap.wordnet().id}",
            ),
            process.inputReader().readLines(),
        )
    }

    /** Runs in a JVM of its own, since one JVM loads one library. */
    object WithoutInterests {
        @JvmStatic
        fun main(arguments: Array<String>) {
            println(assertFailsWith<NsumException.NotIncluded> { NsumMap.interests() }.message)
            println(assertFailsWith<NsumException.NotIncluded> { NsumMap.exact("GB") }.message)
            println(NsumMap.wordnet().id)
        }
    }

    private companion object {
        val OURS = listOf("#Photography 📷", "hiking", "chess")
        val THEIRS = listOf("photography", "Bergwandern", "sushi")
    }
}
