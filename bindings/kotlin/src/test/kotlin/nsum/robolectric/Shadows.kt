package nsum.robolectric

import android.bluetooth.BluetoothAdapter
import android.bluetooth.BluetoothDevice
import android.bluetooth.BluetoothGatt
import android.bluetooth.BluetoothGattServer
import android.bluetooth.BluetoothManager
import android.bluetooth.IBluetoothGatt
import android.bluetooth.IBluetoothManager
import android.bluetooth.le.BluetoothLeScanner
import android.os.Build
import org.robolectric.annotation.Implementation
import org.robolectric.annotation.Implements
import org.robolectric.shadows.ShadowBluetoothAdapter
import org.robolectric.util.ReflectionHelpers
import java.lang.reflect.Proxy

// Robolectric's own shadows answer in place of these classes. An empty one lets Android's code run.

@Implements(BluetoothDevice::class)
class RealDevice

@Implements(BluetoothGatt::class)
class RealGatt

@Implements(BluetoothGattServer::class)
class RealGattServer

@Implements(BluetoothLeScanner::class)
class RealScanner

@Implements(BluetoothManager::class)
class RealManager

/** Sends the framework's Binder calls to a [BluetoothProcess]. */
@Implements(BluetoothAdapter::class)
class AdapterOnProcess : ShadowBluetoothAdapter() {
    @Implementation(minSdk = 35)
    override fun getBluetoothGatt(): IBluetoothGatt = service

    companion object {
        @Volatile
        private lateinit var service: IBluetoothGatt

        fun attach(adapter: BluetoothAdapter, process: BluetoothProcess) {
            service = process.service
            if (Build.VERSION.SDK_INT >= 35) return
            val type = IBluetoothManager::class.java
            val manager = Proxy.newProxyInstance(type.classLoader, arrayOf(type)) { _, method, _ ->
                service.takeIf { method.name == "getBluetoothGatt" }
            }
            ReflectionHelpers.setField(adapter, "mManagerService", manager)
        }
    }
}
