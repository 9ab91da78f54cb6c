package nsum.fake

import net.bytebuddy.agent.ByteBuddyAgent
import org.junit.runner.notification.RunListener
import org.mockito.Mockito
import org.mockito.invocation.InvocationOnMock
import org.objectweb.asm.ClassReader
import org.objectweb.asm.ClassWriter
import org.objectweb.asm.Opcodes
import org.objectweb.asm.Type
import org.objectweb.asm.tree.ClassNode
import org.objectweb.asm.tree.MethodNode
import java.lang.instrument.ClassFileTransformer
import java.security.ProtectionDomain
import java.security.Security

/** Lets Android's real classes load on a desktop JVM, where their native methods are missing. */
object Framework {
    /** Their static fields reach for system services. They are only ever mocked. */
    private val NEED_BINDER = setOf(
        "android/bluetooth/BluetoothAdapter",
        "android/bluetooth/BluetoothDevice",
        "android/content/pm/PackageManager",
        "android/location/LocationManager",
    )
    private val HAVE_NATIVES = setOf("android/os/SystemProperties", "android/util/Log", "dalvik/system/VMRuntime")

    /** Surefire makes this before the first test. Later would be too late: the first coroutine loads `Build`. */
    class Installer : RunListener() {
        init {
            install()
        }
    }

    private fun install() {
        // `Build` reads these as it loads. The jar holds those of its release.
        System.getProperties().load(ClassLoader.getSystemResourceAsStream("build.prop"))
        System.setProperty("ro.product.cpu.abilist32", "x86")
        ByteBuddyAgent.install().addTransformer(NativeMethods)
        // Mockito would load these from within its own transformer, where no other one is called.
        (NEED_BINDER + HAVE_NATIVES).forEach { Class.forName(it.replace('/', '.'), false, javaClass.classLoader) }
        Security.addProvider(FakeKeystore)
    }

    /** A mock of a real class that sends every call to [answer]. */
    fun <T : Any> mock(type: Class<T>, answer: (InvocationOnMock) -> Any?): T =
        Mockito.mock(type, Mockito.withSettings().stubOnly().defaultAnswer(answer))

    private object NativeMethods : ClassFileTransformer {
        override fun transform(
            loader: ClassLoader?,
            name: String?,
            redefined: Class<*>?,
            domain: ProtectionDomain?,
            bytes: ByteArray,
        ): ByteArray? {
            if (name == null || (name !in NEED_BINDER && name !in HAVE_NATIVES)) return null
            val node = ClassNode().also { ClassReader(bytes).accept(it, 0) }
            val natives = node.methods.filter { it.access and Opcodes.ACC_NATIVE != 0 }
            if (name in NEED_BINDER) node.methods.removeIf { it.name == "<clinit>" }
            natives.forEach { fillIn(it, name == "android/os/SystemProperties") }
            return ClassWriter(ClassWriter.COMPUTE_MAXS).also(node::accept).toByteArray()
        }

        /** Makes a native method return zero, but for the two that read a system property. Lines go to [Logcat]. */
        private fun fillIn(method: MethodNode, readsProperties: Boolean) = with(method) {
            access = access and Opcodes.ACC_NATIVE.inv()
            val result = Type.getReturnType(desc)
            if (name == "println_native") {
                visitVarInsn(Opcodes.ILOAD, 1)
                (2..3).forEach { visitVarInsn(Opcodes.ALOAD, it) }
                visitMethodInsn(Opcodes.INVOKESTATIC, "nsum/fake/Logcat", "write", "(I$STRING$STRING)V", false)
            }
            if (readsProperties && desc in listOf("($STRING$STRING)$STRING", "(${STRING}I)I")) {
                visitVarInsn(Opcodes.ALOAD, 0)
                visitVarInsn(result.getOpcode(Opcodes.ILOAD), 1)
                visitMethodInsn(Opcodes.INVOKESTATIC, "nsum/fake/FrameworkKt", "property", desc, false)
            } else {
                when (result.sort) {
                    Type.VOID -> Unit
                    Type.LONG -> visitInsn(Opcodes.LCONST_0)
                    Type.FLOAT -> visitInsn(Opcodes.FCONST_0)
                    Type.DOUBLE -> visitInsn(Opcodes.DCONST_0)
                    Type.OBJECT, Type.ARRAY -> visitInsn(Opcodes.ACONST_NULL)
                    else -> visitInsn(Opcodes.ICONST_0)
                }
            }
            visitInsn(result.getOpcode(Opcodes.IRETURN))
        }

        private const val STRING = "Ljava/lang/String;"
    }
}

fun property(key: String, default: String?): String? = System.getProperty(key, default)

fun property(key: String, default: Int): Int = Integer.getInteger(key, default)
