package nsum

import android.util.Log
import nsum.fake.Logcat
import kotlin.test.AfterTest
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertTrue

class LoggingTest {
    @AfterTest
    fun restoreLevel() {
        Logging.level = LogLevel.Warning
    }

    @Test
    fun `the core and the radio reach Logcat with Android's cause, and with nothing private`() {
        val lines = logOfMeeting(LogLevel.Debug)

        val texts = lines.map { it.text }
        assertEquals(setOf("nsum"), lines.map { it.tag }.toSet())
        assertTrue(lines.any { it.priority == Log.DEBUG && "raising the MTU" in it.text }, "the radio: $texts")
        assertTrue(lines.any { it.priority == Log.INFO && "status 133" in it.text }, "the core: $texts")
        val private = Regex((ALICE + BOB + CARD + "(\\w\\w:){5}" + "[0-9a-f]{24}").joinToString("|"))
        assertEquals(emptyList(), texts.filter(private::containsMatchIn))
    }

    @Test
    fun `nothing below the app's level is written`() {
        assertEquals(Log.INFO, logOfMeeting(LogLevel.Info).minOf { it.priority })
        assertEquals(emptyList(), logOfMeeting(LogLevel.Off))
    }

    private fun logOfMeeting(level: LogLevel): List<Logcat.Line> {
        Logging.level = level
        return Logcat.record {
            inRoom {
                val dialler = air.phone().apply { canAdvertise = false }.apply { failingConnects = 1 }
                val (alice, bob) = listOf(dialler to ALICE, air.phone() to BOB).map { (phone, interests) ->
                    nearby(phone, interests) { introduction = Introduction(CARD, threshold = 0.0) }
                }
                meet(alice, bob)
            }
        }
    }

    private companion object {
        const val CARD = "red scarf"
    }
}
