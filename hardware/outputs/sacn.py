"""The `sacn` output: a pixel controller or a DMX node, over ANSI E1.31."""

from collections.abc import Hashable
from typing import Literal

from pydantic import Field

from hardware.encoders import Encoder
from hardware.network.origin import own_cids
from hardware.outputs.bus import Bus
from hardware.outputs.dmx import DmxOutput
from hardware.outputs.dmx.packet_format import PacketFormat
from hardware.strip import Strip
from hardware.values.settings import Port

_LAST_UNIVERSE = 63_999


class SacnOutput(DmxOutput):
    """A controller that takes sACN (E1.31), by unicast or multicast."""

    type: Literal["sacn"]
    """Selects this kind of output."""
    universe: int = Field(ge=1, le=_LAST_UNIVERSE)
    """The first universe, from 1 to 63999."""
    port: Port = 5568
    """The controller's UDP port."""
    priority: int = Field(100, ge=0, le=200)
    """The sACN priority to send at, from 0 to 200."""
    sync_universe: int | None = Field(None, ge=1, le=_LAST_UNIVERSE)
    """Controllers hold each frame until a sync packet comes on this universe."""

    schemes = ("sacn", "e131", "udp")
    last_universe = _LAST_UNIVERSE
    to_all = "multicast"
    shared_keys = ("priority", "sync_universe")

    @property
    def cid(self) -> bytes:
        return self._origin.cid()

    @property
    def source(self) -> bytes:
        return self.cid

    def bus(self, strip: Strip, encoder: Encoder) -> Bus:
        own_cids.add(self.cid)
        return super().bus(strip, encoder)

    def packets_of(self, strip: Strip) -> set[Hashable]:
        syncs = {("sync", self.sync_universe)} if self.sync_universe else set()
        return super().packets_of(strip) | syncs

    def packet_format(self) -> PacketFormat:
        from hardware.outputs.dmx.sacn_packets import Sacn  # loads the library

        return Sacn(self.cid, self._origin.name, self.priority, self.sync_universe)
