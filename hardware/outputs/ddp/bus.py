"""The bus of the `ddp` output, which sends a controller's strips as one frame with one push."""

import math
import struct
import threading
import time

from hardware.network.mmsg import Packet, PacketBatch
from hardware.network.udp_host import UdpHost
from hardware.outputs.remote import RemoteOutput
from hardware.outputs.remote.bus import RemoteBus, RemoteSyncGroup
from hardware.outputs.remote.controller import Controller

PAYLOAD_BYTES = 1440  # whole pixels of up to five colours, within an Ethernet frame

_HEADER = struct.Struct(">BBBBIH")  # flags, sequence, data type, destination, offset, length
_VERSION_1, _PUSH = 0x40, 0x01
_DATA_TYPES = {"RGB": 0x0B, "RGBW": 0x1B, "W": 0x23}  # 8 bits each; the last is grey scale
_UNDEFINED_8_BIT = 0x03
_DISPLAY = 1
_RESTING_REPEAT_S = 0.9


class DdpBus(RemoteBus):
    """One strip's bytes in a controller's buffer, and the packets that carry them."""

    sync_group = RemoteSyncGroup()

    def __init__(self, output: RemoteOutput, offset: int, size: int, colours: str) -> None:
        super().__init__(output)
        self.offset = offset
        self.packets: list[Packet] = []
        data_type = _DATA_TYPES.get(colours, _UNDEFINED_8_BIT)
        for start in range(0, size, PAYLOAD_BYTES):
            length = min(PAYLOAD_BYTES, size - start)
            header = _HEADER.pack(_VERSION_1, 0, data_type, _DISPLAY, offset + start, length)
            self.packets.append(Packet(header + bytes(length)))

    def new_controller(self, host: UdpHost, lock: threading.Lock) -> "DdpController":
        return DdpController(host, lock)

    def fill_packets(self) -> None:
        for at, packet in enumerate(self.packets):
            packet.data[_HEADER.size :] = self.frame[at * PAYLOAD_BYTES : (at + 1) * PAYLOAD_BYTES]


class DdpController(Controller[DdpBus]):
    """Numbers the packets of all its strips in one sequence, and pushes the last of each frame."""

    def __init__(self, host: UdpHost, lock: threading.Lock) -> None:
        super().__init__(host, lock)
        self._due: dict[DdpBus, None] = {}
        self._resting: dict[DdpBus, None] = {}
        self._repeat_resting_at = -math.inf
        self._sequence = 0
        self._last_due: list[DdpBus] = []
        self._last_batch = PacketBatch(())

    def update(self, bus: DdpBus) -> None:
        bus.fill_packets()
        self._due[bus] = None
        if self._resting:
            self._resting.pop(bus, None)
            self._keep_resting_strips_black()

    def rest(self, bus: DdpBus) -> None:
        self._resting[bus] = None
        self._repeat_resting_at = -math.inf

    def remove(self, bus: DdpBus) -> None:
        super().remove(bus)
        self._resting.pop(bus, None)

    def levels(self) -> PacketBatch | None:
        if not (due := list(self._due)):
            return None
        self._due.clear()
        if due != self._last_due:
            # A strip that has left goes first, since a new one may have the bytes that it blanks.
            ordered = sorted(due, key=lambda bus: (bus in self.buses, bus.offset))
            self._last_due = due
            self._last_batch = PacketBatch([each for bus in ordered for each in bus.packets])
        for packet in self._last_batch.packets:
            self._sequence = self._sequence % 15 + 1  # 0 would mean "not numbered"
            packet.data[0], packet.data[1] = _VERSION_1, self._sequence
        self._last_batch.packets[-1].data[0] |= _PUSH
        return self._last_batch

    def _keep_resting_strips_black(self) -> None:
        """DDP cannot release a part of a buffer, where the controller may have drawn meanwhile."""
        if (now := time.monotonic()) >= self._repeat_resting_at:
            self._repeat_resting_at = now + _RESTING_REPEAT_S
            self._due |= self._resting
