package nsum

import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith

class ListsTest {
    @Test
    fun `a card in its region has the integers of a table's column`() = test {
        val card = "BEGIN:VCARD\nFN:Jo\nTEL:020 7946 0321\nTEL:112\nEND:VCARD".toByteArray()
        val table = "Who;Phone\nJo;+44 20 7946 0321".toByteArray(Charsets.UTF_16)
        val (british, anywhere) = NsumMap.exact("GB") to NsumMap.exact()

        val ours = british.readList(card)
        val theirs = anywhere.readList(table, ListOptions().apply { columns = listOf("phone") })

        assertEquals(anywhere.id, british.id)
        assertEquals(listOf(442079460321), british.items(ours.items).elements.single().integers)
        assertEquals(listOf(442079460321), anywhere.items(theirs.items).elements.single().integers)
        assertEquals(listOf(4L to 1L), ours.notes.map { it.line to it.count })
    }

    @Test
    fun `the header is skipped, and lines are taken as they stand`() {
        val options = ListOptions().apply {
            header = true
            verbatim = true
        }

        val list = NsumMap.wordnet().readListAsync("Fun\n- go, judo".toByteArray(), options).get()

        assertEquals(listOf("- go, judo"), list.items)
    }

    @Test
    fun `a rounded number and an unknown region are refused`() = test {
        val rounded = assertFailsWith<NsumException.InvalidText> {
            NsumMap.exact().readList("17\n4.42079E+11".toByteArray())
        }

        assertEquals(2, rounded.line)
        assertContains(rounded.message.orEmpty(), "export again")
        assertFailsWith<NsumException.InvalidArgument> { NsumMap.exact("Britain") }
    }
}
