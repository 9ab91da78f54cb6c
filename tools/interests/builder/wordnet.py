"""What the builder takes from WordNet: lemmas, their commonest sense, and irregular forms."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

PARTS = ("noun", "verb", "adj")
TAGGED_PARTS = {"1": "noun", "2": "verb", "3": "adj", "5": "adj"}
ENDINGS = {
    "noun": [
        ("s", ""),
        ("ses", "s"),
        ("xes", "x"),
        ("zes", "z"),
        ("ches", "ch"),
        ("shes", "sh"),
        ("ies", "y"),
    ],
    "verb": [
        ("s", ""),
        ("es", ""),
        ("ies", "y"),
        ("ed", "e"),
        ("ed", ""),
        ("ing", "e"),
        ("ing", ""),
    ],
    "adj": [],
}
PERSONS_FILE = "18"
RUDE_USAGES = {"ethnic slur", "obscenity", "disparagement"}


@dataclass
class Synset:
    lemmas: list[str]
    parents: list[int]
    usages: list[int]
    gloss: str
    is_person: bool


class WordNet:
    def __init__(self, folder: Path) -> None:
        self.synsets = {
            part: dict(map(parse_synset, rows(folder / f"data.{part}")))
            for part in PARTS
        }
        self.senses: dict[str, dict[str, list[int]]] = defaultdict(dict)
        self.irregular: dict[str, list[str]] = defaultdict(list)
        for part in PARTS:
            for fields in map(str.split, rows(folder / f"index.{part}")):
                self.senses[fields[0].replace("_", " ")][part] = list(
                    map(int, fields[-int(fields[2]) :])
                )
            for form, base, *_ in map(str.split, rows(folder / f"{part}.exc")):
                self.irregular[form].append(base)
        self.senses = dict(self.senses)
        self.uses: Counter[tuple[str, str]] = Counter()
        for sense, _, count in map(str.split, rows(folder / "cntlist.rev")):
            lemma, code = sense.split("%")
            self.uses[lemma, TAGGED_PARTS.get(code[0], "")] += int(count)

    def first_noun_sense(self, lemma: str) -> Synset | None:
        """The commonest sense of a lemma that is mostly used as a noun."""
        offsets = self.senses.get(lemma, {}).get("noun")
        if not offsets or any(
            self.uses[lemma, part] > 2 * self.uses[lemma, "noun"] + 1 for part in PARTS
        ):
            return None
        return self.synsets["noun"][offsets[0]]

    def noun_senses(self, lemma: str) -> list[Synset]:
        return [
            self.synsets["noun"][offset]
            for offset in self.senses.get(lemma, {}).get("noun", [])
        ]

    def base_forms(self, word: str) -> list[str]:
        """The lemmas that a word may be an inflection of. Only their meanings can tell."""
        regular = (
            word.removesuffix(ending) + replacement
            for part, endings in ENDINGS.items()
            for ending, replacement in endings
            if word.endswith(ending)
            and part in self.senses.get(word.removesuffix(ending) + replacement, {})
        )
        return [
            base for base in (*self.irregular.get(word, []), *regular) if base != word
        ]

    def rude_lemmas(self) -> set[str]:
        """Those that are a slur or an obscenity in any sense."""
        nouns = self.synsets["noun"]
        marked = re.compile(
            r"offensive (term|name|word)|derogatory|disparaging|obscene (term|word)|vulgar slang|slur\b"
        )
        return {
            lemma.lower()
            for synsets in self.synsets.values()
            for synset in synsets.values()
            if marked.search(synset.gloss)
            or any(
                RUDE_USAGES.intersection(nouns[usage].lemmas) for usage in synset.usages
            )
            for lemma in synset.lemmas
        }


def rows(path: Path) -> list[str]:
    return [
        line
        for line in path.read_text(encoding="utf-8").splitlines()
        if not line.startswith(" ")
    ]


def parse_synset(line: str) -> tuple[int, Synset]:
    head, gloss = line.split("|", 1)
    fields = head.split()
    end = 4 + 2 * int(fields[3], 16)
    lemmas = [re.sub(r"\(.*", "", lemma).replace("_", " ") for lemma in fields[4:end:2]]
    pointers = [
        fields[at : at + 3] for at in range(end + 1, end + 1 + 4 * int(fields[end]), 4)
    ]
    parents = [int(offset) for kind, offset, _ in pointers if kind.startswith("@")]
    usages = [
        int(offset) for kind, offset, part in pointers if kind == ";u" and part == "n"
    ]
    return int(fields[0]), Synset(
        lemmas, parents, usages, gloss.split(";")[0].strip(), fields[1] == PERSONS_FILE
    )
