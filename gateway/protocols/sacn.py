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
_DRAFT_ROOT = b"\0\0\0\3"
_VECTOR_DATA_PACKET, _VECTOR_SYNCHRONIZATION, _VECTOR_DISCOVERY = 2, 1, 2
_SET_PROPERTY = b"\x02\xa1"  # the vector and the address type
_DMP_AT = 115
_PREVIEW, _TERMINATED, _FORCE_SYNC = 0x80, 0x40, 0x20

_ROOT = struct.Struct("!16s2xI16s2xI")
_FRAMING = struct.Struct("!44x64sBH")
_AFTER_SEQUENCE = struct.Struct("!BHH2s4xHB")
_SYNC = struct.Struct("!44xBH")
_DRAFT = struct.Struct("!18s4x22s32sBB2s2x2sxB2xH")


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
    """A synchronization packet."""

    cid: bytes
    sequence: int
    address: int


def multicast_group(universe: int) -> str:
    return f"239.255.{universe >> 8}.{universe & 0xFF}"


def modernized(packet: bytes) -> bytes:
    """A packet of draft 0.2 in the standard's layout, and any other as it is.

    The draft has a shorter name, no options and no sync, and its start code is the first address.
    """
    if packet[18:22] != _DRAFT_ROOT or len(packet) < _DRAFT.size:
        return packet
    start, root, name, priority, sequence, universe, dmp, code, count = _DRAFT.unpack_from(packet)
    framing = struct.pack("!64sBHBB2s", name, priority, 0, sequence, 0, universe)
    values = struct.pack("!2x2sHHHB", dmp, 0, 1, min(count, 512) + 1, code) + packet[_DRAFT.size :]
    return b"".join((start, _VECTOR_ROOT_DATA.to_bytes(4), root, framing, values))


def parse(packet: bytes) -> Header | Sync | None:
    """Reads a packet, or returns None for universe discovery, which a receiver does not need."""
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
        raise MalformedError("cut off before its slots")
    name, priority, sync_address = _FRAMING.unpack(before)
    options, universe, dmp_length, addressing, count, start_code = _AFTER_SEQUENCE.unpack(after)
    if addressing != _SET_PROPERTY:
        raise MalformedError("a wrong DMP layer")
    end = SLOTS_AT + count - 1
    if not count or end + 1 == length == _DMP_AT + (dmp_length & 0xFFF):
        end = length  # the count was not filled in, or leaves out the start code
    if end > length == SLOTS_AT:
        raise MalformedError("cut off before its slots")
    if priority > MAX_PRIORITY:
        raise MalformedError("a priority above 200")
    if not 1 <= universe <= MAX_UNIVERSE:
        raise MalformedError("a universe outside 1 to 63999")
    return Header(
        cid=cid,
        name=name.partition(b"\0")[0].decode(errors="replace"),
        priority=priority,
        sync_address=sync_address if sync_address <= MAX_UNIVERSE else 0,  # reserved until 2016
        preview=bool(options & _PREVIEW),
        terminated=bool(options & _TERMINATED),
        force_sync=bool(options & _FORCE_SYNC),
        universe=universe,
        start_code=start_code,
        end=min(end, length, SLOTS_AT + 512),
    )
