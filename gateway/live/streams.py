"""A sender's stream for one universe, and the runs in which its levels travel.

Consoles send neighbouring universes back to back. Their slots are kept in one piece from the socket
to the level store, so the work of framing, sync and merging is done once for all of them.
"""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import count
from typing import Any, Generic, Protocol, TypeVar

from gateway.live.advice import Advice
from gateway.live.feeds import Source
from gateway.live.sequence import SequenceFilter
from mappings.addresses import SLOTS

S = TypeVar("S", bound="Stream")

_serials = count()


class Role(Enum):
    """A stream's part in its universe's merge."""

    SOLE = auto()
    """Its levels are the universe's."""
    MASKED = auto()
    """The same, but for the slots that its `mask` leaves to nobody."""
    MERGED = auto()
    OUTRANKED = auto()
    """Its levels make no difference."""


class Run(Generic[S]):
    """The levels of one packet each, from neighbouring universes of one sender."""

    __slots__ = ("header", "serial", "slots", "streams")

    def __init__(self, streams: list[S], slots: bytes = b"", header: Any = None) -> None:
        self.streams = streams
        self.slots = slots
        """`SLOTS` for each stream, padded with zeros. With a `header`, as many as were sent."""
        self.header = header
        """That of a single packet that was parsed. Without one, the headers are as before."""
        self.serial = next(_serials)
        """Higher for a run that came later."""

    def slots_of(self, stream: "Stream") -> bytes:
        start = (stream.universe - self.streams[0].universe) * SLOTS
        return self.slots[start : start + SLOTS]

    def singles(self) -> Iterator["Run[S]"]:
        return (Run([each], self.slots_of(each), self.header) for each in self.streams)


class Holder(Protocol):
    """Keeps runs until their frame is whole."""

    def add(self, run: Run[Any], now: float) -> None: ...


@dataclass(slots=True, eq=False, kw_only=True)
class Stream(Source):
    """One sender's packets for one universe."""

    universe: int
    identity: Hashable
    """What it has in common with the sender's other streams."""
    number: int = 0
    """The sequence number of the last packet that was accepted."""
    holder: Holder | None = None
    role: Role = Role.MERGED
    mask: bytes = b""
    """If it is `MASKED`: 255 for each of the universe's slots that it has, and 0 for the others."""
    latest: Run[Any] | None = None
    """The run with its last levels."""
    frame: Run[Any] | None = None
    """The run with the levels of its last whole frame."""
    sent_count: int = 0
    sequence: SequenceFilter
    _filtered_packets: int = field(default=0, init=False)

    @property
    def sent(self) -> bytes:
        """The levels of its last packet, with any that `short_packets` keeps behind them."""
        return self.latest.slots_of(self)[: self.sent_count] if self.latest else b""

    @property
    def sequence_filter(self) -> SequenceFilter:
        """Brought up to date with the packets that were taken as repeats."""
        if repeats := self.packets - self._filtered_packets:
            self._filtered_packets = self.packets
            self.sequence.advance(self.number, repeats, self.heard_at)
        return self.sequence

    def accepts(self, number: int, now: float, *, is_copy: bool = False) -> bool:
        """Whether a packet is in order. See `SequenceFilter.accepts`."""
        if is_accepted := self.sequence_filter.accepts(number, now, is_copy=is_copy):
            self.number = number
        return is_accepted

    def restart_counting(self) -> None:
        self.sequence = SequenceFilter(self.sequence_filter.rules)

    def resized(self, slots: bytes, short_packets: str, advice: Advice) -> bytes:
        """The levels that a packet stands for, which may not be as long as those before."""
        if len(slots) != self.sent_count:
            if short_packets == "keep":
                return slots + self.sent[len(slots) :]
            if self.sent_count:
                advice.length_varies(self)
        return slots

    def note(self: S, header: object, slots: bytes, now: float) -> Run[S]:
        """Counts a parsed packet with levels, and gives its run."""
        self.packets += 1
        self._filtered_packets += 1
        self.heard_at, self.sent_count = now, len(slots)
        self.latest = run = Run([self], slots, header)
        return run


class HeldRuns(Generic[S]):
    """The newest levels of some streams. A run is split only if a part of it is wanted."""

    __slots__ = ("runs",)

    def __init__(self) -> None:
        self.runs: dict[S, Run[S]] = {}
        """By stream, in the order of their arrival."""

    def add(self, run: Run[S], now: float) -> None:
        runs = self.runs
        if not runs.keys().isdisjoint(run.streams):
            self.take(run.streams)
        runs.update(dict.fromkeys(run.streams, run))

    def take_all(self) -> Collection[Run[S]]:
        runs = dict.fromkeys(self.runs.values())
        self.runs.clear()
        return runs

    def take(self, streams: Collection[S]) -> list[Run[S]]:
        """Takes out what is held of these streams."""
        runs, chosen, taken = self.runs, set(streams), []
        for run in dict.fromkeys(runs.pop(each) for each in streams if each in runs):
            for part in [run] if chosen.issuperset(run.streams) else run.singles():
                if part.streams[0] in chosen:
                    taken.append(part)
                else:
                    runs[part.streams[0]] = part
        return taken
