"""One controller, as all the strips on it share it: one socket, one gap and one fault."""

import math
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, Generic, TypeVar

from hardware.network.mmsg import Datagram, LinkBusyError, PacketBatch
from hardware.network.udp_host import UdpHost
from hardware.outputs.remote.sender_thread import SenderThread

if TYPE_CHECKING:
    from hardware.outputs.remote.bus import RemoteBus

_Bus = TypeVar("_Bus", bound="RemoteBus")

_GAP_OUTLASTS_S = 2.0
"""A gap holds this long after its strip has left, for the last packets of the others at a stop."""


class Controller(ABC, Generic[_Bus]):
    """What is due to one address and port, or to one network. A subclass makes the packets.

    Every call needs `lock`, which is the sync group's. Packets leave at once, unless there is a gap
    or the link is busy. Then a thread sends them, and takes what is due whenever it has finished.
    """

    def __init__(self, host: UdpHost, lock: threading.Lock) -> None:
        self.host = host
        self.buses: dict[_Bus, None] = {}
        self.has_follow_ups = False
        """Whether `follow_ups` may have something."""
        self._lock = lock
        self._gap_s, self._gap_ends_at = 0.0, math.inf
        self._reported = host.absence
        self._thread: SenderThread | None = None

    @abstractmethod
    def update(self, bus: _Bus) -> None:
        """Makes the bus's frame due."""

    @abstractmethod
    def rest(self, bus: _Bus) -> None:
        """Notes that a bus has come to rest."""

    @abstractmethod
    def levels(self) -> PacketBatch | None:
        """The frames that are due, numbered. They then count as sent."""

    def follow_ups(self) -> Iterator[PacketBatch]:
        """What must wait until every controller has its levels, such as a sync packet."""
        yield from ()

    def add(self, bus: _Bus) -> None:
        self.buses[bus] = None
        self._gap_s = max(self._gap_s, bus.gap_s)
        if bus.route.interface:
            self.host.route = bus.route
        bus.report(self._reported)

    def remove(self, bus: _Bus) -> None:
        del self.buses[bus]
        if bus.gap_s:
            self._gap_ends_at = time.monotonic() + _GAP_OUTLASTS_S

    def review(self, now: float) -> None:
        """Follows what changes slowly: the gap that its strips need, and our own address."""
        if now >= self._gap_ends_at and self.buses:
            self._gap_s, self._gap_ends_at = max(each.gap_s for each in self.buses), math.inf
        self.host.leave_link_local()

    @property
    def is_busy(self) -> bool:
        """Whether its thread has packets to send."""
        return self._thread is not None and self._thread.is_busy

    def send_levels(self) -> None:
        if self._gap_s or (self._thread and self._thread.is_busy):
            self._hand_to_thread([])
        elif batch := self.levels():
            self._send(batch, ())

    def send_follow_ups(self) -> None:
        if not self.is_busy:
            batches = self.follow_ups()
            for batch in batches:
                self._send(batch, batches)

    def wait_until_sent(self, timeout_s: float) -> None:
        if self._thread:
            self._thread.wait_until_idle(timeout_s)

    def close(self) -> None:
        self._thread = None  # it leads back here, and a frozen cycle stays
        self.host.close()

    def _send(self, batch: PacketBatch, later: Iterable[PacketBatch]) -> None:
        try:
            self.host.send(batch)
        except LinkBusyError as busy:
            self._hand_to_thread(batch.copies()[busy.sent :] + _copies(later))
        if self.host.absence is not self._reported:
            self._report()

    def _hand_to_thread(self, unsent: list[Datagram]) -> None:
        self._thread = self._thread or SenderThread(self._lock, self._take, self._send_one)
        self._thread.wake(unsent, self._gap_s)

    def _take(self) -> list[Datagram]:
        return _copies(chain(filter(None, [self.levels()]), self.follow_ups()))

    def _send_one(self, datagram: Datagram) -> None:
        """For the thread, which does not hold the lock meanwhile."""
        self.host.send(datagram)
        if self.host.absence is not self._reported:
            with self._lock:
                self._report()

    def _report(self) -> None:
        self._reported = self.host.absence
        for bus in self.buses:
            bus.report(self._reported)


def _copies(batches: Iterable[PacketBatch]) -> list[Datagram]:
    return [datagram for batch in batches for datagram in batch.copies()]
