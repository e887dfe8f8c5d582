"""Works out which source sent a packet.

A CID should say, but several programs have one for all their copies. So a known CID from a new
socket is one of three things: the same console on a second cable, the same program restarted, or
another program. Only the last is a source of its own.
"""

from collections.abc import Callable, Hashable, Iterable

from gateway.live.framing import Framer
from gateway.live.sacn.universe import SacnSource
from gateway.live.sequence import REORDER_WINDOW_S, SACN
from gateway.network.datagrams import Address
from gateway.protocols.sacn import SEQUENCE_AT, Header

_REMEMBERED_PACKETS = SACN.window + 1
_MAX_CABLES = 8


class Identities:
    """Gives each sender a key that joins its universes and its sync packets.

    The key is its CID, together with its address if other senders use that CID too.
    """

    def __init__(
        self, framer: Framer[SacnSource], sources: Callable[[], Iterable[SacnSource]]
    ) -> None:
        self._framer = framer
        self._sources = sources
        self._shared: set[bytes] = set()

    def of(self, cid: bytes, address: str) -> Hashable:
        return (cid, address) if cid in self._shared else cid

    def is_shared(self, cid: bytes) -> bool:
        return cid in self._shared

    def share(self, cid: bytes) -> None:
        """Marks a CID as shared, so that each machine using it has frames and sync of its own."""
        self._shared.add(cid)
        for source in self._sources():
            if source.identity == cid:
                self._framer.regroup(source)
                source.identity = self.of(cid, source.address)

    def forget_unused(self) -> None:
        if self._shared:
            self._shared &= {source.header.cid for source in self._sources()}


def recognise(
    sources: Iterable[SacnSource], header: Header, packet: bytes, sender: Address, now: float
) -> SacnSource | None:
    """Which of a universe's sources sent the packet."""
    same_cid = []
    for source in sources:
        if source.header.cid == header.cid:
            if (source.address, source.port) == sender:
                return source
            same_cid.append(source)
    return next((each for each in same_cid if _is_from(each, header, packet, sender, now)), None)


def is_in_order(source: SacnSource, header: Header, packet: bytes, now: float) -> bool:
    """Checks a packet's sequence number against its source's, and records it."""
    if source.gone_at is not None and not header.terminated:
        source.restart_counting()
    if not source.accepts(packet[SEQUENCE_AT], now, is_copy=packet == source.packet):
        return False
    if source.recent:
        _remember(source, packet)
    return True


def _remember(source: SacnSource, packet: bytes) -> None:
    """Keeps a packet, so that its copy from a second cable can be recognised."""
    source.recent.pop(packet[SEQUENCE_AT], None)
    source.recent[packet[SEQUENCE_AT]] = packet
    if len(source.recent) > _REMEMBERED_PACKETS:
        del source.recent[next(iter(source.recent))]


def _is_from(
    source: SacnSource, header: Header, packet: bytes, sender: Address, now: float
) -> bool:
    """Whether a packet with the source's CID, from another socket, is that source's too."""
    if sender in source.cables:
        return True
    sequence = packet[SEQUENCE_AT]
    ahead = (sequence - (source.sequence_filter.newest or 0) + 128) % 256 - 128
    is_alike = (header.priority, header.name) == (source.header.priority, source.header.name)
    has_paused = now - source.heard_at > REORDER_WINDOW_S
    is_new_port = sender[0] == source.address and sender[1] != source.former_port
    if is_new_port and (is_alike or ahead == 1) and (has_paused or not source.recent):
        # The program has restarted. If its former port speaks again, there are two after all.
        source.former_port, source.port = source.port, sender[1]
        if has_paused:
            source.restart_counting()
        return True
    if not is_alike:
        return False
    # A second cable carries the very same packets, a little earlier or later.
    if source.packet and not source.recent:
        _remember(source, source.packet)
    if sequence not in source.recent:
        return abs(ahead) <= SACN.window
    if (is_copy := source.recent[sequence] == packet) and len(source.cables) < _MAX_CABLES:
        source.cables |= {sender, (source.address, source.port)}
    return is_copy
