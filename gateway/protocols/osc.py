"""OSC 1.0 packets.

python-osc reads and builds the messages. It trusts what it is given (a negative size in a bundle
makes it loop for ever, and a float that is cut short reads as 0), so we walk the bundles ourselves
and check each message's layout first.
"""

import struct
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pythonosc.osc_message import OscMessage, ParseError
from pythonosc.osc_message_builder import OscMessageBuilder

from gateway.protocols import MalformedError

MAX_PACKET_BYTES = 65_536
MAX_ADDRESS_LENGTH = 256
MAX_NESTING = 8
MAX_ELEMENTS = 1024
"""Messages and bundles in one packet."""
MAX_ARGUMENTS = 4096
IMMEDIATELY = 1

_BUNDLE = b"#bundle\0"
_TIME_TAG, _SIZE = struct.Struct("!Q"), struct.Struct("!i")
_NTP_TO_UNIX_S = 2_208_988_800
_NTP_ERA_S = 2**32
_FLOAT_MAX = 3.4e38
_ARGUMENT_BYTES = dict.fromkeys("ifrcm", 4) | dict.fromkeys("hdt", 8) | dict.fromkeys("TFNI[]", 0)
_FOR_PYTHON_OSC = str.maketrans("Sc", "sm", "NI[]")
"""It knows no symbol or character. The one is a string; the other is as useless to us as MIDI."""


class Message(NamedTuple):
    address: str
    values: tuple[object, ...]
    """Arrays are flattened, nil and impulse are left out, and an OSC colour is "#rrggbb"."""
    time_tags: tuple[int, ...] = ()
    """Those of the bundles around it, but for "immediately"."""


def parse(packet: bytes) -> list[Message]:
    """Raises `MalformedError`."""
    if len(packet) > MAX_PACKET_BYTES:
        raise MalformedError(f"it is longer than {MAX_PACKET_BYTES} bytes")
    messages = []
    for count, (element, time_tags) in enumerate(_elements(packet, (), 0)):
        if count > MAX_ELEMENTS:
            raise MalformedError(f"it has more than {MAX_ELEMENTS} elements")
        if not element.startswith(_BUNDLE):
            messages.append(Message(*_message(element), time_tags))
    return messages


def build(address: str, values: Sequence[float | str]) -> bytes:
    builder = OscMessageBuilder(address)
    for value in values:
        fits = min(max(value, -_FLOAT_MAX), _FLOAT_MAX) if isinstance(value, float) else value
        builder.add_arg(fits)
    return builder.build().dgram


def unix_time(time_tag: int, near: float) -> float:
    """NTP's seconds start again in 2036, so a tag means the moment that is closest to `near`."""
    moment = time_tag / 2**32 - _NTP_TO_UNIX_S
    return moment + round((near - moment) / _NTP_ERA_S) * _NTP_ERA_S


def _elements(
    packet: bytes, time_tags: tuple[int, ...], depth: int
) -> Iterator[tuple[bytes, tuple[int, ...]]]:
    yield packet, time_tags
    if not packet.startswith(_BUNDLE):
        return
    if depth == MAX_NESTING:
        raise MalformedError(f"its bundles are nested more than {MAX_NESTING} deep")
    at = len(_BUNDLE) + _TIME_TAG.size
    if len(packet) < at:
        raise MalformedError("a bundle has no time tag")
    (time_tag,) = _TIME_TAG.unpack_from(packet, len(_BUNDLE))
    if time_tag > IMMEDIATELY:  # some senders write 0 for "immediately"
        time_tags = (*time_tags, time_tag)
    while at < len(packet):
        end = _sized_end(packet, at)
        yield from _elements(packet[at + _SIZE.size : end], time_tags, depth + 1)
        at = end


def _message(packet: bytes) -> tuple[str, tuple[object, ...]]:
    if not packet.startswith(b"/"):
        raise MalformedError("it is neither a message nor a bundle")
    address_end = _text_end(packet, 0)
    tags, arguments = _checked_arguments(packet, address_end)
    try:
        message = OscMessage(packet[:address_end] + _padded(f",{tags}") + arguments)
    except (ParseError, UnicodeDecodeError):
        raise MalformedError("its text is not UTF-8") from None
    if len(message.address) > MAX_ADDRESS_LENGTH:
        raise MalformedError(f"its address is longer than {MAX_ADDRESS_LENGTH} characters")
    # The last byte of an OSC colour is alpha, which must not light a white LED.
    values = (f"#{v >> 8:06x}" if tag == "r" else v for tag, v in zip(tags, message, strict=True))
    return message.address, tuple(values)


def _checked_arguments(packet: bytes, at: int) -> tuple[str, bytes]:
    """The type tags, reduced to those that python-osc reads correctly, and their data."""
    if at == len(packet):  # the oldest senders write no type tags when they have no arguments
        return "", b""
    start = _text_end(packet, at)
    tags = packet[at:start].partition(b"\0")[0].decode("latin-1")
    if not tags.startswith(","):
        raise MalformedError("its type tags do not begin with a comma")
    if len(tags) - 1 > MAX_ARGUMENTS:
        raise MalformedError(f"it has more than {MAX_ARGUMENTS} arguments")
    end = start
    for tag in tags[1:]:
        if tag in "sS":
            end = _text_end(packet, end)
        elif tag == "b":
            end = _aligned(_sized_end(packet, end))
        elif tag in _ARGUMENT_BYTES:
            end += _ARGUMENT_BYTES[tag]
        else:
            raise MalformedError("it has an unknown type tag")
    if end > len(packet):
        raise MalformedError("it ends before its arguments do")
    return tags[1:].translate(_FOR_PYTHON_OSC), packet[start:end]


def _text_end(packet: bytes, at: int) -> int:
    null = packet.find(b"\0", at)
    if null < 0 or _aligned(null + 1) > len(packet):
        raise MalformedError("a string has no end")
    return _aligned(null + 1)


def _sized_end(packet: bytes, at: int) -> int:
    """Where a blob or a bundle's element ends."""
    start = at + _SIZE.size
    size: int = _SIZE.unpack_from(packet, at)[0] if start <= len(packet) else -1
    if not 0 <= size <= len(packet) - start:
        raise MalformedError("a size in it does not fit the packet")
    return start + size


def _aligned(size: int) -> int:
    return size + -size % 4


def _padded(text: str) -> bytes:
    return text.encode().ljust(_aligned(len(text) + 1), b"\0")
