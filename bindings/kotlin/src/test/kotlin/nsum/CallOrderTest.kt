package nsum

import kotlinx.coroutines.future.await
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertNotEquals

/** Calls that are made while a `setInterests` is still encrypting. */
class CallOrderTest {
    @Test
    fun `stop does not wait, and the new interests still take effect`() = whileEncrypting { alice, held ->
        alice.stop()

        assertEquals(Status.Stopped, alice.status.value)
        held.release.countDown()
        alice.start()
        assertEquals(LONG, meet(alice, nearby(air.phone(), LONG, Scheme.NSum(2))).first.texts)
    }

    @Test
    fun `calls that need no encryption do not wait`() = whileEncrypting { alice, held ->
        alice.setIntroduction(null)
        alice.setPower(Power.Low)

        assertEquals(emptyList(), alice.remembered())
        assertFalse(held.finished)
    }

    @Test
    fun `a start or a collector that waits does not undo a later stop`() = whileEncrypting { alice, held ->
        val start = alice.startAsync()
        val matches = alice.matches.record()
        alice.stop()
        assertFalse(start.isDone)

        held.release.countDown()
        start.await()
        alice.setInterests(ALICE)

        assertEquals(Status.Stopped, alice.status.value)
        meet(alice, nearby(air.phone(), BOB, Scheme.NSum(2)))
        until { matches.isNotEmpty() }
    }

    @Test
    fun `a start after a stop waits, so that the old interests are not offered`() = whileEncrypting { alice, held ->
        val stop = alice.stopAsync()
        val start = alice.startAsync()
        stop.await()
        alice.remembered()
        assertEquals(Status.Stopped, alice.status.value)

        held.release.countDown()
        start.await()

        assertNotEquals(Status.Stopped, alice.status.value)
    }

    @Test
    fun `the last of several changes of interests stands`() = whileEncrypting { alice, held ->
        val changes = listOf(BOB, LONG, ALICE).map(alice::setInterestsAsync)

        held.release.countDown()
        changes.forEach { it.await() }

        val (match) = meet(alice, nearby(air.phone(), BOB, Scheme.NSum(2)))
        assertEquals(ALICE, match.report.elements.map { it.text })
    }

    private fun whileEncrypting(body: suspend Room.(Nearby, HeldWork) -> Unit) = inRoom {
        val held = HeldWork().apply { armed = false }
        val alice = nearby(air.phone(), ALICE, Scheme.NSum(2)) { work = held.work }
        alice.start()
        held.armed = true
        held.finished = false
        alice.setInterestsAsync(LONG)
        held.begun.await()
        try {
            body(alice, held)
        } finally {
            held.release.countDown()
        }
    }
}
