package nsum.bluetooth

import android.bluetooth.BluetoothDevice
import android.bluetooth.le.ScanCallback
import android.bluetooth.le.ScanFilter
import android.bluetooth.le.ScanResult
import android.bluetooth.le.ScanSettings
import android.content.Context
import android.os.ParcelUuid
import kotlinx.coroutines.channels.BufferOverflow
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.delay
import nsum.Advertiser
import nsum.Radio
import nsum.RadioError
import java.util.WeakHashMap
import kotlin.time.Duration.Companion.seconds
import kotlin.time.TimeMark
import kotlin.time.TimeSource

/** Scans for the service, on the radio's thread. The filter also keeps the scan alive while the screen is off. */
internal class Scanner(private val stack: Stack) {
    // A scanned device knows that its address is random. One made from the text may be dialled as public.
    private val seen = object : LinkedHashMap<String, BluetoothDevice>(16, 0.75f, true) {
        override fun removeEldestEntry(eldest: MutableMap.MutableEntry<String, BluetoothDevice>) = size > MAX_SEEN
    }

    fun device(address: String): BluetoothDevice = seen[address] ?: stack.adapter.getRemoteDevice(address)

    /** Scans until it is cancelled or fails. */
    suspend fun scan(): Nothing {
        val filters = listOf(ScanFilter.Builder().setServiceUuid(ParcelUuid(Radio.SERVICE_UUID)).build())
        // The driver sets the duty by starting and stopping, and ends a scan before Android would slow it down.
        val settings = ScanSettings.Builder().setScanMode(ScanSettings.SCAN_MODE_LOW_LATENCY).build()
        awaitTurn(stack.platform.context)
        val scanner = stack.adapter.bluetoothLeScanner ?: throw RadioError.Off()
        val callback = Callback()
        try {
            scanner.startScan(filters, settings, callback)
            while (true) report(callback.results.receive())
        } finally {
            quietly { scanner.stopScan(callback) }
        }
    }

    private fun report(result: ScanResult) {
        seen[result.device.address] = result.device
        val advertiser = when (result.scanRecord?.txPowerLevel) {
            null -> Advertiser.Unknown
            NO_POWER_LEVEL -> Advertiser.Other
            else -> Advertiser.Iphone
        }
        stack.events.sighted(result.device.address, result.rssi, advertiser)
    }

    /** Android calls this on the app's main thread, so it only hands over. */
    private class Callback : ScanCallback() {
        val results = Channel<ScanResult>(MAX_SEEN, BufferOverflow.DROP_OLDEST)

        override fun onScanResult(callbackType: Int, result: ScanResult) {
            results.trySend(result)
        }

        override fun onScanFailed(errorCode: Int) {
            results.close(RadioError.Other("the scan failed: ${scanCode(errorCode)}"))
        }
    }

    private companion object {
        /** A full hall, with some rotated addresses. */
        const val MAX_SEEN = 512
        const val NO_POWER_LEVEL = Int.MIN_VALUE

        /** Android ignores an app's sixth start in 30 seconds, without a word. */
        const val STARTS_IN_WINDOW = 5
        val WINDOW = 31.seconds

        /** One driver keeps under that limit, but an app may make many. Only the radio's thread is here. */
        val starts = WeakHashMap<Context, ArrayDeque<TimeMark>>()

        suspend fun awaitTurn(app: Context) {
            val recent = starts.getOrPut(app) { ArrayDeque() }
            while (recent.size == STARTS_IN_WINDOW) {
                val wait = WINDOW - recent.first().elapsedNow()
                if (wait.isPositive()) delay(wait) else recent.removeAt(0)
            }
            recent.addLast(TimeSource.Monotonic.markNow())
        }
    }
}
