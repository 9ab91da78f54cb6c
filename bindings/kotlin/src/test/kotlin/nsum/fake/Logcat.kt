package nsum.fake

import java.util.concurrent.CopyOnWriteArrayList

/** Stands behind the native method of `android.util.Log`. */
object Logcat {
    data class Line(val priority: Int, val tag: String?, val text: String)

    @Volatile
    private var lines: MutableList<Line>? = null

    fun record(body: () -> Unit): List<Line> = CopyOnWriteArrayList<Line>().also {
        lines = it
        try {
            body()
        } finally {
            lines = null
        }
    }

    @JvmStatic
    fun write(priority: Int, tag: String?, text: String) {
        lines?.add(Line(priority, tag, text))
    }
}
