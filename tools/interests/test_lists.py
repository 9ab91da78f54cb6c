"""The builder's reader of word lists, which needs no model."""

import tempfile
import unittest
from pathlib import Path

from builder.errors import BuildError
from builder.lists import Topics


def read(text: str) -> Topics:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "words.txt")
        path.write_text(text, encoding="utf-8")
        topics = Topics()
        topics.read(path)
        return topics


class WordLists(unittest.TestCase):
    def test_a_list_reads_the_same_however_it_was_saved(self) -> None:
        for text in [
            "tools: Quux, R&D\ncafé",
            "```\n- tools: Quux, R&amp;D\n2. <b>cafe\u0301</b>&nbsp;\n```",
            'sep=,\n"tools: Quux, R&D",\n"",""\n"café",',
            "\x1b[32mtools: Quux, R&D\x1b[0m;\n;\ncafé;",
        ]:
            found = read(text)
            self.assertEqual(found.groups[0].items, [["Quux"], ["R&D"]], text)
            self.assertEqual(
                found.interests(), [["tools"], ["Quux"], ["R&D"], ["café"]]
            )

    def test_quotes_keep_a_comma_in_its_interest(self) -> None:
        found = read('go, "Earth, Wind and Fire"')
        self.assertEqual(found.ungrouped, [["go"], ["Earth, Wind and Fire"]])

    def test_a_doubtful_line_is_refused_with_its_cause(self) -> None:
        for text, cause in [
            ("go\njudo | opera", "line 2: put commas"),
            ("#judo #opera", "line 1: put commas"),
            ('go, "judo', "line 1: a double quote"),
            ("Club list\n\nInterest,Remarks\ngo,checked", "line 3: .* header"),
        ]:
            with self.assertRaisesRegex(BuildError, cause):
                read(text)
