"""A clip run's frames, read a little ahead of the clock in another thread."""

import logging
import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, BinaryIO

from gateway.protocols.fseq import FseqError, Reader
from gateway.show.clips.clock import ROUNDING_S, Clock
from gateway.show.clips.info import ClipInfo, ClipInfoCache, Stamp, open_clip
from gateway.show.clips.playing import ClipRun

log = logging.getLogger(__name__)

Submit = Callable[[Callable[[], Any]], Future[Any]]
"""Runs a call in a thread, off the event loop."""

_BATCH_S, _BATCH_BYTES = 0.5, 2 << 20
"""One to two batches are buffered, which is how long the disk may stall unseen."""
_POLL_S = 0.002

_Numbered = tuple[int, bytes]
"""A frame with its number. Numbers keep rising when a clip loops, so that is no special case."""


class ClipBuffer:
    """The next frames of a clip. The event loop never waits for them."""

    def __init__(
        self,
        clip_run: ClipRun,
        clock: Clock,
        run: int,
        info_cache: ClipInfoCache,
        submit: Submit,
        now: float,
    ) -> None:
        self.clip_run, self.clock, self.run = clip_run, clock, run
        self.is_broken = False
        self._info_cache, self._submit = info_cache, submit
        self._frames: deque[_Numbered] = deque()
        self._next = 0
        """The first frame that has not been asked for."""
        self._shown = -1
        """The number of the frame that was last given out."""
        self._file: BinaryIO | None = None
        self._stamp: Stamp | None = None
        self._reader: Reader | None = None
        self._step_s, self._batch, self._end = math.inf, 1, math.inf
        self._job: Future[list[_Numbered]] | None = submit(partial(self._read, self._position(now)))

    @property
    def is_outdated(self) -> bool:
        """Whether the file that it has open has been replaced by another."""
        known = self._info_cache.get(self.clip_run.path)
        return bool(self._stamp and known and known.stamp not in (None, self._stamp))

    def frame(self, now: float) -> bytes | None:
        """The newest frame that has fallen due since the last call. Older ones are skipped."""
        self._collect()
        frame, frames, position_s = None, self._frames, self._position(now)
        if not self._job and self._has_gone_back(position_s):
            frames.clear()
            self._next, self._shown = 0, -1
        while frames and frames[0][0] * self._step_s <= position_s:
            self._shown, frame = frames.popleft()
        if not self._job and len(frames) <= self._batch and self._next < self._end:
            self._job = self._submit(partial(self._read, position_s))
        return frame

    def due_at(self, now: float) -> float:
        """When `frame` is next worth calling."""
        is_waiting = self._job and (self.clock.is_held or self._has_gone_back(self._position(now)))
        if self._frames and not is_waiting:
            next_s = self.clip_run.starts_s + self._frames[0][0] * self._step_s
            return self.clock.time_of(next_s, now)
        return now + _POLL_S if self._job or self.is_broken else math.inf

    def close(self) -> None:
        if self._job and not self._job.cancel():
            self._job.add_done_callback(lambda _: self._close_file())
        elif self._file:
            self._submit(self._close_file)

    def _collect(self) -> None:
        if self._job and self._job.done():
            job, self._job = self._job, None
            self._frames += job.result()

    def _position(self, now: float) -> float:
        return self.clock.position(now) - self.clip_run.starts_s + ROUNDING_S

    def _has_gone_back(self, position_s: float) -> bool:
        """Whether the clock has gone back, to before the frames that are at hand."""
        has_skipped = self._frames and self._frames[0][0] > self._shown + 1
        first = self._frames[0][0] if has_skipped else self._shown
        return first > 0 and 0 <= position_s < first * self._step_s

    # In the other thread, one call at a time

    def _read(self, position_s: float) -> list[_Numbered]:
        try:
            reader = self._reader or self._open()
            due = int(max(position_s, 0) / self._step_s)
            first = int(max(self._next, min(due, self._end - 1)))
            self._next = int(min(first + self._batch, self._end))
            count = reader.header.frames
            return [(each, reader.frame(each % count)) for each in range(first, self._next)]
        except (FseqError, OSError) as error:
            info = self._info_cache[self.clip_run.path] = ClipInfo.of_failure(error, self._stamp)
            log.error("%s. %s", info.refusal(self.clip_run.clip, self.clip_run.path), info.cure)
            self.is_broken, self._end = True, 0
            return []

    def _open(self) -> Reader:
        clip_run = self.clip_run
        self._file, self._stamp = open_clip(clip_run.path)
        layout = clip_run.layout
        self._reader = reader = Reader(self._file, layout.sources, from_first=clip_run.from_first)
        self._info_cache[clip_run.path] = ClipInfo.of(reader.header, self._stamp)
        self._step_s = reader.header.step_ms / 1000
        self._end = math.inf if clip_run.loop else reader.header.frames
        room = _BATCH_BYTES // max(layout.channels, reader.header.channels)
        self._batch = max(1, min(round(_BATCH_S / self._step_s), room))
        return reader

    def _close_file(self) -> None:
        if self._file:
            self._file.close()
