"""E1.31 synchronization: levels that wait for a sync packet."""

from collections.abc import Hashable

from gateway.live.framing import Framer
from gateway.live.sacn.universe import SacnSource
from gateway.live.sequence import SACN, SequenceFilter
from gateway.protocols.sacn import NETWORK_DATA_LOSS_TIMEOUT_S, Header

Packet = tuple[Header, bytes]

_MAX_SENDERS = 64


class SyncGate:
    """Holds the levels that wait for the sync packets of one synchronization address."""

    def __init__(self, framer: Framer[SacnSource, Packet]) -> None:
        self._framer = framer
        self._waiting: dict[SacnSource, Packet] = {}
        self._senders: dict[Hashable, tuple[SequenceFilter, float]] = {}
        """The numbers and the last time of each sender of sync packets, by identity."""

    @property
    def is_running(self) -> bool:
        return bool(self._senders)

    @property
    def is_frozen(self) -> bool:
        return bool(self._waiting) and not self._senders

    def holds(self, source: SacnSource, header: Header, levels: bytes) -> bool:
        """Keeps the levels for the next sync packet, unless they should be shown at once."""
        frozen = source.synchronized and not header.force_sync
        if self._senders or frozen:
            self._framer.leave(source)
            self._waiting[source] = header, levels
            return True
        return False

    def forget(self, source: SacnSource) -> None:
        self._waiting.pop(source, None)

    def accepts(self, identity: Hashable, sequence: int, now: float) -> bool:
        if identity not in self._senders and len(self._senders) >= _MAX_SENDERS:
            return False
        sequence_filter, _ = self._senders.get(identity) or (SequenceFilter(SACN), now)
        if accepted := sequence_filter.accepts(sequence, now, is_copy=not self._waiting):
            self._senders[identity] = sequence_filter, now
        return accepted

    def release(self, identity: Hashable) -> None:
        """Passes on the levels that waited for this sender's sync packet."""
        for source in list(self._waiting):
            # A backup console's sync packet must not show half of the main console's frame.
            if source.identity == identity or source.identity not in self._senders:
                source.synchronized = True
                self._framer.deliver(source, self._waiting.pop(source))

    def tick(self, now: float) -> None:
        self._senders = {
            identity: (sequence_filter, at)
            for identity, (sequence_filter, at) in self._senders.items()
            if now - at < NETWORK_DATA_LOSS_TIMEOUT_S
        }
        for source, (header, _) in list(self._waiting.items()):
            if not self._senders and (header.force_sync or not source.synchronized):
                self._framer.deliver(source, self._waiting.pop(source))
