"""The running gateway's clip files: which are open, and which cannot be played."""

import logging
import math
from collections.abc import Collection
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from itertools import count
from pathlib import Path

from gateway.show.clips.buffer import ClipBuffer, Submit
from gateway.show.clips.clock import Clock
from gateway.show.clips.info import ClipInfoCache
from gateway.show.clips.inspection import clip_files, clip_warnings
from gateway.show.clips.playing import ClipRun
from mappings.plan import Plan

log = logging.getLogger(__name__)

_THREADS = 3
"""For a clip, the one before it and the one after. None is started until it is needed."""
_LOOK_AGAIN_S = 2.0
"""How often unplayable files are examined again, since somebody may be replacing them."""
_MAX_NAMED_FAULTS = 3


class OpenClips:
    """Keeps a `ClipBuffer` for each clip run in use, and examines faulty files again."""

    def __init__(self, info_cache: ClipInfoCache) -> None:
        self.submit: Submit = ThreadPoolExecutor(_THREADS, "clips").submit
        self._info_cache = info_cache
        self._files: dict[str, Path] = {}
        self._warned: set[str] = set()
        self._buffers: list[ClipBuffer] = []
        self._runs = count()
        self._looking: Future[None] | None = None
        self._looked_at = -math.inf

    @property
    def fault(self) -> str | None:
        info_cache = self._info_cache
        faults = [
            info_cache[p].refusal(name, p)
            for name, p in self._files.items()
            if info_cache.is_faulty(p)
        ]
        return "; ".join(faults[:_MAX_NAMED_FAULTS]) or None

    def prepare(self, plan: Plan) -> None:
        """Examines a plan's files, and logs new warnings.

        For a worker thread: it only adds to what is known of the files.
        """
        self._info_cache.look_at(list(clip_files(plan).values()))
        warnings = [each.describe(str(plan.path)) for each in clip_warnings(plan, self._info_cache)]
        for warning in warnings:
            if warning not in self._warned:
                log.warning("%s", warning)
        self._warned = set(warnings)

    def commit(self, plan: Plan) -> None:
        """Forgets older plans' files. The last one's may still be fading out, or being listed."""
        earlier, self._files = self._files, clip_files(plan)
        self._info_cache.keep_only({*earlier.values(), *self._files.values()})

    def tick(self, now: float) -> None:
        if not self._files or now < self._looked_at + _LOOK_AGAIN_S:
            return
        self._looked_at = now
        faulty = [path for path in self._files.values() if self._info_cache.is_faulty(path)]
        if faulty and (not self._looking or self._looking.done()):
            self._looking = self.submit(partial(self._info_cache.look_at, faulty))

    def buffer(self, clip_run: ClipRun | None, clock: Clock, now: float) -> ClipBuffer | None:
        """The buffer that is open for this clip run, or a new one. It goes by this clock."""
        if clip_run is None:
            return None
        for buffer in self._buffers:
            if buffer.clip_run == clip_run and not (buffer.is_broken or buffer.is_outdated):
                buffer.clock = clock
                return buffer
        self._buffers.append(
            ClipBuffer(clip_run, clock, next(self._runs), self._info_cache, self.submit, now)
        )
        return self._buffers[-1]

    def keep_only(self, buffers: Collection[ClipBuffer | None]) -> None:
        for buffer in [each for each in self._buffers if each not in buffers]:
            self._buffers.remove(buffer)
            buffer.close()
