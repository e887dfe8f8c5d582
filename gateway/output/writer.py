"""A strip's writer, which takes frames from a mailbox that keeps only the newest to its bus."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from gateway.output.driver import Driver, Transfer
from gateway.output.health import Health
from gateway.output.pool import Job
from gateway.output.power import StripPower
from gateway.output.status import StripStatus
from hardware.colour.chip_frame import Mask
from hardware.encoders import Encoder
from hardware.errors import HardwareError
from hardware.outputs.bus import Bus
from hardware.power.current import light_ma, standby_ma
from hardware.strip import AnyFrame, Strip

log = logging.getLogger(__name__)


class Writer:
    """Writes one strip's frames. It owns an open bus from `start` until `retire` has finished."""

    def __init__(self, strip: Strip, encoder: Encoder, bus: Bus, power: StripPower) -> None:
        self.strip = strip
        self.wire_s = encoder.wire_s
        self.mailbox: deque[AnyFrame] = deque(maxlen=1)
        self._bus = bus
        self._power = power
        self._driver = Driver(strip, encoder, power)
        self._health = Health(strip, encoder.wire_s)
        self._job = Job()
        self._last_posted = b""
        self._is_open, self._turn_requested = True, False
        self._posted = self._taken = self._frames = 0
        self._written_at: deque[float] = deque(maxlen=math.ceil(min(strip.max_fps, 10_000)) + 1)

        self._previous: Writer | None = None
        self._wake_successor: Callable[[], None] | None = None
        self._kept_pixels: int | None = None  # set on retiring
        self._shutdown: Iterator[None] | None = None
        self.has_left = False
        self._done = threading.Event()

    def take_place_of(self, previous: "Writer | None") -> None:
        """Joins the supply, and names the writer that has driven the same LEDs until now."""
        self._previous = previous
        if previous:
            self._power.connect(self._request_turn, previous._power, previous.status().current_ma)
        else:
            self._power.connect(self._request_turn)

    def inherit_fault(self, other: "Writer") -> None:
        """Takes over the fault of the last writer on the same bus, until this one has written."""
        self._health.fault = other._health.fault

    def start(self) -> None:
        if previous := self._previous:
            self._health.busy_since = min(previous._health.busy_since, time.monotonic())
            previous._wake_successor = self._request_turn
            previous.retire(kept_pixels=self.strip.pixels)
        self._start_job()

    def post(self, frame: AnyFrame) -> None:
        """Hands over the newest frame, which nobody may change afterwards. Never blocks."""
        raw = frame if isinstance(frame, bytes) else frame.tobytes()
        if raw != self._last_posted:
            self._last_posted = raw
            if self.mailbox:
                self._health.hang(time.monotonic())
            self.mailbox.append(frame)
            self._posted += 1
            if self._power.is_shared:
                self._driver.announce(frame, time.monotonic())
            self._job.wake()

    def retire(self, kept_pixels: int = 0) -> None:
        """Has all but the first `kept_pixels` blanked and put to sleep, and the bus closed."""
        self._kept_pixels = kept_pixels
        self._job.wake()

    def join(self, timeout_s: float) -> bool:
        """Waits for a retired writer, and says whether it has finished."""
        return self._done.wait(max(0, timeout_s))

    def status(self) -> StripStatus:
        strip, shown, powered = self.strip, self._driver.shown, self._power.powered
        now, chain = time.monotonic(), self._bus.chain
        asleep = shown.asleep if shown else None
        chips_ma = standby_ma(strip, asleep) if powered else 0.0
        leds_ma = light_ma(strip.part, shown.chip_frame) if shown and powered else 0.0
        return StripStatus(
            frames=self._frames,
            dropped=max(0, self._posted - len(self.mailbox) - self._taken),
            errors=self._health.errors,
            fault=self._health.hang(now) or self._health.fault,
            fps=float(sum(at > now - 1 for at in self._written_at.copy())),
            current_ma=chips_ma + leds_ma,
            limit_ma=self._power.limit_ma,
            limited=shown is not None and shown.limited,
            asleep_pixels=0 if asleep is None else int(np.count_nonzero(asleep)),
            asleep=self._driver.silent or not powered,
            powered=powered,
            saved_ma=standby_ma(strip) - chips_ma,
            violations=chain.violations if chain else 0,
        )

    def shown(self) -> tuple[NDArray[np.uint8], Mask]:
        """The RGB(W) colours on the LEDs, and which pixels sleep."""
        if chain := self._bus.chain:
            return chain.colours(), chain.asleep
        awake = np.zeros(self.strip.pixels, np.bool_)
        if not (shown := self._driver.shown):
            return np.zeros((self.strip.pixels, self.strip.channels), np.uint8), awake
        colours = shown.chip_frame.as_8_bit()
        if shown.waking is not None:
            colours[shown.waking] = 0
        return colours, awake if shown.asleep is None else shown.asleep

    def _start_job(self) -> None:
        self._job.start(self._turn)

    def _request_turn(self) -> None:
        self._turn_requested = True
        self._job.wake()

    # What follows is for the pool. No failure may escape it, or the strip would freeze.

    def _turn(self, now: float) -> float | None:
        if (ready_at := self.ready_at()) > now:
            return ready_at
        self.collect()
        if transfer := self.write(now):
            self.finish(transfer, self._health.busy_since)
        elif self.has_left:
            self.mark_finished()
            return None
        return self.ready_at()

    def ready_at(self) -> float:
        """When there is next something to write, as things stand."""
        if self._previous and not self._take_over(self._previous):
            return math.inf
        driver = self._driver
        if self._kept_pixels is not None:
            return driver.still_until
        if self.mailbox or self._turn_requested or driver.due_at < driver.not_before:
            return driver.not_before
        return driver.due_at

    def collect(self) -> None:
        """Takes the newest frame from the mailbox."""
        self._turn_requested = False
        if self._kept_pixels is not None:
            self._shutdown = self._shutdown or self._shut_down(self._kept_pixels)
            self.mailbox.clear()
        elif self.mailbox and not self._driver.mid_wake:
            self._taken += 1
            self._driver.show(self.mailbox.pop())

    def write(self, now: float) -> Transfer | None:
        """Writes what is due. If it returns a transfer, follow it with `finish` or `fail`."""
        try:
            if self._shutdown and not self._driver.mid_wake and next(self._shutdown, True):
                self._leave()
            elif transfer := self._driver.plan(now):
                if not self._is_open:
                    self._health.busy_since = now
                    self._bus.open()
                    self._is_open = True
                self._health.busy_since = time.monotonic()
                self._bus.write(transfer.data)
                return transfer
        except Exception as error:
            self.fail(error)
        return None

    def finish(self, transfer: Transfer, started: float) -> None:
        power, health = self._power, self._health
        try:
            if power.switch or power.has_surplus:
                self._bus.drain()
            self._driver.sent(transfer, started, time.monotonic())
            if transfer.waking is None:
                self._frames += 1
                self._written_at.append(started)
                health.written(self._bus.fault)
        except Exception as error:
            self.fail(error)
        health.busy_since = math.inf

    def fail(self, error: Exception) -> None:
        self._health.failed(error)
        self._close_bus()
        self._health.busy_since = math.inf
        self._driver.failed(time.monotonic())

    def mark_finished(self) -> None:
        """Ends the wait of `join` and of a successor, once the last frame is out."""
        self._done.set()
        if self._wake_successor:
            self._wake_successor()

    def _take_over(self, previous: "Writer") -> bool:
        if not previous._done.is_set():
            return False
        self._previous, self._health.busy_since = None, math.inf
        self._driver.continue_from(previous._driver, time.monotonic())
        if self._bus.chain and previous._bus.chain:
            self._bus.chain.continue_from(previous._bus.chain)
        return True

    def _shut_down(self, kept_pixels: int) -> Iterator[None]:
        """Blanks the strip and puts it to sleep. It yields whenever there is a frame to write."""
        if kept_pixels < self.strip.pixels:
            self._driver.blank(kept_pixels)
            yield
            self._driver.put_to_sleep(kept_pixels, time.monotonic())
            yield

    def _leave(self) -> None:
        self.has_left = True
        self._close_bus()
        try:
            self._power.disconnect()
        except HardwareError as error:
            log.error('strip "%s": %s', self.strip.name, error)

    def _close_bus(self) -> None:
        self._is_open = False
        try:
            self._bus.close()
        except Exception as error:  # the device is most likely gone, which the next open reports
            log.debug('strip "%s" did not close: %r', self.strip.name, error)
