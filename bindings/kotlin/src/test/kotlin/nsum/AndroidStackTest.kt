package nsum

import android.bluetooth.le.AdvertisingSetCallback
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.first
import nsum.fake.Connection
import nsum.ffi.FfiAdvertiser
import nsum.ffi.FfiRadioCause
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertNotSame
import kotlin.test.assertTrue

/** The radio against what Android's Bluetooth stack does, by its source. */
class AndroidStackTest {
    @Test
    fun `a dial waits for the stack's own slow discovery, and issues no command over another`() = withRadios {
        val own = open(api = 30)
        val link = own.dial(open { discoveryMillis = 2500 })

        until { link in own.sizes || air.violations.isNotEmpty() }

        assertEquals(512, own.sizes[link])
    }

    @Test
    fun `a peer that never answers for the MTU costs one dial, which names that step`() = withRadios {
        val (own, peer) = listOf(open(), open { answersMtu = false })
        val stuck = own.dial(peer)
        until { own.phone.clients.singleOrNull()?.pending == "requestMtu" }

        own.radio.disconnect(stuck)

        assertEquals("given up while raising the MTU", own.end(stuck).await())
        assertEquals(20, own.sizes[own.link(peer).first])
    }

    @Test
    fun `a failed dial and a lost link carry Android's status`() = withRadios {
        val (own, peer) = listOf(open { failingConnects = 1 }, open())
        assertEquals("status 133 (GATT_ERROR) while connecting", own.end(own.dial(peer)).await())

        val (link) = own.link(peer)
        synchronized(air) { air.dropAll(own.phone) }

        assertEquals("status 8 (the peer was not heard in time) while open", own.end(link).await())
    }

    @Test
    fun `a listener measures a dialler whose address it has never heard, and does not take its word`() = inRoom {
        // The dialler hears the listener well, and says so.
        val far = air.phone().apply { rssi = -90 }.apply { canAdvertise = false }
        // The opening takes a connection event or more, and a reading takes none.
        far.millisPerValue = 300
        val listener = nearby(air.phone(), ALICE) { policy.minRssi = -70 }
        val outcome = listener.next<Event> { it is Event.Failed || it is Event.Met }

        listOf(listener, nearby(far, BOB)).forEach { it.start() }

        assertEquals(Refusal.TooFar, ((outcome.await() as? Event.Failed)?.failure as? Failure.Refused)?.refusal)
    }

    @Test
    fun `a listener hangs up on a central that stays after its link has ended`() = withRadios {
        val (own, central) = List(2) { open() }
        val (dialled, accepted) = central.link(own)

        own.radio.disconnect(accepted)

        central.end(dialled).await()
        assertEquals(emptyList(), air.connections)
    }

    @Test
    fun `closing our client leaves a shared connection to the link that we accepted`() = withRadios {
        val (own, peer) = List(2) { open { diallingAddress = address } }
        val (ours) = own.link(peer)
        val (theirs, accepted) = peer.link(own)

        own.radio.disconnect(ours)
        delay(3000)

        assertFalse(own.end(accepted).isCompleted)
        peer.send(theirs, numbered(1))
        until { own.values == numbered(1) }
    }

    @Test
    fun `a peer that walks away congested costs no other link, and the server is replaced once idle`() = withRadios {
        val (own, leaver, stayer) = List(3) { open() }
        val (lost, kept) = listOf(leaver, stayer).map { it.link(own).second }
        val congested = own.phone.server
        leaver.phone.isOutOfReach = true
        own.send(lost, numbered(Connection.QUOTA + 2))
        delay(3500)
        synchronized(air) { air.dropAll(leaver.phone) }
        own.end(lost).await()

        own.send(kept, numbered(20))

        until { stayer.values == numbered(20) || own.troubles.isNotEmpty() }
        assertEquals(emptyList(), own.troubles)
        own.radio.disconnect(kept)
        until { own.phone.server.let { it !== congested && it?.service != null } && own.phone.isAdvertising }
        leaver.phone.isOutOfReach = false
        own.send(leaver.link(own).second, numbered(3))
        until { leaver.values == numbered(3) }
    }

    @Test
    fun `an advertisement that the stack failed to resume is enabled again, under the same address`() = withRadios {
        val (own, central) = listOf(open { advertisesWhileConnected = false }, open())
        val (link) = central.link(own)
        assertFalse(own.phone.isAdvertising)

        central.radio.disconnect(link)

        until { own.phone.isAdvertising }
        assertEquals(1, own.phone.advertiser.starts)
    }

    @Test
    fun `an advertisement that cannot be enabled again is started anew`() = withRadios {
        val (own, central) = listOf(open { advertisesWhileConnected = false }, open())
        own.phone.refusesToEnable = true

        central.radio.disconnect(central.link(own).first)

        until { own.phone.isAdvertising }
        assertEquals(2 to emptyList(), own.phone.advertiser.starts to own.troubles.toList())
    }

    @Test
    fun `the advertising interval follows the power`() = inRoom {
        val phone = air.phone()
        val alice = nearby(phone, ALICE) { power = Power.Low }.apply { start() }

        for ((power, millis) in listOf(Power.Low to 1000, Power.High to 100, Power.Balanced to 250)) {
            alice.setPower(power)
            until { phone.advertisements.map { it.intervalMillis } == listOf(millis) }
        }
    }

    @Test
    fun `a long transfer leaves few values in the stack's deep queue`() = inRoom {
        val phones = List(2) { air.phone().apply { millisPerValue = 15 } }
        val (alice, bob) = phones.map { nearby(it, LONG, Scheme.NSum(2)) }

        assertEquals(64_236, meet(alice, bob).first.report.sharedKeys)

        // The window of 16, and the acknowledgements, which it does not count.
        assertTrue(phones.all { it.longestQueue in 8..24 }, "${phones.map { it.longestQueue }}")
    }

    @Test
    fun `a busy stack ends the link on Android 13 and 14, where no further write can work`() = withRadios {
        for (api in 33..34) {
            val own = open(api)
            val (link) = own.link(open())
            own.phone.busyWrites = 1

            own.send(link, numbered(1))

            assertTrue("busy" in own.end(link).await())
        }
    }

    @Test
    fun `a sighting does not reach the core on the thread that brings it`() = withRadios {
        val (own, peer) = List(2) { open() }

        own.radio.setScanning(true)

        until { peer.phone.address in own.sightings }
        assertNotSame(air.callbackThread, own.sightings[peer.phone.address])
    }

    @Test
    fun `a phone learns from the failure that it cannot advertise, and keeps no server`() = withRadios {
        val own = open { canAdvertise = false }
        until { own.troubles == listOf(FfiRadioCause.Unsupported) }

        until { own.phone.servers.isEmpty() }
        own.phone.switchBluetooth(false)
        own.phone.switchBluetooth(true)

        assertFalse(own.canAdvertise.receive())
    }

    @Test
    fun `a phone whose advertisement fails with a vague status still meets by dialling`() = inRoom {
        val phone = air.phone().apply { canAdvertise = false }
        phone.advertisingRefusal = AdvertisingSetCallback.ADVERTISE_FAILED_INTERNAL_ERROR
        val alice = nearby(phone, ALICE)

        assertEquals(BOTH, meet(alice, nearby(air.phone(), BOB)).first.texts)
        alice.status.first { it is Status.Running && !it.advertising }
    }

    @Test
    fun `a sighting says whether the advertiser is an iPhone`() = withRadios {
        val (own, iphone, other) = listOf(open(), open { addsTransmitPower = true }, open())

        own.radio.setScanning(true)

        until { own.advertisers.size == 2 }
        val seen = listOf(iphone, other).map { own.advertisers[it.phone.address] }
        assertEquals(listOf(FfiAdvertiser.IPHONE, FfiAdvertiser.OTHER), seen)
    }

    @Test
    fun `a dialler asks for the 2M PHY where it has one, and waits for no answer`() = withRadios {
        for (has in listOf(true, false)) {
            val (own, peer) = listOf(open { has2MPhy = has }, open())

            own.send(own.link(peer).first, numbered(1))

            until { peer.values.isNotEmpty() }
            assertEquals(has, air.connections.single { own.phone in it }.uses2MPhy)
        }
    }

    @Test
    fun `the copies of the service that an iPhone's suspended apps leave are passed over`() = withRadios {
        val (own, iphone) = listOf(open(), open { suspendedCopies = 3 })

        // The copies are tried in a chance order.
        for (round in 1..8) {
            val (dialled, accepted) = own.link(iphone)
            iphone.send(accepted, numbered(1))
            until { own.values.size == round }
            own.radio.disconnect(dialled)
            own.end(dialled).await()
        }
    }

    @Test
    fun `a dialler that left an iPhone subscribed unsubscribes before it subscribes again`() = withRadios {
        val (own, iphone) = listOf(open(), open { keepsSubscriptions = true })
        val (broken, old) = own.link(iphone)
        own.phone.clients.single().let { synchronized(air) { it.lose() } }
        own.end(broken).await()

        val (_, fresh) = own.link(iphone)

        assertEquals("the central unsubscribed", iphone.end(old).await())
        assertFalse(iphone.end(fresh).isCompleted)
    }

    @Test
    fun `an address that lacks the service is reported as such`() = withRadios {
        val (own, peer) = List(2) { open() }
        peer.phone.server!!.service = null

        assertEquals("no service", own.end(own.dial(peer)).await())
    }
}
