"""A console's side of RDM over Art-Net, written from the packet layouts and not from our code."""

import re
import struct
from typing import NamedTuple

from tests.support.ola import Ola
from tests.support.waiting import eventually

GET, SET = 0x20, 0x30
ACK, NACK, ACK_OVERFLOW = 0, 2, 3
CONSOLE_UID = bytes.fromhex("7a7000000001")
EVERYONE = b"\xff" * 6
KEEP = 0x7F


class Reply(NamedTuple):
    response: int
    data: bytes


def nack(reason: int) -> Reply:
    return Reply(NACK, reason.to_bytes(2))


def _art(opcode: int) -> bytes:
    return b"Art-Net\0" + opcode.to_bytes(2, "little") + b"\0\x0e"


def tod_request(*universes: int) -> bytes:
    low_bytes = bytes(each & 0xFF for each in universes)
    return _art(0x8000) + bytes(9) + bytes([universes[0] >> 8, 0, len(universes)]) + low_bytes


def tod_flush(universe: int) -> bytes:
    return _art(0x8200) + bytes(9) + bytes([universe >> 8, 1, universe & 0xFF])


def uids_in(table: bytes) -> list[bytes]:
    assert table[:12] == _art(0x8100)
    assert len(table) == 28 + 6 * table[27]
    return [table[at : at + 6] for at in range(28, len(table), 6)]


def art_rdm(
    universe: int, to: bytes, command: int, pid: int, data: bytes = b"", sub_device: int = 0
) -> bytes:
    message = bytes([0xCC, 1, 24 + len(data)]) + to + CONSOLE_UID
    message += struct.pack("!BBBHBHB", 7, 1, 0, sub_device, command, pid, len(data)) + data
    header = _art(0x8300) + b"\1" + bytes(8) + bytes([universe >> 8, 0, universe & 0xFF])
    return header + message[1:] + sum(message).to_bytes(2)


def reply_in(packet: bytes) -> Reply:
    assert packet[:12] == _art(0x8300)
    message, checksum = b"\xcc" + packet[24:-2], packet[-2:]
    assert sum(message).to_bytes(2) == checksum
    assert (message[2], message[3:9], message[15]) == (len(message), CONSOLE_UID, 7)
    return Reply(message[16], message[24:])


def art_address(
    *,
    bind_index: int = 1,
    net: int = KEEP,
    sub_net: int = KEEP,
    outputs: tuple[int, ...] = (),
    short_name: bytes = b"",
    long_name: bytes = b"",
    command: int = 0,
) -> bytes:
    names = short_name.ljust(18, b"\0") + long_name.ljust(64, b"\0")
    switches = bytes([KEEP] * 4) + bytes(outputs).ljust(4, bytes([KEEP]))
    return (
        _art(0x6000) + bytes([net, bind_index]) + names + switches + bytes([sub_net, 255, command])
    )


def discovered(ola: Ola, universe: int) -> list[str]:
    """The UIDs that OLA finds."""
    ola.run("ola_rdm_discover", "-u", universe, "--incremental")
    found: list[str] = []

    def look() -> bool:
        found[:] = re.findall(r"\w{4}:\w{8}", ola.run("ola_rdm_discover", "-u", universe))
        return bool(found)

    eventually(look, what="a responder")
    return found
