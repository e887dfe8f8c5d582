"""Which strips share a state machine, and how long a frame of them all takes."""

from collections.abc import Iterable
from dataclasses import dataclass

from hardware.encoders.stream import Stream
from hardware.outputs.pio.timing import PIO, Timing, shared_timing, timing_for
from hardware.parts import SingleWire
from hardware.strip import Strip

_RESET_HEADROOM = 1.1
_START_S = 0.0003
"""An allowance for DMA to begin, since the kernel does not say when a frame has left."""


@dataclass(frozen=True)
class PinStrip:
    """A strip, as the PIO sees it."""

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
        """A machine writes a run of pins, even those between that are not its own."""
        return range(min(self.pins), max(self.pins) + 1)

    def overlaps(self, other: "PinGroup") -> bool:
        """Such pin groups would cut each other's pulses short, and so take turns."""
        return self.span.start < other.span.stop and other.span.start < self.span.stop

    def frame_s(self, size: int) -> float:
        """From handing over a frame of this many bytes a strip until the chips show it."""
        wire_s = size * 8 * self.timing.period_ns * 1e-9
        return _START_S + wire_s + self.reset_us * 1e-6 * _RESET_HEADROOM


def pin_groups_of(lines: Iterable[PinStrip]) -> list[PinGroup]:
    """Runs of neighbouring pins, which all send at once, unless there are too few machines."""
    in_order = sorted(lines, key=lambda line: line.pin)
    groups = _grouped(in_order, may_interleave=False)
    if len(groups) > PIO.machines:
        groups = _grouped(in_order, may_interleave=True)
    return [
        PinGroup(
            _timing_of(group) or timing_for(group[0].wire),
            tuple(line.pin for line in group),
            max(line.size for line in group),
            max(line.wire.reset_us for line in group),
        )
        for group in groups
    ]


def _grouped(lines: list[PinStrip], *, may_interleave: bool) -> list[list[PinStrip]]:
    """Each line joins a group whose timing it can share, or begins another."""
    groups: list[list[PinStrip]] = []
    for line in lines:
        candidates = groups if may_interleave else groups[-1:]
        if group := next((each for each in candidates if _timing_of([*each, line])), None):
            group.append(line)
        else:
            groups.append([line])
    return groups


def _timing_of(lines: list[PinStrip]) -> Timing | None:
    return shared_timing(frozenset(line.wire for line in lines))


def round_s(pin_groups: Iterable[PinGroup]) -> float:
    """How long it takes to send every strip a frame."""
    ends: dict[PinGroup, float] = {}
    waiting = list(pin_groups)

    def free_at(pin_group: PinGroup) -> float:
        return max((end for other, end in ends.items() if other.overlaps(pin_group)), default=0)

    while waiting:
        waiting.remove(pin_group := min(waiting, key=free_at))
        ends[pin_group] = free_at(pin_group) + pin_group.frame_s(pin_group.size)
    return max(ends.values())
