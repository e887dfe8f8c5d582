"""E1.31 synchronization: levels that wait for a sync packet."""

from gateway.protocols import is_stale
from gateway.protocols.sacn import NETWORK_DATA_LOSS_TIMEOUT_S, Header, Sync
from gateway.show.live.framing import Framer
from gateway.show.live.sacn_universe import SacnSource

Packet = tuple[Header, bytes]

_MAX_SENDERS = 64


class SyncGate:
    """One synchronization address."""

    def __init__(self, framer: Framer[SacnSource, Packet]) -> None:
        self._framer = framer
        self._waiting: dict[SacnSource, Packet] = {}
        self._senders: dict[bytes, tuple[int, float]] = {}
        """The last sequence number and time of each sender of sync packets."""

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

    def accepts(self, sync: Sync, now: float) -> bool:
        if sync.cid in self._senders:
            if is_stale(sync.sequence, self._senders[sync.cid][0]):
                return False
        elif len(self._senders) >= _MAX_SENDERS:
            return False
        self._senders[sync.cid] = sync.sequence, now
        return True

    def release(self, cid: bytes) -> None:
        for source, (header, _) in list(self._waiting.items()):
            # A backup console's sync packet must not show half of the main console's frame.
            if header.cid == cid or header.cid not in self._senders:
                source.synchronized = True
                self._framer.deliver(source, self._waiting.pop(source))

    def tick(self, now: float) -> None:
        self._senders = {
            cid: (sequence, at)
            for cid, (sequence, at) in self._senders.items()
            if now - at < NETWORK_DATA_LOSS_TIMEOUT_S
        }
        for source, (header, _) in list(self._waiting.items()):
            if not self._senders and (header.force_sync or not source.synchronized):
                self._framer.deliver(source, self._waiting.pop(source))
