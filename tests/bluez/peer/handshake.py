"""Noise, and what is derived around it: protocol.md, "Handshake"."""

import hashlib
import hmac
import secrets

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.asymmetric.x25519 import (
    X25519PrivateKey,
    X25519PublicKey,
)
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from errors import Violation
from noise.connection import Keypair, NoiseConnection
from noise.exceptions import NoiseInvalidMessage, NoiseValueError

KEY_BYTES = 32
_SECOND_MESSAGE_OVERHEAD = 96
_UNREADABLE = (InvalidTag, NoiseInvalidMessage, NoiseValueError, ValueError)


class Channel:
    """One side's Noise state: the three handshake messages, and then transport messages."""

    def __init__(
        self,
        *,
        dialler: bool,
        versions: bytes,
        psk: bytes,
        static: bytes,
        ephemeral: bytes | None = None,
    ) -> None:
        noise = NoiseConnection.from_name(b"Noise_XXpsk0_25519_ChaChaPoly_SHA256")
        if dialler:
            noise.set_as_initiator()
        else:
            noise.set_as_responder()
        noise.set_prologue(b"nsum" + versions)
        noise.set_psks(psk)
        noise.set_keypair_from_private_bytes(Keypair.STATIC, static)
        if ephemeral:
            noise.set_keypair_from_private_bytes(Keypair.EPHEMERAL, ephemeral)
        noise.start_handshake()
        self._noise = noise
        # The library lets go of this when the handshake ends, and the keys are needed after that.
        self._keys = noise.noise_protocol.handshake_state

    def write(self, plaintext: bytes) -> bytes:
        noise = self._noise
        return bytes(
            (noise.encrypt if noise.handshake_finished else noise.write_message)(
                plaintext
            )
        )

    def read(self, message: bytes) -> bytes:
        noise = self._noise
        try:
            return bytes(
                (noise.decrypt if noise.handshake_finished else noise.read_message)(
                    message
                )
            )
        except _UNREADABLE as error:
            raise Violation("a record that does not decrypt") from error

    def is_decoy(self, message: bytes) -> bool:
        key, rest = message[:KEY_BYTES], message[KEY_BYTES:]
        return rest.startswith(_decoy_mark(self._keys.e.private, key))

    def is_with_itself(self) -> bool:
        return bool(self._keys.rs.public_bytes == self._keys.s.public_bytes)

    def check_former(self, key: bytes, proof: bytes) -> None:
        shared = _x25519(self._keys.e.private, key)
        expected = _hash("nsum former alias", shared + self._keys.rs.public_bytes)[:16]
        if not hmac.compare_digest(proof, expected):
            raise Violation("a wrong proof of a former alias")

    def meeting_id(self, nonce: bytes) -> bytes:
        return _hash("nsum meeting", self._noise.get_handshake_hash() + nonce)[:16]

    def code(self, nonce: bytes) -> str:
        digest = _hash("nsum code", self._noise.get_handshake_hash() + nonce)
        return f"{int.from_bytes(digest[:8], 'little') % 1_000_000:06}"


def link_secret(circle_secret: bytes | None) -> bytes:
    if circle_secret is None:
        return bytes(32)
    return HKDF(SHA256(), 32, salt=b"nsum circle v1", info=b"link").derive(
        circle_secret
    )


def pre_shared_key(app: str, circle_secret: bytes | None) -> bytes:
    return _hash("nsum link key", link_secret(circle_secret) + app.encode())


def commitment(nonce: bytes) -> bytes:
    return _hash("nsum commitment", nonce)[:16]


def decoy(first_message: bytes, hello_bytes: int) -> bytes:
    key = X25519PrivateKey.generate()
    start = key.public_key().public_bytes_raw()
    start += _decoy_mark(key, first_message[:KEY_BYTES])
    length = hello_bytes + _SECOND_MESSAGE_OVERHEAD
    return start + secrets.token_bytes(length - len(start))


def _decoy_mark(secret: X25519PrivateKey, public: bytes) -> bytes:
    return _hash("nsum decoy", _x25519(secret, public))[:16]


def _x25519(secret: X25519PrivateKey, public: bytes) -> bytes:
    try:
        return secret.exchange(X25519PublicKey.from_public_bytes(public))
    except ValueError as error:
        raise Violation("bytes that are no key") from error


def _hash(label: str, data: bytes) -> bytes:
    return hashlib.sha256(label.encode() + data).digest()
