"""Receives sACN: checks each packet, and hands it to its universe or its sync gate."""

from collections.abc import Iterable, Iterator
from functools import partial

from gateway.live.advice import Advice
from gateway.live.clusters import Clusters
from gateway.live.feeds import Claim, Sink, Source, Unpatched
from gateway.live.framing import Framer, Unfinished
from gateway.live.repeats import Repeats
from gateway.live.sacn.identity import Identities, is_in_order, recognise
from gateway.live.sacn.sync import SyncGate
from gateway.live.sacn.universe import SacnSource, SacnUniverse
from gateway.live.sequence import SACN, SequenceFilter
from gateway.live.streams import HeldRuns
from gateway.network.datagrams import Address
from gateway.network.read_ahead import HeaderShape
from gateway.protocols.sacn import (
    NULL_START_CODE,
    PER_ADDRESS_PRIORITY_START_CODE,
    SEQUENCE_AT,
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
_USED_START_CODES = (NULL_START_CODE, PER_ADDRESS_PRIORITY_START_CODE)


class SacnReceiver:
    """Turns the sACN packets of all sources into merged levels for the sink."""

    def __init__(self, sink: Sink, filling: set[Unfinished]) -> None:
        self.stats = InputStats("sACN")
        self.unpatched = Unpatched()
        self.subscriptions_changed: Signal[None] = Signal()
        self.framer: Framer[SacnSource] = Framer(feed_address("sacn", 0), sink, filling)
        self.repeats: Repeats[SacnSource] = Repeats(HeaderShape(SLOTS_AT, SEQUENCE_AT), SACN)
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
        known = self._universes
        for number in known.keys() - clusters.keys():
            for source in known[number].sources:
                self._forget(source)
        self.settle(now)
        self._universes = {
            number: known.get(number) or SacnUniverse(number, self._sink, self._forget)
            for number in clusters
        }
        self.framer.configure(clusters)
        if self._started_at is None and self._universes:
            self._started_at = now
        self.unpatched = Unpatched()
        self.subscriptions_changed.emit(None)

    def subscriptions(self) -> set[int]:
        """The universes whose multicast groups must be joined."""
        return self._universes.keys() | self._gates.keys()

    def receive(self, datagram: bytes, sender: Address, now: float) -> None:
        """Takes a packet that is none of the `repeats`."""
        header = parse(packet := modernized(datagram))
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
        if not (source := self._source_of(universe, header, packet, sender, now)):
            return
        if not is_in_order(source, header, packet, now):
            self.stats.drop("out_of_order")
            self.repeats.forget(source)
            return
        source.address, source.port = sender
        slots = packet[SLOTS_AT : header.end]
        if header.start_code or header.preview or header.terminated:
            self._receive_other(universe, source, header, slots, now)
            return
        slots = source.resized(slots, self._settings.short_packets, self._advice)
        source.gone_at, source.parsed, run = None, packet, source.note(header, slots, now)
        self.framer.holder(source, self._waiting_for_sync(source, header)).add(run, now)
        is_as_shown = header == source.header and source.count == len(slots)
        if is_as_shown and header.end == len(packet) and not source.recent:
            self.repeats.expect(source, sender, datagram)
        else:
            self.repeats.forget(source)

    def settle(self, now: float) -> None:
        """Merges the frames that have become whole."""
        self.framer.settle(partial(self._show, now=now))

    def is_idle(self, now: float) -> bool:
        """Whether no time-out can fall due within a second."""
        is_sync_steady = all(gate.is_steady(now) for gate in self._gates.values())
        return is_sync_steady and all(source.is_steady(now) for source in self._all_sources())

    def tick(self, now: float) -> None:
        self.settle(now)
        for universe in self._universes.values():
            if universe.sources:
                universe.tick(now, self._advice.fell_silent)
        self._identities.forget_unused()
        self.unpatched.tick(now)
        for address, gate in self._gates.items():
            was_running = gate.is_running
            gate.tick(now)
            if was_running and not gate.is_running:
                self.repeats.forget_all()
            if was_running and gate.is_frozen:
                text = f"sync on universe {address} stopped; its levels are frozen"
                self.stats.notice(text, is_true=partial(self._is_frozen, address))
        if self._gates:
            named = {source.sync_address for source in self._all_sources()}
            if not named.issuperset(self._gates):
                self._gates = {at: gate for at, gate in self._gates.items() if at in named}
                self.repeats.forget_all()  # there is room for a sync address that ran freely
                self.subscriptions_changed.emit(None)

    def claim(self, universe: int, slots: slice) -> Claim | None:
        return self._universes[universe].claim(slots) if universe in self._universes else None

    def sources(self) -> Iterator[tuple[int, Source]]:
        return ((source.universe, source) for source in self._all_sources())

    def senders_of(self, universe: int) -> Iterable[SacnSource]:
        return self._universes[universe].sources

    def _is_frozen(self, sync_address: int) -> bool:
        return sync_address in self._gates and self._gates[sync_address].is_frozen

    def _all_sources(self) -> Iterator[SacnSource]:
        return (source for universe in self._universes.values() for source in universe.sources)

    def _show(self, source: SacnSource, now: float) -> None:
        if self._universes[source.universe].show(source, now):
            self.repeats.forget(source)

    def _source_of(
        self, universe: SacnUniverse, header: Header, packet: bytes, sender: Address, now: float
    ) -> SacnSource | None:
        for each in universe.sources:
            if each.header.cid == header.cid and (each.address, each.port) != sender:
                self.repeats.forget(each)  # it may have a second cable, or have restarted
        source = recognise(universe.sources, header, packet, sender, now)
        return source or self._new_source(universe, header, sender, now)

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
            sequence=SequenceFilter(SACN),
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
        self.framer.cut_short(source)
        if any(source in run.streams for run in self.framer.whole):
            self._sink.present(now)

    def _forget(self, source: SacnSource) -> None:
        self.framer.leave(source)
        self.repeats.forget(source)

    def _waiting_for_sync(self, source: SacnSource, header: Header) -> HeldRuns[SacnSource] | None:
        """Where a packet's levels wait for a sync packet, if they do."""
        if is_new := source.sync_address != header.sync_address:
            source.sync_address, source.synchronized = header.sync_address, False
        if not header.sync_address:
            return None
        if header.sync_address not in self._gates:
            if len(self._gates) >= MAX_SYNC_ADDRESSES:
                if is_new:
                    self.stats.notice(f"sync addresses past {MAX_SYNC_ADDRESSES} run freely")
                return None
            self._gates[header.sync_address] = SyncGate(self.framer)
            self.subscriptions_changed.emit(None)
        gate = self._gates[header.sync_address]
        return gate.waiting if gate.holds(source, header) else None

    def _receive_sync(self, sync: Sync, address: str, now: float) -> None:
        gate = self._gates.get(sync.address)
        if gate is None:
            return
        identity = self._identities.of(sync.cid, address)
        if not gate.is_running:
            self.repeats.forget_all()
        if not gate.accepts(identity, sync.sequence, now):
            self.stats.drop("out_of_order")
            return
        gate.release(identity)
