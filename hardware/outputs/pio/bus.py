"""The PIO as one sync group, with a bus for each of its strips."""

import time

from hardware.errors import HardwareError
from hardware.outputs.pio.kernel import StateMachine
from hardware.outputs.pio.pin_groups import PinGroup, PinStrip, pin_groups_of, turns
from hardware.outputs.pio.program import frame_of
from hardware.outputs.pio.transfers import Sender, wait_for
from hardware.outputs.sync_group import SyncGroup, SyncGroupBus

_HEAD_START_S = 0.003
"""The next frame is encoded during this last part of the one before."""
_RETRY_PIN_S = 1.0


class Pio(SyncGroup):
    """Sends all PIO strips' frames together, on the state machines that it runs.

    Only a strip that was written gets pulses, so a sleeping or unpowered one stays low. The
    machines are set up anew, between two frames, when a strip comes or goes. The chips keep their
    colours meanwhile.

    A round does not wait for its transfers, so one that fails is an error of the next round.
    """

    def __init__(self) -> None:
        self._buses: set[PioBus] = set()
        self._is_arranged = True
        self._running: dict[PinGroup, Sender] = {}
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
                self._queue(frames)
                self.drain()  # so that a device which still fails never seems to have recovered
                return
            if self._without_pin and time.monotonic() >= self._retry_pins_at:
                self._take_pins()
            self._queue(frames)
        except Exception:
            # A machine that got part of a frame would read colours as the next one's count.
            self._stop(list(self._running))
            self._is_arranged = False
            raise

    def drain(self) -> None:
        wait_for(sender.free_at for sender in self._running.values())

    def _queue(self, frames: dict[int, bytes | bytearray]) -> None:
        """Encodes for every machine first, and then starts each as soon as its pins are free."""
        words, sizes = {}, {}
        for pin_group in self._running:
            if own := {pin: frames[pin] for pin in pin_group.pins if pin in frames}:
                words[pin_group] = frame_of(own, pin_group.span.start)
                sizes[pin_group] = max(map(len, own.values()))
        earlier = {pin_group: sender.free_at for pin_group, sender in self._running.items()}
        for pin_group in turns(sizes, {}):
            after = [s.free_at for other, s in self._running.items() if other.overlaps(pin_group)]
            self._running[pin_group].send(words[pin_group], sizes[pin_group], after)
        free_ats = {pin_group: free_at.result() for pin_group, free_at in earlier.items()}
        now = time.monotonic()
        busy_s = {pin_group: when - now for pin_group, when in free_ats.items()}
        self.not_before = now + max((busy_s | turns(sizes, busy_s)).values()) - _HEAD_START_S

    def _arrange(self) -> None:
        pin_groups = pin_groups_of(bus.strip for bus in self._buses)
        self._stop([pin_group for pin_group in self._running if pin_group not in pin_groups])
        for pin_group in pin_groups:
            if pin_group not in self._running:
                self._running[pin_group] = sender = Sender(pin_group)
                sender.machine.start(pin_group)
        self._take_pins()
        self._is_arranged = True

    def _take_pins(self) -> None:
        """Connects new strips' pins. One that the kernel refuses is a fault of its strip alone."""
        self.drain()
        for pin_group, sender in self._running.items():
            for bus in [each for each in self._without_pin if each.strip.pin in pin_group.pins]:
                try:
                    sender.machine.take_pin(bus.strip.pin, bus.strip.wire.inverted)
                except HardwareError as error:
                    bus.fault = str(error)
                else:
                    bus.fault = None
                    self._without_pin.remove(bus)
            # A pin may have floated until now, so the chips get a reset first.
            sender.hold_until(time.monotonic() + pin_group.frame_s(0))
        self._retry_pins_at = time.monotonic() + _RETRY_PIN_S

    def _stop(self, pin_groups: list[PinGroup]) -> None:
        """Closes these groups' machines, once all have finished their frame and reset."""
        for sender in self._running.values():
            sender.finish()
        for pin_group in pin_groups:
            self._running.pop(pin_group).close()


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
