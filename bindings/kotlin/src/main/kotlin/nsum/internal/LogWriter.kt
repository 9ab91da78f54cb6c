package nsum.internal

import android.util.Log
import nsum.LogLevel
import nsum.ffi.FfiLogLevel
import nsum.ffi.FfiLogger
import java.util.logging.Level
import java.util.logging.Logger

/** Takes the lines of the Rust core and of the radio. */
internal object LogWriter : FfiLogger {
    @Volatile
    var level: LogLevel = LogLevel.Warning

    // Android also sends `java.util.logging` to Logcat, but drops its debug lines.
    @Volatile
    private var hasLogcat = true

    override fun write(level: FfiLogLevel, line: String) {
        if (hasLogcat) hasLogcat = runCatching { Log.println(priority(level), TAG, line) }.isSuccess
        if (hasLogcat) return
        // A desktop JVM, whose default handler shows nothing below `INFO`.
        Logger.getLogger(TAG).log(if (level == FfiLogLevel.WARNING) Level.WARNING else Level.INFO, line)
    }

    private fun priority(level: FfiLogLevel) = when (level) {
        FfiLogLevel.OFF, FfiLogLevel.WARNING -> Log.WARN
        FfiLogLevel.INFO -> Log.INFO
        FfiLogLevel.DEBUG -> Log.DEBUG
    }
}

internal inline fun log(level: LogLevel, line: () -> String) {
    if (level.ffi <= LogWriter.level.ffi) LogWriter.write(level.ffi, line())
}

/** For an exception, with its stack trace. Android sends this logger's warnings to Logcat. */
internal fun warn(text: String, cause: Throwable) {
    if (LogWriter.level != LogLevel.Off) Logger.getLogger(TAG).log(Level.WARNING, text, cause)
}

private const val TAG = "nsum"
