"""The clock that chases timecode. It has no socket and no timer, and is told the time."""

import math
from typing import Literal

from gateway.runtime.events import Signal
from gateway.show.timecode.readings import CONFIRM_S, JUMP_S, History, Reading, Source
from gateway.show.timecode.slew import SlewedTime
from mappings.model.timecode import FrameRate, Label, TimecodeInput

State = Literal["waiting", "locked", "freewheeling", "holding"]

_SILENCE_S = 0.25
"""With no reading for this long, a source has stopped sending."""
_MAX_SOURCES = 32


class TimecodeClock:
    """The show's position, as the readings of one source at a time give it.

    It runs smoothly while they agree with it, and for `freewheel` after the last. It moves to
    another time once several readings have told of it. A lone reading only locates a clock that
    stands still, and only when no other follows.
    """

    def __init__(self) -> None:
        self.settings = TimecodeInput()
        self.changed: Signal[float] = Signal()
        """Gives the time whenever it jumps, or has another state, rate or source."""
        self.rescheduled: Signal[float] = Signal()
        """Gives the time whenever `due_at` comes forward with no other change."""
        self.jumps = 0
        """How often the position has been set. In between, it never goes back."""
        self.rate = FrameRate.SMPTE
        self.source: Source | None = None
        self._running: SlewedTime | None = None
        self._held_s: float | None = None
        self._heard_at = -math.inf
        """When the source last agreed with the clock."""
        self._expected_by = -math.inf
        """When it will have done so again, if it is still sending."""
        self._is_freewheeling = False
        self._histories: dict[Source, History] = {}
        self._locator: Reading | None = None
        """A reading that will locate the clock at `_locates_at`, unless another follows."""
        self._locates_at = math.inf

    @property
    def is_running(self) -> bool:
        """As of the last `tick` or reading."""
        return self._running is not None

    @property
    def due_at(self) -> float:
        """When `tick` next has something to do."""
        locates_at = self._locates_at if self._locator else math.inf
        if not self._running:
            return locates_at
        late_at = math.inf if self._is_freewheeling else self._expected_by
        return min(locates_at, late_at, self._stops_at)

    def position(self, now: float) -> float | None:
        """The seconds from 00:00:00:00, with the offset. None until timecode has arrived."""
        seconds = self._running.at(min(now, self._stops_at)) if self._running else self._held_s
        return None if seconds is None else seconds + self.settings.offset.seconds_at(self.rate)

    def since(self, label: Label, now: float) -> float | None:
        """The seconds since a label, at the rate that arrives. They are negative before it."""
        position = self.position(now)
        return None if position is None else round(position - self.rate.seconds_at(label), 9)

    def state(self, now: float) -> State:
        if self._running and now < self._stops_at:
            return "locked" if now < self._expected_by else "freewheeling"
        return "holding" if self.source else "waiting"

    def configure(self, settings: TimecodeInput | None, now: float) -> None:
        """Takes up new settings, and keeps its lock. Another offset is a jump."""
        self.tick(now)
        earlier, self.settings = self.settings, settings or TimecodeInput()
        if self.source and self.settings.offset != earlier.offset:
            self.jumps += 1
            self.changed.emit(now)

    def tick(self, now: float) -> None:
        if self._locator and now >= self._locates_at:
            self._hold(self._locator, now)
        elif self._running and now >= self._stops_at:
            self._held_s, self._running = self._running.at(self._stops_at), None
            self.changed.emit(now)
        elif self._running and now >= self._expected_by and not self._is_freewheeling:
            self._is_freewheeling = True
            self.changed.emit(now)

    def receive(self, reading: Reading) -> None:
        now = reading.at
        self.tick(now)
        earlier, history = self._note(reading)
        is_followed = reading.source == self.source
        is_backup_needed = self.is_running and now >= self._expected_by
        if self._locator and self._locator.source == reading.source:
            self._locator = None
        if is_followed and self._running and history.has_parked:
            self._hold(reading, now)
        elif (is_followed or is_backup_needed) and self._agrees(reading):
            self._keep_to(reading, history, earlier)
        elif is_followed or (not self._running and (history.unconfirmed or not history.repeats)):
            self._consider(reading, history)
        else:  # another source has the clock, and one that only repeats itself never takes it
            history.unconfirmed.clear()

    @property
    def _freewheel_s(self) -> float:
        return max(self.settings.freewheel, _SILENCE_S)

    @property
    def _stops_at(self) -> float:
        return self._heard_at + self._freewheel_s

    def _note(self, reading: Reading) -> tuple[Reading, History]:
        """Adds a reading to its source's history. Returns the one before it, too."""
        if history := self._histories.pop(reading.source, None):
            earlier = history.latest
            history.add(reading)
        else:
            earlier, history = reading, History(reading)
        if len(self._histories) == _MAX_SOURCES:
            del self._histories[next(iter(self._histories))]
        self._histories[reading.source] = history
        return earlier, history

    def _agrees(self, reading: Reading) -> bool:
        if not self._running:
            return (reading.seconds, reading.rate) == (self._held_s, self.rate)
        error_s = reading.seconds - self._running.at(reading.at)
        return abs(error_s) <= JUMP_S and not reading.only_locates

    def _keep_to(self, reading: Reading, history: History, earlier: Reading) -> None:
        """Takes a reading that agrees with the clock."""
        history.unconfirmed.clear()
        if self._running and history.repeats:
            return  # only a frame's first copy tells when it began
        if self._running:
            self._running.steer(reading)
        is_back = self.is_running and self._is_freewheeling
        self._hear(history)
        rate = reading.rate if reading.rate == earlier.rate else self.rate
        if is_back or (reading.source, rate) != (self.source, self.rate):
            self.source, self.rate = reading.source, rate
            self.changed.emit(reading.at)

    def _consider(self, reading: Reading, history: History) -> None:
        """Takes a reading that tells of another time."""
        now, readings = reading.at, history.unconfirmed
        history.add_unconfirmed(reading, max(self._freewheel_s, 2))
        is_lasting = now - readings[0].at >= CONFIRM_S
        run = [each for each in readings if reading.runs_on_from(each)]
        least_s = CONFIRM_S if self._running else 0
        if run and now - run[0].at >= least_s and not reading.only_locates:
            self._running = SlewedTime([*run, reading])
            self._hear(history)
            readings.clear()
            self._jump(reading, now)
        elif is_lasting and not run and len(readings) > 2:
            self._hear(history)
            self._hold(reading, now)
        elif self._may_locate(history):
            self._locator, self._locates_at = reading, now + _SILENCE_S
            if not reading.only_locates:  # a source that repeats itself rarely may yet do so
                self._locates_at = max(self._locates_at, self._expected_by)
            self.rescheduled.emit(now)

    def _may_locate(self, history: History) -> bool:
        """Whether a source's latest reading is more than one wild one amid others."""
        if history.latest.only_locates or history.repeats > 1:
            return True
        is_alone = history.latest.at - self._heard_at >= _SILENCE_S
        is_one_of_several = history.repeats > 0 or len(history.unconfirmed) > 2
        return not self._running and (is_alone or is_one_of_several)

    def _hear(self, history: History) -> None:
        self._heard_at, self._is_freewheeling = history.latest.at, False
        patience_s = min(max(2.5 * history.interval_s, _SILENCE_S), self._freewheel_s)
        self._expected_by = self._heard_at + patience_s

    def _hold(self, reading: Reading, now: float) -> None:
        """Stands at a reading, from which the next may yet run on."""
        self._running, self._held_s = None, reading.seconds
        if history := self._histories.get(reading.source):
            history.unconfirmed.clear()
            history.unconfirmed.append(reading)
        self._jump(reading, now)

    def _jump(self, reading: Reading, now: float) -> None:
        self.source, self.rate, self._locator = reading.source, reading.rate, None
        self.jumps += 1
        self.changed.emit(now)
