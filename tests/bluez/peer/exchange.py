"""The order of an exchange, from the opening to the cards, as records in and records out.

It keeps nothing from one link to the next but what its settings say, so it never resumes.
"""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum

from errors import Code, LinkFailed, Refusal, Violation
from handshake import KEY_BYTES, Channel, commitment, decoy
from messages import (
    FIRST_OPTIONAL_KIND,
    MAX_CARD_BYTES,
    MAX_DATA_BYTES,
    TOKEN_BYTES,
    Hello,
    Kind,
    Size,
    Standing,
    read_card,
    read_data,
)
from records import Reader, with_length
from schemes import Blind, Meeting, Scheme, Steps

from blind import MAX_PRIVATE_INTERESTS, padded

FEWEST_TOKENS = 16
MAX_OPTIONAL_MESSAGES = 32


@dataclass(frozen=True)
class Settings:
    dialler: bool
    psk: bytes
    map_id: bytes
    card: str | None = None
    consents: bool = True
    # The lowest and the highest.
    versions: tuple[int, int] = (1, 2)
    # The secret of an alias that lasts longer than a link.
    static: bytes | None = None
    reported: bool = False
    # The inputs of our private interests, once the owner has agreed to compare them.
    private: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        if len(self.private or ()) > MAX_PRIVATE_INTERESTS:
            raise ValueError(f"more than {MAX_PRIVATE_INTERESTS} private interests")


class Plan(StrEnum):
    NEW = "new"
    PRIVATE = "private"
    CATCH_UP = "catch up"


@dataclass(frozen=True)
class Report:
    """Under Blind, `keys` and `shared_keys` count integers and `peer_keys` is a padded size."""

    keys: int
    peer_keys: int
    shared_keys: int
    code: str
    introduction: str | None
    version: int
    plan: Plan


class Exchange:
    def __init__(
        self, settings: Settings, scheme: Scheme, send: Callable[[bytes], None]
    ) -> None:
        self._settings = settings
        self._scheme = scheme
        self._send_record = send
        self._channel: Channel
        self._version: int
        self._standing = Standing(settings.reported)
        self._body = bytearray()
        self._passed_over = 0

    def run(self) -> Steps[Report]:
        dialler, private = self._settings.dialler, self._settings.private
        hello, nonce = yield from (self._dial() if dialler else self._listen())
        meeting_id = self._channel.meeting_id(nonce)
        contexts = (meeting_id + bytes([side]) for side in (dialler, not dialler))
        meeting = Meeting(self._version, *contexts)
        scheme, peer, shared = self._scheme, self._offer_in(hello)[0], 0
        if not (self._standing.reported and hello.standing and hello.standing.reported):
            plan = Plan.NEW
        elif private is not None and self._agrees() and hello.agrees:
            plan, scheme = Plan.PRIVATE, Blind([list(private)])
            peer = Size(0, padded(MAX_PRIVATE_INTERESTS), 0)
        else:
            plan = Plan.CATCH_UP
        if plan != Plan.CATCH_UP:
            shared = yield from scheme.count_shared(self, peer, meeting)
        if self._body:
            raise Violation("Data past the end of the body")
        card = yield from self._swap_cards(hello)
        code = self._channel.code(nonce)
        return Report(scheme.keys, peer.keys, shared, code, card, self._version, plan)

    def send_body(self, data: bytes) -> None:
        for start in range(0, len(data), MAX_DATA_BYTES):
            self._send(Kind.DATA, with_length(data[start : start + MAX_DATA_BYTES]))

    def read_body(self, count: int) -> Steps[bytes]:
        while len(self._body) < count:
            self._body += read_data((yield from self._expect(Kind.DATA)))
        data = bytes(self._body[:count])
        del self._body[:count]
        return data

    def _swap_cards(self, peer: Hello) -> Steps[str | None]:
        card = self._settings.card
        consents = card is not None and self._settings.consents
        self._send(Kind.DONE, bytes([consents]))
        is_mutual = (yield from self._expect(Kind.DONE)).flag() and consents
        both_show_tokens = card is not None and len(peer.tokens) >= TOKEN_BYTES
        if not is_mutual and not (self._version >= 2 and both_show_tokens):
            return None
        text = card.encode() if card and is_mutual else b""
        self._send(Kind.CARD, with_length(text) + bytes(MAX_CARD_BYTES - len(text)))
        theirs = read_card((yield from self._expect(Kind.CARD)))
        if theirs and not is_mutual:
            raise Violation("filler that holds a card")
        return theirs if is_mutual else None

    def _dial(self) -> Steps[tuple[Hello, bytes]]:
        """Returns the listener's Hello, with what its Accept adds, and the nonce."""
        lowest, highest = self._settings.versions
        versions = bytes([lowest, highest])
        self._start_noise(versions)
        self._send_record(versions + self._channel.write(b""))
        answer = Reader((yield))
        self._version = answer.number(1)
        if self._version == 0:
            raise Refusal(answer.number(1), ours=False)
        if not lowest <= self._version <= highest:
            raise Violation(f"version {self._version} was not offered")
        message = answer.rest()
        if self._channel.is_decoy(message):
            raise Refusal(Code.ANOTHER_APP_OR_CIRCLE, ours=False)
        hello = self._read_hello(message)
        own = replace(
            self._hello(secrets.token_bytes(16)),
            standing=self._standing,
            agrees=self._agrees() if self._version >= 2 else None,
        )
        self._send_record(self._channel.write(own.encode()))

        accept = yield from self._expect(Kind.ACCEPT)
        nonce, standing = accept.take(16), Standing.read(accept)
        agrees = self._version >= 2 and accept.left() > 0 and accept.flag()
        if commitment(nonce) != hello.nonce:
            raise Violation("a nonce that is not the one committed to")
        self._judge(hello)
        self._send(Kind.CONFIRM)
        return replace(hello, standing=standing, agrees=agrees), nonce

    def _listen(self) -> Steps[tuple[Hello, bytes]]:
        opening = Reader((yield))
        versions, message = opening.take(2), opening.rest()
        lowest, highest = self._settings.versions
        self._version = min(versions[1], highest)
        if self._version < max(versions[0], lowest):
            raise self._refuse_in_clear(Code.NO_VERSION_IN_COMMON)
        self._start_noise(versions)
        nonce, chosen = secrets.token_bytes(16), bytes([self._version])
        own = self._hello(commitment(nonce)).encode()
        try:
            self._channel.read(message)
        except Violation:
            if self._version == 1 or len(message) < KEY_BYTES:
                raise self._refuse_in_clear(Code.ANOTHER_APP_OR_CIRCLE) from None
            self._send_record(chosen + decoy(message, len(own)))
            yield
            raise
        self._send_record(chosen + self._channel.write(own))

        hello = self._read_hello((yield))
        self._judge(hello)
        agreement = bytes([self._agrees()]) if self._version >= 2 else b""
        self._send(Kind.ACCEPT, nonce + self._standing.encode() + agreement)
        yield from self._expect(Kind.CONFIRM)
        return hello, nonce

    def _agrees(self) -> bool:
        return self._version >= 2 and self._settings.private is not None

    def _start_noise(self, versions: bytes) -> None:
        self._channel = Channel(
            dialler=self._settings.dialler,
            versions=versions,
            psk=self._settings.psk,
            static=self._settings.static or secrets.token_bytes(32),
        )

    def _hello(self, nonce: bytes) -> Hello:
        count = 0 if self._settings.card is None else FEWEST_TOKENS
        tokens = sorted(secrets.token_bytes(TOKEN_BYTES) for _ in range(count))
        return Hello(
            version=self._version,
            scheme=self._scheme.number,
            map_id=self._settings.map_id,
            nonce=nonce,
            sizes=(self._scheme.size,),
            standing=None,
            tokens=b"".join(tokens),
        )

    def _read_hello(self, message: bytes) -> Hello:
        hello = Hello.read(Reader(self._channel.read(message)))
        if hello.version != self._version:
            raise Violation(f"a Hello of version {hello.version}")
        if (hello.standing is None) != self._settings.dialler:
            raise Violation(
                "a Hello has a Standing if, and only if, it is the dialler's"
            )
        if hello.former:
            self._channel.check_former(*hello.former)
        return hello

    def _offer_in(self, hello: Hello) -> list[Size]:
        return [size for size in hello.sizes if size.level == self._scheme.size.level]

    def _judge(self, hello: Hello) -> None:
        """Sends a refusal and raises it, unless the peer's offer will do."""
        offers = self._offer_in(hello)
        try:
            for wrong, code in [
                (self._channel.is_with_itself(), Code.IDENTITY_NOT_ALLOWED),
                (hello.scheme != self._scheme.number, Code.ANOTHER_SCHEME),
                (hello.map_id != self._settings.map_id, Code.ANOTHER_MAP),
                (not offers, Code.NO_LEVEL_IN_COMMON),
            ]:
                if wrong:
                    raise Refusal(code, ours=True)
            self._scheme.check(offers[0])
        except Refusal as refusal:
            self._send(Kind.REFUSE, bytes([refusal.code]))
            raise

    def _refuse_in_clear(self, code: Code) -> Refusal:
        self._send_record(bytes([0, code]))
        return Refusal(code, ours=True)

    def _send(self, kind: Kind, fields: bytes = b"") -> None:
        self._send_record(self._channel.write(bytes([kind]) + fields))

    def _expect(self, wanted: Kind) -> Steps[Reader]:
        while True:
            message = Reader(self._channel.read((yield)))
            kind = message.number(1)
            if kind == wanted:
                return message
            if kind == Kind.REFUSE:
                raise Refusal(message.number(1), ours=False)
            if kind == Kind.DUPLICATE and wanted in (Kind.ACCEPT, Kind.CONFIRM):
                raise LinkFailed("the peer took this link for a duplicate")
            self._passed_over += 1
            if kind < FIRST_OPTIONAL_KIND or self._passed_over > MAX_OPTIONAL_MESSAGES:
                raise Violation(f"a message of kind {kind} in place of {wanted.name}")
