"""Records and their field types: protocol.md, "Records"."""

from errors import Violation

MAX_RECORD_BYTES = 8192


class Splitter:
    """Cuts a stream into records."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> list[bytes]:
        self._buffer += data
        records = []
        while len(self._buffer) >= 2:
            length = int.from_bytes(self._buffer[:2], "little")
            if length > MAX_RECORD_BYTES:
                raise Violation(f"a record of {length} bytes")
            if len(self._buffer) < 2 + length:
                break
            records.append(bytes(self._buffer[2 : 2 + length]))
            del self._buffer[: 2 + length]
        return records


class Reader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._at = 0

    def take(self, count: int) -> bytes:
        self._at += count
        if self._at > len(self._data):
            raise Violation("a field is cut short")
        return self._data[self._at - count : self._at]

    def number(self, width: int, *, signed: bool = False) -> int:
        return int.from_bytes(self.take(width), "little", signed=signed)

    def flag(self) -> bool:
        """A bool, or whether an optional field is present."""
        value = self.number(1)
        if value > 1:
            raise Violation(f"{value} is not a bool")
        return value == 1

    def left(self) -> int:
        return len(self._data) - self._at

    def rest(self) -> bytes:
        return self.take(self.left())


def number(value: int, width: int, *, signed: bool = False) -> bytes:
    return value.to_bytes(width, "little", signed=signed)


def optional(encoded: bytes | None) -> bytes:
    return b"\0" if encoded is None else b"\1" + encoded


def with_length(data: bytes) -> bytes:
    return number(len(data), 2) + data
