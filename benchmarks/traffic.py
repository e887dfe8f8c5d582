"""The kinds of traffic that consoles send, as the packets of one frame. The last completes it."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from tests.support import packets

_SYNC_UNIVERSE = 9999
_SACN_SEQUENCE_AT, _ARTNET_SEQUENCE_AT = 111, 12


class Frame(NamedTuple):
    universes: range
    slots: bytes
    number: int
    fps: int


@cache
def _head(build: Callable[..., bytes], universe: int, count: int, **fields: object) -> bytes:
    return build(universe, bytes(count), 0, **fields)[:-count]


def _sacn(frame: Frame, sequence: int, **fields: object) -> Iterator[bytes]:
    return _packets(packets.sacn, _SACN_SEQUENCE_AT, frame, sequence & 255, **fields)


def _packets(
    build: Callable[..., bytes], at: int, frame: Frame, sequence: int, **fields: object
) -> Iterator[bytes]:
    """From cached heads, so that the sender is quicker than whoever receives."""
    number, slots = bytes([sequence]), frame.slots
    heads = (_head(build, each, len(slots), **fields) for each in frame.universes)
    return (b"".join((head[:at], number, head[at + 1 :], slots)) for head in heads)


def plain(frame: Frame) -> Iterator[bytes]:
    yield from _sacn(frame, frame.number)


def sync(frame: Frame) -> Iterator[bytes]:
    yield from _sacn(frame, frame.number, sync_universe=_SYNC_UNIVERSE)
    yield packets.sacn_sync(_SYNC_UNIVERSE, frame.number)


def priorities(frame: Frame) -> Iterator[bytes]:
    """Per-address priorities, once a second."""
    sequence = frame.number + frame.number // frame.fps + 1
    if frame.number % frame.fps == 0:
        all_100 = frame._replace(slots=bytes([100]) * len(frame.slots))
        yield from _sacn(all_100, sequence - 1, start_code=0xDD)
    yield from _sacn(frame, sequence)


def backup(frame: Frame) -> Iterator[bytes]:
    """A second console, at a lower priority."""
    yield from _sacn(frame, frame.number, source="backup", priority=90)
    yield from plain(frame)


def artnet(frame: Frame) -> Iterator[bytes]:
    """ArtDmx with ArtSync."""
    yield from _packets(packets.art_dmx, _ARTNET_SEQUENCE_AT, frame, frame.number % 255 + 1)
    yield packets.ART_SYNC


Traffic = Callable[[Frame], Iterator[bytes]]
KINDS: tuple[Traffic, ...] = plain, sync, priorities, backup, artnet
