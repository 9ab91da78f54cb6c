package nsum.bluetooth

/** What one dial leaves for the next to the same address. Only the radio's thread is here. */
internal class DialHistory {
    /** These never answered a request for the MTU. */
    val silentOnMtu = Addresses()

    /** These may still count us as subscribed. */
    val subscribed = Addresses()

    class Addresses {
        private val latest = LinkedHashSet<String>()

        fun add(address: String) {
            latest.add(address)
            if (latest.size > MAX_ADDRESSES) latest.remove(latest.first())
        }

        /** Returns whether it was there. */
        fun remove(address: String) = latest.remove(address)
    }

    private companion object {
        /** A broken link is dialled again within seconds, long before this many others have broken. */
        const val MAX_ADDRESSES = 64
    }
}
