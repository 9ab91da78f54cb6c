"""A vector for each term, from an English model, the topic lists and WordNet."""

import numpy as np

from . import folding
from .arrays import Floats, unit
from .lists import Topics
from .model import Model
from .terms import Term, Terms
from .wordnet import WordNet

GROUP_PULL, FIELD_PULL, SYNONYM_PULL, PARENT_PULL = 1.0, 1.0, 0.2, 0.3
OTHER_SENSE_COSINE, SENSES_TRIED = 0.3, 2


def as_topics(model: Model, texts: list[str]) -> Floats:
    """A bare word is embedded by its spelling as much as by its meaning. The hint corrects that."""
    return model.embed([f"topic: {text}" for text in texts])


def centred(vectors: Floats) -> Floats:
    return unit(vectors - vectors.mean(axis=0))


def own_vectors(
    terms: Terms, topics: Topics, known: dict[str, Floats], model: Model
) -> Floats:
    """The mean over each term's forms. A listed term is embedded beside its group, to fix its sense."""
    texts, owners = [], []
    for index, term in enumerate(terms.all):
        if term.listed:
            groups = [topics.groups[group] for group in term.groups]
            hints = [
                group.name[0] for group in groups if terms.find(group.name[0]) != index
            ]
            hints += [
                topics.fields[group.field][0]
                for group in groups
                if group.field is not None
            ]
            hint = f" ({hints[0]})" if hints and term.field is None else ""
            spelled_out = [form for form in term.forms[1:3] if len(form) > 4]
            for form in (term.forms[0], *spelled_out):
                texts.append(form + hint)
                owners.append(index)
    listed = as_topics(model, texts)
    vectors = np.zeros((len(terms.all), listed.shape[1]), np.float32)
    np.add.at(vectors, owners, listed)
    for index, term in enumerate(terms.all):
        if not term.listed:
            vectors[index] = sum(known[form] for form in term.forms)
    return unit(vectors)


def with_other_senses(
    terms: Terms, vectors: Floats, mean: Floats, wordnet: WordNet, model: Model
) -> Floats:
    """Adds a term for each listed word whose everyday sense is another, such as the apple of a tree."""
    words = [
        (index, form.lower())
        for index, term in enumerate(terms.all)
        if term.listed
        for form in term.forms
    ]
    senses = [
        (index, word, sense)
        for index, word in words
        if " " not in word and len(word) > 2
        for lemma in [word if word in wordnet.senses else word.removesuffix("s")]
        for sense in wordnet.noun_senses(lemma)[:SENSES_TRIED]
    ]
    glosses = [
        f"{word} ({' '.join(sense.gloss.split()[:10])})" for _, word, sense in senses
    ]
    added = []
    for (index, word, _), vector in zip(senses, unit(as_topics(model, glosses) - mean)):
        if (
            folding.key(word) not in terms.other_senses
            and vector @ vectors[index] < OTHER_SENSE_COSINE
        ):
            terms.other_senses[folding.key(word)] = len(terms.all)
            terms.all.append(Term([word], rank=len(terms.all)))
            added.append(vector)
    return np.concatenate(
        [vectors, np.reshape(added, (-1, vectors.shape[1]))], dtype=np.float32
    )


def group_centres(terms: Terms, vectors: Floats) -> Floats:
    centres = np.zeros((len(terms.group_names), vectors.shape[1]), np.float32)
    for index, term in enumerate(terms.all):
        centres[term.groups] += vectors[index]
    return unit(centres)


def pulled_together(
    terms: Terms, topics: Topics, vectors: Floats, wordnet: WordNet
) -> Floats:
    """Moves a listed term towards its groups, and another towards its synonyms and its parent."""
    centres, moved = group_centres(terms, vectors), vectors.copy()

    def mean_of(lemmas: list[str], but: int) -> Floats | float:
        found = {terms.find(lemma) for lemma in lemmas} - {but}
        # A lemma's vector is that of its usual sense, which may not be this one.
        fitting = [
            vectors[other]
            for other in found
            if other is not None and vectors[other] @ vectors[but] > 0.1
        ]
        return unit(np.sum(fitting, axis=0)) if fitting else 0.0

    for index, term in enumerate(terms.all):
        if term.field is not None:
            within = [
                at
                for at, group in enumerate(topics.groups)
                if group.field == term.field
            ]
            moved[index] += FIELD_PULL * unit(centres[within].sum(axis=0))
        elif term.groups:
            moved[index] += GROUP_PULL * unit(centres[term.groups].sum(axis=0))
        elif sense := wordnet.first_noun_sense(term.forms[0]):
            parents = [
                wordnet.synsets["noun"][parent].lemmas[0] for parent in sense.parents
            ]
            moved[index] += SYNONYM_PULL * mean_of(
                sense.lemmas, index
            ) + PARENT_PULL * mean_of(parents, index)
    return unit(moved)
