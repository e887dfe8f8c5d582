"""RDM messages (ANSI E1.20) as Art-Net carries them, which is without their start code."""

import struct
import unicodedata
from enum import IntEnum
from typing import NamedTuple

from gateway.protocols import MalformedError

MAX_DATA, MAX_LABEL = 231, 32
GET, SET = 0x20, 0x30
ROOT, ALL_SUB_DEVICES = 0, 0xFFFF

_START_CODE, _SUB_START_CODE = 0xCC, 0x01
_OTHER_CLASSES = 0x10, 0x11, GET + 1, SET + 1
"""Discovery, which stays on a DMX line, and responders' answers."""
_HEADER = struct.Struct("!BB6s6sBBxHBHB")
_CHECKSUM_BYTES = 2
_ALL_DEVICES = b"\xff" * 4


class Pid(IntEnum):
    """The parameters that a responder supports, by E1.20's IDs."""

    SUPPORTED_PARAMETERS = 0x50
    DEVICE_INFO = 0x60
    PRODUCT_DETAIL_ID_LIST = 0x70
    DEVICE_MODEL_DESCRIPTION = 0x80
    MANUFACTURER_LABEL = 0x81
    DEVICE_LABEL = 0x82
    SOFTWARE_VERSION_LABEL = 0xC0
    DMX_PERSONALITY = 0xE0
    DMX_PERSONALITY_DESCRIPTION = 0xE1
    DMX_START_ADDRESS = 0xF0
    SLOT_INFO = 0x120
    SLOT_DESCRIPTION = 0x121
    DEFAULT_SLOT_VALUE = 0x122
    SENSOR_DEFINITION = 0x200
    SENSOR_VALUE = 0x201
    IDENTIFY_DEVICE = 0x1000


class Response(IntEnum):
    """The types of response."""

    ACK = 0
    NACK = 2
    ACK_OVERFLOW = 3


class Nack(IntEnum):
    """The reasons for refusing a request."""

    UNKNOWN_PID = 0
    FORMAT_ERROR = 1
    WRITE_PROTECT = 4
    UNSUPPORTED_COMMAND_CLASS = 5
    DATA_OUT_OF_RANGE = 6
    SUB_DEVICE_OUT_OF_RANGE = 9


class NackError(Exception):
    """Turns a request down. `cause` is for the operator, where the reason alone says too little."""

    def __init__(self, reason: Nack, cause: str = "") -> None:
        super().__init__(cause)
        self.reason, self.cause = reason, cause


class Request(NamedTuple):
    """A GET or a SET from a console."""

    to: bytes
    sender: bytes
    transaction: int
    sub_device: int
    command: int
    pid: int
    data: bytes

    @property
    def is_broadcast(self) -> bool:
        return self.to[2:] == _ALL_DEVICES

    def reaches(self, uid: bytes) -> bool:
        return self.to[:2] in (uid[:2], b"\xff\xff") if self.is_broadcast else self.to == uid

    def unpack(self, layout: str) -> tuple[int, ...]:
        """The data's fields. Raises `NackError` unless it has this `struct` layout."""
        try:
            return struct.unpack(f"!{layout}", self.data)
        except struct.error:
            raise NackError(Nack.FORMAT_ERROR) from None


def parse(message: bytes) -> Request | None:
    """Reads a request, or returns None for RDM that asks nothing of us."""
    if len(message) < _HEADER.size + _CHECKSUM_BYTES:
        raise MalformedError("an RDM message that is cut short")
    if len(message) > _HEADER.size + MAX_DATA + _CHECKSUM_BYTES:
        raise MalformedError("an RDM message that is too long")
    code, length, to, sender, transaction, _, sub_device, command, pid, size = _HEADER.unpack_from(
        message
    )
    end = _HEADER.size + size
    if code != _SUB_START_CODE or length != end + 1 or len(message) < end + _CHECKSUM_BYTES:
        raise MalformedError("an RDM message with a wrong header")
    if message[end : end + _CHECKSUM_BYTES] != _checksum(message[:end]):
        raise MalformedError("an RDM message with a wrong checksum")
    if command in _OTHER_CLASSES:
        return None
    if command not in (GET, SET):
        raise MalformedError("an RDM message of an unknown class")
    return Request(to, sender, transaction, sub_device, command, pid, message[_HEADER.size : end])


def reply(request: Request, response: Response, data: bytes) -> bytes:
    header = _HEADER.pack(
        _SUB_START_CODE,
        1 + _HEADER.size + len(data),
        request.sender,
        request.to,
        request.transaction,
        response,
        request.sub_device,
        request.command + 1,
        request.pid,
        len(data),
    )
    return header + data + _checksum(header + data)


def label(text: str) -> bytes:
    """Text as an RDM label, which is ASCII: accents go, and other scripts are question marks."""
    bare = (each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    return "".join(bare).encode("ascii", "replace")[:MAX_LABEL]


def read_text(data: bytes) -> str:
    """The text up to the first zero, with a question mark for whatever is not ASCII."""
    return data.partition(b"\0")[0].decode("ascii", "replace").replace("\ufffd", "?")


def _checksum(message: bytes) -> bytes:
    return (_START_CODE + sum(message)).to_bytes(_CHECKSUM_BYTES)
