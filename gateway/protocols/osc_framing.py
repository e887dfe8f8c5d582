"""Cuts a TCP stream into OSC packets: by length (OSC 1.0) or by SLIP (OSC 1.1, RFC 1055)."""

from collections.abc import Iterator

from pythonosc import slip

from gateway.protocols import MalformedError
from gateway.protocols.osc import MAX_PACKET_BYTES

_LENGTH_BYTES = 4
_TOO_LONG = f"a packet is longer than {MAX_PACKET_BYTES} bytes"


class Deframer:
    """The first byte tells the framing: only a length begins with zero."""

    def __init__(self) -> None:
        self._buffer = bytearray()
        self._by_length: bool | None = None

    def feed(self, data: bytes) -> Iterator[bytes]:
        """Raises `MalformedError`, after which the stream is of no more use."""
        self._buffer += data
        if self._by_length is None and data:
            self._by_length = data[0] == 0
        return self._cut_by_length() if self._by_length else self._cut_at_ends()

    def _cut_by_length(self) -> Iterator[bytes]:
        while len(self._buffer) >= _LENGTH_BYTES:
            length = int.from_bytes(self._buffer[:_LENGTH_BYTES])
            if length > MAX_PACKET_BYTES:
                raise MalformedError(_TOO_LONG)
            if len(self._buffer) < _LENGTH_BYTES + length:
                return
            if packet := self._take(_LENGTH_BYTES + length)[_LENGTH_BYTES:]:
                yield packet

    def _cut_at_ends(self) -> Iterator[bytes]:
        while (end := self._buffer.find(slip.END)) >= 0:
            frame = self._take(end + 1)[:-1]
            if not frame:
                continue
            if not slip.is_valid(frame):
                raise MalformedError("a SLIP escape is wrong")
            yield slip.decode(frame)
        if len(self._buffer) > 2 * MAX_PACKET_BYTES:  # every byte may be escaped
            raise MalformedError(_TOO_LONG)

    def _take(self, count: int) -> bytes:
        taken = bytes(self._buffer[:count])
        del self._buffer[:count]
        return taken
