"""The terms: English words and phrases, each with all the forms that mean the same."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from . import folding
from .arrays import Floats
from .lists import Topics, Wordings
from .wordnet import WordNet

# The least cosine at which an inflected form is taken for its base. These keep "booking" from
# "book", "glasses" from "glass" and "singing" from "singe".
PLURAL, OWN_LEMMA, OF_A_VERB, OF_A_NOUN = 0.55, 0.8, 0.6, 0.85


@dataclass
class Term:
    forms: list[str]
    """The first is its name."""
    listed: bool = False
    groups: list[int] = field(default_factory=list)
    field: int | None = None
    rank: int = 0
    """The place of its commonest form among English words."""


class Terms:
    def __init__(self, topics: Topics, translated: Iterable[str]) -> None:
        self.all: list[Term] = []
        self.by_key: dict[str, int] = {}
        self.other_senses: dict[str, int] = {}
        self.field_names = [self.add_listed(wordings) for wordings in topics.fields]
        self.group_names = [self.add_listed(group.name) for group in topics.groups]
        for index, term in enumerate(self.field_names):
            if self.all[term].field is None:
                self.all[term].field = index
        for index, group in enumerate(topics.groups):
            for term in {
                self.add_listed(wordings) for wordings in (group.name, *group.items)
            }:
                self.all[term].groups.append(index)
        for wordings in [*topics.ungrouped, *([english] for english in translated)]:
            self.add_listed(wordings)

    def find(self, text: str) -> int | None:
        return self.by_key.get(folding.key(text))

    def add_listed(self, wordings: Wordings) -> int:
        """Entries are one term if one's first wording is among the other's.

        Sharing a later wording is not enough, since an abbreviation may have two meanings.
        """
        keys = [folding.key(wording) for wording in wordings]
        named = (self.by_key[key] for key in keys if key in self.by_key)
        same = [
            index for index in named if folding.key(self.all[index].forms[0]) in keys
        ]
        index = self.by_key.get(keys[0], same[0] if same else len(self.all))
        if index == len(self.all):
            self.all.append(Term([], listed=True))
        for wording in wordings:
            self.add_form(index, wording)
        return index

    def add_form(self, index: int, form: str) -> None:
        if (
            self.by_key.setdefault(folding.key(form), index) == index
            and form not in self.all[index].forms
        ):
            self.all[index].forms.append(form)

    def add_vocabulary(
        self, texts: list[str], vectors: Floats, wordnet: WordNet
    ) -> None:
        """Adds words and compounds, commonest first, each to the term of its base if it has one."""
        row = {text: at for at, text in enumerate(texts)}
        families: dict[str, list[str]] = {}
        for text in texts:
            bases = [base for base in base_forms(text, wordnet) if base in row]
            cosines = {
                base: float(vectors[row[text]] @ vectors[row[base]]) for base in bases
            }
            fitting = [
                base
                for base in bases
                if cosines[base] >= least_cosine(text, base, wordnet)
            ]
            families.setdefault(
                max(fitting, key=cosines.__getitem__, default=text), []
            ).append(text)
        for base, forms in families.items():
            forms.sort(key=lambda form: form != base)
            # A plural that the vocabulary has, and did not join to its base, means something else.
            plural = [] if base + "s" in row else [base + "s"]
            found = (
                index for index in map(self.find, forms + plural) if index is not None
            )
            listed = [index for index in found if self.all[index].listed]
            new = [form for form in forms if self.find(form) is None]
            if not listed and new:
                listed = [len(self.all)]
                self.all.append(Term([], rank=min(row[form] for form in forms)))
            for form in new:
                self.add_form(listed[0], form)


def base_forms(text: str, wordnet: WordNet) -> list[str]:
    first, space, last = text.rpartition(" ")
    bases = wordnet.base_forms(last) or (
        [last[:-1]] if last.endswith("s") and len(last) > 4 else []
    )
    return [first + space + base for base in bases]


def least_cosine(form: str, base: str, wordnet: WordNet) -> float:
    if form.endswith("s"):
        return OWN_LEMMA if form in wordnet.senses else PLURAL
    return OF_A_NOUN if wordnet.first_noun_sense(base) else OF_A_VERB
