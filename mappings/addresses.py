"""The layout of the live buffer, which has one address for every slot of every protocol.

The gateway keeps all live levels in one buffer, so an index table can gather a strip from any mix
of universes and protocols in one step. The layout does not depend on the mapping, so levels survive
a reload. Only the pages that are used take memory.
"""

from typing import Literal

from mappings.maxima import MAX_DDP_BYTES, MAX_PIXELS, MAX_PLAYERS

Protocol = Literal["sacn", "artnet", "ddp"]
PROTOCOLS: tuple[Protocol, ...] = ("sacn", "artnet", "ddp")
"""The protocols in order of precedence, where priorities are equal."""
PROTOCOL_TITLES: dict[Protocol, str] = {"sacn": "sACN", "artnet": "Art-Net", "ddp": "DDP"}

SLOTS = 512
LAST_UNIVERSE: dict[Protocol, int] = {"sacn": 63_999, "artnet": 32_767}

ALWAYS_ZERO = 0
"""An address that always holds 0: sACN has no universe 0, so nothing writes here."""

_BASE: dict[Protocol, int] = {"sacn": 0, "artnet": 64_000 * SLOTS, "ddp": 96_768 * SLOTS}
_CLIPS, _FRAME_BYTES = _BASE["ddp"] + MAX_DDP_BYTES, 6 * MAX_PIXELS  # rgb16 has the widest pixels
ADDRESS_SPACE = _CLIPS + MAX_PLAYERS * _FRAME_BYTES
CLIP_ADDRESSES = range(_CLIPS, ADDRESS_SPACE, _FRAME_BYTES)
"""Where the players' frames lie, after all feeds."""


def feed_address(protocol: Protocol, universe: int = 0) -> int:
    """Where a feed begins. A feed is a universe, or all of DDP's buffer."""
    return _BASE[protocol] + universe * SLOTS


def feed_at(address: int) -> tuple[Protocol, int]:
    """The protocol and the universe of the feed that begins at `address`."""
    protocol = next(each for each in reversed(PROTOCOLS) if address >= _BASE[each])
    return protocol, (address - _BASE[protocol]) // SLOTS
