"""What the receivers have in common, and what they ask of whoever takes their levels."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

SURVIVAL_PROOF_S = 0.1
"""A source that is heard this long after another vanished did not vanish together with it."""

STEADY_S = 1.2
"""Longer than a keep-alive, and over a second short of any time-out."""

_RATE_WINDOW_S = 1.0
_MAX_UNPATCHED = 1024
_UNPATCHED_TIMEOUT_S = 10.0


class Sink(Protocol):
    """Takes the receivers' levels. A feed is a universe or DDP's buffer, by `feed_address`."""

    def write(self, feed: int, levels: bytes, offset: int = 0) -> None:
        """Takes a feed's share of a whole frame."""

    def write_universes(self, feeds: range, levels: bytes) -> None:
        """The same for neighbouring universes, with all their slots."""

    def claims_changed(self, feed: int) -> None:
        """A feed came alive, was lost or changed priority."""

    @property
    def present(self) -> Callable[[float], None]:
        """Shows what has been written, without waiting for the packets behind it."""


class Claim(NamedTuple):
    """A protocol's hold on some slots."""

    priority: int
    heard_at: float
    source: str


@dataclass(slots=True, eq=False, kw_only=True)
class Source:
    """One sender of one feed."""

    name: str
    address: str
    priority: int
    heard_at: float
    packets: int = 0
    rate: float = 0.0
    """Packets a second."""
    _counted: tuple[int, float] | None = None

    def measure_rate(self, now: float) -> None:
        packets, since = self._counted = self._counted or (self.packets, now)
        if now - since >= _RATE_WINDOW_S:
            self.rate = (self.packets - packets) / (now - since)
            self._counted = self.packets, now

    def claim(self, priority: int) -> Claim:
        return Claim(priority, self.heard_at, self.name or self.address)


class Unpatched:
    """The universes that arrive though no segment uses them, for the status to show."""

    def __init__(self) -> None:
        self.sources: dict[int, Source] = {}

    def note(self, universe: int, name: str, address: str, priority: int, now: float) -> None:
        source = self.sources.get(universe)
        if source is None:
            if len(self.sources) >= _MAX_UNPATCHED:
                return
            source = Source(name=name, address=address, priority=priority, heard_at=now)
            self.sources[universe] = source
        source.name, source.address, source.priority = name, address, priority
        source.heard_at = now
        source.packets += 1

    def tick(self, now: float) -> None:
        for universe, source in list(self.sources.items()):
            source.measure_rate(now)
            if now - source.heard_at >= _UNPATCHED_TIMEOUT_S:
                del self.sources[universe]
