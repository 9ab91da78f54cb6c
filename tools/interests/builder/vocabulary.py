"""Which words the map considers, commonest first."""

import json
import math
from dataclasses import dataclass
from pathlib import Path

from . import folding, sources
from .model import Model
from .wordnet import WordNet

# Tesseract's name for each language, and how many of its words are considered.
LANGUAGES = {
    "deu": 90_000,
    "fra": 55_000,
    "spa": 60_000,
    "por": 55_000,
    "ita": 55_000,
    "rus": 90_000,
    "tur": 80_000,
    "ara": 80_000,
    "hin": 13_000,
    "jpn": 60_000,
    "chi_sim": 45_000,
    "chi_tra": 25_000,
} | dict.fromkeys(
    ["kor", "nld", "pol", "ukr", "ind", "swe", "ces", "ell", "heb", "fas", "tha"],
    15_000,
)
LATIN_SCRIPT = {
    "deu",
    "fra",
    "spa",
    "por",
    "ita",
    "tur",
    "nld",
    "pol",
    "ind",
    "swe",
    "ces",
}
# Of the model's own pieces, which bring the commonest words of many more languages.
PIECES = 170_000
MAX_WORD_CHARACTERS = 24


@dataclass
class Pieces:
    """The model's own vocabulary, whose pieces come with their probability in its training text."""

    model: Model

    def __post_init__(self) -> None:
        stored = json.loads(
            self.model.file("tokenizer.json").read_text(encoding="utf-8")
        )["model"]["vocab"]
        if isinstance(stored, dict):
            # WordPiece has no probabilities, but lists the commonest first.
            stored = [
                (piece, -math.log(10 * (at + 10)))
                for piece, at in sorted(stored.items(), key=lambda row: row[1])
            ]
        self.texts: list[str] = [piece for piece, _ in stored]
        self.scores: list[float] = [score for _, score in stored]

    def words(self) -> list[str]:
        """Those that start a word, and any in a script without spaces."""
        whole = (
            text.lstrip("▁")
            for text in self.texts
            if text.startswith("▁") or folding.UNSPACED.match(text)
        )
        return [
            word
            for word in dict.fromkeys(word.lower() for word in whole)
            if is_candidate(word)
        ]

    def commonness(self, words: list[str]) -> list[float]:
        """A log-probability that is damped, or any long word would seem rarer than short noise."""
        encoded = self.model.tokenizer.encode_batch(words, add_special_tokens=False)
        return [
            sum(self.scores[piece] for piece in encoding.ids) / math.sqrt(len(word) + 3)
            for word, encoding in zip(words, encoded)
        ]


def is_candidate(word: str) -> bool:
    least = 1 if folding.UNSPACED.match(word) or word >= "가" else 2
    return least <= len(word) <= MAX_WORD_CHARACTERS and folding.is_word(word)


def foreign_words(
    language: str, share: float, pieces: Pieces, tessdata: Path
) -> list[str]:
    forms, spoken = (
        sources.web_words(language, tessdata),
        sources.subtitle_counts(language),
    )
    often_spoken = (word for word, count in spoken.items() if count > 50)
    words = [
        word for word in dict.fromkeys([*forms, *often_spoken]) if is_candidate(word)
    ]
    if language not in LATIN_SCRIPT:
        words = [word for word in words if not word.isascii()]
    scores = {
        word: score
        + 1.5 * min(forms[word], 3)
        + 0.5 * math.log(max(spoken.get(word, 0), 50) / 50)
        for word, score in zip(words, pieces.commonness(words))
    }
    return sorted(words, key=lambda word: -scores[word])[
        : round(LANGUAGES[language] * share)
    ]


def english_words(
    share: float, wordnet: WordNet, english: Model, tessdata: Path
) -> list[str]:
    """Words of books, and the names and newer words that the web and the model agree on."""
    counts, web = sources.english_counts(), sources.web_words("eng", tessdata)
    pieces = set(Pieces(english).texts)
    common = [
        word
        for rank, word in enumerate(counts)
        if rank < 25_000 or web[word] >= 2 and rank < 60_000
    ]
    lemmas = [word for word in counts if web[word] and word in wordnet.senses]
    names = [
        word
        for word in web
        if word in pieces or web[word] >= 3 and "noun" in wordnet.senses.get(word, {})
    ]
    words = [
        word
        for word in dict.fromkeys(common + lemmas + names)
        if word.isascii() and is_candidate(word)
    ]
    return words[: round(len(words) * share)]


def english_compounds(words: list[str], share: float, wordnet: WordNet) -> list[str]:
    """WordNet's compounds of common words, and the pairs of nouns that books often join."""
    counts, pairs = sources.english_counts(), sources.english_pair_counts()
    rank = {word: at for at, word in enumerate(words)}

    def is_mostly(word: str, *parts: str) -> bool:
        lemmas = [
            lemma
            for lemma in (word, *wordnet.base_forms(word)[:1])
            if lemma in wordnet.senses
        ]
        return (
            rank.get(word, 0) > 100
            and len(word) > 2
            and any(
                wordnet.first_noun_sense(lemma)
                or "adj" in parts
                and "verb" not in wordnet.senses[lemma]
                for lemma in lemmas
            )
        )

    def association(pair: str) -> float:
        first, second = pair.split()
        return pairs[pair] / math.sqrt(
            counts.get(first, 1e12) * counts.get(second, 1e12)
        )

    lemmas = [
        lemma.replace("-", " ")
        for lemma, senses in wordnet.senses.items()
        if "noun" in senses
    ]
    rarest = {
        lemma: max(rank.get(word, math.inf) for word in lemma.split())
        for lemma in lemmas
        if 1 <= lemma.count(" ") <= 2
    }
    listed = [
        lemma
        for lemma in rarest
        if rarest[lemma] < 20_000 and not lemma.startswith(("genus", "family", "order"))
    ]
    listed.sort(key=lambda lemma: (lemma not in pairs, rarest[lemma]))
    joined = [
        pair
        for pair in pairs
        if is_mostly(pair.split()[0], "adj") and is_mostly(pair.split()[1])
    ]
    joined.sort(key=association, reverse=True)
    return list(
        dict.fromkeys(listed[: round(22_000 * share)] + joined[: round(14_000 * share)])
    )
