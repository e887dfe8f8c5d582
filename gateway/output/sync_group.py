"""Writers for the strips of a sync group, whose frames must leave together."""

import math
import threading
from weakref import WeakValueDictionary

from gateway.output.frame_collector import FrameBarrier, FrameCollector
from gateway.output.pool import Job
from gateway.output.power import StripPower
from gateway.output.writer import Writer
from hardware.encoders import Encoder
from hardware.outputs.bus import Bus
from hardware.outputs.sync_group import SyncGroup, SyncGroupBus
from hardware.strip import AnyFrame, Strip


class SyncGroupWriter:
    """One job for a whole sync group: each writer that is due writes, and then the group sends."""

    def __init__(self, sync_group: SyncGroup) -> None:
        self._sync_group = sync_group
        self._writers: list[GroupedWriter] = []
        self._lock = threading.Lock()  # for the list of writers, and their mailboxes
        self._job = Job()
        barrier = FrameBarrier() if sync_group.awaits_whole_frames else None
        self.collector = FrameCollector(self._writers, self._deliver, barrier)

    def add(self, writer: "GroupedWriter") -> Job:
        with self._lock:
            if not self._writers:
                self._job = Job()
                self._job.start(self._turn)
            self._writers.append(writer)
            return self._job

    def _deliver(self, frames: dict["GroupedWriter", AnyFrame]) -> None:
        with self._lock:
            for writer, frame in frames.items():
                Writer.post(writer, frame)

    def _turn(self, now: float) -> float | None:
        with self._lock:
            due, wake_at = self._due_writers(now)
        if not due:
            return wake_at
        if leaving := self._send(due, now):
            with self._lock:
                self._writers[:] = [each for each in self._writers if each not in leaving]
                for writer in leaving:
                    writer.mark_finished()
                if not self._writers:
                    return None
        return min([wake_at, *(writer.ready_at() for writer in due)])

    def _due_writers(self, now: float) -> tuple[list["GroupedWriter"], float]:
        """The writers that are due, with their frames taken, and when the next one is."""
        if now < self._sync_group.not_before:
            return [], self._sync_group.not_before
        times = [writer.ready_at() for writer in self._writers]
        # Strips of one max_fps that have new frames go with the last of them. Otherwise their
        # pacers, once out of step, would split every frame of a faster sender.
        last: dict[float, float] = {}
        for writer, at in zip(self._writers, times, strict=True):
            fps = writer.strip.max_fps
            if writer.mailbox and last.get(fps, now) < at <= now + 1 / fps:
                last[fps] = at
        due, wake_at = [], math.inf
        for writer, at in zip(self._writers, times, strict=True):
            if writer.mailbox:
                at = max(at, last.get(writer.strip.max_fps, at))
            if at <= now:
                writer.collect()
                due.append(writer)
            else:
                wake_at = min(wake_at, at)
        return due, wake_at

    def _send(self, due: list["GroupedWriter"], now: float) -> set["GroupedWriter"]:
        """Writes and sends, and returns the writers that have finished for good."""
        written = [(writer, transfer) for writer in due if (transfer := writer.write(now))]
        leaving = {writer for writer in due if writer.has_left}
        if written or leaving:
            try:
                self._sync_group.send()
            except Exception as error:
                for writer, _ in written:
                    writer.fail(error)
            else:
                for writer, transfer in written:
                    writer.finish(transfer, now)
        if resting := [writer.rest() for writer in due if writer.is_silent]:
            self._sync_group.rest(resting)
        return leaving


_group_writers: WeakValueDictionary[SyncGroup, SyncGroupWriter] = WeakValueDictionary()


class GroupedWriter(Writer):
    """A writer that is run by its sync group's job, and has none of its own."""

    def __init__(
        self, strip: Strip, encoder: Encoder, bus: SyncGroupBus, power: StripPower
    ) -> None:
        super().__init__(strip, encoder, bus, power)
        self.sync_group = group = bus.sync_group
        self._group_writer = _group_writers.setdefault(group, SyncGroupWriter(group))

    def post(self, frame: AnyFrame) -> None:
        self._group_writer.collector.add(self, frame)

    @property
    def is_silent(self) -> bool:
        return self._driver.silent and self._kept_pixels is None

    def rest(self) -> Bus:
        """Gives the bus, for its group to put to rest. Silence tells nothing of a controller."""
        if self.strip.output.remote:
            self._health.fault = None
        return self._bus

    def _start_job(self) -> None:
        self._job = self._group_writer.add(self)
        self._job.wake()
