package nsum

import nsum.ffi.FfiLogLevel
import nsum.ffi.ffiSetLogger
import nsum.internal.LogWriter
import nsum.internal.native

/** What the library writes to Logcat, under the tag `nsum`. No line holds an interest, a key, a card or an address. */
public object Logging {
    /** The least important lines that are written, by the whole process. It is [LogLevel.Warning] at first. */
    @JvmStatic
    public var level: LogLevel
        get() = LogWriter.level

        @Synchronized
        set(value) {
            LogWriter.level = value
            connectCore()
        }

    @Synchronized
    internal fun connectCore() = native { ffiSetLogger(LogWriter, level.ffi) }
}

/** How much is logged. Each level includes those before it. Later releases may add levels. */
public abstract class LogLevel internal constructor(internal val ffi: FfiLogLevel) {
    /** Nothing. */
    public data object Off : LogLevel(FfiLogLevel.OFF)

    /** Trouble that the app's developer should know of. */
    public data object Warning : LogLevel(FfiLogLevel.WARNING)

    /** Each link and how it ended, and each change of the radio's state. */
    public data object Info : LogLevel(FfiLogLevel.INFO)

    /** Each step of a link. */
    public data object Debug : LogLevel(FfiLogLevel.DEBUG)
}
