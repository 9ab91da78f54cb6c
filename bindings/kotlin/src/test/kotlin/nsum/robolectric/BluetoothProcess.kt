package nsum.robolectric

import android.bluetooth.BluetoothAdapter
import android.bluetooth.BluetoothGattCharacteristic
import android.bluetooth.BluetoothGattDescriptor
import android.bluetooth.BluetoothGattService
import android.bluetooth.BluetoothStatusCodes
import android.bluetooth.IBluetoothGatt
import android.bluetooth.le.AdvertisingSetCallback.ADVERTISE_FAILED_FEATURE_UNSUPPORTED
import android.bluetooth.le.AdvertisingSetParameters
import android.bluetooth.le.IAdvertisingSetCallback
import android.bluetooth.le.ScanRecord
import android.bluetooth.le.ScanResult
import android.os.Binder
import java.lang.reflect.Proxy
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.CopyOnWriteArrayList
import java.util.concurrent.Executors
import java.util.concurrent.TimeUnit

/**
 * What lies behind Binder, for Android's real Bluetooth classes. It joins two apps: the first that advertises
 * listens at [LISTENER], and any client reaches its server, from [DIALLER].
 *
 * The interfaces differ between versions, mostly by further arguments, so calls go by name.
 */
class BluetoothProcess(private val adapter: BluetoothAdapter) : AutoCloseable {
    /** The name of each call that the framework has made. */
    val calls = CopyOnWriteArrayList<String>()
    val faults = CopyOnWriteArrayList<String>()

    /** The callback of each client, server, scanner and advertisement that is registered. */
    val registered: MutableMap<Int, Any> = ConcurrentHashMap()

    @Volatile var advertisement: AdvertisingSetParameters? = null

    @Volatile var canAdvertise = true

    /** The first scanner of two apps is the listener's own. */
    @Volatile var deafScanners = 0

    /** How many of the next writes are refused as busy, which a service can say from API 33. */
    @Volatile var busyWrites = 0

    @Volatile var longestValue = 0

    private val binder = Executors.newSingleThreadScheduledExecutor { Thread(it, "binder") }
    private val scanning = HashSet<Int>()
    private val connected = HashSet<Int>()
    private val unanswered = HashMap<Int, (Int) -> Unit>()
    private var heldBack: MutableList<() -> Unit>? = null
    private var lastId = 0
    private var listener = 0
    private var served: BluetoothGattService? = null

    val service = Proxy.newProxyInstance(javaClass.classLoader, arrayOf(IBluetoothGatt::class.java)) { _, call, args ->
        calls += call.name
        synchronized(this) { answer(call.name, args.orEmpty().toList()) } as? Int ?: BluetoothStatusCodes.SUCCESS
    } as IBluetoothGatt

    init {
        binder.scheduleWithFixedDelay({ synchronized(this) { showAdvertisement() } }, 0, 100, TimeUnit.MILLISECONDS)
    }

    /** No callback comes until [body] has ended. */
    suspend fun withoutCallbacks(body: suspend () -> Unit) {
        synchronized(this) { heldBack = ArrayList() }
        body()
        synchronized(this) { heldBack.also { heldBack = null }?.forEach { binder.execute(it) } }
    }

    override fun close() {
        binder.shutdownNow()
    }

    private fun answer(name: String, args: List<Any?>): Any? {
        val id = args.first() as? Int ?: 0
        return when (name) {
            "registerClient" -> register(args[1]).let { tell(it, "onClientRegistered", 0, it) }
            "registerServer" -> register(args[1]).let { tell(it, "onServerRegistered", 0, it) }
            "registerScanner" -> register(args[0]).let { tell(it, "onScannerRegistered", 0, it) }
            "unregisterClient", "unregisterServer", "unregisterScanner" -> unregister(id)
            "startScan" -> if (deafScanners > 0) Unit.also { deafScanners-- } else scanning.add(id)
            "stopScan" -> scanning.remove(id)
            "startAdvertisingSet" -> advertise(args)
            "enableAdvertisingSet" -> tell(id, "onAdvertisingEnabled", id, args[1], 0)
            "stopAdvertisingSet" -> if (registered.values.remove(args[0])) advertisement = null else Unit
            "addService" -> add(id, args[1] as BluetoothGattService)
            "clientConnect" -> connect(id)
            "clientDisconnect" -> disconnect(id)
            "discoverServices" -> tell(id, "onSearchComplete", LISTENER, listOfNotNull(served?.let(::numbered)), 0)
            "configureMTU" -> exchangeMtu(id, args[2])
            "writeDescriptor" -> writeDescriptor(id, args[2], args[4] as ByteArray)
            "writeCharacteristic" -> write(id, args[2], args[5] as ByteArray)
            "sendResponse" -> unanswered.remove(args[2])?.invoke(args[3] as Int)
            "sendNotification" -> notify(id, args[2], args[4] as ByteArray)
            in UNANSWERED -> Unit
            else -> faults.add("$name is not in the fake")
        }
    }

    private fun register(callback: Any?) = (++lastId).also { registered[it] = checkNotNull(callback) }

    private fun unregister(id: Int) {
        disconnect(id)
        registered -= id
    }

    private fun advertise(args: List<Any?>) {
        val callback = args.filterIsInstance<IAdvertisingSetCallback>().single()
        val works = canAdvertise && advertisement == null
        val id = if (works) register(callback) else 0
        if (works) advertisement = args[0] as AdvertisingSetParameters
        val outcome = listOf(id, 0, if (works) 0 else ADVERTISE_FAILED_FEATURE_UNSUPPORTED)
        // Android 15 puts the service in front.
        val own = Binder().apply { attachInterface(service, "android.bluetooth.IBluetoothGatt") }
        call(callback, "onAdvertisingSetStarted") { count -> (listOf(own) + outcome).takeLast(count) }
    }

    private fun showAdvertisement() {
        if (advertisement == null) return
        val record = ScanRecord.parseFromBytes(byteArrayOf(2, 0x01, 0x02))
        val result = ScanResult(adapter.getRemoteDevice(LISTENER), 0, 1, 0, 0, 0, -55, 0, record, 0)
        scanning.forEach { tell(it, "onScanResult", result) }
    }

    private fun add(server: Int, service: BluetoothGattService) {
        if (served == null) listener = server.also { served = service }
        tell(server, "onServiceAdded", 0, numbered(service))
    }

    /** A copy with handles, as Binder would bring it. */
    private fun numbered(service: BluetoothGattService) = BluetoothGattService(service.uuid, service.type).apply {
        var handle = FIRST_HANDLE
        instanceId = handle++
        for (original in service.characteristics) {
            val copy = BluetoothGattCharacteristic(original.uuid, handle++, original.properties, 0)
            original.descriptors.forEach { copy.addDescriptor(BluetoothGattDescriptor(it.uuid, handle++, 0)) }
            addCharacteristic(copy)
        }
    }

    private fun connect(client: Int) {
        connected += client
        tell(listener, "onServerConnectionState", 0, listener, true, DIALLER)
        tell(client, "onClientConnectionState", 0, client, true, LISTENER)
    }

    private fun disconnect(client: Int) {
        if (connected.remove(client)) tell(listener, "onServerConnectionState", 0, listener, false, DIALLER)
    }

    private fun exchangeMtu(client: Int, mtu: Any?) {
        tell(listener, "onMtuChanged", DIALLER, mtu)
        tell(client, "onConfigureMTU", LISTENER, mtu, 0)
    }

    private fun writeDescriptor(client: Int, handle: Any?, value: ByteArray) {
        unanswered[++lastId] = { status -> tell(client, "onDescriptorWrite", LISTENER, status, handle, value) }
        tell(listener, "onDescriptorWriteRequest", DIALLER, lastId, 0, value.size, false, true, handle, value.clone())
    }

    private fun write(client: Int, handle: Any?, value: ByteArray): Int {
        if (busyWrites > 0) return BluetoothStatusCodes.ERROR_GATT_WRITE_REQUEST_BUSY.also { busyWrites-- }
        longestValue = maxOf(longestValue, value.size)
        tell(listener, "onCharacteristicWriteRequest", DIALLER, 0, 0, value.size, false, false, handle, value.clone())
        tell(client, "onCharacteristicWrite", LISTENER, 0, handle, value)
        return BluetoothStatusCodes.SUCCESS
    }

    private fun notify(server: Int, handle: Any?, value: ByteArray) {
        connected.forEach { tell(it, "onNotify", LISTENER, handle, value.clone()) }
        tell(server, "onNotificationSent", DIALLER, 0)
    }

    private fun tell(id: Int, name: String, vararg args: Any?) {
        registered[id]?.let { call(it, name, args::take) }
    }

    /** [arguments] is told how many this version takes. */
    private fun call(callback: Any, name: String, arguments: (Int) -> List<Any?>) {
        val method = callback.javaClass.methods.single { it.name == name }.apply { isAccessible = true }
        val task: () -> Unit = {
            runCatching { method.invoke(callback, *arguments(method.parameterCount).toTypedArray()) }
                .onFailure { faults += it.stackTraceToString() }
        }
        heldBack?.add(task) ?: if (!binder.isShutdown) binder.execute(task) else Unit
    }

    companion object {
        const val LISTENER = "5A:00:00:00:00:01"
        const val DIALLER = "4B:00:00:00:00:02"
        private const val FIRST_HANDLE = 40
        private val UNANSWERED = setOf(
            "connectionParameterUpdate",
            "registerForNotification",
            "clientSetPreferredPhy",
            "serverConnect",
            "serverDisconnect",
            "clearServices",
        )
    }
}
