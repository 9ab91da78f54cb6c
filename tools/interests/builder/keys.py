"""What each folded text stands for: the table that the phone looks words up in."""

from dataclasses import dataclass
from enum import IntEnum

from . import folding
from .terms import Terms


class Use(IntEnum):
    """When a key applies. The number is hashed with its text."""

    WORD = 0
    SPELLING = 1
    """With its accents, where those change the meaning."""
    ALONE = 2
    """As a whole interest, where within a phrase it is an English word."""
    FUNCTION_WORD = 3
    OTHER_SENSE = 4
    """For the phone to choose by the other words of a phrase."""


class Fit(IntEnum):
    ENGLISH = 0
    TRANSLATION = 1
    NEAR = 2
    """Close to its terms, but perhaps not the same."""


@dataclass(frozen=True)
class Entry:
    term: int
    fit: Fit


# A listed translation takes the place of an English word that is rarer than this.
COMMON_ENGLISH = 12_000


class Keys:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.entries = {
            (Use.WORD, key): Entry(term, Fit.ENGLISH)
            for key, term in terms.by_key.items()
        }
        for key, term in terms.other_senses.items():
            self.entries[Use.OTHER_SENSE, key] = Entry(term, Fit.ENGLISH)

    def has(self, word: str) -> bool:
        key = folding.key(word)
        return (Use.WORD, key) in self.entries and key == folding.spelling(word)

    def add_function_words(self, words: list[str]) -> None:
        for word in words:
            self.entries[Use.FUNCTION_WORD, folding.spelling(word)] = Entry(0, Fit.NEAR)

    def add_translation(self, wording: str, english: str) -> None:
        key, term = folding.key(wording), self.terms.find(english)
        if not key or term is None:
            return
        entry, taken = Entry(term, Fit.TRANSLATION), self.entries.get((Use.WORD, key))
        if taken and taken.fit == Fit.ENGLISH and folding.spelling(wording) == key:
            other = self.terms.all[taken.term]
            # The Dutch "go-spel" and the German "MINT" only fold to an English word.
            if other.listed or not wording.isalpha() or wording.isupper():
                return
            if other.rank >= COMMON_ENGLISH:
                self.entries[Use.WORD, key] = entry
            elif self.terms.all[term].listed:
                self.entries.setdefault((Use.ALONE, key), entry)
        else:
            self.add(wording, entry)

    def add(self, wording: str, entry: Entry) -> None:
        """The first to claim a key keeps it."""
        key, spelling = folding.key(wording), folding.spelling(wording)
        taken = self.entries.setdefault((Use.WORD, key), entry)
        is_surer = entry.fit < Fit.NEAR or taken.fit == Fit.NEAR
        if spelling != key and taken.term != entry.term and is_surer:
            self.entries.setdefault((Use.SPELLING, spelling), entry)
