package nsum.internal

import kotlinx.coroutines.sync.Mutex
import kotlinx.coroutines.sync.withLock
import java.util.concurrent.atomic.AtomicLong

/**
 * Gives the calls to a driver the outcome of the order in which they were made, while one that takes
 * long holds up only those that depend on it. A [Mutex] serves those who wait for it in order.
 */
internal class CallOrder {
    private val encrypting = Mutex()
    private val turn = Mutex()
    private val switching = Mutex()
    private val stops = AtomicLong()

    /** Waits for earlier calls, but not for an encryption or what waits behind one. */
    suspend fun <T> quick(call: suspend () -> T): T = turn.withLock { call() }

    /** For a call that may encrypt. */
    suspend fun <T> slow(call: suspend () -> T): T = encrypting.withLock {
        turn.withLock {}
        call()
    }

    /**
     * Waits for every earlier call, so that the radio never offers what the app has replaced. [call] is
     * told whether the start is still wanted, which it is not after a later stop.
     */
    suspend fun <T> start(call: suspend (isWanted: Boolean) -> T): T {
        val earlierStops = stops.get()
        encrypting.withLock {}
        return quick { switching.withLock { call(stops.get() == earlierStops) } }
    }

    /** Waits only for a start that has reached the driver. */
    suspend fun stop(call: suspend () -> Unit) {
        stops.incrementAndGet()
        switching.withLock { call() }
    }
}
