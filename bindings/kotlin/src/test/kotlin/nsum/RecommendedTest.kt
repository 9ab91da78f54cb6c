package nsum

import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertFalse
import kotlin.test.assertNull
import kotlin.test.assertTrue

class RecommendedTest {
    @Test
    fun `private interests are compared once both have accepted and agreed`() = inRoom {
        val (alice, bob) = listOf(listOf("tarot", "Wandern"), listOf("hiking")).map { privateItems ->
            recommended().apply {
                setInterests(BOTH, privateItems)
                setIntroduction(Introduction("card"))
            }
        }
        val seen = alice.matches.record()
        until { alice.status.value is Status.Running }
        val (hers, his) = meet(alice, bob)
        assertEquals(BOTH to 1.0, hers.texts to hers.report.affinity)
        assertEquals(hers.report.peerKeys, hers.answered)
        assertNull(hers.privateShared)
        assertFailsWith<NsumException.InvalidArgument> { alice.comparePrivate(hers.id) }

        val compared = bob.next<Event.ComparedPrivately>()
        alice.accept(hers.id)
        alice.comparePrivate(hers.id)
        assertTrue(alice.remembered().single().privateAgreed)
        bob.accept(his.id)
        bob.comparePrivate(his.id)

        assertEquals(listOf("hiking"), compared.await().match.privateShared)
        until { seen.lastOrNull()?.privateShared == listOf("Wandern") }
        assertFalse(seen.last().privateAgreed || "Wandern" in "${seen.last()}")
    }

    @Test
    fun `too many interests throw, with the limit`() = inRoom {
        val nearby = recommended()

        val open = assertFailsWith<NsumException.TooLarge> { nearby.setInterests(MANY) }
        val kept = assertFailsWith<NsumException.TooLarge> { nearby.setInterests(BOTH, MANY) }

        assertEquals(MANY.size to Config.MAX_INTERESTS, open.size.toInt() to open.limit.toInt())
        assertEquals(Config.MAX_PRIVATE_INTERESTS, kept.limit.toInt())
    }

    @Test
    fun `a peer that asks about more is refused unanswered, whatever the policy`() = inRoom {
        val config = Config.recommended(APP)
        assertEquals(Policy.recommended().probesPerHour, config.policy.probesPerHour)
        assertTrue(config.guarded && config.policy.probesPerHour > Policy().probesPerHour)
        config.policy = Policy()
        val guarded = Nearby(air.phone().radio(), config).also { made += it }.apply { setInterests(BOTH) }
        val greedy = nearby(air.phone(), MANY) { map = NsumMap.interests() }
        val failed = guarded.next<Event.Failed> { (it.failure as? Failure.Refused)?.refusal == Refusal.SetTooLarge }

        guarded.start()
        greedy.start()

        assertEquals(0, failed.await().answered)
    }

    private fun Room.recommended() = Nearby(air.phone().context, APP).also { made += it }

    private companion object {
        val MANY = List(400) { "tag$it" }
    }
}
