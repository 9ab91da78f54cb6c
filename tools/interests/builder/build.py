"""The steps from models and word lists to a map's contents."""

import logging
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import clusters, folding, lists, meanings, names, sources, vocabulary
from .arrays import Floats, principal_axes, unit
from .keys import Entry, Fit, Keys
from .links import Linker
from .lists import Topics
from .map_file import DIMENSIONS, Contents
from .model import Model
from .terms import Terms
from .wordnet import WordNet

log = logging.getLogger(__name__)

ANCHORS = 2500
RAREST_ANCHOR_WORD = 30_000


@dataclass
class Inputs:
    multilingual: Model
    english: Model
    topics: Topics
    languages: list[str]
    share: float
    """Of each public word list, from its commonest end."""
    wordnet: WordNet
    tessdata: Path
    cldr: Path


def build(inputs: Inputs, random: np.random.Generator) -> Contents:
    terms, vectors = english_terms(inputs)
    log.info("%d terms", len(terms.all))
    keys = all_keys(terms, inputs)
    log.info("%d keys", len(keys.entries))
    shown = names.inoffensive(terms, vectors, inputs.wordnet, lists.withheld_words())
    centres = meanings.group_centres(terms, vectors)
    subjects = vectors[
        [is_subject(index, terms, inputs.wordnet) for index in range(len(terms.all))]
    ]
    others = clusters.directions(
        subjects, centres, round(ANCHORS * inputs.share), random
    )
    generic = set(map(terms.find, lists.generic_words()))
    return Contents(
        topics=inputs.topics,
        terms=terms,
        entries=keys.entries,
        vectors=vectors,
        is_generic=[
            index in generic and not term.groups and term.field is None
            for index, term in enumerate(terms.all)
        ],
        is_shown=shown,
        anchors=np.concatenate([centres, others]),
        anchor_names=terms.group_names
        + names.of_anchors(others, terms, vectors, shown),
    )


def english_terms(inputs: Inputs) -> tuple[Terms, Floats]:
    terms = Terms(
        inputs.topics, [english for _, english in lists.interest_translations()]
    )
    words = vocabulary.english_words(
        inputs.share, inputs.wordnet, inputs.english, inputs.tessdata
    )
    translated = [english for _, english in lists.word_translations()]
    texts = list(
        dict.fromkeys(
            words
            + translated
            + vocabulary.english_compounds(words, inputs.share, inputs.wordnet)
        )
    )
    embedded = meanings.as_topics(inputs.english, texts)
    terms.add_vocabulary(texts, meanings.centred(embedded), inputs.wordnet)
    vectors = meanings.own_vectors(
        terms, inputs.topics, dict(zip(texts, embedded)), inputs.english
    )
    # Listed interests are few among the terms, and most of what people type.
    listed = np.array([term.listed for term in terms.all])
    mean = (vectors.mean(axis=0) + vectors[listed].mean(axis=0)) / 2
    vectors = meanings.pulled_together(
        terms, inputs.topics, unit(vectors - mean), inputs.wordnet
    )
    axes = principal_axes(
        np.concatenate([vectors[listed], vectors[listed], vectors[~listed][::4]]),
        DIMENSIONS,
    )
    vectors = meanings.with_other_senses(
        terms, vectors, mean, inputs.wordnet, inputs.english
    )
    # Turned at random, so that each byte of a code has as much to say as any other.
    turn, _ = np.linalg.qr(
        np.random.default_rng(0).normal(size=(DIMENSIONS, DIMENSIONS))
    )
    return terms, unit(vectors @ (axes @ turn).astype(np.float32))


def all_keys(terms: Terms, inputs: Inputs) -> Keys:
    keys = Keys(terms)
    keys.add_function_words(lists.function_words())
    for wording, english in lists.interest_translations() + lists.word_translations():
        keys.add_translation(wording, english)
    for emoji, name in sources.emoji_names(inputs.cldr).items():
        # The phone takes a woman climbing for a person climbing.
        if (
            folding.EMOJI.match(emoji)
            and not {"♀", "♂"} & set(emoji[1:])
            and (entry := named(name, terms))
        ):
            keys.add(emoji, entry)
    pieces = vocabulary.Pieces(inputs.multilingual)
    foreign = [
        vocabulary.foreign_words(language, inputs.share, pieces, inputs.tessdata)
        for language in inputs.languages
    ]
    foreign.append(pieces.words()[: round(vocabulary.PIECES * inputs.share)])
    linker = Linker(
        terms, inputs.multilingual, [word for words in foreign for word in words[::100]]
    )
    # By rank, so that where two languages fold to one key, the commoner word has it.
    links = []
    for words in foreign:
        rank = {word: at for at, word in enumerate(words)}
        links += [
            (rank[word], word, entry)
            for word, entry in linker.link([w for w in words if not keys.has(w)])
        ]
    for _, word, entry in sorted(links, key=lambda link: link[:2]):
        keys.add(word, entry)
    return keys


def named(emoji_name: str, terms: Terms) -> Entry | None:
    """The longest term in a name: "flag: Japan" stands for Japan, and "tropical fish" is near fish."""
    words = emoji_name.removeprefix("flag:").replace(":", " ").split()
    runs = [
        words[start:end]
        for start in range(len(words))
        for end in range(start + 1, len(words) + 1)
    ]
    for run in sorted(runs, key=lambda run: -len("".join(run))):
        if (term := terms.find(" ".join(run))) is not None:
            return Entry(term, Fit.TRANSLATION if run == words else Fit.NEAR)
    return None


def is_subject(index: int, terms: Terms, wordnet: WordNet) -> bool:
    """Anchors are placed among the terms that could be an interest."""
    term = terms.all[index]
    name = term.forms[0]
    is_noun = bool(wordnet.first_noun_sense(name)) or name.endswith("ing")
    return term.listed or " " in name or (term.rank < RAREST_ANCHOR_WORD and is_noun)
