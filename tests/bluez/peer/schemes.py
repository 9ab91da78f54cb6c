"""What each scheme offers, sends and learns: protocol.md, "Bodies"."""

import secrets
from collections.abc import Generator
from typing import NamedTuple, Protocol, TypeVar

import key_set
from errors import Code, Refusal, Violation
from messages import Size
from oprf import ELEMENT_BYTES

import blind

T = TypeVar("T")
# A part of an exchange, which is sent each record that it waits for.
Steps = Generator[None, bytes, T]

MAX_FILE_BYTES = 1_000_000


class Meeting(NamedTuple):
    version: int
    own_context: bytes
    peer_context: bytes


class Bodies(Protocol):
    def send_body(self, data: bytes) -> None: ...

    def read_body(self, count: int) -> Steps[bytes]: ...


class Scheme(Protocol):
    """One serves one link."""

    number: int
    size: Size
    keys: int

    def check(self, peer: Size) -> None:
        """Raises if the peer's offer will not do."""

    def count_shared(self, bodies: Bodies, peer: Size, meeting: Meeting) -> Steps[int]:
        """Exchanges the bodies."""


class NSum:
    number = 1

    def __init__(self, elements: list[list[int]], map_id: bytes, level: int) -> None:
        self._own = key_set.KeySet(map_id, level, key_set.sums(elements, level))
        self._file = key_set.write(self._own)
        self.keys = len(self._own.keys)
        self.size = Size(level, self.keys, len(self._file))

    def check(self, peer: Size) -> None:
        if peer.keys > key_set.MAX_KEYS:
            raise Refusal(Code.SET_TOO_LARGE, ours=True)
        if peer.file_bytes > MAX_FILE_BYTES:
            raise Refusal(Code.OVER_THE_BYTE_BUDGET, ours=True)

    def count_shared(self, bodies: Bodies, peer: Size, meeting: Meeting) -> Steps[int]:
        bodies.send_body(self._file)
        other = key_set.read((yield from bodies.read_body(peer.file_bytes)))
        if (other.map_id, other.level, len(other.keys)) != (
            self._own.map_id,
            peer.level,
            peer.keys,
        ):
            raise Violation("a key set that is not the one in the Hello")
        return len(set(self._own.keys).intersection(other.keys))


class Blind:
    number = 2

    def __init__(self, elements: list[list[int]]) -> None:
        integers = {integer for element in elements for integer in element}
        if len(integers) > blind.MAX_INTEGERS:
            raise Refusal(Code.SET_TOO_LARGE, ours=True)
        self._party = blind.Party(integers)
        self.keys = len(integers)
        self.size = Size(0, self._party.size, 0)

    def check(self, peer: Size) -> None:
        if not blind.is_padded(peer.keys):
            raise Refusal(Code.SET_TOO_LARGE, ours=True)

    def count_shared(self, bodies: Bodies, peer: Size, meeting: Meeting) -> Steps[int]:
        party, (version, ours, theirs) = self._party, meeting
        bodies.send_body(party.request)
        request = yield from bodies.read_body(ELEMENT_BYTES * peer.keys)
        own = party.respond(request, ours, version)
        length = blind.response_length(party.size, peer.keys)
        if version == 1:
            bodies.send_body(own)
            response = yield from bodies.read_body(length)
        else:
            salt = secrets.token_bytes(blind.SALT_BYTES)
            bodies.send_body(blind.commitment(ours, own, salt))
            promised = yield from bodies.read_body(blind.COMMITMENT_BYTES)
            bodies.send_body(own + salt)
            response = yield from bodies.read_body(length)
            salt = yield from bodies.read_body(blind.SALT_BYTES)
            if blind.commitment(theirs, response, salt) != promised:
                raise Violation("a response that is not the one committed to")
        return len(party.finish(response, peer.keys, theirs, version))
