package nsum

import kotlinx.coroutines.flow.first
import nsum.fake.Phone
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertTrue

/** An app that ends, and is launched again on the same phone and store. */
class RelaunchTest {
    @Test
    fun `it goes on from its stored interests with no other call`() = inRoom {
        val phone = air.phone()
        launchApp(phone).apply { setInterests(ALICE) }.closeAndJoin()
        nearby(air.phone(), BOB).start()

        assertEquals(BOTH, launchApp(phone).matches.first().texts)
    }

    @Test
    fun `it offers nothing once its interests were cleared`() = inRoom {
        val phone = air.phone()
        launchApp(phone).apply { listOf(ALICE, emptyList()).forEach { setInterests(it) } }.closeAndJoin()

        launchApp(phone).apply { start() }.awaitStatus<Status.NoInterests>()

        assertEquals(emptyList(), phone.scanStarts)
    }

    @Test
    fun `accepts that come after a relaunch each bring the card, under the same id`() {
        for (scheme in listOf(Scheme.Blind, Scheme.NSum(2))) {
            inRoom {
                val phones = List(2) { air.phone() }
                val cards = listOf("red scarf", "table 4")
                val first = phones.zip(listOf(ALICE, BOB)) { phone, interests ->
                    launchApp(phone, scheme).apply { setInterests(interests) }
                }
                val ids = meet(first[0], first[1]).toList().map { it.id }
                first.forEach { it.closeAndJoin() }

                // Each owner accepts alone, with the radio off, and the app ends again.
                for (index in 0..1) {
                    launchApp(phones[index], scheme, cards[index]).apply {
                        accept(ids[index])
                    }.closeAndJoin()
                }
                val last = phones.zip(cards) { phone, card -> launchApp(phone, scheme, card) }
                val matches = last.map { it.matches.record() }

                until { matches.all { it.isNotEmpty() } }
                assertEquals(ids.zip(cards.reversed()), matches.map { it.single().run { id to introduction } })
                last.forEach { assertTrue(it.remembered().single().accepted) }
            }
        }
    }

    private suspend fun Room.launchApp(phone: Phone, scheme: Scheme = Scheme.Blind, card: String? = null): Nearby {
        until { phone.held.isEmpty() }
        return Nearby(phone.context, APP, scheme).also {
            made += it
            it.setPower(Power.High)
            it.setIntroduction(card?.let(::Introduction))
        }
    }
}
