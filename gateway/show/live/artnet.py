"""Receives Art-Net: merges two sources for each universe, and keeps ArtSync's rules."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gateway.protocols import is_stale
from gateway.protocols.artnet import SOURCE_TIMEOUT_S, SYNC_TIMEOUT_S, Dmx, OutputPort
from gateway.show.live.feeds import Claim, Sink, Source, Unpatched
from gateway.tally import Tally
from mappings.addresses import SLOTS, feed_address
from mappings.inputs import ArtnetInput
from mappings.plan import Plan

MAX_SOURCES = 2
_TOGETHER_S = 4.0
"""Unchanged levels may be repeated only this often, so a shorter silence proves nothing."""


@dataclass(slots=True, eq=False, kw_only=True)
class ArtnetSource(Source):
    sequence: int = 0
    levels: bytes = b""


Sources = dict[tuple[str, int], ArtnetSource]
"""By address and physical port."""


class ArtnetReceiver:
    def __init__(self, sink: Sink) -> None:
        self.tally = Tally("Art-Net")
        self.unpatched = Unpatched()
        self._sink = sink
        self._settings = ArtnetInput()
        self._universes: dict[int, Sources] = {}
        self._shown: dict[int, bytes] = {}
        self._waiting: dict[int, bytes] = {}
        self._latest_sender = ""
        self._synchronizer: str | None = None
        self._synchronized_at = 0.0

    def configure(self, plan: Plan, now: float) -> None:
        self._settings = plan.mapping.inputs.artnet
        self._universes = {n: self._universes.get(n, {}) for n in plan.universes("artnet")}
        self._shown = {n: levels for n, levels in self._shown.items() if n in self._universes}
        self._waiting = {n: levels for n, levels in self._waiting.items() if n in self._universes}
        self.unpatched = Unpatched()

    def receive_dmx(self, dmx: Dmx, address: str, now: float) -> None:
        number, sequence, physical, slots = dmx
        sources = self._universes.get(number)
        if sources is None:
            self.tally.drop("unpatched")
            self.unpatched.note(number, "", address, self._settings.priority, now)
            return
        source = sources.get((address, physical))
        if source is None:
            if len(sources) >= MAX_SOURCES:
                self.tally.drop("over_limit", "a third source; Art-Net merges two")
                return
            source = sources[address, physical] = ArtnetSource(
                name="", address=address, priority=self._settings.priority, heard_at=now
            )
        elif _is_late(sequence, source.sequence):
            self.tally.drop("out_of_order")
            return
        source.sequence, source.heard_at, source.levels = sequence, now, slots.ljust(SLOTS, b"\0")
        source.packets += 1
        self._latest_sender = address
        if len(sources) > 1:
            self._waiting.pop(number, None)
            merged = source.levels if self._settings.merge == "ltp" else _highest(sources)
            # The first source sets the pace, so that a frame does not count as arriving twice.
            if source is next(iter(sources.values())) or merged != self._shown.get(number):
                self._show(number, merged, now)
        elif address == self._synchronizer:
            self._waiting[number] = source.levels
        else:
            self._show(number, source.levels, now)

    def receive_sync(self, address: str, now: float) -> None:
        # The controller that is in sync keeps it, though another may drive other universes.
        if address in (self._latest_sender, self._synchronizer):
            self._synchronizer, self._synchronized_at = address, now
            self._release(now)

    def tick(self, now: float) -> None:
        if self._synchronizer and now - self._synchronized_at >= SYNC_TIMEOUT_S:
            self._synchronizer = None
            self._release(now)
        for number, sources in self._universes.items():
            if sources:
                self._expire(number, sources, now)
        self.unpatched.tick(now)

    def claim(self, universe: int, slots: slice) -> Claim | None:
        if universe not in self._shown:
            return None
        latest = max(self._universes[universe].values(), key=lambda source: source.heard_at)
        return latest.claim(self._settings.priority)

    def sources(self) -> Iterator[tuple[int, Source]]:
        for number, sources in self._universes.items():
            yield from ((number, source) for source in sources.values())

    def output_ports(self) -> dict[int, OutputPort]:
        ltp = self._settings.merge == "ltp"
        return {
            number: OutputPort(number, receiving=bool(sources), merging=len(sources) > 1, ltp=ltp)
            for number, sources in self._universes.items()
        }

    def _show(self, number: int, levels: bytes, now: float) -> None:
        feed, is_new = feed_address("artnet", number), number not in self._shown
        self._shown[number] = levels
        if is_new:
            self._sink.claims_changed(feed, now)
        self._sink.write(feed, levels, now)

    def _release(self, now: float) -> None:
        waiting, self._waiting = self._waiting, {}
        with self._sink.together(now):
            for number, levels in waiting.items():
                self._show(number, levels, now)

    def _expire(self, number: int, sources: Sources, now: float) -> None:
        for source in sources.values():
            source.measure_rate(now)
        silences = {key: now - source.heard_at for key, source in sources.items()}
        alive = [key for key, silence in silences.items() if silence < SOURCE_TIMEOUT_S]
        if not alive:
            sources.clear()
            self._waiting.pop(number, None)
            self._shown.pop(number, None)
            self._sink.claims_changed(feed_address("artnet", number), now)
        elif len(alive) < len(sources) and silences[alive[0]] < _TOGETHER_S:
            self._universes[number] = {alive[0]: sources[alive[0]]}
            self._show(number, sources[alive[0]].levels, now)


def _is_late(sequence: int, previous: int) -> bool:
    """0 turns ordering off. A repeated number passes, because some senders never count."""
    return sequence not in (0, previous) and previous != 0 and is_stale(sequence, previous)


def _highest(sources: Sources) -> bytes:
    first, second = (np.frombuffer(source.levels, np.uint8) for source in sources.values())
    return np.maximum(first, second).tobytes()
