package nsum.bluetooth

// Android's numbers, with their meanings where those are known. They go into failures and logs.

/** From `gatt_api.h`. At a disconnection the number is the controller's reason. */
internal fun gattStatus(status: Int) = "status $status" + when (status) {
    8 -> " (the peer was not heard in time)"
    19 -> " (the peer hung up)"
    22 -> " (this phone hung up)"
    34 -> " (the peer's controller did not answer)"
    62 -> " (the connection was not established)"
    133 -> " (GATT_ERROR)"
    147 -> " (the attempt timed out)"
    257 -> " (GATT_FAILURE)"
    else -> ""
}

/** From `AdvertisingSetCallback`. */
internal fun advertisingCode(code: Int) = "code $code" + when (code) {
    2 -> " (too many advertisers)"
    4 -> " (internal error)"
    else -> ""
}

/** From `ScanCallback`. */
internal fun scanCode(code: Int) = "code $code" + when (code) {
    2 -> " (the app could not be registered)"
    3 -> " (internal error)"
    4 -> " (not supported)"
    5 -> " (out of hardware resources)"
    6 -> " (too many scans)"
    else -> ""
}
