"""Which terms people may be shown as the link between two interests."""

import numpy as np

from . import sources
from .arrays import Floats
from .terms import Term, Terms
from .wordnet import WordNet

RAREST_NAME = 15_000
# Lists miss words. So a term is held back too if the nearest rude terms are this near.
NEIGHBOURS, NEIGHBOURS_COSINE, ONE_NEIGHBOUR_COSINE = 5, 0.55, 0.75
BROAD_NAME_BONUS = 0.12


def inoffensive(
    terms: Terms, vectors: Floats, wordnet: WordNet, withheld: set[str]
) -> list[bool]:
    """A listed term is, unless withheld. Any other must be a common noun that is far from all rude words."""
    rude = sources.profanity() | wordnet.rude_lemmas() | withheld
    is_rude = [
        not term.listed and any(rude & {form, *form.split()} for form in term.forms)
        for term in terms.all
    ]
    nearest = np.sort(vectors @ vectors[is_rude].T, axis=1)[:, -NEIGHBOURS:]
    is_near = (nearest.mean(axis=1) > NEIGHBOURS_COSINE) | (
        nearest[:, -1] > ONE_NEIGHBOUR_COSINE
    )
    return [
        term.forms[0].lower() not in withheld
        and (term.listed or (is_common_noun(term, wordnet) and not near))
        for term, near in zip(terms.all, is_near.tolist())
    ]


def is_common_noun(term: Term, wordnet: WordNet) -> bool:
    """Most insults are words for people, so none of those counts."""
    name = term.forms[0]
    sense = wordnet.first_noun_sense(name)
    return (
        sense is not None
        and name in sense.lemmas
        and not sense.is_person
        and term.rank < RAREST_NAME
        and len(name) > 3
    )


def of_anchors(
    anchors: Floats, terms: Terms, vectors: Floats, shown: list[bool]
) -> list[int]:
    """The nearest plain word, and rather a broad one: "cars" before "limousine"."""
    headings = {*terms.field_names, *terms.group_names}
    breadth = {
        index: 1
        if index in headings
        else 0.5
        if term.listed
        else -term.rank / RAREST_NAME
        for index, term in enumerate(terms.all)
        if shown[index]
        and (
            index in headings or (term.forms[0].islower() and " " not in term.forms[0])
        )
    }
    fit = np.array(list(breadth))
    scores = anchors @ vectors[fit].T + BROAD_NAME_BONUS * np.array(
        list(breadth.values())
    )
    return list(fit[scores.argmax(axis=1)])
