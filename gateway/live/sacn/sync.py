"""E1.31 synchronization: levels that wait for a sync packet."""

from collections.abc import Hashable

from gateway.live.feeds import STEADY_S
from gateway.live.framing import Framer
from gateway.live.sacn.universe import SacnSource
from gateway.live.sequence import SACN, SequenceFilter
from gateway.live.streams import HeldRuns
from gateway.protocols.sacn import NETWORK_DATA_LOSS_TIMEOUT_S, Header

_MAX_SENDERS = 64


class SyncGate:
    """Holds the levels that wait for the sync packets of one synchronization address."""

    def __init__(self, framer: Framer[SacnSource]) -> None:
        self.waiting: HeldRuns[SacnSource] = HeldRuns()
        self._framer = framer
        self._senders: dict[Hashable, tuple[SequenceFilter, float]] = {}
        """The numbers and the last time of each sender of sync packets, by identity."""

    @property
    def is_running(self) -> bool:
        return bool(self._senders)

    @property
    def is_frozen(self) -> bool:
        return bool(self.waiting.runs) and not self._senders

    def is_steady(self, now: float) -> bool:
        return all(now - at < STEADY_S for _, at in self._senders.values())

    def holds(self, source: SacnSource, header: Header) -> bool:
        """Whether a packet waits for the next sync packet, and is not shown at once."""
        return self.is_running or (source.synchronized and not header.force_sync)

    def accepts(self, identity: Hashable, sequence: int, now: float) -> bool:
        if identity not in self._senders and len(self._senders) >= _MAX_SENDERS:
            return False
        sequence_filter, _ = self._senders.get(identity) or (SequenceFilter(SACN), now)
        if accepted := sequence_filter.accepts(sequence, now, is_copy=not self.waiting.runs):
            self._senders[identity] = sequence_filter, now
        return accepted

    def release(self, identity: Hashable) -> None:
        """Passes on the levels that waited for this sender's sync packet."""
        # A backup console's sync packet must not show half of the main console's frame.
        others, waiting = self._senders.keys() - {identity}, self.waiting
        due = [each for each in waiting.runs if each.identity not in others] if others else None
        for source in waiting.runs if due is None else due:
            source.synchronized = True
        self._framer.deliver(waiting.take_all() if due is None else waiting.take(due))

    def tick(self, now: float) -> None:
        self._senders = {
            identity: (sequence_filter, at)
            for identity, (sequence_filter, at) in self._senders.items()
            if now - at < NETWORK_DATA_LOSS_TIMEOUT_S
        }
        if not self._senders:
            held = self.waiting.runs.items()
            due = [each for each, run in held if not self.holds(each, run.header or each.header)]
            self._framer.deliver(self.waiting.take(due))
