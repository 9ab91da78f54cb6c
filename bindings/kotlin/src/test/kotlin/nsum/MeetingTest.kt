package nsum

import android.content.Context
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.launch
import java.time.Duration
import java.time.Instant
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertFalse
import kotlin.test.assertIs
import kotlin.test.assertNull
import kotlin.test.assertTrue

/** Two apps, each on an `AndroidRadio`, through the fake framework. */
class MeetingTest {
    @Test
    fun `the three lines work as written, and the match is remembered`() = inRoom {
        suspend fun app(context: Context, show: (List<ElementScore>, String?) -> Unit) {
            val nearby = Nearby(context, app = "com.example.conf").also { made += it }
            nearby.setInterests(listOf("jazz", "rock climbing", "sourdough baking"))
            nearby.matches.collect { show(it.elements, it.introduction) }
        }
        val contexts = List(2) { air.phone().context }

        val shown = contexts.map { context ->
            CompletableDeferred<List<String>>().also {
                launch { app(context) { elements, _ -> it.complete(elements.map { it.text }) } }
            }
        }

        shown.forEach { assertEquals(listOf("jazz", "rock climbing", "sourdough baking"), it.await()) }
        made.forEach { it.closeAndJoin() }
        assertEquals(3, Nearby(contexts[0], APP).also { made += it }.remembered().single().elements.size)
    }

    @Test
    fun `old and new phones match under both schemes and in both roles`() {
        for (scheme in listOf(Scheme.Blind, Scheme.NSum(2))) {
            for ((central, peripheral) in listOf(26 to 35, 35 to 26, 30 to 31, 33 to 33)) {
                inRoom {
                    val alice = nearby(air.phone(central).apply { canAdvertise = false }, ALICE, scheme)

                    val (hers, his) = meet(alice, nearby(air.phone(peripheral), BOB, scheme))

                    assertEquals(BOTH to BOTH.reversed(), hers.texts to his.texts)
                    assertEquals(scheme to his.code, hers.scheme to hers.code)
                    assertTrue(hers.bytesSent > 0 && Duration.between(hers.metAt, Instant.now()).abs().toMinutes() < 2)
                    assertEquals(false, alice.awaitStatus<Status.Running>().advertising)
                }
            }
        }
    }

    @Test
    fun `two phones take the best map that both have`() = inRoom {
        val (exact, wordnet) = listOf(NsumMap.exact(), NsumMap.wordnet())
        val moved = nearby(air.phone(), ALICE) {
            map = exact
            otherMaps = listOf(wordnet)
        }
        val old = nearby(air.phone(), BOB)
        assertEquals(wordnet.id to BOTH, meet(moved, old).first.run { map to texts })
        old.closeAndJoin()

        val other = nearby(air.phone(), emptyList()).apply { setProfiles(listOf(exact.items(BOB), wordnet.items(BOB))) }

        assertEquals(exact.id to BOTH, meet(moved, other).first.run { map to texts })
        assertFailsWith<NsumException.InvalidArgument> { other.setProfiles(List(2) { exact.items(BOB) }) }
        assertFailsWith<NsumException.TooLarge> { nearby(air.phone(), BOB) { otherMaps = List(4) { exact } } }
    }

    @Test
    fun `four phones that all dial meet each other once`() = inRoom {
        val apps = listOf(26, 31, 33, 35).map { nearby(air.phone(it), ALICE) }

        val matches = apps.map { it.matches.record() }

        until { matches.all { it.size >= 3 } }
        matches.forEach { found -> assertEquals(3 to 3, found.size to found.distinctBy { it.address }.size) }
    }

    @Test
    fun `a meeting in which nothing is shared is an event and no match`() = inRoom {
        val alice = nearby(air.phone(), ALICE)
        val matches = alice.matches.record()

        assertEquals(emptyList(), meet(alice, nearby(air.phone(), listOf("millisecond"))).first.texts)
        nearby(air.phone(), BOB).start()

        until { matches.isNotEmpty() }
        assertEquals(BOTH, matches.first().texts)
    }

    @Test
    fun `a match comes again with its card once both have accepted`() = inRoom {
        val alice = nearby(air.phone(), ALICE) { introduction = Introduction("red scarf") }
        val bob = nearby(air.phone(), BOB) { introduction = Introduction("table 4") }
        val (hers, his) = listOf(alice, bob).map { it.matches.record() }
        until { hers.isNotEmpty() && his.isNotEmpty() }
        assertNull(hers[0].introduction)

        alice.accept(hers[0].id)
        bob.accept(his[0].id)

        until { hers.size == 2 && his.size == 2 }
        assertEquals(listOf("table 4", "red scarf"), listOf(hers[1].introduction, his[1].introduction))
        assertEquals(hers[0].id, hers[1].id)
        assertFalse(listOf("table 4", "jazz").any { it in hers[1].toString() })
    }

    @Test
    fun `a circle swaps cards and identities at once, and a match can be forgotten`() = inRoom {
        val identities = List(2) { Identity.generate() }
        val (alice, bob) = listOf(ALICE, BOB).mapIndexed { index, interests ->
            nearby(air.phone(), interests) {
                circle = Circle.fromSecret(ByteArray(32))
                identity = identities[index]
                introduction = Introduction("card $index", threshold = 0.5)
            }
        }
        val matches = alice.matches.record()
        bob.start()

        until { matches.lastOrNull()?.introduction == "card 1" }
        assertEquals(identities[1].publicKey, matches.last().identity)
        alice.forget(matches.last().id)
        assertEquals(emptyList(), alice.remembered())
        assertFailsWith<NsumException.NotFound> { alice.accept(matches.last().id) }
    }

    @Test
    fun `both sides learn why a blocked peer was refused`() = inRoom {
        val blocked = Identity.generate()
        val alice = nearby(air.phone(), ALICE) { policy.block = listOf(blocked.publicKey) }
        val bob = nearby(air.phone(), BOB) { identity = blocked }
        val hers = alice.next<Event.Failed> { it.failure is Failure.Refused }
        val his = bob.next<Event.Failed> { it.failure is Failure.RefusedByPeer }

        listOf(alice, bob).forEach { it.start() }

        assertEquals(Refusal.NotAllowed, assertIs<Failure.Refused>(hers.await().failure).refusal)
        assertEquals("refused by the peer: the identity is not allowed", his.await().failure.message)
    }
}
