package nsum

import android.bluetooth.BluetoothGatt
import android.bluetooth.BluetoothGattDescriptor
import kotlinx.coroutines.CompletableDeferred
import nsum.bluetooth.CLIENT_CONFIGURATION
import nsum.fake.Air
import nsum.fake.FakeServer
import kotlin.test.Test
import kotlin.test.assertEquals

/** An `AndroidRadio` with no driver, so that a test sets the order of the calls. */
class BareRadioTest {
    @Test
    fun `B7 - a long write arrives whole when executed, and not at all when cancelled or too long`() = withRadios {
        val iphone = air.phone().diallingAddress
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
        val (own, peer) = List(2) { open { diallingAddress = address } }
        own.link(peer)

        val (_, accepted) = peer.link(own)

        assertEquals(512, own.sizes[accepted])
    }

    @Test
    fun `a dial that is given up before Android has registered it leaves no connection`() =
        withRadios(Air(latencyMicros = 300_000)) {
            val (own, peer) = List(2) { open() }
            val link = own.dial(peer)
            until { own.phone.clients.isNotEmpty() }

            own.radio.disconnect(link)

            until { own.phone.clients.isEmpty() }
        }

    @Test
    fun `a stack that is busy or congested loses no value, in either role`() {
        for (api in listOf(30, 35)) {
            withRadios {
                val (central, peripheral) = List(2) { open(api) }
                val (dialled, accepted) = central.link(peripheral)
                central.phone.busyWrites = 3
                val values = numbered(20)

                for ((sender, link) in listOf(central to dialled, peripheral to accepted)) {
                    sender.phone.congested = true
                    val refused = values.dropWhile { sender.radio.send(link, it.toByteArray()) }
                    sender.phone.relieve()
                    sender.writable.await()
                    sender.send(link, refused)
                }

                until { listOf(central, peripheral).all { values.last() in it.values } }
                assertEquals(values to values, peripheral.values to central.values)
                assertEquals(0, central.phone.busyWrites)
            }
        }
    }

    /** Writes as iOS does at an MTU of 185, checks that each piece is echoed, and returns each piece's status. */
    private suspend fun longWrite(server: FakeServer, from: String, value: List<Byte>, execute: Boolean): List<Int> {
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
}
