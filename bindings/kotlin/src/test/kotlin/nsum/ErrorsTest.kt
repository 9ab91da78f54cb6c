package nsum

import kotlinx.coroutines.cancel
import kotlinx.coroutines.launch
import nsum.fake.FakeKeystore
import nsum.ffi.FfiFailure
import nsum.ffi.FfiFailureKind
import nsum.ffi.FfiRefusal
import java.io.File
import java.nio.ByteBuffer
import java.nio.ByteOrder
import java.time.Duration
import java.time.temporal.ChronoUnit
import java.util.zip.CRC32
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertTrue

class ErrorsTest {
    private val raised = HashSet<Class<*>>()

    /** Row U1 of the bug reports: a field called `message` gave Kotlin that did not compile. */
    @Test
    fun `every error is raised and caught, with its message and figures`() = inRoom {
        val file = keySetFile(ALICE)
        val keySet = KeySet.fromBytes(file)
        val circle = Circle.fromSecret(ByteArray(32))
        val cancelled = Ranker(profile(ALICE))
        launch {
            cancel()
            cancelled.add("first", file)
        }.join()
        val folder = File(air.folder, "store").also { Store.openEncrypted(it, ByteArray(32)).close() }

        raises<NsumException.InvalidArgument>("level") { KeySet.encrypt(profile(ALICE), level = 6) }
        raises<NsumException.InvalidText>("line 2") {
            NsumMap.fromTable("jazz 1\nchess two")
        }.run { assertEquals(2, line) }
        raises<NsumException.TooLarge>("card") {
            nearby(air.phone(), ALICE).setIntroduction(Introduction("x".repeat(300)))
        }
            .run { assertEquals(300L to 256L, size to limit) }
        raises<NsumException.TooFewElements>("fewer") { KeySet.encrypt(profile(listOf("jazz")), level = 2) }
            .run { assertEquals(1L to 2, elements to level) }
        raises<NsumException.OverBudget>("budget") {
            KeySet.encrypt(profile(LONG), 3, Work().apply { maxKeys = 100_000 })
        }
            .run { assertTrue(fittingLevel == 2 && keys > 100_000 && memory > 0) }
        raises<NsumException.MapMismatch>("map") { keySet.sharedKeys(KeySet.encrypt(NsumMap.exact().items(ALICE), 2)) }
        raises<NsumException.LevelMismatch>("level") { keySet.sharedKeys(KeySet.encrypt(profile(ALICE), 1)) }
            .run { assertEquals(2 to 1, own to peer) }
        raises<NsumException.WrongFormat>("not an nsum") { KeySet.fromBytes("some other kind of file".toByteArray()) }
        raises<NsumException.Damaged>("damaged") { KeySet.fromBytes(file.copyOf(file.size - 1)) }
        raises<NsumException.NewerFormat>("update") { KeySet.fromBytes(withVersion(file, 99)) }
            .run { assertEquals(99L to 1L, version to supported) }
        raises<NsumException.Sealed>("sealed") { KeySet.fromBytes(circle.seal(keySet)) }
        raises<NsumException.WrongCircle>("another circle") {
            Circle.fromSecret(ByteArray(32) { 1 }).open(circle.seal(keySet))
        }
        raises<NsumException.WrongStoreKey>("key") { Store.openEncrypted(folder, ByteArray(32) { 1 }) }
        raises<NsumException.NotFound>("profile") { Store.openEncrypted(folder, ByteArray(32)).profile("nobody") }
        raises<NsumException.Io>("missing.map") { NsumMap.open(File(air.folder, "missing.map")) }
        raises<NsumException.Cancelled>("cancelled") { cancelled.add("late", file) }
        raises<NsumException.Closed>("closed") { Ranker(profile(ALICE)).apply { finish() }.add("late", file) }
        FakeKeystore.broken = true
        try {
            raises<NsumException.System>("Keystore") { Store.open(air.phone().context, APP) }
        } finally {
            FakeKeystore.broken = false
        }

        // `InterestsMapTest` raises the last one, which takes another build of the library.
        assertEquals(
            NsumException::class.java.classes.filter(NsumException::class.java::isAssignableFrom).toSet(),
            raised + NsumException.NotIncluded::class.java,
        )
    }

    @Test
    fun `a number that Rust cannot hold is refused and never wraps around`() = inRoom {
        val nearby = nearby(air.phone(), ALICE)
        val calls = listOf<suspend () -> Any>(
            { KeySet.encrypt(profile(ALICE), level = 258) },
            { KeySet.encrypt(profile(ALICE), level = 2, Work().apply { maxKeys = -1 }) },
            { NsumMap.fromEntries(mapOf("jazz" to listOf(-1L))) },
            { NsumMap.grid().profile().rectangle(-1, 0, 5, 5).build() },
            { Ranker(profile(ALICE), Ranker.Options().apply { top = -1 }) },
            { Identity.fromSecret(ByteArray(31)) },
            { PeerKey.parse("not hex") },
            { Nearby(air.phone().radio(), Config(APP, Scheme.NSum(258))) },
            { nearby.setPolicy(Policy().apply { coolDown = Duration.ofSeconds(-1) }) },
            { nearby.setIntroduction(Introduction("me", Double.NaN)) },
            { Nearby(air.phone().context, "", Scheme.Blind).use { it.start() } },
        )

        calls.forEachIndexed { index, call -> assertFailsWith<NsumException.InvalidArgument>("call $index") { call() } }
    }

    @Test
    fun `a text that was cut inside an emoji is refused with a typed error`() = inRoom {
        val cut = "jazz \uD83C\uDFB7".dropLast(1)
        val nearby = nearby(air.phone(), ALICE)

        raises<NsumException.InvalidArgument>("surrogate") { NsumMap.wordnet().text(cut) }
        raises<NsumException.InvalidArgument>("surrogate") { nearby.setInterests(listOf(cut)) }
        raises<NsumException.InvalidArgument>("surrogate") { nearby.setIntroduction(Introduction(cut)) }
    }

    @Test
    fun `a policy may say for ever`() = inRoom {
        val forever = Policy().apply {
            maxDuration = ChronoUnit.FOREVER.duration
            coolDown = ChronoUnit.FOREVER.duration
            maxBytes = Long.MAX_VALUE
        }

        val (alice, bob) = listOf(ALICE, BOB).map { nearby(air.phone(), it) { policy = forever } }

        assertEquals(BOTH, meet(alice, bob).first.texts)
    }

    @Test
    fun `every failure and refusal keeps its name`() {
        for (refusal in FfiRefusal.entries) {
            assertEquals(refusal.name.replace("_", ""), refusal.toRefusal().toString().uppercase())
        }
        val plain = FfiFailureKind::class.java.classes.mapNotNull {
            it.fields.find { f -> f.name == "INSTANCE" }?.get(null)
        }
        for (kind in plain + FfiFailureKind.Refused(FfiRefusal.BUSY) + FfiFailureKind.RefusedByPeer(FfiRefusal.BUSY)) {
            assertEquals(
                kind.javaClass.simpleName,
                FfiFailure(kind as FfiFailureKind, "").toFailure().javaClass.simpleName,
            )
        }
    }

    /** The version follows four bytes of magic, and a CRC-32 ends the file. */
    private fun withVersion(file: ByteArray, version: Byte) = file.copyOf().also {
        it[4] = version
        val checksum = CRC32().apply { update(it, 0, it.size - 4) }.value.toInt()
        ByteBuffer.wrap(it).order(ByteOrder.LITTLE_ENDIAN).putInt(it.size - 4, checksum)
    }

    private inline fun <reified T : NsumException> raises(words: String, call: () -> Unit): T =
        assertFailsWith<T>(block = call).also {
            assertTrue(words in it.message!!, it.message)
            raised += T::class.java
        }
}
