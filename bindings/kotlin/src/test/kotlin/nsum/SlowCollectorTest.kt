package nsum

import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.flow.onEach
import kotlin.test.Test
import kotlin.test.assertEquals

/** A collector of `matches` that falls so far behind that events are dropped. */
class SlowCollectorTest {
    @Test
    fun `it gets the card of a match that is older than itself, and nothing that it has had`() = inRoom {
        val alice = nearby(air.phone(), ALICE) { introduction = Introduction("red scarf") }
        val bob = nearby(air.phone(), BOB) { introduction = Introduction("table 4", threshold = 0.1) }
        val (older) = meet(alice, bob)
        val busy = CompletableDeferred<Unit>()
        val proceed = CompletableDeferred<Unit>()
        val matches = alice.matches.onEach { if (busy.complete(Unit)) proceed.await() }.record()
        nearby(air.phone(), listOf("archery")).start()
        busy.await()

        val introduced = alice.next<Event.Introduced>()
        alice.accept(older.id)
        introduced.await()
        repeat(300) {
            alice.stop()
            alice.start()
        }
        proceed.complete(Unit)
        nearby(air.phone(), listOf("chess")).start()

        until { matches.lastOrNull()?.texts == listOf("chess") }
        assertEquals(
            listOf(listOf("archery") to null, BOTH to "table 4", listOf("chess") to null),
            matches.map { it.texts to it.introduction },
        )
    }
}
