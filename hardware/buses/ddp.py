"""A remote pixel controller, over the Distributed Display Protocol."""

import socket
import struct

from hardware.buses.base import Bus
from hardware.errors import HardwareError
from hardware.outputs import DdpOutput

_HEADER = struct.Struct(">BBBBIH")  # flags, sequence, data type, destination, offset, length
_VERSION_1, _PUSH = 0x40, 0x01
_DATA_TYPES = {3: 0x0B, 4: 0x1B}  # 8-bit RGB and RGBW
_DISPLAY = 1
_PAYLOAD_BYTES = 1440  # whole RGB and RGBW pixels, within an Ethernet frame
_SEND_TIMEOUT_S = 1.0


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
