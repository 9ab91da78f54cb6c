"""The English term that a multilingual model takes a foreign word for."""

from collections.abc import Iterator

import numpy as np

from .arrays import Floats, principal_axes, unit
from .keys import Entry, Fit
from .model import Model
from .terms import Terms

DIMENSIONS = 192
# Rarer words attract more wrong links than right ones.
RAREST_TARGET = 30_000
HUB_NEIGHBOURS, HUB_PENALTY, RARITY_PENALTY = 10, 0.5, 0.02
# Against the listed translations, nine links in ten above the first cosine give the very term,
# and most above the second give a close one. Most below it are wrong.
TRANSLATION_COSINE, NEAR_COSINE = 0.95, 0.8


class Linker:
    def __init__(self, terms: Terms, model: Model, sample: list[str]) -> None:
        """`sample` stands for all the foreign words."""
        self.model = model
        targets = [
            (form.lower(), index, 3000 if term.listed else term.rank)
            for index, term in enumerate(terms.all)
            for form in term.forms[:3]
            if len(form) > 2 and (term.rank < RAREST_TARGET or " " in form)
        ]
        self.terms = [index for _, index, _ in targets]
        english = model.embed([form for form, _, _ in targets])
        english -= english.mean(axis=0)
        self.axes = principal_axes(unit(english), DIMENSIONS)
        self.vectors = unit(english @ self.axes)
        # The model puts all the words that it hardly knows in one place, with a few English ones.
        foreign = self.embed(sample)
        hubness = [
            np.partition(part @ foreign.T, -HUB_NEIGHBOURS)[:, -HUB_NEIGHBOURS:].mean(
                axis=1
            )
            for part in np.array_split(self.vectors, 50)
        ]
        rarity = np.log([min(max(rank, 1000), RAREST_TARGET) for _, _, rank in targets])
        self.penalty = (
            HUB_PENALTY * np.concatenate(hubness) + RARITY_PENALTY * rarity
        ).astype(np.float32)

    def link(self, words: list[str]) -> Iterator[tuple[str, Entry]]:
        """Those words of one language that have a close term."""
        vectors = self.embed(words)
        # The last column takes each target's penalty off its cosine.
        targets = np.column_stack([self.vectors, -self.penalty]).T
        padded = np.column_stack([vectors, np.ones(len(vectors), np.float32)])
        nearest = np.concatenate(
            [
                (padded[at : at + 128] @ targets).argmax(axis=1)
                for at in range(0, len(words), 128)
            ]
        )
        for word, target, cosine in zip(
            words, nearest, (vectors * self.vectors[nearest]).sum(axis=1)
        ):
            if cosine >= NEAR_COSINE:
                yield (
                    word,
                    Entry(
                        self.terms[target],
                        Fit.TRANSLATION if cosine >= TRANSLATION_COSINE else Fit.NEAR,
                    ),
                )

    def embed(self, words: list[str]) -> Floats:
        vectors = self.model.embed(words)
        return unit((vectors - vectors.mean(axis=0)) @ self.axes)
