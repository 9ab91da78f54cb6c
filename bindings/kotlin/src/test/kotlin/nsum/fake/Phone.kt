package nsum.fake

import android.Manifest.permission
import android.bluetooth.BluetoothAdapter
import android.bluetooth.BluetoothDevice
import android.bluetooth.BluetoothManager
import android.bluetooth.le.AdvertisingSetCallback
import android.bluetooth.le.BluetoothLeScanner
import android.bluetooth.le.ScanCallback
import android.bluetooth.le.ScanFilter
import android.bluetooth.le.ScanRecord
import android.bluetooth.le.ScanResult
import android.bluetooth.le.ScanSettings
import android.content.BroadcastReceiver
import android.content.Context
import android.content.Intent
import android.content.IntentFilter
import android.content.pm.PackageManager
import android.location.LocationManager
import nsum.AndroidRadio
import nsum.bluetooth.Platform
import nsum.fake.Air.Unknown
import org.mockito.invocation.InvocationOnMock
import java.io.File
import java.util.concurrent.CopyOnWriteArrayList
import java.util.concurrent.TimeUnit

/** One phone with one app on it. A test sets its quirks, and reads what the app holds. */
class Phone(val air: Air, val api: Int, val address: String) {
    @Volatile var deniedPermissions = emptySet<String>()

    /** Methods that throw `SecurityException` though the permission seems to be granted. */
    @Volatile var forbiddenCalls = emptySet<String>()

    /** How many of the next connection attempts end with status 133. */
    @Volatile var failingConnects = 0

    @Volatile var canAdvertise = true

    /** The status with which it refuses, if it cannot. The stock stack says `INTERNAL_ERROR` or the like. */
    @Volatile var advertisingRefusal = AdvertisingSetCallback.ADVERTISE_FAILED_FEATURE_UNSUPPORTED

    @Volatile var hasBluetooth = true

    @Volatile var maxMtu = 517

    /** How it takes a peer's request for the MTU. */
    @Volatile var answersMtu = true

    @Volatile var refusesMtu = false

    /** A controller with room for one advertisement may have one address for both roles. */
    @Volatile var diallingAddress = "4B" + address.drop(2)

    @Volatile var has2MPhy = true

    /** How strongly others hear it. */
    @Volatile var rssi = -55

    /** How long a peer's stack takes to read all its services. */
    @Volatile var discoveryMillis = 0L

    /** How long each value that it sends stays at the head of the stack's queue. */
    @Volatile var millisPerValue = 0L

    /** The most values that have waited in that queue. */
    @Volatile var longestQueue = 0

    /** Nothing reaches it, though its connections are still up. */
    @Volatile var isOutOfReach = false

    /** A controller that has no room for another link cannot resume a connectable advertisement. */
    @Volatile var advertisesWhileConnected = true

    @Volatile var refusesToEnable = false

    /** As on an iPhone: copies of the service that belong to suspended apps, and answer with errors. */
    @Volatile var suspendedCopies = 0

    /** As on an iPhone: the app is not told when a central that is subscribed subscribes again. */
    @Volatile var keepsSubscriptions = false

    /** As on an iPhone: the system adds this field to the advertisement. */
    @Volatile var addsTransmitPower = false

    /** A congested stack sends, but holds its callbacks back. */
    @Volatile var congested = false

    /** How many of the next writes are refused as busy. */
    @Volatile var busyWrites = 0

    var isOn = true
        private set
    private var locationIsOn = true

    val clients = CopyOnWriteArrayList<FakeClient>()
    val servers = CopyOnWriteArrayList<FakeServer>()
    val advertiser = FakeAdvertiser(this)
    val advertisements get() = advertiser.sets
    val isAdvertising get() = advertisements.any { it.isEnabled }
    val scanStarts = CopyOnWriteArrayList<Long>()
    val dials = CopyOnWriteArrayList<Long>()
    val server get() = servers.lastOrNull().takeIf { isOn }
    val files = File(air.folder, address.takeLast(2)).apply { mkdirs() }

    private val scans = CopyOnWriteArrayList<Pair<ScanCallback, List<ScanFilter>>>()
    private val receivers = CopyOnWriteArrayList<Pair<BroadcastReceiver, IntentFilter>>()
    private val devices = HashMap<String, BluetoothDevice>()
    private val heldBack = ArrayList<() -> Unit>()

    val held: List<String>
        get() = listOf("client" to clients, "server" to servers, "advertisement" to advertisements)
            .plus(listOf("scan" to scans, "receiver" to receivers))
            .flatMap { (name, things) -> things.map { name } }

    val context: Context = air.mock(Context::class.java) { call ->
        when (call.method.name) {
            "getApplicationContext" -> call.mock
            "getNoBackupFilesDir" -> files
            "getPackageManager" -> packages
            "getSystemService" -> if (call.arguments[0] == LocationManager::class.java) location else manager
            "checkSelfPermission" -> if (call.arguments[0] in deniedPermissions) -1 else 0
            "registerReceiver" -> null.also { receivers.add(Pair(call.getArgument(0), call.getArgument(1))) }
            "unregisterReceiver" -> require(receivers.removeIf { it.first === call.arguments[0] })
            else -> Unknown
        }
    }

    private val packages = air.mock(PackageManager::class.java) {
        if (it.method.name == "hasSystemFeature") hasBluetooth else Unknown
    }

    private val location = air.mock(LocationManager::class.java) {
        when (it.method.name) {
            "isLocationEnabled" -> locationIsOn.also { air.expect(api >= 28, "isLocationEnabled needs API 28") }
            "isProviderEnabled" -> locationIsOn
            else -> Unknown
        }
    }

    private val manager: BluetoothManager = air.mock(BluetoothManager::class.java) { call ->
        when (call.method.name) {
            "getAdapter" -> adapter.takeIf { hasBluetooth }
            "openGattServer" -> if (allow(call) && isOn) FakeServer(this, call.getArgument(1)).mock else null
            else -> Unknown
        }
    }

    private val adapter: BluetoothAdapter = air.mock(BluetoothAdapter::class.java) { call ->
        when (call.method.name) {
            "isEnabled" -> isOn
            "getBluetoothLeScanner" -> scanner.takeIf { isOn }
            "getBluetoothLeAdvertiser" -> advertiser.mock.takeIf { isOn }
            "isLe2MPhySupported" -> has2MPhy
            "isMultipleAdvertisementSupported" -> canAdvertise
            "isOffloadedFilteringSupported" -> true
            "getRemoteDevice" -> device(call.getArgument(0))
            else -> Unknown
        }
    }

    private val scanner = air.mock(BluetoothLeScanner::class.java) { call ->
        check(isOn) { "BT Adapter is not turned ON" }
        allow(call, permission.BLUETOOTH_SCAN)
        when (call.method.name) {
            "startScan" -> startScan(call.getArgument(0), call.getArgument(2))
            "stopScan" -> Unit.also { scans.removeIf { it.first === call.arguments[0] } }
            else -> Unknown
        }
    }

    fun radio() = AndroidRadio(Platform(context, api))

    /** Like some phones, it gives the app no callback about any link, and leaves its services registered. */
    fun switchBluetooth(on: Boolean) = synchronized(air) {
        isOn = on
        scans.clear()
        advertisements.clear()
        air.dropAll(this)
        broadcast(
            BluetoothAdapter.ACTION_STATE_CHANGED,
            if (on) BluetoothAdapter.STATE_ON else BluetoothAdapter.STATE_OFF,
        )
    }

    fun switchLocation(on: Boolean) = synchronized(air) {
        locationIsOn = on
        broadcast(LocationManager.MODE_CHANGED_ACTION, null)
    }

    fun relieve() = synchronized(air) {
        congested = false
        heldBack.onEach(air::later).clear()
    }

    fun whenUncongested(callback: () -> Unit) = if (congested) heldBack += callback else air.later(callback)

    fun device(address: String): BluetoothDevice = devices.getOrPut(address) {
        air.mock(BluetoothDevice::class.java) { call ->
            when (call.method.name) {
                "getAddress" -> address

                "connectGatt" -> {
                    allow(call)
                    val direct = call.arguments[1] == false && call.arguments.last() == BluetoothDevice.TRANSPORT_LE
                    air.expect(direct, "a connection must be direct and over LE")
                    FakeClient(this, address, call.getArgument(2)).mock
                }

                else -> Unknown
            }
        }
    }

    fun see(peer: Phone) {
        val advertised = peer.advertisements.flatMap { it.data.serviceUuids }
        for ((callback, filters) in scans) {
            if (filters.none { it.serviceUuid in advertised } || (api < 31 && !locationIsOn)) continue
            val record = ScanRecord.parseFromBytes(if (peer.addsTransmitPower) FLAGS + POWER_LEVEL else FLAGS)
            val result = ScanResult(device(peer.address), 0, 1, 0, 0, 0, peer.rssi, 0, record, 0)
            callback.onScanResult(ScanSettings.CALLBACK_TYPE_ALL_MATCHES, result)
        }
    }

    fun allow(call: InvocationOnMock, needed: String = permission.BLUETOOTH_CONNECT): Boolean {
        if (call.method.name in forbiddenCalls || (api >= 31 && needed in deniedPermissions)) {
            throw SecurityException("Need $needed")
        }
        return true
    }

    /** The calls that carry their bytes are missing before API 33, and the others race from then on. */
    fun expectForm(call: InvocationOnMock): ByteArray? =
        call.arguments.filterIsInstance<ByteArray>().firstOrNull().also {
            air.expect((it != null) == (api >= 33), "the wrong form of ${call.method.name} for API $api")
        }

    private fun startScan(filters: List<ScanFilter>, callback: ScanCallback) {
        val now = System.nanoTime()
        val recent = scanStarts.count { now - it < TimeUnit.SECONDS.toNanos(30) }
        if (!air.expect(recent < 5, "a sixth scan in 30 seconds is ignored")) return
        air.expect(filters.isNotEmpty(), "an unfiltered scan pauses while the screen is off")
        scanStarts += now
        scans += callback to filters
        air.later(air::showAdvertisements)
    }

    private fun broadcast(action: String, state: Int?) {
        val intent = air.mock(Intent::class.java) {
            if (it.method.name == "getIntExtra") state ?: it.arguments[1] else Unknown
        }
        air.later { receivers.filter { it.second.hasAction(action) }.forEach { it.first.onReceive(context, intent) } }
    }

    private companion object {
        val FLAGS = byteArrayOf(2, 0x01, 0x02)
        val POWER_LEVEL = byteArrayOf(2, 0x0A, 12)
    }
}
