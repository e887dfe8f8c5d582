"""Receives Art-Net: merges two sources for each universe, and keeps ArtSync's rules."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from gateway.protocols import is_stale
from gateway.protocols.artnet import SOURCE_TIMEOUT_S, SYNC_TIMEOUT_S, Dmx, OutputPort
from gateway.runtime.tally import Tally
from gateway.show.live.feeds import Claim, Sink, Source, Unpatched
from gateway.show.live.merge import highest
from mappings.addresses import SLOTS, feed_address
from mappings.model.inputs import ArtnetInput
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


@dataclass(slots=True)
class _Synchronizer:
    """A controller that sends ArtSync, and its levels that wait for the next one."""

    heard_at: float
    waiting: dict[int, bytes] = field(default_factory=dict)


class ArtnetReceiver:
    def __init__(self, sink: Sink) -> None:
        self.tally = Tally("Art-Net")
        self.unpatched = Unpatched()
        self._sink = sink
        self._settings = ArtnetInput()
        self._universes: dict[int, Sources] = {}
        self._shown: dict[int, bytes] = {}
        self._latest_sender = ""
        self._synchronizers: dict[str, _Synchronizer] = {}

    def configure(self, plan: Plan, now: float) -> None:
        self._settings = plan.mapping.inputs.artnet
        patched = plan.universes("artnet")
        for number in self._universes.keys() - patched:
            self._forget(number)
        self._universes = {number: self._universes.get(number, {}) for number in patched}
        for _, source in self.sources():
            source.priority = self._settings.priority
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
            self._stop_waiting(number)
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
            merged = source.levels
            if self._settings.merge == "htp":
                merged = highest(each.levels for each in sources.values())
            # The first source sets the pace, so that a frame does not count as arriving twice.
            if source is next(iter(sources.values())) or merged != self._shown.get(number):
                self._show(number, merged, now)
        elif address in self._synchronizers:
            self._synchronizers[address].waiting[number] = source.levels
        else:
            self._show(number, source.levels, now)

    def receive_sync(self, address: str, now: float) -> None:
        # A controller that is in sync stays so, though another may drive other universes.
        if address == self._latest_sender or address in self._synchronizers:
            synchronizer = self._synchronizers.setdefault(address, _Synchronizer(now))
            synchronizer.heard_at = now
            self._release(synchronizer, now)

    def tick(self, now: float) -> None:
        for address, synchronizer in list(self._synchronizers.items()):
            if now - synchronizer.heard_at >= SYNC_TIMEOUT_S:
                self._release(self._synchronizers.pop(address), now)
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

    def _stop_waiting(self, number: int) -> None:
        for synchronizer in self._synchronizers.values():
            synchronizer.waiting.pop(number, None)

    def _forget(self, number: int) -> None:
        self._universes[number].clear()
        self._shown.pop(number, None)
        self._stop_waiting(number)

    def _release(self, synchronizer: _Synchronizer, now: float) -> None:
        waiting, synchronizer.waiting = synchronizer.waiting, {}
        with self._sink.together(now):
            for number, levels in waiting.items():
                self._show(number, levels, now)

    def _expire(self, number: int, sources: Sources, now: float) -> None:
        for source in sources.values():
            source.measure_rate(now)
        silences = {key: now - source.heard_at for key, source in sources.items()}
        alive = [key for key, silence in silences.items() if silence < SOURCE_TIMEOUT_S]
        if not alive:
            self._forget(number)
            self._sink.claims_changed(feed_address("artnet", number), now)
        elif len(alive) < len(sources) and silences[alive[0]] < _TOGETHER_S:
            self._universes[number] = {alive[0]: sources[alive[0]]}
            self._sink.claims_changed(feed_address("artnet", number), now)
            self._show(number, sources[alive[0]].levels, now)


def _is_late(sequence: int, previous: int) -> bool:
    """0 turns ordering off. A repeated number passes, because some senders never count."""
    return sequence not in (0, previous) and previous != 0 and is_stale(sequence, previous)
