"""The Art-Net packets with which a console finds responders, talks to them, and repatches."""

from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from gateway.protocols import MalformedError, rdm

_OP_ADDRESS, _OP_TOD_REQUEST, _OP_TOD_DATA = 0x6000, 0x8000, 0x8100
_OP_TOD_CONTROL, _OP_RDM = 0x8200, 0x8300
_NET, _COMMAND, _ADDRESS, _BODY = 21, 22, 23, 24
_MAX_ASKED, _UIDS_PER_BLOCK = 32, 200
_TOD_FULL, _FLUSH, _PROCESS = 0, 1, 0
_ADDRESS_BYTES = 107
_SPARE_BYTES = 64
"""A later revision may add fields."""
_PROGRAM = 0x80


class TableRequest(NamedTuple):
    """Asks for the table of devices on each universe."""

    universes: tuple[int, ...]


class Rdm(NamedTuple):
    """ArtRdm: an RDM request for a device on one universe."""

    universe: int
    request: rdm.Request


class Action(IntEnum):
    """ArtAddress's commands. To the last three, a port's number from 0 is added."""

    NONE = 0
    CANCEL_MERGE = 1
    LED_NORMAL = 2
    LED_MUTE = 3
    LED_LOCATE = 4
    FAIL_HOLD = 8
    FAIL_ZERO = 9
    FAIL_SCENE = 11
    MERGE_LTP = 0x10
    MERGE_HTP = 0x50
    CLEAR = 0x90


class Readdress(NamedTuple):
    """ArtAddress: a console's change to the node. An empty name keeps the present one."""

    bind_index: int
    short_name: str
    long_name: str
    net: int
    sub_net: int
    outputs: bytes
    command: int

    @property
    def action(self) -> tuple[int, int]:
        """The command, and the port that it is for."""
        port = self.command % 4 if self.command >= Action.MERGE_LTP else 0
        return self.command - port, port

    def universe_for(self, port: int, present: int, default: int) -> int:
        """The universe that the message gives a port.

        Each switch programs its bits if its top one is set, restores them if it is 0, and otherwise
        keeps them.
        """
        result = 0
        for switch, shift, mask in (
            (self.net, 8, 127),
            (self.sub_net, 4, 15),
            (self.outputs[port], 0, 15),
        ):
            bits = switch if switch & _PROGRAM else (present if switch else default) >> shift
            result |= (bits & mask) << shift
        return result


Message = TableRequest | Rdm | Readdress


def _parse_table_request(packet: bytes) -> TableRequest | None:
    _check_size("ArtTodRequest", packet, _BODY, _BODY + _MAX_ASKED + _SPARE_BYTES)
    count = packet[_ADDRESS]
    if count > min(_MAX_ASKED, len(packet) - _BODY):
        raise MalformedError("an ArtTodRequest with a wrong count")
    asked = dict.fromkeys(_universe(packet, at) for at in range(_BODY, _BODY + count))
    return TableRequest(tuple(asked)) if packet[_COMMAND] == _TOD_FULL else None


def _parse_table_control(packet: bytes) -> TableRequest | None:
    _check_size("ArtTodControl", packet, _BODY, _BODY + _SPARE_BYTES)
    return TableRequest((_universe(packet, _ADDRESS),)) if packet[_COMMAND] <= _FLUSH else None


def _parse_rdm(packet: bytes) -> Rdm | None:
    request = rdm.parse(packet[_BODY:])
    if request is None or packet[_COMMAND] != _PROCESS:
        return None
    return Rdm(_universe(packet, _ADDRESS), request)


def _parse_address(packet: bytes) -> Readdress:
    _check_size("ArtAddress", packet, _ADDRESS_BYTES, _ADDRESS_BYTES + _SPARE_BYTES)
    return Readdress(
        bind_index=packet[13] or 1,  # before Art-Net 4 this was a filler
        short_name=rdm.read_text(packet[14:31]),
        long_name=rdm.read_text(packet[32:95]),
        net=packet[12],
        sub_net=packet[104],
        outputs=packet[100:104],
        command=packet[106],
    )


PARSERS: dict[int, Callable[[bytes], Message | None]] = {
    _OP_TOD_REQUEST: _parse_table_request,
    _OP_TOD_CONTROL: _parse_table_control,
    _OP_RDM: _parse_rdm,
    _OP_ADDRESS: _parse_address,
}
"""The parser for each opcode."""


def table(universe: int, bind_index: int, port: int, uids: Sequence[bytes]) -> Iterator[bytes]:
    """Builds the ArtTodData packets that list a port's devices. `port` counts from 1."""
    for block, first in enumerate(range(0, len(uids) or 1, _UIDS_PER_BLOCK)):
        here = uids[first : first + _UIDS_PER_BLOCK]
        header = _header(_OP_TOD_DATA, universe, port, bind_index)
        yield header + len(uids).to_bytes(2) + bytes([block, len(here)]) + b"".join(here)


def carry(universe: int, message: bytes) -> bytes:
    """Wraps an RDM message in an ArtRdm packet."""
    return _header(_OP_RDM, universe) + message


def _header(opcode: int, universe: int, port: int = 0, bind_index: int = 0) -> bytes:
    versions = b"\0\x0e\x01"  # Art-Net's and RDM's
    place = bytes([port, *bytes(6), bind_index, universe >> 8, 0, universe & 0xFF])
    return b"Art-Net\0" + opcode.to_bytes(2, "little") + versions + place


def _universe(packet: bytes, low_byte_at: int) -> int:
    return (packet[_NET] & 0x7F) << 8 | packet[low_byte_at]


def _check_size(name: str, packet: bytes, least: int, most: int) -> None:
    if not least <= len(packet) <= most:
        raise MalformedError(
            f"an {name} that is {'cut short' if len(packet) < least else 'too long'}"
        )
