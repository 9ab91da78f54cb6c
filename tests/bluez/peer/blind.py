"""Private set intersection: blind.md."""

import hashlib
import secrets

import oprf
from errors import Violation
from oprf import ELEMENT_BYTES
from records import number

MAX_INTEGERS = 4096
MAX_PRIVATE_INTERESTS = 16
COMMITMENT_BYTES = 32
SALT_BYTES = 16


class Party:
    """One side of one exchange, with its own OPRF key and blinds."""

    def __init__(self, integers: set[int]) -> None:
        self.size = padded(len(integers))
        self._key = oprf.random_scalar()
        self._outputs = [
            oprf.evaluate(self._key, number(integer, 8)) for integer in integers
        ]
        places = secrets.SystemRandom().sample(range(self.size), len(integers))
        self._asked = {
            at: (integer, oprf.random_scalar()) for at, integer in zip(places, integers)
        }
        self.request = b"".join(self._element(at) for at in range(self.size))

    def respond(self, request: bytes, context: bytes, version: int) -> bytes:
        elements = [
            oprf.blind_evaluate(self._key, element)
            for element in oprf.deserialize_elements(request)
        ]
        length = tag_length(len(elements), self.size)
        prefix = _tag_prefix(version, context, elements[0])
        tags = [_tag(prefix, output, length) for output in self._outputs]
        tags += [secrets.token_bytes(length) for _ in range(self.size - len(tags))]
        return b"".join([*elements, *sorted(tags)])

    def finish(
        self, response: bytes, peer_size: int, context: bytes, version: int
    ) -> set[int]:
        """Returns the shared integers."""
        elements, tags = read_response(response, self.size, peer_size)
        length = tag_length(self.size, peer_size)
        prefix = _tag_prefix(version, context, elements[0])
        return {
            integer
            for at, (integer, scalar) in self._asked.items()
            if _tag(
                prefix, oprf.finalize(number(integer, 8), scalar, elements[at]), length
            )
            in tags
        }

    def _element(self, at: int) -> bytes:
        if at not in self._asked:
            return oprf.random_element()
        integer, scalar = self._asked[at]
        return oprf.blind(number(integer, 8), scalar)


def padded(integers: int) -> int:
    integers = max(integers, 1)
    step = max(16, (1 << integers.bit_length()) // 16)
    return integers + -integers % step + 1


def is_padded(size: int) -> bool:
    return size <= MAX_INTEGERS + 1 and padded(size - 1) == size


def tag_length(asker: int, responder: int) -> int:
    return 5 if 2 * asker * responder * 1_000_000 <= 1 << 40 else 6


def response_length(asker: int, responder: int) -> int:
    return ELEMENT_BYTES * asker + tag_length(asker, responder) * responder


def read_response(
    response: bytes, asker: int, responder: int
) -> tuple[list[bytes], set[bytes]]:
    if len(response) != response_length(asker, responder):
        raise Violation("a response of the wrong length")
    split, length = ELEMENT_BYTES * asker, tag_length(asker, responder)
    tags = [response[at : at + length] for at in range(split, len(response), length)]
    if tags != sorted(tags):
        raise Violation("tags out of order")
    return oprf.deserialize_elements(response[:split]), set(tags)


def commitment(context: bytes, response: bytes, salt: bytes) -> bytes:
    return hashlib.sha256(b"nsum answers" + context + response + salt).digest()


def private_input(integers: list[int]) -> int:
    """Of an element under any map but an interests map."""
    listed = b"".join(number(integer, 8) for integer in sorted(integers))
    digest = hashlib.sha256(b"nsum private interest" + listed).digest()
    return int.from_bytes(digest[:8], "little") % (1 << 61)


def _tag_prefix(version: int, context: bytes, first: bytes) -> bytes:
    if version == 1:
        return b"nsum tag v1" + context
    return b"nsum tag v2" + context + first


def _tag(prefix: bytes, output: bytes, length: int) -> bytes:
    return hashlib.sha256(prefix + output).digest()[:length]
