"""Builds the packets that consoles send, field by field. It shares no code with the gateway."""

import struct
from typing import NamedTuple

# sACN (ANSI E1.31)

ACN = b"\x00\x10\x00\x00ASC-E1.17\x00\x00\x00"
PREVIEW, TERMINATED, FORCE_SYNC = 0x80, 0x40, 0x20


def sacn(
    universe: int,
    slots: bytes,
    sequence: int,
    *,
    source: str = "desk",
    priority: int = 100,
    options: int = 0,
    start_code: int = 0,
    sync_universe: int = 0,
) -> bytes:
    """A data packet. The first 16 bytes of the source's name also make its CID."""
    dmp = _layer(b"\2", struct.pack("!BHHHB", 0xA1, 0, 1, len(slots) + 1, start_code) + slots)
    fields = struct.pack(
        "!64sBHBBH", source.encode(), priority, sync_universe, sequence & 255, options, universe
    )
    return ACN + _layer(b"\0\0\0\4", _cid(source) + _layer(b"\0\0\0\2", fields + dmp))


def sacn_draft(universe: int, slots: bytes, sequence: int, *, source: str = "desk") -> bytes:
    """Draft 0.2, whose start code stands in the first address."""
    dmp = _layer(b"\2", struct.pack("!BHHH", 0xA1, 0, 1, len(slots)) + slots)
    fields = struct.pack("!32sBBH", source.encode(), 100, sequence & 255, universe)
    return ACN + _layer(b"\0\0\0\3", _cid(source) + _layer(b"\0\0\0\2", fields + dmp))


def sacn_sync(sync_universe: int, sequence: int, *, source: str = "desk") -> bytes:
    framing = _layer(b"\0\0\0\1", struct.pack("!BHH", sequence & 255, sync_universe, 0))
    return ACN + _layer(b"\0\0\0\x08", _cid(source) + framing)


def sacn_group(universe: int) -> str:
    return f"239.255.{universe >> 8}.{universe & 255}"


def _layer(vector: bytes, body: bytes) -> bytes:
    return struct.pack("!H", 0x7000 | 2 + len(vector) + len(body)) + vector + body


def _cid(source: str) -> bytes:
    return source.encode().ljust(16, b"\1")[:16]


# Art-Net 4

REPLY_ON_CHANGE, TARGETED = 0x02, 0x20


def art_dmx(port_address: int, slots: bytes, sequence: int = 0, *, physical: int = 0) -> bytes:
    fields = struct.pack("<BBH", sequence & 255, physical, port_address)
    return _art_net(0x5000, fields + struct.pack("!H", len(slots)) + slots)


def art_poll(*, flags: int = 0, target: tuple[int, int] | None = None) -> bytes:
    """A poll; `target` is the lowest and the highest Port-Address that should answer."""
    if target is None:
        return _art_net(0x2000, bytes([flags, 0]))
    bottom, top = target
    return _art_net(0x2000, struct.pack("!BBHH4x", flags | TARGETED, 0, top, bottom))


def _art_net(opcode: int, body: bytes) -> bytes:
    return b"Art-Net\0" + struct.pack("<H", opcode) + struct.pack("!H", 14) + body


ART_POLL = art_poll()
ART_SYNC = _art_net(0x5200, bytes(2))

# DDP

DDP_RGB8, DDP_RGBW8 = 0x0B, 0x1B
DDP_DISPLAY, DDP_CONFIG, DDP_STATUS = 1, 250, 251


def ddp(
    data: bytes = b"",
    *,
    offset: int = 0,
    push: bool = True,
    data_type: int = DDP_RGB8,
    sequence: int = 0,
    destination_id: int = DDP_DISPLAY,
    timecode: int | None = None,
    query: bool = False,
) -> bytes:
    flags = 0x40 | (timecode is not None) << 4 | query << 1 | push
    head = struct.pack(
        "!BBBBIH", flags, sequence & 15, data_type, destination_id, offset, len(data)
    )
    return head + (b"" if timecode is None else struct.pack("!I", timecode)) + data


def ddp_query(destination_id: int = DDP_STATUS) -> bytes:
    return ddp(push=False, data_type=0, destination_id=destination_id, query=True)


# OSC 1.0

NTP_TO_UNIX_S = 2_208_988_800


class Rgba(NamedTuple):
    """An OSC colour, type tag `r`."""

    red: int
    green: int
    blue: int
    alpha: int = 255


OscValue = bool | int | float | str | bytes | Rgba


def osc(address: str, *values: OscValue) -> bytes:
    arguments = [_argument(value) for value in values]
    tags = "".join(tag for tag, _ in arguments)
    return _text(address) + _text("," + tags) + b"".join(data for _, data in arguments)


def osc_bundle(*elements: bytes, at: float | None = None) -> bytes:
    """A bundle of messages and bundles, due `at` a `time.time()`, or else at once."""
    time_tag = 1 if at is None else int((at + NTP_TO_UNIX_S) * 2**32)
    return b"#bundle\0" + struct.pack("!Q", time_tag) + b"".join(map(length_prefixed, elements))


def length_prefixed(packet: bytes) -> bytes:
    """OSC 1.0's framing on TCP."""
    return struct.pack("!i", len(packet)) + packet


def slip(packet: bytes) -> bytes:
    """OSC 1.1's framing on TCP: RFC 1055, with an END on both sides."""
    return b"\xc0" + packet.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


def _argument(value: OscValue) -> tuple[str, bytes]:
    match value:
        case bool():
            return "T" if value else "F", b""
        case int():
            return "i", struct.pack("!i", value)
        case float():
            return "f", struct.pack("!f", value)
        case str():
            return "s", _text(value)
        case bytes():
            return "b", length_prefixed(value) + bytes(-len(value) % 4)
        case Rgba():
            return "r", bytes(value)
    raise TypeError(f"OSC has no type for {value!r}")


def _text(value: str) -> bytes:
    raw = value.encode()
    return raw + bytes(4 - len(raw) % 4)
