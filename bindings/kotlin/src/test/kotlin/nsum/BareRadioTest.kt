package nsum

import android.bluetooth.BluetoothGatt
import android.bluetooth.BluetoothGattDescriptor
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.delay
import nsum.bluetooth.CLIENT_CONFIGURATION
import nsum.fake.Air
import nsum.fake.FakeServer
import nsum.fake.Phone
import nsum.ffi.FfiRadioCause
import nsum.ffi.FfiRadioEvents
import nsum.ffi.NoHandle
import java.util.concurrent.CopyOnWriteArrayList
import kotlin.test.Test
import kotlin.test.assertEquals

/** An `AndroidRadio` with no driver, so that a test sets the order of the calls. */
class BareRadioTest {
    @Test
    fun `B7 - a long write arrives whole when executed, and not at all when cancelled or too long`() = withRadios {
        val iphone = air.phone()
        val own = open()
        val server = own.phone.server!!
        val configuration = server.service!!.getCharacteristic(Radio.NOTIFY_UUID).getDescriptor(CLIENT_CONFIGURATION)
        answer { server.writeDescriptor(iphone, configuration, BluetoothGattDescriptor.ENABLE_NOTIFICATION_VALUE, it) }
        val frame = List(500) { it.toByte() }

        assertEquals(listOf(0, 0, 0), longWrite(server, iphone, frame, execute = true))
        assertEquals(listOf(0, 0, 0), longWrite(server, iphone, frame, execute = false))
        assertEquals(
            BluetoothGatt.GATT_INVALID_ATTRIBUTE_LENGTH,
            longWrite(server, iphone, frame + frame.take(13), true).last(),
        )
        longWrite(server, iphone, frame.reversed(), execute = true)

        assertEquals(listOf(frame, frame.reversed()), own.values)
    }

    @Test
    fun `a peer that dials back over our connection gets the MTU that we asked for`() = withRadios {
        val (own, peer) = List(2) { open() }
        own.radio.connect(DIALLED, peer.phone.address)
        peer.acceptedSize.await()

        peer.radio.connect(DIALLED, own.phone.address)

        assertEquals(512, own.acceptedSize.await())
    }

    @Test
    fun `a dial that is given up before Android has registered it leaves no connection`() =
        withRadios(Air(latencyMicros = 300_000)) {
            val (own, peer) = List(2) { open() }
            own.radio.connect(DIALLED, peer.phone.address)
            until { own.phone.clients.isNotEmpty() }

            own.radio.disconnect(DIALLED)

            until { own.phone.clients.isEmpty() }
        }

    @Test
    fun `a server that was congested when its peer left is closed, and no other`() = withRadios {
        val (congested, healthy) = List(2) { open() }
        congested.phone.congested = true
        val peers = listOf(congested, healthy).map { own ->
            open().also { peer ->
                peer.radio.connect(DIALLED, own.phone.address)
                own.acceptedSize.await()
                until { own.radio.send(ACCEPTED, byteArrayOf(1)) }
            }
        }
        delay(4000)

        peers.forEach { it.radio.disconnect(DIALLED) }

        assertEquals(FfiRadioCause.Other("the GATT server stayed congested"), congested.cause.await())
        healthy.lost.await()
        assertEquals(listOf(0, 1), listOf(congested, healthy).map { it.phone.servers.size })
    }

    @Test
    fun `a stack that is busy or congested loses no value, in either role`() {
        for (api in listOf(30, 35)) {
            withRadios {
                val (central, peripheral) = List(2) { open(api) }
                central.radio.connect(DIALLED, peripheral.phone.address)
                central.connected.await()
                central.phone.busyWrites = 3
                val values = List(20) { listOf(it.toByte()) }

                for ((sender, link) in listOf(central to DIALLED, peripheral to ACCEPTED)) {
                    sender.phone.congested = true
                    val refused = values.dropWhile { sender.radio.send(link, it.toByteArray()) }
                    sender.phone.relieve()
                    sender.writable.await()
                    refused.forEach { until { sender.radio.send(link, it.toByteArray()) } }
                }

                until { listOf(central, peripheral).all { values.last() in it.values } }
                assertEquals(values to values, peripheral.values to central.values)
                assertEquals(0, central.phone.busyWrites)
            }
        }
    }

    /** Writes as iOS does at an MTU of 185, checks that each piece is echoed, and returns each piece's status. */
    private suspend fun longWrite(server: FakeServer, from: Phone, value: List<Byte>, execute: Boolean): List<Int> {
        val statuses = value.chunked(180).mapIndexed { index, piece ->
            val answer = answer { server.prepareWrite(from, Radio.WRITE_UUID, index * 180, piece.toByteArray(), it) }
            assertEquals(index * 180 to piece, answer.offset to answer.value)
            answer.status
        }
        assertEquals(BluetoothGatt.GATT_SUCCESS, answer { server.executeWrite(from, execute, it) }.status)
        return statuses
    }

    private suspend fun answer(request: ((FakeServer.Answer) -> Unit) -> Unit) =
        CompletableDeferred<FakeServer.Answer>().also { answer -> request { answer.complete(it) } }.await()

    private fun withRadios(air: Air = Air(), body: suspend Radios.() -> Unit) = air.use {
        Radios(air).use { radios -> test { radios.body() } }
    }

    private class Radios(val air: Air) : AutoCloseable {
        private val opened = ArrayList<Opened>()

        /** A new phone, once it advertises. */
        suspend fun open(api: Int = 35) = Opened(air.phone(api)).apply {
            opened += this
            radio.open(RadioEvents(this))
            ready.await()
            radio.setAdvertising(true)
            until { phone.advertisements.isNotEmpty() }
        }

        override fun close() = opened.forEach { it.radio.close() }
    }

    private class Opened(val phone: Phone) : FfiRadioEvents(NoHandle) {
        val radio = phone.radio()
        val ready = CompletableDeferred<Unit>()
        val cause = CompletableDeferred<FfiRadioCause>()
        val acceptedSize = CompletableDeferred<Int>()
        val connected = CompletableDeferred<Unit>()
        val writable = CompletableDeferred<Unit>()
        val lost = CompletableDeferred<Unit>()
        val values = CopyOnWriteArrayList<List<Byte>>()

        override fun available(canAdvertise: Boolean) {
            ready.complete(Unit)
        }

        override fun unavailable(cause: FfiRadioCause) {
            this.cause.complete(cause)
        }

        override fun connected(link: Long, valueSize: Int) {
            connected.complete(Unit)
        }

        override fun writable(link: Long) {
            writable.complete(Unit)
        }

        override fun accepted(address: String, valueSize: Int): Long {
            acceptedSize.complete(valueSize)
            return ACCEPTED.number
        }

        override fun resized(link: Long, valueSize: Int) = Unit

        override fun received(link: Long, value: ByteArray) {
            values.add(value.toList())
        }

        override fun disconnected(link: Long) {
            lost.complete(Unit)
        }
    }

    private companion object {
        val DIALLED = LinkId(1)
        val ACCEPTED = LinkId(2)
    }
}
