"""A thread for each strip, so that a slow or broken bus holds up nothing else."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from gateway.output.driver import Driver
from gateway.output.power import StripPower
from gateway.output.status import StripStatus
from gateway.runtime.one_core import follow_the_event_loop
from hardware.buses import Bus
from hardware.chip_frame import Mask
from hardware.encoders import Encoder
from hardware.errors import HardwareError
from hardware.power import light_ma, standby_ma
from hardware.strip import AnyFrame, Strip

log = logging.getLogger(__name__)

HANG_S = 1.0
"""How much longer than its wire time a write may take before it counts as hanging."""


class Writer:
    """Owns an open bus from `start` until its thread ends, after `retire`."""

    __slots__ = (
        "_bell", "_bus", "_busy_since", "_driver", "_errors", "_fault", "_frames",
        "_hang_logged_for", "_is_open", "_kept_pixels", "_last_posted", "_mailbox", "_posted",
        "_power", "_previous", "_taken", "_thread", "_written_at", "strip", "wire_s",
    )  # fmt: skip

    def __init__(self, strip: Strip, encoder: Encoder, bus: Bus, power: StripPower) -> None:
        self.strip = strip
        self.wire_s = encoder.wire_s
        self._bus = bus
        self._power = power
        self._driver = Driver(strip, encoder, power)
        self._thread = threading.Thread(target=self._run, name=f"strip {strip.name}", daemon=True)
        self._previous: Writer | None = None
        self._mailbox: deque[AnyFrame] = deque(maxlen=1)
        self._bell = threading.Lock()  # unlocked means rung: the cheapest signal that Python has
        self._last_posted = b""
        self._kept_pixels: int | None = None  # set on retiring
        self._is_open = True

        self._posted = self._taken = self._frames = self._errors = 0
        self._written_at: deque[float] = deque(maxlen=math.ceil(min(strip.max_fps, 10_000)) + 1)
        self._busy_since = math.inf
        self._fault: str | None = None
        self._hang_logged_for = math.inf

    def take_place_of(self, previous: "Writer | None") -> None:
        """Joins the supply, and names the writer that has driven the same LEDs until now."""
        self._previous = previous
        if previous:
            self._power.connect(self._ring, previous._power, previous.status().current_ma)
        else:
            self._power.connect(self._ring)

    def start(self) -> None:
        if self._previous:
            self._previous.retire(kept_pixels=self.strip.pixels)
        self._thread.start()

    def post(self, frame: AnyFrame) -> None:
        """Hands over the newest frame, which nobody may change afterwards. Never blocks."""
        raw = frame if isinstance(frame, bytes) else frame.tobytes()
        if raw != self._last_posted:
            self._last_posted = raw
            if self._mailbox:
                self._hang(time.monotonic())
            self._mailbox.append(frame)
            self._posted += 1
            if self._power.is_shared:
                self._driver.announce(frame, time.monotonic())
            self._ring()

    def retire(self, kept_pixels: int = 0) -> None:
        """Has all but the first `kept_pixels` blanked and put to sleep, and the bus closed."""
        self._kept_pixels = kept_pixels
        self._ring()

    def join(self, timeout_s: float) -> bool:
        """Waits for a retired writer, and says whether it has finished."""
        self._thread.join(max(0, timeout_s))
        return not self._thread.is_alive()

    def status(self) -> StripStatus:
        strip, shown, powered = self.strip, self._driver.shown, self._power.powered
        now, chain = time.monotonic(), self._bus.chain
        asleep = shown.asleep if shown else None
        chips_ma = standby_ma(strip, asleep) if powered else 0.0
        leds_ma = light_ma(strip.part, shown.chip_frame) if shown and powered else 0.0
        return StripStatus(
            frames=self._frames,
            dropped=max(0, self._posted - len(self._mailbox) - self._taken),
            errors=self._errors,
            fault=self._hang(now) or self._fault,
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

    def _ring(self) -> None:
        if self._bell.locked():
            try:  # noqa: SIM105 (this runs for every frame, and suppress() costs ten times more)
                self._bell.release()
            except RuntimeError:  # another thread rang at the same moment
                pass

    def _run(self) -> None:
        driver, wait, clock = self._driver, self._bell.acquire, time.monotonic
        follow_the_event_loop()
        self._take_over()
        while self._kept_pixels is None:
            now = clock()
            wake_at = driver.not_before
            if now >= wake_at:
                self._turn(now)
                waiting = self._mailbox or driver.due_at < driver.not_before
                wake_at = driver.not_before if waiting else driver.due_at
            if (wait_s := wake_at - clock()) > 0:
                wait(True, -1 if wait_s == math.inf else wait_s)
        for _ in self._last_frames(self._kept_pixels):
            self._flush()
        self._let_go()

    def _turn(self, now: float) -> None:
        """Writes whatever is due. No failure may end the thread: the strip would freeze."""
        driver = self._driver
        try:
            if self._mailbox and not driver.mid_wake:
                self._taken += 1
                driver.show(self._mailbox.pop())
            if (transfer := driver.plan(now)) is None:
                return
            self._busy_since = now
            if not self._is_open:
                self._bus.open()
                self._is_open = True
            started = time.monotonic()
            self._bus.write(transfer.data)
            if self._power.switch or (self._power.is_shared and self._power.has_surplus):
                self._bus.drain()
            driver.sent(transfer, started, time.monotonic())
            if transfer.waking is None:
                self._frames += 1
                self._written_at.append(started)
                if self._fault or self._bus.fault:
                    self._review_fault()
        except Exception as error:
            self._fail(error)
        finally:
            self._busy_since = math.inf

    def _review_fault(self) -> None:
        """Follows a write that raised nothing."""
        if cause := self._bus.fault:
            fault = f"{self.strip.output.bus_name}: {cause}"
            if fault != self._fault:
                log.error('strip "%s" failed; retrying. %s', self.strip.name, fault)
            self._errors += 1
            self._fault = fault
        elif self._fault:
            log.info('strip "%s" works again', self.strip.name)
            self._fault = None

    def _fail(self, error: Exception) -> None:
        expected = isinstance(error, OSError | HardwareError)
        fault = f"{self.strip.output.bus_name}: {error if expected else repr(error)}"
        if fault != self._fault:
            log.error(
                'strip "%s" failed; retrying. %s', self.strip.name, fault, exc_info=not expected
            )
        self._errors += 1
        self._fault = fault
        self._bus.close()
        self._is_open = False
        self._driver.failed(time.monotonic())

    def _hang(self, now: float) -> str | None:
        """A stuck thread cannot report itself, so whoever notices logs it."""
        since = self._busy_since
        if now - since < HANG_S + 2 * self.wire_s:
            return None
        fault = f"{self.strip.output.bus_name}: a write has hung for {now - since:.0f} s"
        if since != self._hang_logged_for:
            self._hang_logged_for = since
            log.error('strip "%s" is stuck. %s', self.strip.name, fault)
        return fault

    def _take_over(self) -> None:
        previous, self._previous = self._previous, None
        if previous:
            self._busy_since = time.monotonic()
            previous.join(threading.TIMEOUT_MAX)
            self._busy_since = math.inf
            self._driver.continue_from(previous._driver, time.monotonic())
            if self._bus.chain and previous._bus.chain:
                self._bus.chain.continue_from(previous._bus.chain)

    def _last_frames(self, kept_pixels: int) -> Iterator[None]:
        """Pauses whenever the driver has one to be written."""
        if kept_pixels < self.strip.pixels:
            self._mailbox = deque(maxlen=0)
            self._driver.blank(kept_pixels)
            yield
            self._driver.put_to_sleep(kept_pixels, time.monotonic())
            yield

    def _let_go(self) -> None:
        self._bus.close()
        try:
            self._power.disconnect()
        except HardwareError as error:
            log.error('strip "%s": %s', self.strip.name, error)

    def _flush(self) -> None:
        """Writes the driver's frame as soon as the chips allow, after a wake if they need one."""
        for _ in range(2):
            time.sleep(max(0, self._driver.still_until - time.monotonic()))
            self._turn(time.monotonic())
            if not self._driver.mid_wake:
                return
