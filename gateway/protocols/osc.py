"""OSC 1.0 packets.

python-osc builds the messages, but does not read them. It trusts what it is given (a negative size
in a bundle makes it loop for ever, and a float that is cut short reads as 0), and it gives up on a
whole bundle for one label that is not UTF-8.
"""

import struct
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pythonosc.osc_message_builder import OscMessageBuilder

from gateway.protocols import MalformedError

MAX_PACKET_BYTES = 65_536
MAX_ADDRESS_LENGTH = 256
MAX_NESTING = 8
MAX_ELEMENTS = 1024
"""The most messages and bundles in one packet."""
MAX_ARGUMENTS = 4096
IMMEDIATELY = 1

_BUNDLE = b"#bundle\0"
_TIME_TAG, _SIZE = struct.Struct("!Q"), struct.Struct("!i")
_NTP_TO_UNIX_S = 2_208_988_800
_NTP_ERA_S = 2**32
_FLOAT_MAX = 3.4e38
_NUMBERS = {tag: struct.Struct(f"!{code}") for tag, code in zip("ifhdtr", "ifqdQI", strict=True)}
_KNOWN_TAGS = "".join(_NUMBERS) + "sSbcmTFNI[]"


class Message(NamedTuple):
    """One OSC message, taken out of any bundles around it."""

    address: str
    values: tuple[object, ...]
    """Arrays are flattened, nil and impulse are left out, and an OSC colour is "#rrggbb"."""
    time_tags: tuple[int, ...] = ()
    """Those of the bundles around it, but for "immediately"."""


def parse(packet: bytes, skip: Callable[[MalformedError], None] | None = None) -> list[Message]:
    """Reads a packet's messages. Raises `MalformedError`.

    If `skip` is given, it gets each bad message's error instead, and the others are kept.
    """
    if len(packet) > MAX_PACKET_BYTES:
        raise MalformedError(f"it is longer than {MAX_PACKET_BYTES} bytes")
    messages = []
    for count, (element, time_tags) in enumerate(_elements(packet, (), 0)):
        if count > MAX_ELEMENTS:
            raise MalformedError(f"it has more than {MAX_ELEMENTS} elements")
        if element.startswith(_BUNDLE):
            continue
        try:
            address, values, _ = _message(element)
            messages.append(Message(address, values, time_tags))
        except MalformedError as error:
            if skip is None:
                raise
            skip(error)
    return messages


def message_size(stream: bytes) -> int | None:
    """The size of the message that `stream` begins with, if all of it is there."""
    try:
        _, _, size = _message(stream)
    except MalformedError:
        return None
    return size if _text_end(stream, 0) < size <= len(stream) else None


def build(address: str, values: Sequence[float | str]) -> bytes:
    builder = OscMessageBuilder(address)
    for value in values:
        fits = min(max(value, -_FLOAT_MAX), _FLOAT_MAX) if isinstance(value, float) else value
        builder.add_arg(fits)
    return builder.build().dgram


def unix_time(time_tag: int, near: float) -> float:
    """A time tag as Unix time. NTP's seconds wrap in 2036, so it is the one closest to `near`."""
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
        if element := packet[at + _SIZE.size : end]:  # an empty one is padding
            yield from _elements(element, time_tags, depth + 1)
        at = end


def _message(packet: bytes) -> tuple[str, tuple[object, ...], int]:
    """Reads a message's address and values, and says where it ends."""
    if not packet.startswith(b"/"):
        raise MalformedError("it is neither a message nor a bundle")
    at = _text_end(packet, 0)
    try:
        address = packet[:at].partition(b"\0")[0].decode()
    except UnicodeDecodeError:
        raise MalformedError("its address is not UTF-8") from None
    if len(address) > MAX_ADDRESS_LENGTH:
        raise MalformedError(f"its address is longer than {MAX_ADDRESS_LENGTH} characters")
    if not any(packet[at:]):  # the oldest senders write no type tags when they have no arguments
        return address, (), at
    tags, at = _text(packet, at)
    if not tags.startswith(","):
        raise MalformedError("its type tags do not begin with a comma")
    if len(tags) - 1 > MAX_ARGUMENTS:
        raise MalformedError(f"it has more than {MAX_ARGUMENTS} arguments")
    values: list[object] = []
    for tag in tags[1:]:
        if tag not in _KNOWN_TAGS:
            if not values:
                raise MalformedError("it has an unknown type tag")
            break  # its size is unknown too, but what came before it is plain
        if tag not in "NI[]":
            value, at = _argument(tag, packet, at)
            values.append(value)
    return address, tuple(values), at


def _argument(tag: str, packet: bytes, at: int) -> tuple[object, int]:
    """Reads an argument's value, and says where it ends."""
    if tag in "TF":
        return tag == "T", at
    if tag in "sS":
        return _text(packet, at)
    if tag == "b":
        end = _sized_end(packet, at)
        return packet[at + _SIZE.size : end], _aligned(end)
    layout = _NUMBERS.get(tag, _SIZE)
    if (end := at + layout.size) > len(packet):
        raise MalformedError("it ends before its arguments do")
    (number,) = layout.unpack_from(packet, at)
    if tag == "r":  # its last byte is alpha, which must not light a white LED
        return f"#{number >> 8:06x}", end
    # A character, a MIDI message or a time is no level, so it becomes a label.
    return (f"<{tag}>" if tag in "cmt" else number), end


def _text(packet: bytes, at: int) -> tuple[str, int]:
    end = _text_end(packet, at)
    return packet[at:end].partition(b"\0")[0].decode(errors="replace"), end


def _text_end(packet: bytes, at: int) -> int:
    """Where a padded string ends: beyond the packet, if the sender left out the last padding."""
    if (null := packet.find(b"\0", at)) < 0:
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
