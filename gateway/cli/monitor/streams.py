"""What the monitor has heard: each source's universes, kept apart and not merged."""

import struct
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass

from gateway.protocols import MalformedError, artnet, sacn
from mappings.addresses import Protocol

DISCOVERY_UNIVERSE = 64_214

_MAX_STREAMS = 4096
_TIMEOUTS_S = {"sacn": sacn.NETWORK_DATA_LOSS_TIMEOUT_S, "artnet": artnet.SOURCE_TIMEOUT_S}
_RATE_WINDOW_S = 0.5
_ANNOUNCED_AT = 120


@dataclass(kw_only=True)
class Stream:
    """One universe from one source."""

    protocol: Protocol
    universe: int
    name: str = ""
    address: str
    priority: int | None = None
    rate: float = 0
    levels: bytes | None = None
    note: str = ""


@dataclass
class _Heard:
    stream: Stream
    last_at: float
    counting_since: float
    packets: int = 0


class Streams:
    """Parses one protocol's packets, and keeps the streams that have not timed out."""

    def __init__(self, protocol: Protocol) -> None:
        self.announced: set[int] = set()
        """The universes that sACN sources say they send. The reader may clear it."""
        self._protocol = protocol
        self._heard: dict[Hashable, _Heard] = {}

    def receive(self, packet: bytes, address: str, now: float) -> None:
        with suppress(MalformedError):
            (self._sacn if self._protocol == "sacn" else self._artnet)(packet, address, now)

    def alive(self, now: float) -> list[Stream]:
        since = now - _TIMEOUTS_S[self._protocol]
        self._heard = {key: each for key, each in self._heard.items() if each.last_at > since}
        return [each.stream for each in self._heard.values()]

    def _sacn(self, packet: bytes, address: str, now: float) -> None:
        header = sacn.parse(packet := sacn.modernized(packet))
        if header is None:
            listed = packet[_ANNOUNCED_AT : len(packet) & ~1]
            universes = (universe for (universe,) in struct.iter_unpack("!H", listed))
            self.announced.update(u for u in universes if 1 <= u <= sacn.MAX_UNIVERSE)
        elif isinstance(header, sacn.Header) and header.start_code == sacn.NULL_START_CODE:
            key = header.cid, address, header.universe
            if header.terminated:
                self._heard.pop(key, None)
            elif stream := self._count(key, header.universe, address, now):
                stream.name, stream.priority = header.name, header.priority
                stream.levels = packet[sacn.SLOTS_AT : header.end]
                stream.note = "preview" if header.preview else ""

    def _artnet(self, packet: bytes, address: str, now: float) -> None:
        if not isinstance(dmx := artnet.parse(packet), artnet.Dmx):
            return
        if stream := self._count((address, dmx.physical, dmx.universe), dmx.universe, address, now):
            stream.levels = dmx.slots

    def _count(self, key: Hashable, universe: int, address: str, now: float) -> Stream | None:
        if heard := self._heard.get(key):
            heard.last_at, heard.packets = now, heard.packets + 1
            if (window_s := now - heard.counting_since) >= _RATE_WINDOW_S:
                heard.stream.rate = heard.packets / window_s
                heard.counting_since, heard.packets = now, 0
            return heard.stream
        if len(self._heard) >= _MAX_STREAMS:
            return None
        stream = Stream(protocol=self._protocol, universe=universe, address=address)
        self._heard[key] = _Heard(stream, now, now)
        return stream
