"""One thread for all the strips of a gang, so that their frames leave together."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from weakref import WeakValueDictionary

from gateway.output.driver import Transfer
from gateway.output.gathering import Gathering
from gateway.output.power import StripPower
from gateway.output.roll_call import RollCall
from gateway.output.writer import Writer
from gateway.runtime.one_core import follow_the_event_loop
from hardware.encoders import Encoder
from hardware.gang import Gang, GangBus
from hardware.strip import AnyFrame, Strip

_HAND_OVER_POLL_S = 0.005


class Crew:
    """Works in rounds: each writer that is due writes to its bus, and then the gang sends."""

    def __init__(self, gang: Gang) -> None:
        self._gang = gang
        self._writers: list[GangWriter] = []
        self._lock = threading.Lock()  # for the list of writers, and their mailboxes
        self._bell = threading.Lock()  # as in Writer, unlocked means rung
        roll_call = RollCall() if gang.awaits_whole_frames else None
        self.gathering = Gathering(self._writers, self._deliver, roll_call)

    def add(self, writer: "GangWriter") -> None:
        with self._lock:
            if not self._writers:
                name = f"gang of {writer.strip.name}"
                threading.Thread(target=self._run, name=name, daemon=True).start()
            self._writers.append(writer)
        self.ring()

    def ring(self) -> None:
        if self._bell.locked():
            with suppress(RuntimeError):  # another thread rang at the same moment
                self._bell.release()

    def _deliver(self, frames: dict["GangWriter", AnyFrame]) -> None:
        with self._lock:
            for writer, frame in frames.items():
                Writer.post(writer, frame)

    def _run(self) -> None:
        follow_the_event_loop()
        while True:
            self._bell.acquire(False)
            with self._lock:
                now = time.monotonic()
                due, wake_at = self._call_up(now)
            if not due:
                wait_s = max(0, wake_at - time.monotonic())
                self._bell.acquire(True, -1 if wait_s == math.inf else wait_s)
            elif leaving := self._round(due, now):
                with self._lock:
                    self._writers[:] = [each for each in self._writers if each not in leaving]
                    for writer in leaving:
                        writer.done.set()
                    if not self._writers:
                        return

    def _call_up(self, now: float) -> tuple[list["GangWriter"], float]:
        """The writers that are due, with their frames taken, and when the next one is."""
        if now < self._gang.not_before:
            return [], self._gang.not_before
        times = [writer.ready_at(now) for writer in self._writers]
        # Strips of one max_fps that have new frames go with the last of them. Otherwise their
        # pacers, once out of step, would split every frame of a faster sender.
        last: dict[float, float] = {}
        for writer, at in zip(self._writers, times, strict=True):
            fps = writer.strip.max_fps
            if writer.mailbox and last.get(fps, now) < at <= now + 1 / fps:
                last[fps] = at
        due, wake_at = [], math.inf
        for writer, at in zip(self._writers, times, strict=True):
            if last and writer.mailbox:
                at = max(at, last.get(writer.strip.max_fps, at))
            if at <= now:
                writer.collect()
                due.append(writer)
            elif at < wake_at:
                wake_at = at
        return due, wake_at

    def _round(self, due: list["GangWriter"], now: float) -> set["GangWriter"]:
        """Returns the writers that have finished for good."""
        written = [(writer, transfer) for writer in due if (transfer := writer.write(now))]
        leaving = {writer for writer in due if writer.has_left}
        if written or leaving:
            try:
                self._gang.send()
            except Exception as error:
                for writer, _ in written:
                    writer.fail(error)
            else:
                for writer, transfer in written:
                    writer.finish(transfer, now)
        return leaving


_crews: WeakValueDictionary[Gang, Crew] = WeakValueDictionary()


class GangWriter(Writer):
    """A writer whose steps its gang's crew takes."""

    __slots__ = ("_crew", "_is_rung", "_parting", "done", "has_left", "mailbox")

    def __init__(self, strip: Strip, encoder: Encoder, bus: GangBus, power: StripPower) -> None:
        super().__init__(strip, encoder, bus, power)
        self._crew = _crews[bus.gang] = _crews.get(bus.gang) or Crew(bus.gang)
        self._is_rung = False
        self._parting: Iterator[None] | None = None
        self.mailbox = self._mailbox
        self.has_left = False
        self.done = threading.Event()

    def start(self) -> None:
        if self._previous:
            self._previous.retire(kept_pixels=self.strip.pixels)
        self._crew.add(self)

    def post(self, frame: AnyFrame) -> None:
        self._crew.gathering.add(self, frame)

    def join(self, timeout_s: float) -> bool:
        return self.done.wait(max(0, timeout_s))

    def _ring(self) -> None:
        self._is_rung = True
        self._crew.ring()

    # What follows is for the crew's thread, in the order of a round.

    def ready_at(self, now: float) -> float:
        if self._previous:
            if not self._previous.join(0):
                self._busy_since = min(self._busy_since, now)
                return now + _HAND_OVER_POLL_S
            self._take_over()
        driver = self._driver
        if self._kept_pixels is not None:
            return driver.still_until
        if self._is_rung or self._mailbox or driver.due_at < driver.not_before:
            return driver.not_before
        return driver.due_at

    def collect(self) -> None:
        self._is_rung = False
        if self._kept_pixels is not None and self._parting is None:
            self._parting = self._last_frames(self._kept_pixels)
            self.mailbox.clear()
        elif self._mailbox and not self._driver.mid_wake:
            self._taken += 1
            self._driver.show(self._mailbox.pop())

    def write(self, now: float) -> Transfer | None:
        try:
            if self._parting and not self._driver.mid_wake and next(self._parting, True):
                self.has_left = True
                self._let_go()
            elif transfer := self._driver.plan(now):
                self._busy_since = now
                if not self._is_open:
                    self._bus.open()
                    self._is_open = True
                self._bus.write(transfer.data)
                return transfer
        except Exception as error:
            self.fail(error)
        return None

    def finish(self, transfer: Transfer, started: float) -> None:
        """With `write`, this is `Writer._turn`, which is in one piece because calls cost time."""
        try:
            if self._power.switch or (self._power.is_shared and self._power.has_surplus):
                self._bus.drain()
            self._driver.sent(transfer, started, time.monotonic())
            if transfer.waking is None:
                self._frames += 1
                self._written_at.append(started)
                if self._fault or self._bus.fault:
                    self._review_fault()
        except Exception as error:
            self._fail(error)
        self._busy_since = math.inf

    def fail(self, error: Exception) -> None:
        self._fail(error)
        self._busy_since = math.inf
