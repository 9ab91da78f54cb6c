package nsum.internal

import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.SupervisorJob
import kotlinx.coroutines.async
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.future.future
import kotlinx.coroutines.suspendCancellableCoroutine
import nsum.ffi.FfiCancel
import java.util.concurrent.CompletableFuture
import kotlin.coroutines.resume

/** For what outlives a call: futures, listeners and the watch on a driver's status. */
internal val background = CoroutineScope(SupervisorJob() + Dispatchers.Default)

/** Runs a blocking Rust call on a worker thread. Cancelling the coroutine stops the Rust work. */
internal suspend fun <T> offload(call: Loans.(FfiCancel) -> T): T {
    val cancel = Handle(native { FfiCancel() })
    try {
        return offload(cancel, call)
    } finally {
        cancel.close()
    }
}

internal suspend fun <T> offload(cancel: Handle<FfiCancel>, call: Loans.(FfiCancel) -> T): T = coroutineScope {
    // Caught, so that Rust's "cancelled" does not replace the coroutine's own cancellation.
    val outcome = async(Dispatchers.IO) { runCatching { native { call(cancel.borrow()) } } }
    suspendCancellableCoroutine { waiting ->
        // This runs on the thread that cancels, however busy the caller's dispatcher is.
        waiting.invokeOnCancellation { cancel.ifOpen { it.cancel() } }
        outcome.invokeOnCompletion { waiting.resume(Unit) }
    }
    outcome.await().getOrThrow()
}

/** A suspending call for Java. Cancelling the future cancels the call. */
internal fun <T> future(call: suspend () -> T): CompletableFuture<T> =
    background.future(start = CoroutineStart.UNDISPATCHED) { call() }

internal fun voidFuture(call: suspend () -> Unit): CompletableFuture<Void?> = future {
    call()
    null
}
