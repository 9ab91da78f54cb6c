package nsum

import android.Manifest.permission
import android.bluetooth.BluetoothGattCharacteristic
import android.bluetooth.BluetoothGattService
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.first
import org.json.JSONArray
import org.json.JSONObject
import java.io.File
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertIs
import kotlin.test.assertTrue

/** A letter and a number name the public bug report that a test reproduces. */
class AndroidRadioTest {
    @Test
    fun `the service and the advertisement are those of every radio`() = inRoom {
        val phone = air.phone()
        nearby(phone, ALICE).start()
        until { phone.advertisements.isNotEmpty() }

        val data = phone.advertisements.single().data
        val service = phone.server!!.service!!
        val otherFields = mapOf(
            "name" to data.includeDeviceName,
            "power" to data.includeTxPowerLevel,
            "service data" to data.serviceData.isNotEmpty(),
            "manufacturer data" to (data.manufacturerSpecificData.size() > 0),
            "solicitation" to data.serviceSolicitationUuids.isNotEmpty(),
        )
        val actual = mapOf(
            "advertisement" to mapOf(
                "service_uuids" to data.serviceUuids.map { "$it" },
                "other_fields" to otherFields.filterValues { it }.keys.toList(),
            ),
            "service" to mapOf(
                "uuid" to "${service.uuid}",
                "primary" to (service.type == BluetoothGattService.SERVICE_TYPE_PRIMARY),
                "characteristics" to
                    service.characteristics.map { mapOf("uuid" to "${it.uuid}", "properties" to names(it.properties)) },
            ),
        )
        assertEquals(plain(JSONObject(File("tests/fixtures/radio/gatt.json").readText())), actual)
    }

    @Test
    fun `B2 - at an MTU of 517 no value passes 512 bytes`() = inRoom {
        val (match) = meet(nearby(air.phone(34), LONG, Scheme.NSum(2)), nearby(air.phone(34), LONG, Scheme.NSum(2)))

        assertEquals(64_236, match.report.sharedKeys)
        assertTrue(air.longestValue in 495..512, "${air.longestValue}")
    }

    @Test
    fun `an MTU request that is refused leaves values of 20 bytes`() = inRoom {
        val (alice, bob) = listOf(ALICE, BOB).map { nearby(air.phone().apply { refusesMtu = true }, it) }

        assertEquals(BOTH, meet(alice, bob).first.texts)
        assertEquals(20, air.longestValue)
    }

    @Test
    fun `B11 - Bluetooth going off without a callback fails the exchange, which ends after it is back`() = inRoom {
        val phones = List(2) { air.phone().apply { congested = true } }
        val (alice, bob) = phones.map { nearby(it, LONG, Scheme.NSum(2)) }
        val failed = alice.next<Event.Failed>()
        val met = alice.next<Event.Met>()
        listOf(alice, bob).forEach { it.start() }
        until { air.longestValue > 0 }

        phones[0].switchBluetooth(false)

        assertIs<Failure.RadioFailed>(failed.await().failure)
        assertIs<RadioError.Off>(alice.awaitStatus<Status.Unavailable>().cause)
        until { phones[0].held == listOf("receiver") }
        phones.forEach { it.relieve() }
        phones[0].switchBluetooth(true)
        assertEquals(64_236, met.await().match.report.sharedKeys)
    }

    @Test
    fun `B12 - two starts and 30 power cycles leave one service and one advertisement`() = inRoom {
        val phone = air.phone()
        val alice = nearby(phone, ALICE)
        repeat(2) { alice.start() }

        repeat(30) { cycle ->
            until { phone.advertisements.isNotEmpty() }
            phone.switchBluetooth(false)
            // Every other time it is on again before the app hears that it went off.
            if (cycle % 2 == 0) alice.awaitStatus<Status.Unavailable>()
            phone.switchBluetooth(true)
        }

        assertEquals(BOTH, meet(alice, nearby(air.phone(), BOB)).first.texts)
        assertEquals(1 to 1, phone.servers.size to phone.advertisements.size)
    }

    @Test
    fun `B13 - a SecurityException from any call becomes a status`() {
        val serving = listOf("startAdvertisingSet", "openGattServer")
        for (call in serving + listOf("startScan", "connectGatt", "writeCharacteristic")) {
            inRoom {
                val phone = air.phone().apply { forbiddenCalls = setOf(call) }
                phone.canAdvertise = call in serving
                val alice = nearby(phone, ALICE)

                listOf(alice, nearby(air.phone(), BOB)).forEach { it.start() }

                assertIs<RadioError.PermissionDenied>(alice.awaitStatus<Status.Unavailable>().cause, call)
            }
        }
    }

    @Test
    fun `B15 - two connects that end in status 133 are closed and tried again`() = inRoom {
        val phone = air.phone().apply { canAdvertise = false }.apply { failingConnects = 2 }
        val alice = nearby(phone, ALICE)
        val events = alice.events.record()

        assertEquals(BOTH, meet(alice, nearby(air.phone(), BOB)).first.texts)

        assertEquals(3, phone.dials.size)
        assertEquals(2, events.count { it is Event.Failed && it.failure is Failure.ConnectFailed })
        until { phone.clients.isEmpty() }
    }

    @Test
    fun `B15 - connects that always end in status 133 are spaced ever wider`() = inRoom {
        val phone = air.phone().apply { canAdvertise = false }.apply { failingConnects = Int.MAX_VALUE }

        listOf(nearby(phone, ALICE), nearby(air.phone(), BOB)).forEach { it.start() }

        until { phone.dials.size >= 7 && phone.clients.isEmpty() }
        val pauses = phone.dials.zipWithNext { earlier, later -> (later - earlier) / 1_000_000 }
        // On Android each is half a second longer than the last, less a quarter at most by chance.
        // A busy machine can only lengthen one.
        assertTrue(pauses.withIndex().all { (index, pause) -> pause >= 350 * (index + 1) }, "pauses in ms: $pauses")
    }

    @Test
    fun `a stack that is busy or congested needs no second link`() = inRoom {
        val central = air.phone(30).apply { canAdvertise = false }.apply { busyWrites = 3 }
        val peripheral = air.phone().apply { congested = true }
        val alice = nearby(central, ALICE)
        val met = alice.next<Event.Met>()

        listOf(alice, nearby(peripheral, BOB)).forEach { it.start() }
        until { air.longestValue > 0 }
        delay(300)
        peripheral.relieve()

        assertEquals(BOTH, met.await().match.texts)
        assertEquals(1, central.dials.size)
    }

    @Test
    fun `an app that makes one Nearby after another stays under the scan throttle`() = inRoom {
        val phone = air.phone()

        repeat(7) { round ->
            val nearby = nearby(phone, ALICE).apply { start() }
            until { phone.advertisements.isNotEmpty() && phone.scanStarts.size > minOf(round, 4) }
            nearby.closeAndJoin()
            until { phone.held.isEmpty() }
        }

        assertEquals(5, phone.scanStarts.size)
    }

    @Test
    fun `the status names the permissions to ask for, and moves on when they are granted`() {
        val nearbyDevices =
            listOf(permission.BLUETOOTH_SCAN, permission.BLUETOOTH_ADVERTISE, permission.BLUETOOTH_CONNECT)
        for ((api, needed) in listOf(30 to listOf(permission.ACCESS_FINE_LOCATION), 31 to nearbyDevices)) {
            inRoom {
                val phone = air.phone(api)
                phone.deniedPermissions = nearbyDevices.toSet() + permission.ACCESS_FINE_LOCATION
                val nearby = nearby(phone, ALICE).apply { start() }

                assertEquals(needed, nearby.awaitStatus<Status.Unavailable>().permissions)
                phone.deniedPermissions -= needed.toSet()

                nearby.awaitStatus<Status.Running>()
            }
        }
    }

    @Test
    fun `location services matter only before Android 12`() = inRoom {
        val phones = listOf(26, 30, 31).map { air.phone(it).apply { switchLocation(false) } }
        val apps = phones.map { nearby(it, ALICE).apply { start() } }

        apps[2].awaitStatus<Status.Running>()
        for (index in 0..1) {
            assertIs<RadioError.LocationOff>(apps[index].awaitStatus<Status.Unavailable>().cause)
            phones[index].switchLocation(true)
            apps[index].awaitStatus<Status.Running>()
            phones[index].switchLocation(false)
            apps[index].status.first { it is Status.Unavailable }
        }
    }

    @Test
    fun `a phone without Bluetooth says so`() = inRoom {
        val nearby = nearby(air.phone().apply { hasBluetooth = false }, ALICE).apply { start() }

        assertIs<RadioError.Unsupported>(nearby.awaitStatus<Status.Unavailable>().cause)
    }

    private fun names(properties: Int) = (7 downTo 0).map { 1 shl it }.filter { properties and it != 0 }.map {
        when (it) {
            BluetoothGattCharacteristic.PROPERTY_WRITE -> "write"
            BluetoothGattCharacteristic.PROPERTY_WRITE_NO_RESPONSE -> "write_without_response"
            BluetoothGattCharacteristic.PROPERTY_NOTIFY -> "notify"
            else -> "property $it"
        }
    }

    private fun plain(json: Any): Any = when (json) {
        is JSONObject -> json.keys().asSequence().associateWith { plain(json[it]) }
        is JSONArray -> List(json.length()) { plain(json[it]) }
        else -> json
    }
}
