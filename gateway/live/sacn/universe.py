"""The sources of one sACN universe: their arrival, their merge and their loss."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from gateway.live.feeds import STEADY_S, SURVIVAL_PROOF_S, Claim, Sink
from gateway.live.merge import Priorities, merge, slot_claims, sole_winner
from gateway.live.streams import Role, Stream
from gateway.protocols.sacn import (
    MAX_PRIORITY,
    NETWORK_DATA_LOSS_TIMEOUT_S,
    SEQUENCE_AT,
    SLOTS_AT,
    Header,
)
from mappings.addresses import feed_address

_CAP_PRIORITIES = bytes(min(priority, MAX_PRIORITY) for priority in range(256))


@dataclass(slots=True, eq=False, kw_only=True)
class SacnSource(Stream):
    """One sACN sender's state in one universe."""

    header: Header
    parsed: bytes = b""
    """The last packet with levels that was parsed."""
    port: int
    former_port: int | None = None
    cables: frozenset[tuple[str, int]] = frozenset()
    """The sockets that have sent the very same packet."""
    recent: dict[int, bytes] = field(default_factory=dict)
    """Its latest packets by sequence number, kept once its CID has come from a second socket."""
    count: int | None = None
    """How many levels its last whole frame has."""
    slot_priorities: bytes | None = None
    slot_priorities_at: float = 0.0
    withheld_until: float | None = None
    """When it joins the merge: after the sampling period, or the wait for per-address priority."""
    gone_at: float | None = None
    """A source that is gone stays in the merge until the others have shown that they are not."""
    sync_address: int = 0
    synchronized: bool = False
    """Whether a sync packet has released its levels yet."""

    @property
    def levels(self) -> bytes:
        return self.frame.slots_of(self)[: self.count] if self.frame else b""

    @property
    def packet(self) -> bytes:
        """Its last packet with levels."""
        if not self.latest or self.latest.header:
            return self.parsed
        head = bytearray(self.parsed[:SLOTS_AT])
        head[SEQUENCE_AT] = self.number
        return bytes(head) + self.sent

    def is_steady(self, now: float) -> bool:
        """Whether time alone will change nothing about it within a second."""
        has_priorities = self.slot_priorities is not None
        heard_at = min(self.heard_at, self.slot_priorities_at) if has_priorities else self.heard_at
        return self.gone_at is None and self.withheld_until is None and now - heard_at < STEADY_S


class SacnUniverse:
    """Ranks one universe's sources by priority, and writes their merge to the sink."""

    def __init__(self, number: int, sink: Sink, on_gone: Callable[[SacnSource], None]) -> None:
        self.sources: list[SacnSource] = []
        self._feed = feed_address("sacn", number)
        self._sink = sink
        self._on_gone = on_gone
        self._ranked: list[SacnSource] = []
        self._claims: list[Priorities] = []

    def show(self, source: SacnSource, now: float) -> bool:
        """Takes up a source's new `frame`. Says whether its header has changed."""
        assert source.frame
        if header := source.frame.header:
            is_first, source.count = source.count is None, len(source.frame.slots)
            if is_first or (header is not source.header and header != source.header):
                source.header, source.name, source.priority = header, header.name, header.priority
                self._rank(now, source)
                return True
        if source.role is Role.SOLE:
            self._sink.write(self._feed, source.levels)
        elif source.role is not Role.OUTRANKED:
            self._publish()
        return False

    def set_slot_priorities(self, source: SacnSource, priorities: bytes, now: float) -> None:
        source.slot_priorities_at = now
        if (priorities := priorities.translate(_CAP_PRIORITIES)) != source.slot_priorities:
            source.slot_priorities = priorities
            self._rank(now)

    def admit(self, source: SacnSource, now: float) -> None:
        source.withheld_until = None
        self._rank(now)

    def terminate(self, source: SacnSource, now: float) -> None:
        if source.gone_at is None:
            source.gone_at = now
            self._on_gone(source)
            self._drop_gone(now)
            self._sink.claims_changed(self._feed)  # an idle gateway must tick again to drop it

    def tick(self, now: float, on_silence: Callable[[int, SacnSource, float], None]) -> None:
        changed = False
        for source in self.sources:
            source.measure_rate(now)
            if source.gone_at is not None:
                continue
            if now - source.heard_at >= NETWORK_DATA_LOSS_TIMEOUT_S:
                source.gone_at = now - SURVIVAL_PROOF_S  # the time-out has done the waiting
                on_silence(source.universe, source, now)
                self._on_gone(source)
            elif source.withheld_until is not None and now >= source.withheld_until:
                changed = True
            elif source.slot_priorities is not None and _priorities_lapsed(source):
                source.slot_priorities, changed = None, True
        if changed:
            self._rank(now)
        self._drop_gone(now)

    def claim(self, slots: slice) -> Claim | None:
        claims = (
            source.claim(priority)
            for source, priorities in zip(self._ranked, self._claims, strict=True)
            if (priority := _highest_in(slots, priorities, source))
        )
        return max(claims, key=lambda claim: claim.priority, default=None)

    def _drop_gone(self, now: float) -> None:
        """Drops the sources that are gone, once the others have shown that they are alive.

        Otherwise one that is also going would flash up.
        """
        gone = [source.gone_at for source in self.sources if source.gone_at is not None]
        if not gone:
            return
        # All at once, or the last to go would show in the meantime.
        proof = max(gone) + SURVIVAL_PROOF_S
        if all(source.gone_at is not None or source.heard_at >= proof for source in self._ranked):
            self.sources = [source for source in self.sources if source.gone_at is None]
            self._rank(now)

    def _rank(self, now: float, sender: SacnSource | None = None) -> None:
        for source in self.sources:
            if source.gone_at is None and now >= (source.withheld_until or now):
                source.withheld_until = None
        shown = (s for s in self.sources if s.count is not None and s.withheld_until is None)
        self._ranked = sorted(shown, key=lambda source: -source.priority)
        claims, self._claims = self._claims, [slot_claims(source) for source in self._ranked]
        winner = sole_winner(self._ranked, self._claims) if self._ranked else None
        was_sole = next((each for each in self.sources if each.role is Role.SOLE), None)
        for source in self.sources:
            is_merged = not winner and source in self._ranked
            source.role, source.mask = Role.MERGED if is_merged else Role.OUTRANKED, b""
        if winner:
            source, mask = self._ranked[winner[0]], winner[1]
            source.role, source.mask = Role.MASKED if mask else Role.SOLE, mask
        if len(claims) != len(self._claims) or not all(map(np.array_equal, claims, self._claims)):
            self._sink.claims_changed(self._feed)
        is_as_written = was_sole and was_sole.role is Role.SOLE and was_sole is not sender
        if self._ranked and not is_as_written:
            self._publish()

    def _publish(self) -> None:
        self._sink.write(self._feed, merge(self._ranked, self._claims))


def _highest_in(slots: slice, priorities: Priorities, source: SacnSource) -> int:
    return int(priorities[slots].max() if source.slot_priorities else priorities[0])


def _priorities_lapsed(source: SacnSource) -> bool:
    # Measured against the levels, so that a source does not gain slots as it falls silent.
    return source.heard_at - source.slot_priorities_at >= NETWORK_DATA_LOSS_TIMEOUT_S
