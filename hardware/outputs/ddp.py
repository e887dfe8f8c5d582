"""The `ddp` output: a remote pixel controller, over the Distributed Display Protocol."""

import socket
import struct
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Literal, Self

from pydantic import Field

from hardware.buses import Bus
from hardware.encoders import Encoder
from hardware.encoders.plain import PlainEncoder
from hardware.errors import HardwareError, Objection
from hardware.outputs.base import Output, Plugged
from hardware.settings import Port
from hardware.strip import Strip

_HEADER = struct.Struct(">BBBBIH")  # flags, sequence, data type, destination, offset, length
_VERSION_1, _PUSH = 0x40, 0x01
_DATA_TYPES = {3: 0x0B, 4: 0x1B}  # 8-bit RGB and RGBW
_DISPLAY = 1
_PAYLOAD_BYTES = 1440  # whole RGB and RGBW pixels, within an Ethernet frame
_SEND_TIMEOUT_S = 1.0


class DdpOutput(Output):
    """A remote pixel controller, such as WLED or FPP."""

    type: Literal["ddp"]
    host: str = Field(min_length=1)
    port: Port = 4048
    offset: int = Field(0, ge=0, lt=2**31)
    """Bytes before this strip in the controller's buffer."""

    remote = True

    @property
    def bus_name(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"ddp {host}:{self.port}"

    def wire(self, strip: Strip) -> Hashable:
        return self.host.lower(), self.port, self.offset

    def encoder(self, strip: Strip) -> Encoder:
        return PlainEncoder(strip)

    def bus(self, strip: Strip, encoder: Encoder) -> Bus:
        return DdpBus(self, strip.channels)

    def objections(self, strip: Strip) -> Iterator[Objection]:
        if strip.hd and strip.part.can_dim:
            cause = "DDP carries colours only, not the current field that hd needs."
            yield Objection(strip.name, ("hd",), cause, "Remove hd.")
        if strip.order != strip.part.order:
            cause = "DDP always carries red, green, blue, so order has no effect."
            cure = "Remove it, and set the order on the controller."
            yield Objection(strip.name, ("order",), cause, cure, fatal=False)

    @classmethod
    def clashes(cls, plugged: Plugged[Self]) -> Iterator[Objection]:
        taken: dict[Hashable, list[tuple[str, int, int]]] = defaultdict(list)
        for strip, output in plugged:
            start, end = output.offset, output.offset + strip.pixels * strip.channels
            ranges = taken[output.host.lower(), output.port]
            for other, other_start, other_end in ranges:
                if start < other_end and other_start < end:
                    cause = (
                        f'strip "{strip.name}" overlaps "{other}", which has bytes {other_start} '
                        f"to {other_end - 1} of {output.host}."
                    )
                    cure = f"Set offset to {max(end for _, _, end in ranges)}."
                    yield Objection(strip.name, ("output", "offset"), cause, cure)
                    break
            ranges.append((strip.name, start, end))


class DdpBus(Bus):
    def __init__(self, output: DdpOutput, channels: int) -> None:
        self._output = output
        self._data_type = _DATA_TYPES[channels]
        self._socket: socket.socket | None = None
        self._sequence = 0

    def open(self) -> None:
        """Leaves it to the first write: a controller that boots late must not stop the start."""

    def write(self, data: bytes | bytearray) -> None:
        try:
            self._send(self._socket or self._connect(), data)
        except (OSError, UnicodeError) as error:
            raise HardwareError(
                f"cannot reach the controller: {error}. "
                "Check the address, and that it is on and receives DDP."
            ) from error

    def close(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = None

    def _connect(self) -> socket.socket:
        found = socket.getaddrinfo(self._output.host, self._output.port, type=socket.SOCK_DGRAM)
        # Most controllers listen on IPv4 alone, even if their name has both kinds of address.
        family, kind, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        self._socket = socket.socket(family, kind)
        self._socket.settimeout(_SEND_TIMEOUT_S)
        self._socket.connect(address)
        return self._socket

    def _send(self, to: socket.socket, data: bytes | bytearray) -> None:
        for start in range(0, len(data), _PAYLOAD_BYTES):
            payload = data[start : start + _PAYLOAD_BYTES]
            flags = _VERSION_1 | (_PUSH if start + len(payload) == len(data) else 0)
            self._sequence = self._sequence % 15 + 1  # 0 would mean "not numbered"
            offset = self._output.offset + start
            fields = (flags, self._sequence, self._data_type, _DISPLAY, offset, len(payload))
            to.send(_HEADER.pack(*fields) + payload)
