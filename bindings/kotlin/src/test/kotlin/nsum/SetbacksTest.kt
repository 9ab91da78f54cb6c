package nsum

import java.time.Duration
import java.time.Instant
import java.util.concurrent.atomic.AtomicInteger
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertIs
import kotlin.test.assertNull
import kotlin.test.assertTrue

/** What an app is told when meetings stop, or end only in part. */
class SetbacksTest {
    @Test
    fun `a phone whose budget is spent says so, and until when`() = inRoom {
        val alice = nearby(air.phone(), ALICE)
        val (match) = meet(alice, nearby(air.phone(), BOB))

        alice.setPolicy(Policy().apply { probesPerHour = match.report.peerKeys })

        val paused = alice.awaitStatus<Status.Paused>()
        assertEquals(PauseCause.ProbeBudget to "the hour's probe budget is spent", paused.cause to paused.message)
        assertTrue(Duration.between(Instant.now(), paused.until).toMinutes() in 50..70, "$paused")
        alice.setPolicy(Policy().apply { probesPerHour = 0 })
        assertNull(assertIs<Status.Paused>(alice.status.value).until)
        alice.setPolicy(Policy())
        assertIs<Status.Running>(alice.status.value)
    }

    @Test
    fun `a match that the peer had not yet got is confirmed later`() = inRoom {
        val phone = air.phone()
        val real = phone.radio()
        val values = AtomicInteger()
        // By then Bob's small set has arrived, and most of Alice's large one has not left.
        val cutting = object : Radio by real {
            override fun send(link: LinkId, value: ByteArray) = real.send(link, value).also { isTaken ->
                if (isTaken && values.incrementAndGet() == 40) synchronized(air) { air.dropAll(phone) }
            }
        }
        val alice = nearby(phone, LONG, Scheme.NSum(2), cutting)
        val confirmed = alice.next<Event.Confirmed>()

        val (hers, his) = meet(alice, nearby(air.phone(), listOf("laser", "reheat"), Scheme.NSum(2)))

        assertFalse(hers.confirmed)
        assertEquals(
            Triple(hers.id, true, his.code),
            confirmed.await().match.let {
                Triple(it.id, it.confirmed, it.code)
            },
        )
    }

    @Test
    fun `a phone that runs out of time tells its peer`() = inRoom {
        val strict = nearby(air.phone().apply { maxMtu = 23 }, LONG, Scheme.NSum(2)) {
            policy.maxDuration = Duration.ofSeconds(1)
        }
        val peer = nearby(air.phone(), LONG, Scheme.NSum(2))
        val told = peer.next<Event.Failed> { it.failure is Failure.RefusedByPeer }

        listOf(strict, peer).forEach { it.start() }

        assertEquals(Refusal.OverTime, assertIs<Failure.RefusedByPeer>(told.await().failure).refusal)
    }
}
