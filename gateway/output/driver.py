"""The rules for what one strip is sent, and when. They have no thread, bus or clock."""

import math
from dataclasses import dataclass

import numpy as np

from gateway.output.pacing import Backoff, Pacer
from gateway.output.power import StripPower
from gateway.output.sleep import Sleep
from hardware.colour.chip_frame import ChipFrame, Mask
from hardware.colour.quantiser import Quantiser
from hardware.encoders import Encoder
from hardware.strip import AnyFrame, Strip, as_array

RESEND_S = 1.0
_TIMEOUT_SHARE = 0.6
_WAKE_HEADROOM = 1.1


@dataclass
class Transfer:
    """One frame for the bus, and the state that it leaves the chips in."""

    data: bytes | bytearray
    chip_frame: ChipFrame
    asleep: Mask | None
    waking: Mask | None
    limited: bool


class Driver:
    """Turns one strip's frames into transfers, with pacing, resends, sleep and current limits.

    Call `plan` at `due_at`, after `show`, or when the supply wakes the writer, but never before
    `not_before`. Write what it returns, and then call `sent` or `failed`.
    """

    def __init__(self, strip: Strip, encoder: Encoder, power: StripPower) -> None:
        remote, wire = strip.output.remote, strip.part.single_wire
        timeout_ms = wire.timeout_ms if wire and not remote else None
        # A controller that hears nothing goes back to its own effects, and so do some chips.
        self._never_silent = strip.output.needs_keep_alive or timeout_ms is not None
        self._resend_s = min(RESEND_S, (timeout_ms or math.inf) / 1000 * _TIMEOUT_SHARE)
        command = None if remote else strip.part.sleep
        self._strip = strip
        self._encoder = encoder
        self._power = power
        self._can_sleep = command is not None
        self._wake_s = command.wake_us * 1e-6 * _WAKE_HEADROOM if command else 0.0
        self._quantiser = Quantiser(strip)
        # A dithering quantiser counts frames, so `announce` must not use the same one.
        self._announcer = Quantiser(strip) if strip.dither and power.is_shared else self._quantiser
        self._sleep = Sleep(strip.pixels, strip.sleep_after_s, per_pixel=self._can_sleep)
        self._pacer = Pacer(max(strip.max_fps, 1 / self._resend_s))
        self._backoff = Backoff()

        self._frame: AnyFrame | None = None
        self._chip_frame: ChipFrame | None = None  # None until the frame has been quantised
        self._announced: tuple[AnyFrame, ChipFrame] | None = None
        self._held_back = False  # whether the supply has made `_chip_frame` wait
        self._is_up_to_date = False  # whether the chips are known to show `shown`
        self._needs_full_wake = self._can_sleep  # an earlier run may have left them asleep
        self._asleep: Mask | None = None  # the chips that are, or may be
        self._resend_at = math.inf
        self._repeats_s, self._repeats = strip.output.repeats_s, 0
        self._power_ups = 0
        self._stopping = False

        self.shown: Transfer | None = None
        self.silent = False
        """Whether the strip gets no traffic until it has light to show."""
        self.mid_wake = False
        """Whether a wake frame is out, and the colours that it was for must follow it."""
        self.still_until = -math.inf
        """The chips need the wire still until then."""
        self.not_before = -math.inf
        """The same, or later for the sake of `max_fps`, a settling supply or a failing bus."""
        self.due_at = math.inf

    def announce(self, frame: AnyFrame, now: float) -> None:
        """Tells a shared supply of a frame that `show` is to get. Any one thread may call it."""
        chip_frame = self._announcer.quantise(frame)
        if self._announcer is self._quantiser:
            self._announced = frame, chip_frame
        self._power.announce(chip_frame, now)

    def show(self, frame: AnyFrame) -> None:
        self._frame, self._chip_frame = frame, None

    def plan(self, now: float) -> Transfer | None:
        sleep, power = self._sleep, self._power
        self.due_at = math.inf
        if self._frame is None:
            return None
        woken = self.mid_wake
        if self._chip_frame is None or (
            self._quantiser.dithering and not (woken or self._held_back)
        ):
            announced = self._announced
            if announced and announced[0] is self._frame:
                self._chip_frame = announced[1]
            else:
                self._chip_frame = self._quantiser.quantise(self._frame)
            sleep.observe(self._chip_frame, now)
        elif now >= sleep.next_at:
            sleep.advance(now)
        self.mid_wake = False
        if power.switch and not self._has_power(now):
            return None

        asleep = None if self._needs_full_wake else sleep.asleep
        chip_frame = self._chip_frame
        if power.has_limit:
            fitted = power.fit(chip_frame, asleep, now, urgent=woken or self._stopping)
            self._held_back = fitted is None
            if fitted is None:
                self.due_at = power.retry_at
                return None
            chip_frame = fitted
        limited = chip_frame is not self._chip_frame
        shown = self.shown
        if not shown and self.silent and sleep.idle:  # released before a reload
            self._schedule_next()
            return None
        if shown and self._has_shown(shown, chip_frame, asleep, now):
            shown.limited = limited
            if self._quantiser.dithering:
                self.not_before = self._pacer.spend(now)
            self._schedule_next()
            return None
        waking = self._waking(asleep)
        data = self._encoder.encode(chip_frame, asleep, waking)
        return Transfer(data, chip_frame, asleep, waking, limited)

    def sent(self, transfer: Transfer, started: float, finished: float) -> None:
        pause_s = self._pause_after(transfer) if self._repeats_s else self._resend_s
        self.shown, self._asleep = transfer, transfer.asleep
        self._needs_full_wake = False
        self._is_up_to_date = transfer.waking is None
        if self._is_up_to_date:
            self.still_until = finished + self._encoder.pause_s
            self.not_before = max(self.still_until, self._pacer.spend(started))
            self._resend_at = started + pause_s
            self._schedule_next()
            return
        # The chips' time counts from the end of the transfer, which a driver that buffers has
        # not reached when its write returns.
        wire_s = self._encoder.wire_s
        ended = finished if finished - started >= wire_s else finished + wire_s
        self.due_at = self.not_before = self.still_until = ended + self._wake_s
        self.mid_wake, self.silent = True, False

    def failed(self, now: float) -> None:
        self._forget_chip_state()
        self.due_at = self.not_before = self._backoff.retry_at(now)

    def blank(self, first: int) -> None:
        """Turns the pixels from `first` on black, as the strip is given up."""
        self._stopping = True
        black = np.zeros((self._strip.pixels, self._strip.channels), np.uint8)
        frame = black if self._frame is None else as_array(self._frame, self._strip.channels).copy()
        frame[first:] = 0
        self.show(frame)

    def put_to_sleep(self, first: int, now: float) -> None:
        """Puts the pixels from `first` on to sleep. It follows `blank`, once that frame is out."""
        self._sleep.sleep_now(first, now)

    def continue_from(self, other: "Driver", now: float) -> None:
        """Takes over chips that are already running, so that no wake frame blinks them."""
        self.not_before = self.still_until = other.still_until
        if (self._can_sleep, self._never_silent) != (other._can_sleep, other._never_silent):
            return
        self._sleep.continue_from(other._sleep, now)
        self.silent = other.silent and self._strip.output.remote and not self._never_silent
        if self._can_sleep and not other._needs_full_wake:
            shared = min(self._strip.pixels, other._strip.pixels)
            self._needs_full_wake = False
            self._asleep = np.ones(self._strip.pixels, np.bool_)
            self._asleep[:shared] = False if other._asleep is None else other._asleep[:shared]

    def _has_power(self, now: float) -> bool:
        power = self._power
        assert power.switch
        ready_at = power.switch.hold(power, switch_on=not (self._sleep.idle or self._stopping))
        if ready_at is None:
            self.silent = True
            power.switch.rest(power)
            return False
        if self._power_ups != power.power_ups:
            self._power_ups = power.power_ups
            self._forget_chip_state()
        if now < ready_at:
            self.due_at = self.not_before = ready_at
        return now >= ready_at

    def _pause_after(self, transfer: Transfer) -> float:
        is_repeat = self.shown and self.shown.chip_frame.raw == transfer.chip_frame.raw
        self._repeats = min(self._repeats + 1, len(self._repeats_s) - 1) if is_repeat else 0
        return self._repeats_s[self._repeats]

    def _forget_chip_state(self) -> None:
        self._is_up_to_date = self.mid_wake = self.silent = False
        self._needs_full_wake = self._can_sleep

    def _has_shown(
        self, shown: Transfer, chip_frame: ChipFrame, asleep: Mask | None, now: float
    ) -> bool:
        if not self._is_up_to_date or not chip_frame.same_as(shown.chip_frame):
            return False
        if asleep is None or shown.asleep is None:
            if asleep is not shown.asleep:
                return False
        elif not np.array_equal(asleep, shown.asleep):
            return False
        return now < self._resend_at or (self._sleep.idle and not self._never_silent)

    def _waking(self, asleep: Mask | None) -> Mask | None:
        """The pixels that must be woken first. The others get their new colours straight away."""
        if self._needs_full_wake:
            return np.ones(self._strip.pixels, np.bool_)
        if self._asleep is None:
            return None
        waking = self._asleep if asleep is None else self._asleep & ~asleep
        return waking if waking.any() else None

    def _schedule_next(self) -> None:
        """Works out what is due next if no frame comes, once the chips show what they should."""
        sleep, power = self._sleep, self._power
        self.silent = sleep.idle and not self._never_silent
        if self._quantiser.dithering:
            self.due_at = self.not_before
        elif self.silent:
            self.due_at = math.inf
        else:
            self.due_at = min(self._resend_at, sleep.next_at)
        if power.has_limit:
            power.settle()
        if sleep.idle and power.switch:
            power.switch.rest(power)
