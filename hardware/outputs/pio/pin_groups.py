"""Which strips share a state machine, and how long a frame of them all takes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from hardware.encoders.stream import Stream
from hardware.outputs.pio.timing import PIO, Timing, shared_timing, timing_for
from hardware.parts import SingleWire
from hardware.strip import Strip

_RESET_HEADROOM = 1.1
_START_S = 0.0003
"""An allowance for DMA to begin, since the kernel does not say when a frame has left."""
_BITS_AFTER_DMA = 18
"""A word is a bit. The joined FIFOs hold 16, and the machine has two more in its registers."""


@dataclass(frozen=True)
class PinStrip:
    """A strip as the PIO sees it: a pin, pulse windows and a frame's size."""

    pin: int
    wire: SingleWire
    size: int
    """Bytes in a frame."""

    @classmethod
    def of(cls, strip: Strip, pin: int) -> "PinStrip":
        assert strip.part.single_wire
        return cls(pin, strip.part.single_wire, len(Stream(strip).data))


@dataclass(frozen=True)
class PinGroup:
    """The strips of one state machine, which are sent side by side with one timing."""

    timing: Timing
    pins: tuple[int, ...]
    size: int
    """Bytes in the longest strip's frame."""
    reset_us: float

    @property
    def span(self) -> range:
        """The run of pins that the machine writes, with those between that are not its own."""
        return range(min(self.pins), max(self.pins) + 1)

    def overlaps(self, other: "PinGroup") -> bool:
        """Whether the spans meet. Such groups would cut each other's pulses, and so take turns."""
        return self.span.start < other.span.stop and other.span.start < self.span.stop

    def wire_s(self, size: int) -> float:
        """How long the pulses of `size` bytes a strip last."""
        return size * 8 * self.timing.period_ns * 1e-9

    def frame_s(self, size: int) -> float:
        """The time from queueing a frame of `size` bytes a strip until the chips show it."""
        return _START_S + self.wire_s(size) + self._reset_s

    @property
    def after_dma_s(self) -> float:
        """The time from the end of DMA until the chips show the frame."""
        return _BITS_AFTER_DMA * self.timing.period_ns * 1e-9 + self._reset_s

    @property
    def _reset_s(self) -> float:
        return self.reset_us * 1e-6 * _RESET_HEADROOM


def pin_groups_of(strips: Iterable[PinStrip]) -> list[PinGroup]:
    """Groups the strips into runs of neighbouring pins, which can all send at once.

    If that needs too many machines, the groups interleave.
    """
    in_order = sorted(strips, key=lambda strip: strip.pin)
    groups = _grouped(in_order, may_interleave=False)
    if len(groups) > PIO.machines:
        groups = _grouped(in_order, may_interleave=True)
    return [
        PinGroup(
            _timing_of(group) or timing_for(group[0].wire),
            tuple(strip.pin for strip in group),
            max(strip.size for strip in group),
            max(strip.wire.reset_us for strip in group),
        )
        for group in groups
    ]


def _grouped(strips: list[PinStrip], *, may_interleave: bool) -> list[list[PinStrip]]:
    """Adds each strip to a group whose timing it can share, or begins another."""
    groups: list[list[PinStrip]] = []
    for strip in strips:
        candidates = groups if may_interleave else groups[-1:]
        if group := next((each for each in candidates if _timing_of([*each, strip])), None):
            group.append(strip)
        else:
            groups.append([strip])
    return groups


def _timing_of(strips: list[PinStrip]) -> Timing | None:
    return shared_timing(frozenset(strip.wire for strip in strips))


def round_s(pin_groups: Iterable[PinGroup]) -> float:
    """How long it takes to send every strip a frame."""
    return max(turns({each: each.size for each in pin_groups}, {}).values())


def turns(sizes: Mapping[PinGroup, int], busy_s: Mapping[PinGroup, float]) -> dict[PinGroup, float]:
    """The groups in the order in which they send frames of these sizes, with the time until each
    has finished. `busy_s` says how long earlier frames still take."""
    ends, waiting = dict(busy_s), list(sizes)

    def free_in(pin_group: PinGroup) -> float:
        return max([0, *(end for other, end in ends.items() if other.overlaps(pin_group))])

    in_order = {}
    while waiting:
        waiting.remove(pin_group := min(waiting, key=free_in))
        end = free_in(pin_group) + pin_group.frame_s(sizes[pin_group])
        ends[pin_group] = in_order[pin_group] = end
    return in_order
