"""The PIO as one sync group, with a bus for each of its strips."""

import math
import time
from dataclasses import dataclass

from hardware.errors import HardwareError
from hardware.outputs.pio.kernel import StateMachine
from hardware.outputs.pio.pin_groups import PinGroup, PinStrip, pin_groups_of
from hardware.outputs.pio.program import frame_of
from hardware.outputs.sync_group import SyncGroup, SyncGroupBus

_HEAD_START_S = 0.003
"""The next frame is encoded during this last part of the one before."""
_RETRY_PIN_S = 1.0


@dataclass
class _Running:
    machine: StateMachine
    busy_until: float = -math.inf


class Pio(SyncGroup):
    """Sends all PIO strips' frames together, on the state machines that it runs.

    Only a strip that was written gets pulses, so a sleeping or unpowered one stays low. The
    machines are set up anew, between two frames, when a strip comes or goes. The chips keep their
    colours meanwhile.
    """

    def __init__(self) -> None:
        self._buses: set[PioBus] = set()
        self._is_arranged = True
        self._running: dict[PinGroup, _Running] = {}
        self._without_pin: set[PioBus] = set()
        self._retry_pins_at = 0.0
        self._frames: dict[int, bytes | bytearray] = {}

    def probe(self) -> None:
        """Checks that the PIO can be used, or raises HardwareError. Any thread may call it."""
        if not self._buses:
            StateMachine().close()

    def take(self, bus: "PioBus", data: bytes | bytearray) -> None:
        if bus not in self._buses:
            self._buses.add(bus)
            self._without_pin.add(bus)
            self._is_arranged = False
        self._frames[bus.strip.pin] = data

    def release(self, bus: "PioBus") -> None:
        if bus in self._buses:
            self._is_arranged = False
            self._frames.pop(bus.strip.pin, None)
            self._without_pin.discard(bus)
            if len(self._buses) == 1:  # first, so that `probe` never finds all machines taken
                self._stop(list(self._running))
            self._buses.remove(bus)

    def send(self) -> None:
        if not self._frames:
            return
        frames, self._frames = self._frames, {}
        try:
            if not self._is_arranged:
                self._arrange()
            elif self._without_pin and time.monotonic() >= self._retry_pins_at:
                self._take_pins()
            self._queue(frames)
        except Exception:
            # A machine that got part of a frame would read colours as the next one's count.
            self._stop(list(self._running))
            self._is_arranged = False
            raise
        self.not_before = self._idle_at() - _HEAD_START_S

    def drain(self) -> None:
        _sleep_until(self._idle_at())

    def _queue(self, frames: dict[int, bytes | bytearray]) -> None:
        """Encodes for every machine first, and then starts each as soon as its pins are free."""
        waiting = {}
        for pin_group in self._running:
            if own := {pin: frames[pin] for pin in pin_group.pins if pin in frames}:
                waiting[pin_group] = (
                    frame_of(own, pin_group.span.start),
                    max(map(len, own.values())),
                )
        while waiting:
            pin_group = min(waiting, key=self._free_at)
            (frame, size), running = waiting.pop(pin_group), self._running[pin_group]
            _sleep_until(self._free_at(pin_group))
            running.machine.queue(frame)
            running.busy_until = time.monotonic() + pin_group.frame_s(size)

    def _arrange(self) -> None:
        pin_groups = pin_groups_of(bus.strip for bus in self._buses)
        self._stop([pin_group for pin_group in self._running if pin_group not in pin_groups])
        for pin_group in pin_groups:
            if pin_group not in self._running:
                self._running[pin_group] = running = _Running(StateMachine())
                running.machine.start(pin_group)
        self._take_pins()
        self._is_arranged = True

    def _take_pins(self) -> None:
        """Connects new strips' pins. One that the kernel refuses is a fault of its strip alone."""
        self.drain()
        for pin_group, running in self._running.items():
            for bus in [each for each in self._without_pin if each.strip.pin in pin_group.pins]:
                try:
                    running.machine.take_pin(bus.strip.pin, bus.strip.wire.inverted)
                except HardwareError as error:
                    bus.fault = str(error)
                else:
                    bus.fault = None
                    self._without_pin.remove(bus)
            # A pin may have floated until now, so the chips get a reset first.
            running.busy_until = time.monotonic() + pin_group.frame_s(0)
        self._retry_pins_at = time.monotonic() + _RETRY_PIN_S

    def _stop(self, pin_groups: list[PinGroup]) -> None:
        """Closes these groups' machines, once all have finished their frame and reset."""
        self.drain()
        for pin_group in pin_groups:
            self._running.pop(pin_group).machine.close()

    def _free_at(self, pin_group: PinGroup) -> float:
        return max(
            each.busy_until for other, each in self._running.items() if other.overlaps(pin_group)
        )

    def _idle_at(self) -> float:
        return max((each.busy_until for each in self._running.values()), default=-math.inf)


class PioBus(SyncGroupBus):
    """One strip's pin on the PIO."""

    sync_group: Pio = Pio()

    def __init__(self, strip: PinStrip) -> None:
        self.strip = strip

    def open(self) -> None:
        """Checks the PIO, but leaves the pin alone until the first write: a reload may yet fail."""
        self.sync_group.probe()

    def write(self, data: bytes | bytearray) -> None:
        self.sync_group.take(self, data)

    def drain(self) -> None:
        self.sync_group.drain()

    def close(self) -> None:
        self.sync_group.release(self)


def _sleep_until(when: float) -> None:
    if (left_s := when - time.monotonic()) > 0:
        time.sleep(left_s)
