"""The running gateway's clip files: which are open, and which cannot be played."""

import logging
import math
from collections.abc import Collection
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from itertools import count
from pathlib import Path

from gateway.show.clips.inspection import clip_files, clip_warnings
from gateway.show.clips.playing import Screening
from gateway.show.clips.reel import Reel, Submit
from gateway.show.clips.shelf import Shelf
from mappings.plan import Plan

log = logging.getLogger(__name__)

_THREADS = 3
"""For a clip, the one before it and the one after. None is started until it is needed."""
_LOOK_AGAIN_S = 2.0
"""At the files that cannot be played, since somebody may be replacing them."""
_MAX_NAMED_FAULTS = 3


class Library:
    def __init__(self, shelf: Shelf) -> None:
        self.submit: Submit = ThreadPoolExecutor(_THREADS, "clips").submit
        self._shelf = shelf
        self._files: dict[str, Path] = {}
        self._warned: set[str] = set()
        self._reels: list[Reel] = []
        self._runs = count()
        self._looking: Future[None] | None = None
        self._looked_at = -math.inf

    @property
    def fault(self) -> str | None:
        shelf = self._shelf
        faults = [
            shelf[p].refusal(name, p) for name, p in self._files.items() if shelf.is_faulty(p)
        ]
        return "; ".join(faults[:_MAX_NAMED_FAULTS]) or None

    def prepare(self, plan: Plan) -> None:
        """For a worker thread. It only adds to what is known of the files."""
        self._shelf.look_at(list(clip_files(plan).values()))
        warnings = [each.describe(str(plan.path)) for each in clip_warnings(plan, self._shelf)]
        for warning in warnings:
            if warning not in self._warned:
                log.warning("%s", warning)
        self._warned = set(warnings)

    def commit(self, plan: Plan) -> None:
        self._files = clip_files(plan)

    def tick(self, now: float) -> None:
        if not self._files or now < self._looked_at + _LOOK_AGAIN_S:
            return
        self._looked_at = now
        faulty = [path for path in self._files.values() if self._shelf.is_faulty(path)]
        if faulty and (not self._looking or self._looking.done()):
            self._looking = self.submit(partial(self._shelf.look_at, faulty))

    def reel(self, screening: Screening | None, now: float) -> Reel | None:
        """The one that is open for this screening, or a new one."""
        if screening is None:
            return None
        for reel in self._reels:
            if reel.screening == screening and not (reel.is_broken or reel.is_outdated):
                return reel
        self._reels.append(Reel(screening, next(self._runs), self._shelf, self.submit, now))
        return self._reels[-1]

    def keep_only(self, reels: Collection[Reel | None]) -> None:
        for reel in [each for each in self._reels if each not in reels]:
            self._reels.remove(reel)
            reel.close()
