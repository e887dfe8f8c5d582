"""Art-Net 4: the packets that an output node reads, and its ArtPollReply."""

import re
import socket
import struct
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from itertools import groupby
from typing import NamedTuple

from gateway.protocols import MalformedError, rdm_artnet
from gateway.protocols.timecode import ArtTimeCode, parse_art_timecode

PORT = 6454
SOURCE_TIMEOUT_S = 10.0
SYNC_TIMEOUT_S = 4.0
SEQUENCE_AT, SLOTS_AT = 12, 18
"""In an ArtDmx."""

_ID = b"Art-Net\0"
_OP_POLL, _OP_POLL_REPLY, _OP_DMX, _OP_SYNC = 0x2000, 0x2100, 0x5000, 0x5200
_OP_TIMECODE = 0x9700
_SHORTEST = 12
_TARGETED = 0x20
_PORTS_PER_REPLY, _MAX_BIND_INDEX = 4, 255

DMX_PREFIX = _ID + _OP_DMX.to_bytes(2, "little")
_DMX = struct.Struct("<12xBBHBB")
_POLL = struct.Struct("!12xBxHH")


class Dmx(NamedTuple):
    """ArtDmx: one universe's levels."""

    universe: int
    sequence: int
    physical: int
    slots: bytes


class Poll(NamedTuple):
    """ArtPoll: asks nodes to announce themselves."""

    universes: range | None
    """For a targeted poll, the Port-Addresses that it asks about."""


@dataclass(frozen=True)
class Sync:
    """ArtSync: tells nodes to show the levels that they have been sent."""


def parse(packet: bytes) -> Dmx | Poll | Sync | ArtTimeCode | rdm_artnet.Message | None:
    """Reads a packet, or returns None for Art-Net that an output node has no use for."""
    if packet.startswith(DMX_PREFIX):
        return _parse_dmx(packet)
    if len(packet) < _SHORTEST or not packet.startswith(_ID):
        raise MalformedError("no Art-Net header")
    opcode = int.from_bytes(packet[8:10], "little")
    if opcode == _OP_POLL:
        flags, top, bottom = _POLL.unpack_from(packet.ljust(_POLL.size, b"\0"))
        return Poll(range(bottom, top + 1) if flags & _TARGETED else None)
    if opcode == _OP_SYNC:
        return Sync()
    if opcode == _OP_TIMECODE:
        return parse_art_timecode(packet)
    return rdm_artnet.PARSERS[opcode](packet) if opcode in rdm_artnet.PARSERS else None


def _parse_dmx(packet: bytes) -> Dmx:
    if len(packet) <= SLOTS_AT:
        raise MalformedError("an ArtDmx with no slots")
    sequence, physical, universe, length_high, length_low = _DMX.unpack_from(packet)
    # Senders round the length up, send less than they say, or leave it at 0.
    length = min(length_high << 8 | length_low or 512, 512)
    if universe > 0x7FFF:
        raise MalformedError("a Port-Address of over 15 bits")
    return Dmx(universe, sequence, physical, packet[SLOTS_AT : SLOTS_AT + length])


class Failsafe(IntEnum):
    """What a node shows once its data is lost, as Status3 numbers it."""

    HOLD = 0
    ZERO = 1
    SCENE = 3


@dataclass(frozen=True)
class Node:
    """What an ArtPollReply says of the node. Each bind index counts as one."""

    name: str
    address: str
    mac: bytes
    report: str
    refresh_hz: int
    long_name: str = ""
    has_rdm: bool = False
    is_repatched: bool = False
    is_programmable: bool = False
    is_locating: bool = False
    failsafe: Failsafe = Failsafe.HOLD
    version: str = ""


@dataclass(frozen=True)
class OutputPort:
    """What an ArtPollReply says of one universe."""

    universe: int
    receiving: bool
    merging: bool
    ltp: bool


def bind_pages(universes: Iterable[int]) -> dict[int, list[int]]:
    """The universes of each bind index: up to four, which share a Net and a Sub-Net."""
    pages = []
    for _, neighbours in groupby(sorted(universes), key=lambda universe: universe >> 4):
        row = list(neighbours)
        pages += [row[i : i + _PORTS_PER_REPLY] for i in range(0, len(row), _PORTS_PER_REPLY)]
    return dict(enumerate(pages[:_MAX_BIND_INDEX], 1))


def poll_reply(node: Node, bind_index: int, ports: list[OutputPort]) -> bytes:
    address = socket.inet_aton(node.address)
    first = ports[0].universe
    short_name, long_name = reported_names(node.name, node.long_name or node.name)
    indicators = 0b01 if node.is_locating else 0b11  # Locate, or normal
    addressed_by = 0b10 if node.is_repatched else 0b01  # the network, or the front panel
    fields = {
        0: _ID + struct.pack("<H4sH", _OP_POLL_REPLY, address, PORT),
        16: bytes(min(int(each), 255) for each in re.findall(r"\d+", node.version)[:2]),
        18: bytes([first >> 8, first >> 4 & 0xF]),  # Net and Sub-Net
        20: b"\x00\xff",  # OEM: unknown
        23: bytes([indicators << 6 | addressed_by << 4 | node.has_rdm << 1]),  # Status1
        24: b"\xf0\x7f",  # ESTA: the code for prototypes
        26: short_name,
        44: long_name,
        108: _text(node.report, 64),
        172: len(ports).to_bytes(2),
        174: b"\x80" * len(ports),  # each an output of DMX512
        182: bytes(port.receiving << 7 | port.merging << 3 | port.ltp << 1 for port in ports),
        # The standard reads SwOut's low nibble alone. OLA needs the Sub-Net in the high one.
        190: bytes(port.universe & 0xFF for port in ports),
        201: node.mac,
        207: address,
        211: bytes([bind_index]),
        212: b"\x08",  # Status2: 15-bit Port-Addresses
        # GoodOutputB: whether RDM is off. Discovery runs neither now nor in the background.
        213: bytes([(not node.has_rdm) << 7 | 0b11 << 4]) * len(ports),
        217: bytes([node.failsafe << 6 | node.is_programmable << 5]),  # Status3
        226: min(node.refresh_hz, 0xFFFF).to_bytes(2),
    }
    reply = bytearray(239)
    for offset, value in fields.items():
        reply[offset : offset + len(value)] = value
    return bytes(reply)


def reported_names(short: str, long: str) -> tuple[bytes, bytes]:
    return _text(short, 18), _text(long, 64)


def _text(text: str, size: int) -> bytes:
    return text.encode("ascii", "replace")[: size - 1]
