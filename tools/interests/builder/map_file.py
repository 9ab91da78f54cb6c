"""The bytes of a compiled interests map. docs/interests-format.md gives the layout."""

import hashlib
import itertools
import zlib
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from . import clusters
from .arrays import Floats
from .errors import BuildError
from .keys import Entry, Use
from .lists import Topics
from .terms import Terms

MAGIC, VERSION = b"NSI\0", 1
KIND, TEXT_RULES, KEY_DOMAIN = 5, 1, 5
DIMENSIONS, STORED_LENGTH = 128, 200
MAX_TERMS, MAX_ANCHORS = 1 << 17, 1 << 14
KEYS_IN_A_BUCKET, NAMES_IN_A_BLOCK = 4, 16
NONE = 0xFFFF
# The pairs of a field's eight integers, in an order in which neighbours have none in common.
SLOT_PAIRS = [
    list(itertools.combinations(range(8), 2))[at * 11 % 28] for at in range(28)
]


@dataclass
class Contents:
    topics: Topics
    terms: Terms
    entries: dict[tuple[Use, str], Entry]
    vectors: Floats
    is_generic: list[bool]
    is_shown: list[bool]
    anchors: Floats
    anchor_names: list[int]


def pack(contents: Contents, random: np.random.Generator) -> tuple[bytes, str]:
    """The file, and the map's identity as nsum prints it."""
    terms = contents.terms
    if len(terms.all) > MAX_TERMS or len(contents.anchors) > MAX_ANCHORS:
        raise BuildError(
            f"a map holds at most {MAX_TERMS} terms and {MAX_ANCHORS} anchors: shorten the lists"
        )
    parts = [
        *key_parts(contents.entries),
        *vector_parts(contents.vectors, random),
        bytes(
            generic | shown << 1
            for generic, shown in zip(contents.is_generic, contents.is_shown)
        ),
        listings(terms),
        *name_parts(terms),
        stored(contents.anchors).tobytes(),
        numbers(contents.anchor_names, 3),
        groups(contents.topics),
        numbers(terms.field_names, 3),
    ]
    digest = hashlib.sha256(b"nsum map" + bytes([KIND, TEXT_RULES]))
    for part in parts:
        digest.update(numbers([len(part)], 8) + part)
    identity = digest.digest()[:11]
    framed = (
        numbers([len(part)], 4) + part for part in [bytes([KIND]) + identity, *parts]
    )
    body = MAGIC + numbers([VERSION], 4) + b"".join(framed)
    return body + numbers([zlib.crc32(body)], 4), f"interests-{identity.hex()}"


def key_parts(entries: dict[tuple[Use, str], Entry]) -> tuple[bytes, bytes]:
    buckets: list[dict[int, int]] = [
        {} for _ in range(len(entries) // KEYS_IN_A_BUCKET + 1)
    ]
    for (use, key), entry in entries.items():
        digest = hashlib.sha256(
            b"nsum" + bytes([KEY_DOMAIN, use]) + key.encode()
        ).digest()
        hashed = int.from_bytes(digest[:8], "little")
        fingerprint = hashed % (1 << 21)
        buckets[(hashed >> 32) % len(buckets)].setdefault(
            fingerprint, fingerprint << 19 | entry.fit << 17 | entry.term
        )
    starts = itertools.accumulate(map(len, buckets), initial=0)
    return numbers(starts, 3), numbers(
        (bits for bucket in buckets for bits in bucket.values()), 5
    )


def vector_parts(vectors: Floats, random: np.random.Generator) -> tuple[bytes, bytes]:
    codes, codebooks = [], []
    for part in np.split(vectors, DIMENSIONS // 4, axis=1):
        codebook = stored(
            clusters.codebook(part[random.permutation(len(part))[:20_000]], random)
        )
        codes.append(
            clusters.codes(part, (codebook / STORED_LENGTH).astype(np.float32))
        )
        codebooks.append(codebook)
    return np.column_stack(codes).astype(np.uint8).tobytes(), np.concatenate(
        codebooks
    ).tobytes()


def listings(terms: Terms) -> bytes:
    rows = (
        [NONE if term.field is None else term.field, *term.groups, *[NONE] * 3]
        for term in terms.all
        if term.listed
    )
    return b"".join(numbers(row[:4], 2) for row in rows)


def name_parts(terms: Terms) -> tuple[bytes, bytes]:
    names = [term.forms[0].encode() + b"\n" for term in terms.all]
    starts = list(itertools.accumulate(map(len, names), initial=0))
    return numbers(starts[:-1:NAMES_IN_A_BLOCK], 3), b"".join(names)


def groups(topics: Topics) -> bytes:
    rows = []
    for _, members in itertools.groupby(topics.groups, key=lambda group: group.field):
        for group, slots in zip(members, itertools.cycle(SLOT_PAIRS)):
            rows.append(
                numbers([NONE if group.field is None else group.field], 2)
                + bytes(slots)
            )
    return b"".join(rows)


def stored(vectors: Floats) -> np.typing.NDArray[np.int8]:
    return np.rint(vectors * STORED_LENGTH).clip(-127, 127).astype(np.int8)


def numbers(values: Iterable[int], width: int) -> bytes:
    return b"".join(int(value).to_bytes(width, "little") for value in values)
