"""The Distributed Display Protocol, as LedFx, xLights, FPP and WLED speak it."""

import json
import struct
from typing import Any, NamedTuple

from gateway.protocols import MalformedError

ID_CONFIG, ID_STATUS = 250, 251
_ID_CONTROL, _ID_DMX = 246, 254

_VERSION_MASK, _VERSION_1 = 0xC0, 0x40
_TIMECODE, _STORAGE, _REPLY, _QUERY, _PUSH = 0x10, 0x08, 0x04, 0x02, 0x01
_HEADER = struct.Struct("!BBBBIH")


class Data(NamedTuple):
    """A piece of a frame. Senders disagree on the data type, so it is not kept."""

    offset: int
    levels: bytes
    push: bool
    sequence: int = 0


class Query(NamedTuple):
    """A request for what an ID holds, such as the status."""

    id: int
    sequence: int


def parse(packet: bytes) -> Data | Query | None:
    """Reads a packet, or returns None for DDP that is not for a display."""
    if len(packet) < _HEADER.size:
        raise MalformedError("too short for DDP")
    flags, sequence, _, destination, offset, length = _HEADER.unpack_from(packet)
    fits_exactly = length > 0 and _HEADER.size + length == len(packet)
    version = flags & _VERSION_MASK
    if version != _VERSION_1 and (version or not fits_exactly):  # some leave the version out
        raise MalformedError("not DDP version 1")
    if flags & (_REPLY | _STORAGE):
        return None
    if flags & _QUERY:
        return Query(destination, sequence & 0xF)
    if destination == _ID_DMX:
        raise MalformedError("ID 254 is for a DMX port. Send pixels to ID 1")
    if destination in (_ID_CONTROL, ID_CONFIG, ID_STATUS):
        return None
    start = _HEADER.size + (4 if flags & _TIMECODE and not fits_exactly else 0)
    if length and start >= len(packet):
        raise MalformedError("too short for DDP")
    return Data(offset, packet[start : start + length], bool(flags & _PUSH), sequence & 0xF)


def reply(query: Query, document: dict[str, Any] | None) -> bytes:
    """Builds the reply to a query. An empty one says that the ID cannot be read."""
    body = json.dumps(document, separators=(",", ":")).encode() if document else b""
    return (
        _HEADER.pack(_VERSION_1 | _REPLY | _PUSH, query.sequence, 0, query.id, 0, len(body)) + body
    )
