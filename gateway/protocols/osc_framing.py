"""Cuts a TCP stream into OSC packets: by length (OSC 1.0) or by SLIP (OSC 1.1, RFC 1055)."""

from collections.abc import Iterator
from typing import Literal

from pythonosc import slip

from gateway.protocols import MalformedError
from gateway.protocols.osc import MAX_PACKET_BYTES, message_size

_LENGTH_BYTES = 4
_ESCAPE_CODES = slip.ESC_END, slip.ESC_ESC
_TOO_LONG = f"a packet is longer than {MAX_PACKET_BYTES} bytes"


class Deframer:
    """Cuts one connection's bytes into packets, in whichever framing it uses.

    The first byte tells the framing: only a length begins with zero. Companion's "raw TCP" has none
    at all, so messages count as bare until SLIP's END shows itself.
    """

    def __init__(self) -> None:
        self._buffer = bytearray()
        self._framing: Literal["length", "slip", "bare"] | None = None

    def feed(self, data: bytes) -> Iterator[bytes]:
        """Yields the packets that `data` completes.

        After a `MalformedError` the stream is useless.
        """
        self._buffer += data
        if self._framing is None and data:
            self._framing = "length" if data[0] == 0 else "bare"
        if self._framing == "bare":
            yield from self._cut_bare()
        yield from self._cut_by_length() if self._framing == "length" else self._cut_at_ends()

    def frame(self, packet: bytes) -> bytes:
        """Frames an answer in the peer's own framing."""
        if self._framing == "length":
            return len(packet).to_bytes(_LENGTH_BYTES) + packet
        return slip.encode(packet) if self._framing == "slip" else packet

    def _cut_bare(self) -> Iterator[bytes]:
        while size := message_size(stream := bytes(self._buffer)):
            escaped = any(slip.ESC + code in stream[: size + 1] for code in _ESCAPE_CODES)
            if (escaped and slip.END in stream) or stream[size : size + 1] == slip.END:
                break
            yield self._take(size)
        if slip.END in self._buffer:
            self._framing = "slip"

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
