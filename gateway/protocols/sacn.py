"""ANSI E1.31, streaming ACN."""

import struct
from dataclasses import dataclass
from functools import lru_cache

from gateway.protocols import MalformedError

NETWORK_DATA_LOSS_TIMEOUT_S = 2.5
NULL_START_CODE = 0x00
PER_ADDRESS_PRIORITY_START_CODE = 0xDD
MAX_PRIORITY = 200
MAX_UNIVERSE = 63_999

SEQUENCE_AT, UNIVERSE_AT, SLOTS_AT = 111, 113, 126

_PREAMBLE = b"\x00\x10\x00\x00ASC-E1.17\x00\x00\x00"
_VECTOR_ROOT_DATA, _VECTOR_ROOT_EXTENDED = 4, 8
_VECTOR_DATA_PACKET, _VECTOR_SYNCHRONIZATION, _VECTOR_DISCOVERY = 2, 1, 2
_SET_PROPERTY = b"\x02\xa1\x00\x00\x00\x01"  # vector, address type, first address, increment
_PREVIEW, _TERMINATED, _FORCE_SYNC = 0x80, 0x40, 0x20

_ROOT = struct.Struct("!16s2xI16s2xI")
_FRAMING = struct.Struct("!44x64sBH")
_AFTER_SEQUENCE = struct.Struct("!BH2x6sHB")
_SYNC = struct.Struct("!44xBH2x")


@dataclass(frozen=True, slots=True)
class Header:
    """All of a data packet but its sequence number and its slots."""

    cid: bytes
    name: str
    priority: int
    sync_address: int
    preview: bool
    terminated: bool
    force_sync: bool
    universe: int
    start_code: int
    end: int
    """Where the slots end in the packet."""


@dataclass(frozen=True, slots=True)
class Sync:
    cid: bytes
    sequence: int
    address: int


def multicast_group(universe: int) -> str:
    return f"239.255.{universe >> 8}.{universe & 0xFF}"


def parse(packet: bytes) -> Header | Sync | None:
    """None stands for universe discovery, which a receiver does not need."""
    return _parse(packet[:SEQUENCE_AT], packet[SEQUENCE_AT + 1 : SLOTS_AT], len(packet))


# A stream repeats its header in every packet, patched or not, so each is checked only once.
@lru_cache(maxsize=4096)
def _parse(before: bytes, after: bytes, length: int) -> Header | Sync | None:
    if length < _SYNC.size:
        raise MalformedError("too short for sACN")
    preamble, root_vector, cid, vector = _ROOT.unpack_from(before)
    if preamble != _PREAMBLE:
        raise MalformedError("no ACN identifier")
    if (root_vector, vector) == (_VECTOR_ROOT_DATA, _VECTOR_DATA_PACKET):
        return _parse_data(cid, before, after, length)
    if (root_vector, vector) == (_VECTOR_ROOT_EXTENDED, _VECTOR_SYNCHRONIZATION):
        return Sync(cid, *_SYNC.unpack_from(before))
    if (root_vector, vector) == (_VECTOR_ROOT_EXTENDED, _VECTOR_DISCOVERY):
        return None
    raise MalformedError("an unknown vector")


def _parse_data(cid: bytes, before: bytes, after: bytes, length: int) -> Header:
    if length < SLOTS_AT:
        raise MalformedError("cut off before the start code")
    name, priority, sync_address = _FRAMING.unpack(before)
    options, universe, addressing, count, start_code = _AFTER_SEQUENCE.unpack(after)
    end = SLOTS_AT + count - 1
    if addressing != _SET_PROPERTY:
        raise MalformedError("a wrong DMP layer")
    if not 1 <= count <= 513 or end > length:
        raise MalformedError("a slot count that does not fit")
    if priority > MAX_PRIORITY:
        raise MalformedError("a priority above 200")
    if not 1 <= universe <= MAX_UNIVERSE or sync_address > MAX_UNIVERSE:
        raise MalformedError("a universe outside 1 to 63999")
    return Header(
        cid=cid,
        name=name.partition(b"\0")[0].decode(errors="replace"),
        priority=priority,
        sync_address=sync_address,
        preview=bool(options & _PREVIEW),
        terminated=bool(options & _TERMINATED),
        force_sync=bool(options & _FORCE_SYNC),
        universe=universe,
        start_code=start_code,
        end=end,
    )
