"""The word lists that are written for the map: ours in lists/, and an app's own."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from . import folding, pasted
from .errors import BuildError

FOLDER = Path(__file__).resolve().parents[1] / "lists"
MAX_LIST_BYTES = 4_000_000
MAX_LINE_CHARACTERS = 100_000
MAX_WORDING_CHARACTERS = 60
EMOJI_JOINER = "\u200d"

Wordings = list[str]
"""Ways to write one interest, the plainest first."""


@dataclass
class Group:
    """Interests that are all related to one another."""

    name: Wordings
    items: list[Wordings]
    field: int | None


@dataclass
class Topics:
    fields: list[Wordings] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    ungrouped: list[Wordings] = field(default_factory=list)

    def read(self, path: Path) -> None:
        current = None
        for place, line in topic_lines(path):
            name, colon, items = line.partition(":")
            if line.startswith("[") and line.endswith("]"):
                current = len(self.fields)
                self.fields.append(wordings(line[1:-1], place))
            elif colon:
                self.groups.append(
                    Group(wordings(name, place), interests(items, place), current)
                )
            else:
                self.ungrouped += interests(line, place)

    def interests(self) -> list[Wordings]:
        return (
            self.fields
            + [entry for group in self.groups for entry in (group.name, *group.items)]
            + self.ungrouped
        )


def topic_lines(path: Path) -> list[tuple[str, str]]:
    """The lines that list something, each with its place for a message."""
    lines = [
        (f"{path}: line {number}", pasted.unwrapped(pasted.plain(line)))
        for number, line in numbered_lines(path)
    ]
    lines = [(place, line) for place, line in lines if line]
    for index, (place, line) in enumerate(lines):
        if pasted.OTHER_SEPARATOR.search(line):
            cause = "put commas between interests, or one on each line, not tabs, semicolons, bars or tags"
        elif len(line) > MAX_LINE_CHARACTERS:
            cause = f"a line takes at most {MAX_LINE_CHARACTERS} characters"
        elif line.count('"') % 2 and re.search(r'(?:^|[,:=])\s*"', line):
            cause = "a double quote opens an interest and is not closed"
        elif index < 2 and any(map(pasted.COLUMN_NAME.fullmatch, pasted.cells(line))):
            cause = "this looks like a table's header: keep only the column of interests, without its name"
        else:
            continue
        raise BuildError(f"{place}: {cause}")
    return lines


def read_topics(own: list[Path]) -> Topics:
    """An app's lists come first, so its meaning of a word wins."""
    topics = Topics()
    for path in [*own, *sorted(FOLDER.glob("topics-*.txt"))]:
        before = len(topics.interests())
        topics.read(path)
        if len(topics.interests()) == before:
            raise BuildError(f"{path} lists no interests")
    return topics


def interest_translations() -> list[tuple[str, str]]:
    """Pairs of a wording or an emoji, and the English interest."""
    emoji = [(symbol, english) for symbol, english in table(FOLDER / "emoji.tsv")]
    return emoji + translations("translations-*.tsv")


def word_translations() -> list[tuple[str, str]]:
    """The same for common words, from which other phrases are made."""
    return translations("words.tsv")


def translations(pattern: str) -> list[tuple[str, str]]:
    rows = [
        [cell.split("|") for cell in row]
        for path in sorted(FOLDER.glob(pattern))
        for row in table(path)
    ]
    # By rank within the cell, so that a first wording wins over another row's second.
    ranked = (
        (cell[rank:], english[0])
        for rank in range(3)
        for english, *cells in rows
        for cell in cells
    )
    return [
        (wordings[0], english)
        for wordings, english in ranked
        if wordings and wordings[0]
    ]


def withheld_words() -> set[str]:
    return {line for _, line in numbered_lines(FOLDER / "withheld-words.txt")}


def function_words() -> list[str]:
    return [
        word
        for _, line in numbered_lines(FOLDER / "function-words.txt")
        for word in line.split()[1:]
    ]


def generic_words() -> list[str]:
    return [line for _, line in numbered_lines(FOLDER / "generic-words.txt")]


def interests(text: str, place: str) -> list[Wordings]:
    return [wordings(item, place) for item in pasted.cells(text)]


def wordings(text: str, place: str) -> Wordings:
    found = [
        " ".join(wording.strip().strip('"').split()) for wording in text.split("=")
    ]
    for wording in found:
        if (
            not folding.key(wording)
            or len(wording) > MAX_WORDING_CHARACTERS
            or not wording.replace(EMOJI_JOINER, "").isprintable()
        ):
            raise BuildError(
                f"{place}: {wording!r} is not a word or a phrase of up to {MAX_WORDING_CHARACTERS} characters"
            )
    return found


def table(path: Path) -> list[list[str]]:
    return [line.split("\t") for _, line in numbered_lines(path)][1:]


def numbered_lines(path: Path) -> list[tuple[int, str]]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_LIST_BYTES + 1)
        if len(data) > MAX_LIST_BYTES:
            raise BuildError(f"{path} has more than {MAX_LIST_BYTES} bytes")
        text = data.decode(
            "utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
        )
    except OSError as error:
        raise BuildError(f"{path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise BuildError(
            f"{path}: line {line} is not UTF-8: save the file as UTF-8"
        ) from error
    lines = enumerate((line.strip() for line in text.splitlines()), 1)
    return [
        (number, line) for number, line in lines if line and not line.startswith("# ")
    ]
