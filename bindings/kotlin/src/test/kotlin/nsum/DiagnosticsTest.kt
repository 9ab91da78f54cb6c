package nsum

import android.Manifest.permission
import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertFailsWith
import kotlin.test.assertFalse

class DiagnosticsTest {
    @Test
    fun `the report names the permission that is lacking`() = inRoom {
        val phone = air.phone().apply { deniedPermissions = setOf(permission.BLUETOOTH_SCAN) }
        val alice = nearby(phone, ALICE).apply { start() }
        alice.awaitStatus<Status.Unavailable>()

        val report = alice.diagnostics()

        assertContains(report, "no permission")
        assertContains(report, "Android API 35, lacks BLUETOOTH_SCAN")
    }

    @Test
    fun `the report and the event carry Android's cause, and the report names no address or interest`() = inRoom {
        val phone = air.phone().apply { canAdvertise = false }.apply { failingConnects = Int.MAX_VALUE }
        val alice = nearby(phone, ALICE)
        val failed = alice.next<Event.Failed>()
        listOf(alice, nearby(air.phone(), BOB)).forEach { it.start() }
        assertContains(failed.await().cause.orEmpty(), "status 133")

        val report = alice.diagnostics()

        for (part in listOf("every dial fails", "status 133 (GATT_ERROR) while connecting", ", 2M PHY", "6 links")) {
            assertContains(report, part)
        }
        assertFalse((ALICE + failed.await().address).any { it in report }, report)
        alice.close()
        assertFailsWith<NsumException.Closed> { alice.diagnostics() }
    }
}
