"""Receives Art-Net: merges two sources for each universe, and keeps ArtSync's rules."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from gateway.live.advice import Advice
from gateway.live.clusters import Clusters
from gateway.live.feeds import STEADY_S, Claim, Sink, Source, Unpatched
from gateway.live.framing import Framer, Unfinished
from gateway.live.merge import highest
from gateway.live.repeats import Repeats
from gateway.live.sequence import ARTNET, SequenceFilter
from gateway.live.streams import HeldRuns, Role, Run, Stream
from gateway.network.read_ahead import HeaderShape
from gateway.protocols import artnet
from gateway.protocols.artnet import SOURCE_TIMEOUT_S, SYNC_TIMEOUT_S, Dmx, OutputPort
from gateway.runtime.input_stats import InputStats
from mappings.addresses import SLOTS, feed_address
from mappings.model.inputs import ArtnetInput
from mappings.plan import Plan

MAX_SOURCES = 2
_TOGETHER_S = 4.0
"""Unchanged levels may be repeated only this often, so a shorter silence proves nothing."""
_ART_DMX = HeaderShape(artnet.SLOTS_AT, artnet.SEQUENCE_AT, artnet.DMX_PREFIX)


@dataclass(slots=True, eq=False, kw_only=True)
class ArtnetSource(Stream):
    """One Art-Net sender's state in one universe."""

    @property
    def levels(self) -> bytes:
        """Those of its last whole frame."""
        return self.frame.slots_of(self).ljust(SLOTS, b"\0") if self.frame else b""

    @property
    def turn(self) -> int:
        """Higher for the source that sent last."""
        return self.latest.serial if self.latest else 0


Sources = dict[tuple[str, int], ArtnetSource]
"""A universe's sources, by address and physical port."""


@dataclass(slots=True)
class _Synchronizer:
    """A controller that sends ArtSync, and its levels that wait for the next one."""

    heard_at: float
    waiting: HeldRuns[ArtnetSource] = field(default_factory=HeldRuns)


class ArtnetReceiver:
    """Turns the ArtDmx and ArtSync of all sources into merged levels for the sink."""

    def __init__(self, sink: Sink, filling: set[Unfinished]) -> None:
        self.stats = InputStats("Art-Net")
        self.unpatched = Unpatched()
        self.framer: Framer[ArtnetSource] = Framer(feed_address("artnet", 0), sink, filling)
        self.repeats: Repeats[ArtnetSource] = Repeats(_ART_DMX, ARTNET)
        self._sink = sink
        self._advice = Advice(self.stats, "artnet")
        self._settings = ArtnetInput()
        self._universes: dict[int, Sources] = {}
        self._shown: set[int] = set()
        self._merges: Mapping[int, str] = {}
        self._unmerged: set[int] = set()
        """Universes that take no second source, for as long as their first one lasts."""
        self._synchronizers: dict[str, _Synchronizer] = {}

    def configure(self, plan: Plan, clusters: Clusters, now: float) -> None:
        self._settings = plan.mapping.inputs.artnet
        self._advice = Advice(self.stats, "artnet", plan)
        for number in self._universes.keys() - clusters.keys():
            self._keep_only(number, {})
        self._universes = {number: self._universes.get(number, {}) for number in clusters}
        self.framer.configure(clusters)
        for _, source in self.sources():
            source.priority = self._settings.priority
        self.unpatched = Unpatched()

    def receive_dmx(
        self, dmx: Dmx, sender: tuple[str, int], now: float, packet: bytes = b""
    ) -> None:
        """Takes an ArtDmx that is none of the `repeats`. With its `packet`, the next may be one."""
        if not (source := self._source_of(dmx, sender, now)):
            return
        if not source.accepts(dmx.sequence, now):
            self.stats.drop("out_of_order")
            self.repeats.forget(source)
            return
        if source.identity != sender:  # a program has restarted on another port
            self.framer.leave(source)
            source.identity = sender
        slots = source.resized(dmx.slots, self._settings.short_packets, self._advice)
        synchronizer = self._synchronizers.get(source.address)
        is_alone = len(self._universes[dmx.universe]) == 1
        waiting = synchronizer.waiting if synchronizer and is_alone else None
        run = source.note(dmx, slots, now)
        self.framer.holder(source, waiting).add(run, now)
        self.repeats.latest = source
        self.repeats.expect(source, sender, packet if slots is dmx.slots else b"")

    def receive_sync(self, address: str, now: float) -> None:
        # A controller that is in sync stays so, though another may drive other universes.
        if address not in self._synchronizers:
            if not self.repeats.latest or self.repeats.latest.address != address:
                return
            self._synchronizers[address] = _Synchronizer(now)
            self.repeats.forget_all()
        synchronizer = self._synchronizers[address]
        synchronizer.heard_at = now
        self.framer.deliver(synchronizer.waiting.take_all())

    def settle(self) -> None:
        """Merges the frames that have become whole."""
        self.framer.settle(lambda source: self._show(source.universe))

    def is_idle(self, now: float) -> bool:
        """Whether no time-out can fall due within a second."""
        times = [source.heard_at for _, source in self.sources()]
        times += (each.heard_at for each in self._synchronizers.values())
        return now - min(times, default=now) < STEADY_S

    def tick(self, now: float) -> None:
        for address, synchronizer in list(self._synchronizers.items()):
            if now - synchronizer.heard_at >= SYNC_TIMEOUT_S:
                self.framer.deliver(self._synchronizers.pop(address).waiting.take_all())
                self.repeats.forget_all()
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

    def senders_of(self, universe: int) -> Iterable[ArtnetSource]:
        return self._universes[universe].values()

    def output_ports(self) -> dict[int, OutputPort]:
        return {
            number: OutputPort(number, bool(sources), len(sources) > 1, self._is_ltp(number))
            for number, sources in self._universes.items()
        }

    def merge_by(self, merges: Mapping[int, str]) -> None:
        """Sets HTP or LTP for the universes that are not to merge as the settings say."""
        self._merges = merges

    def cancel_merge(self, universes: Iterable[int], address: str) -> None:
        """Keeps one source of each universe: that at this address, or else the last to send."""
        for number in universes:
            if len(sources := self._universes[number]) > 1:
                key, _ = max(sources.items(), key=lambda s: (s[1].address == address, s[1].turn))
                self._keep_only(number, {key: sources[key]})
                self._unmerged.add(number)

    def clear(self, universes: Iterable[int]) -> None:
        """Sets every slot of the universes to 0, until a source next sends it."""
        for number in self._shown.intersection(universes):
            for source in self._universes[number].values():
                source.latest = Run([source], bytes(SLOTS))
                source.frame = source.frame and source.latest
            self._show(number)

    def _is_ltp(self, number: int) -> bool:
        return self._merges.get(number, self._settings.merge) == "ltp"

    def _show(self, number: int) -> None:
        feed = feed_address("artnet", number)
        sources = [each for each in self._universes[number].values() if each.frame]
        if number not in self._shown:
            self._shown.add(number)
            self._sink.claims_changed(feed)
        for source in sources:
            source.role = Role.SOLE if len(sources) == 1 else Role.MERGED
        if len(sources) == 1:
            self._sink.write(feed, sources[0].levels)
        elif self._is_ltp(number):
            self._sink.write(feed, max(sources, key=lambda each: each.turn).levels)
        else:
            self._sink.write(feed, highest(each.levels for each in sources))

    def _source_of(self, dmx: Dmx, sender: tuple[str, int], now: float) -> ArtnetSource | None:
        number, address = dmx.universe, sender[0]
        sources = self._universes.get(number)
        if sources is None:
            self.stats.drop("unpatched")
            self.unpatched.note(number, "", address, self._settings.priority, now)
            return None
        if source := sources.get((address, dmx.physical)):
            return source
        if len(sources) >= MAX_SOURCES:
            self.stats.drop("over_limit", "a third source; Art-Net merges two")
            return None
        if number in self._unmerged:
            self.stats.drop("over_limit", "a second source; a console has cancelled the merge")
            return None
        for other in sources.values():  # a universe that is merging ignores ArtSync
            self.repeats.forget(other)
            if isinstance(other.holder, HeldRuns):
                self.framer.deliver(other.holder.take([other]))
        source = sources[address, dmx.physical] = ArtnetSource(
            name="",
            address=address,
            priority=self._settings.priority,
            heard_at=now,
            universe=number,
            identity=sender,
            sequence=SequenceFilter(ARTNET),
        )
        self._advice.appeared(number, address, now)
        return source

    def _keep_only(self, number: int, kept: Sources) -> None:
        for key, source in self._universes[number].items():
            self.repeats.forget(source)
            if key not in kept:
                self.framer.leave(source)
        self.settle()
        self._universes[number] = kept
        self._shown.discard(number)
        self._unmerged.discard(number)
        self._sink.claims_changed(feed_address("artnet", number))
        if any(source.frame for source in kept.values()):
            self._show(number)

    def _expire(self, number: int, sources: Sources, now: float) -> None:
        """Drops silent sources. One stays until the other proves alive, lest that one flash up."""
        for source in sources.values():
            source.measure_rate(now)
        silences = {key: now - source.heard_at for key, source in sources.items()}
        alive = [key for key, silence in silences.items() if silence < SOURCE_TIMEOUT_S]
        if not alive or (len(alive) < len(sources) and silences[alive[0]] < _TOGETHER_S):
            for key in sources.keys() - alive:
                self._advice.fell_silent(number, sources[key], now)
            self._keep_only(number, {key: sources[key] for key in alive})
