"""Receives sACN: checks each packet, and hands it to its universe or its sync gate."""

from collections.abc import Iterable, Iterator

from gateway.live.advice import Advice
from gateway.live.clusters import Clusters
from gateway.live.feeds import Claim, Sink, Source, Unpatched
from gateway.live.framing import Assembly, Framer, Unfinished
from gateway.live.sacn.fast_path import FastPaths
from gateway.live.sacn.identity import Identities, is_in_order, recognise
from gateway.live.sacn.sync import Packet, SyncGate
from gateway.live.sacn.universe import SacnSource, SacnUniverse
from gateway.live.sequence import SACN, SequenceFilter
from gateway.network.datagrams import Address
from gateway.protocols.sacn import (
    NULL_START_CODE,
    PER_ADDRESS_PRIORITY_START_CODE,
    SLOTS_AT,
    Header,
    Sync,
    modernized,
    parse,
)
from gateway.runtime.events import Signal
from gateway.runtime.input_stats import InputStats
from hardware.network.origin import own_cids
from mappings.addresses import feed_address
from mappings.model.inputs import SacnInput
from mappings.plan import Plan

MAX_SYNC_ADDRESSES = 64
_FAST_PATH_TIMEOUT_S = 1.2
"""A fast path ends after this silence: longer than a keep-alive, and well short of a loss."""
_USED_START_CODES = (NULL_START_CODE, PER_ADDRESS_PRIORITY_START_CODE)


class SacnReceiver:
    """Turns the sACN packets of all sources into merged levels for the sink."""

    def __init__(self, sink: Sink, filling: set[Unfinished]) -> None:
        self.stats = InputStats("sACN")
        self.unpatched = Unpatched()
        self.subscriptions_changed: Signal[None] = Signal()
        self.framer: Framer[SacnSource, Packet] = Framer(filling)
        self.fast_paths = FastPaths(sink, filling)
        self._sink = sink
        self._advice = Advice(self.stats, "sacn")
        self._identities = Identities(self.framer, self._all_sources)
        self._settings = SacnInput()
        self._universes: dict[int, SacnUniverse] = {}
        self._gates: dict[int, SyncGate] = {}
        self._started_at: float | None = None

    def configure(self, plan: Plan, clusters: Clusters, now: float) -> None:
        self._settings = plan.mapping.inputs.sacn
        self._advice = Advice(self.stats, "sacn", plan)
        self.fast_paths.end_all()
        known, self._universes = self._universes, {}
        for number in clusters:
            kept = known.pop(number, None)
            self._universes[number] = kept or SacnUniverse(number, self._sink, self._forget)
        for universe in known.values():
            for source in universe.sources:
                self._forget(source)
        self.framer.configure(clusters)
        if self._started_at is None and self._universes:
            self._started_at = now
        self.unpatched = Unpatched()
        self.subscriptions_changed.emit(None)

    def subscriptions(self) -> set[int]:
        """The universes whose multicast groups must be joined."""
        return self._universes.keys() | self._gates.keys()

    def receive(self, packet: bytes, sender: Address, now: float) -> None:
        header = parse(packet := modernized(packet))
        if own_cids and header and header.cid in own_cids:
            return
        if not isinstance(header, Header):
            if header:
                self._receive_sync(header, sender[0], now)
            return
        universe = self._universes.get(header.universe)
        if universe is None:
            self.stats.drop("unpatched")
            self.unpatched.note(header.universe, header.name, sender[0], header.priority, now)
            return
        self.fast_paths.end(header.universe)
        source = recognise(universe.sources, header, packet, sender, now)
        if not (source := source or self._new_source(universe, header, sender, now)):
            return
        if not is_in_order(source, header, packet, now):
            self.stats.drop("out_of_order")
            return
        source.address, source.port = sender
        slots = packet[SLOTS_AT : header.end]
        if header.start_code or header.preview or header.terminated:
            self._receive_other(universe, source, header, slots, now)
            return
        if len(slots) != len(source.sent):
            slots = source.resized(slots, self._settings.short_packets, self._advice)
        source.heard_at, source.gone_at, source.packet, source.sent = now, None, packet, slots
        source.packets += 1
        if not (self._gates or header.sync_address) or self._passes(source, header, slots):
            (source.assembly or self._join(source)).add(source, (header, slots), now)

    def settle(self, now: float) -> None:
        """Merges the frames that have become whole."""
        for source, (header, levels) in self.framer.take().items():
            self._universes[source.universe].show(source, header, levels, now)

    @property
    def is_idle(self) -> bool:
        """Whether every source is in a fast path, so that no time-out can be near."""
        return all(number in self.fast_paths for number, _ in self.sources())

    def tick(self, now: float) -> None:
        self.settle(now)
        self.fast_paths.tick(silent_since=now - _FAST_PATH_TIMEOUT_S)
        for universe in self._universes.values():
            if universe.sources:
                universe.tick(now, self._advice.fell_silent)
        self._begin_fast_paths()
        self._identities.forget_unused()
        self.unpatched.tick(now)
        for address, gate in self._gates.items():
            was_running = gate.is_running
            gate.tick(now)
            if was_running and gate.is_frozen:
                self.stats.notice(f"sync on universe {address} stopped; its levels are frozen")
        if self._gates:
            named = {source.sync_address for source in self._all_sources()}
            if not named.issuperset(self._gates):
                self._gates = {at: gate for at, gate in self._gates.items() if at in named}
                self.subscriptions_changed.emit(None)

    def claim(self, universe: int, slots: slice) -> Claim | None:
        return self._universes[universe].claim(slots) if universe in self._universes else None

    def sources(self) -> Iterator[tuple[int, Source]]:
        return ((source.universe, source) for source in self._all_sources())

    def senders_of(self, universe: int) -> Iterable[SacnSource]:
        return self._universes[universe].sources

    def _all_sources(self) -> Iterator[SacnSource]:
        return (source for universe in self._universes.values() for source in universe.sources)

    def _join(self, source: SacnSource) -> Assembly[SacnSource, Packet]:
        """Adds a source to its sender's frame, and ends a fast path that would not wait for it."""
        assembly = self.framer.join(source)
        others = (each for each in assembly.streams if each != source.universe)
        self.fast_paths.end(next(others, source.universe))
        return assembly

    def _begin_fast_paths(self) -> None:
        for sources in self.framer.take_ordered_frames():
            if all(self._universes[each.universe].allows_fast_path(each) for each in sources):
                self.fast_paths.begin(sources)

    def _new_source(
        self, universe: SacnUniverse, header: Header, sender: Address, now: float
    ) -> SacnSource | None:
        if header.terminated:
            return None
        if header.preview or header.start_code not in _USED_START_CODES:
            is_why_dark = header.preview and not universe.sources
            cause = f"preview data from {sender[0]}. Switch its output to live"
            self.stats.drop("not_levels", cause if is_why_dark else None)
            return None
        if len(universe.sources) >= (cap := self._settings.max_sources):
            self.stats.drop("over_limit", f"a source past max_sources, {cap} for each universe")
            return None
        is_cid_in_use = any(each.header.cid == header.cid for each in universe.sources)
        if is_cid_in_use and not self._identities.is_shared(header.cid):
            self.fast_paths.end_all()
            self._identities.share(header.cid)
        source = SacnSource(
            name=header.name,
            address=sender[0],
            port=sender[1],
            priority=header.priority,
            heard_at=now,
            universe=header.universe,
            identity=self._identities.of(header.cid, sender[0]),
            header=header,
            sequence_filter=SequenceFilter(SACN),
        )
        universe.sources.append(source)
        self._advice.appeared(header.universe, sender[0], now)
        if now < self._sampling_ends():
            source.withheld_until = self._sampling_ends()
        elif self._settings.priority_wait:
            source.withheld_until = now + self._settings.priority_wait
        if source.withheld_until is not None:  # an idle gateway must tick again to admit it
            self._sink.claims_changed(feed_address("sacn", header.universe))
        return source

    def _sampling_ends(self) -> float:
        return (self._started_at or 0) + self._settings.sampling

    def _receive_other(
        self, universe: SacnUniverse, source: SacnSource, header: Header, slots: bytes, now: float
    ) -> None:
        if header.terminated:
            if source.gone_at is None:
                self._show_last_frame(source, now)
                universe.terminate(source, now)
        elif header.preview or header.start_code != PER_ADDRESS_PRIORITY_START_CODE:
            self.stats.drop("not_levels")
        elif source.gone_at is None:
            universe.set_slot_priorities(source, slots, now)
            if source.withheld_until is not None and now >= self._sampling_ends():
                universe.admit(source, now)

    def _show_last_frame(self, source: SacnSource, now: float) -> None:
        """Shows an ending source's last frame, which a segment will hold or fade from."""
        if source.assembly and source in source.assembly.held:
            source.assembly.finish()
        if source in self.framer.whole:
            self._sink.present(now)

    def _forget(self, source: SacnSource) -> None:
        self.framer.leave(source)
        self.framer.whole.pop(source, None)
        if gate := self._gates.get(source.sync_address):
            gate.forget(source)

    def _passes(self, source: SacnSource, header: Header, levels: bytes) -> bool:
        """Whether the levels go on without waiting for sync. If not, their sync gate keeps them."""
        if gate := self._gates.get(source.sync_address):
            gate.forget(source)
        if is_new := source.sync_address != header.sync_address:
            source.sync_address, source.synchronized = header.sync_address, False
        if not header.sync_address:
            return True
        if header.sync_address not in self._gates:
            if len(self._gates) >= MAX_SYNC_ADDRESSES:
                if is_new:
                    self.stats.notice(f"sync addresses past {MAX_SYNC_ADDRESSES} run freely")
                return True
            self._gates[header.sync_address] = SyncGate(self.framer)
            self.subscriptions_changed.emit(None)
        return not self._gates[header.sync_address].holds(source, header, levels)

    def _receive_sync(self, sync: Sync, address: str, now: float) -> None:
        gate = self._gates.get(sync.address)
        if gate is None:
            return
        identity = self._identities.of(sync.cid, address)
        if not gate.accepts(identity, sync.sequence, now):
            self.stats.drop("out_of_order")
            return
        gate.release(identity)
