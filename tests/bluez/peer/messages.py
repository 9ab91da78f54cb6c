"""The Hello and the transport messages: protocol.md, "Hello" and "Messages"."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

from errors import Violation
from records import Reader, number, optional, with_length

MAX_DATA_BYTES = 4096
MAX_CARD_BYTES = 256
FIRST_OPTIONAL_KIND = 128
TOKEN_BYTES = 8
TOKENS_TAG = 2
AGREEMENT_TAG = 3


class Kind(IntEnum):
    ACCEPT = 1
    CONFIRM = 2
    REFUSE = 3
    DUPLICATE = 4
    DATA = 5
    DONE = 6
    CARD = 7


class Size(NamedTuple):
    level: int
    keys: int
    file_bytes: int

    def encode(self) -> bytes:
        return number(self.level, 1) + number(self.keys, 4) + number(self.file_bytes, 4)


@dataclass(frozen=True)
class Standing:
    reported: bool = False
    unfinished: tuple[bytes, int] | None = None

    @staticmethod
    def read(reader: Reader) -> "Standing":
        reported = reader.flag()
        return Standing(
            reported, (reader.take(16), reader.number(4)) if reader.flag() else None
        )

    def encode(self) -> bytes:
        held = self.unfinished
        return bytes([self.reported]) + optional(held and held[0] + number(held[1], 4))


@dataclass(frozen=True, kw_only=True)
class Hello:
    version: int
    scheme: int
    map_id: bytes
    revision: int = 1
    long_term: bool = False
    former: tuple[bytes, bytes] | None = None
    nonce: bytes
    rssi: int | None = None
    sizes: tuple[Size, ...]
    standing: Standing | None
    tokens: bytes = b""
    agrees: bool | None = None

    @staticmethod
    def read(reader: Reader) -> "Hello":
        hello = Hello(
            version=reader.number(1),
            scheme=reader.number(1),
            map_id=reader.take(12),
            revision=reader.number(8),
            long_term=reader.flag(),
            former=(reader.take(32), reader.take(16)) if reader.flag() else None,
            nonce=reader.take(16),
            rssi=reader.number(2, signed=True) if reader.flag() else None,
            sizes=tuple(
                Size(reader.number(1), reader.number(4), reader.number(4))
                for _ in range(reader.number(8))
            ),
            standing=Standing.read(reader) if reader.flag() else None,
        )
        fields = _read_tagged(reader)
        agreement = fields.get(AGREEMENT_TAG)
        return replace(
            hello,
            tokens=fields.get(TOKENS_TAG, b""),
            agrees=None if agreement is None else Reader(agreement).flag(),
        )

    def encode(self) -> bytes:
        fields = [
            bytes([self.version, self.scheme]),
            self.map_id,
            number(self.revision, 8),
            bytes([self.long_term]),
            optional(self.former and b"".join(self.former)),
            self.nonce,
            optional(None if self.rssi is None else number(self.rssi, 2, signed=True)),
            number(len(self.sizes), 8),
            *(size.encode() for size in self.sizes),
            optional(None if self.standing is None else self.standing.encode()),
        ]
        if self.tokens:
            fields.append(bytes([TOKENS_TAG]) + with_length(self.tokens))
        if self.agrees is not None:
            fields.append(bytes([AGREEMENT_TAG]) + with_length(bytes([self.agrees])))
        return b"".join(fields)


def _read_tagged(reader: Reader) -> dict[int, bytes]:
    fields = {}
    while reader.left() >= 3:
        tag, length = reader.number(1), reader.number(2)
        if length > reader.left():
            break
        fields[tag] = reader.take(length)
    return fields


def read_data(reader: Reader) -> bytes:
    data = reader.take(reader.number(2))
    if not data:
        raise Violation("an empty Data")
    return data


def read_card(reader: Reader) -> str:
    card = reader.take(reader.number(2))
    if len(card) > MAX_CARD_BYTES:
        raise Violation(f"a card of {len(card)} bytes")
    try:
        return card.decode()
    except UnicodeDecodeError as error:
        raise Violation("a card that is not UTF-8") from error
