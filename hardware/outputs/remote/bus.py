"""The bus of a strip on a controller, and the sync group that finds the controller for it.

Buses share a controller if their hosts have one address, so a bus joins one only once its name is
found, and moves when its address does. A reload opens the new bus before it closes the old one, so
the controller's socket and sequence numbers run on.
"""

import math
import threading
import time
from abc import abstractmethod
from collections.abc import Hashable, Iterable
from typing import Any

from hardware.network.lookup import Address
from hardware.network.presence import NO_NAME, Absence
from hardware.network.udp_host import UdpHost
from hardware.outputs.remote import RemoteOutput
from hardware.outputs.remote.controller import Controller
from hardware.outputs.sync_group import SyncGroup, SyncGroupBus

_REVIEW_S = 1.0


class RemoteSyncGroup(SyncGroup):
    """Sends each round's frames to their controllers. It waits for none of them."""

    def __init__(self) -> None:
        self.written: list[RemoteBus] = []
        self._lock = threading.Lock()
        self._controllers: dict[Controller[Any], Hashable] = {}
        """Each with the `source` of its buses."""
        self._due: dict[Controller[Any], None] = {}
        self._review_at = -math.inf

    def join(self, bus: "RemoteBus") -> None:
        bus.lookup.begin(time.monotonic())
        with self._lock:
            self._place(bus)

    def leave(self, bus: "RemoteBus") -> None:
        with self._lock:
            if bus in self.written:
                self.written.remove(bus)
            self._unplace(bus)

    def send(self) -> None:
        with self._lock:
            now, written, self.written = time.monotonic(), self.written, []
            for bus in written:
                if bus.fault or bus.is_resting or bus.address != bus.lookup.address:
                    self._attend_to(bus, now)
                if controller := bus.controller:
                    controller.update(bus)
                    self._due[controller] = None
                else:
                    self._look_for(bus, now)
            due, self._due = self._due, {}
            self._before_sending(due, now)
            for controller in due:
                controller.send_levels()
            for controller in due:
                if controller.has_follow_ups:
                    controller.send_follow_ups()
            if now >= self._review_at:
                self._review(now)

    def rest(self, buses: Iterable["RemoteBus"]) -> None:
        with self._lock:
            for bus in buses:
                if bus.releases and not bus.is_resting:
                    bus.is_resting, bus.fault = True, None
                    if bus.controller:
                        bus.controller.rest(bus)
                        self._due[bus.controller] = None
        self.send()

    def wait_until_sent(self, deadline: float) -> None:
        with self._lock:
            for controller in list(self._controllers):
                controller.wait_until_sent(deadline - time.monotonic())
            self._review(time.monotonic())

    def _before_sending(self, due: dict[Controller[Any], None], now: float) -> None:
        """For a subclass that has packets of its own to add to a round."""

    def _attend_to(self, bus: "RemoteBus", now: float) -> None:
        """Handles a write that follows a rest, a fault or a new address."""
        if bus.address != bus.lookup.address:
            self._place(bus, bus.absence)
        if bus.fault:
            bus.lookup.refresh(now)
        if bus.is_resting:
            if controller := bus.controller:
                if all(each.is_resting for each in controller.buses):
                    controller.host.forget()
                bus.report(controller.host.absence)
            bus.is_resting = False

    def _look_for(self, bus: "RemoteBus", now: float) -> None:
        if bus.lookup.has_failed(now):
            bus.report(NO_NAME)
        bus.lookup.refresh(now)

    def _place(self, bus: "RemoteBus", absence: Absence | None = None) -> None:
        self._unplace(bus)
        if address := bus.lookup.address:
            if not (controller := self._controller_for(bus, address)):
                controller = bus.new_controller(UdpHost(bus.route, address, absence), self._lock)
                self._controllers[controller] = bus.source
            bus.controller, bus.address = controller, address
            controller.add(bus)

    def _controller_for(self, bus: "RemoteBus", address: Address) -> Controller[Any] | None:
        for controller, source in self._controllers.items():
            host = controller.host
            is_there = host.address == address and source == bus.source
            if is_there and host.route.leaves_like(bus.route, address):
                return controller
        return None

    def _unplace(self, bus: "RemoteBus") -> None:
        if controller := bus.controller:
            bus.controller = bus.address = None
            controller.remove(bus)
            self._due[controller] = None
            self._review_at = -math.inf

    def _review(self, now: float) -> None:
        """Closes the controllers that have lost their last bus, and reviews the others."""
        self._review_at = now + _REVIEW_S
        for controller in list(self._controllers):
            if controller.buses or controller.is_busy or controller in self._due:
                controller.review(now)
            else:
                del self._controllers[controller]
                controller.close()


class RemoteBus(SyncGroupBus):
    """One strip's bus. It keeps the strip's newest frame for its controller."""

    sync_group: RemoteSyncGroup

    def __init__(self, output: RemoteOutput, source: Hashable = None) -> None:
        self.route, self.gap_s, self.releases = output.route, output.packet_gap, output.release
        self.source = output.type, source
        """What receivers tell senders apart by, beside their address."""
        self.lookup = self.route.lookup()
        self.address: Address | None = None
        self.controller: Controller[Any] | None = None
        self.absence: Absence | None = None
        self.frame = b""
        self.is_resting = False
        self._mistake = output.mistake

    @abstractmethod
    def new_controller(self, host: UdpHost, lock: threading.Lock) -> Controller[Any]: ...

    def open(self) -> None:
        """Cannot fail: a controller or a network that comes late must not stop the start."""
        if not self.controller:
            self.sync_group.join(self)

    def write(self, data: bytes | bytearray) -> None:
        self.frame = bytes(data)
        self.sync_group.written.append(self)

    def close(self) -> None:
        self.sync_group.leave(self)

    def report(self, absence: Absence | None) -> None:
        """Makes the bus's fault say why its controller is absent, or clears it."""
        self.absence, self.fault = absence, None
        if absence:
            why = " ".join(self._mistake) if self._mistake else absence.text
            self.fault = f"cannot reach the {'controller' if self.route.host else 'network'}: {why}"
