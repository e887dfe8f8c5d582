"""Keeps what is playing in the state folder, so that it resumes after a restart."""

import asyncio
import logging
import time
from collections.abc import Callable
from pathlib import Path

from gateway.runtime.errors import StartError
from gateway.runtime.state_file import StateFile
from gateway.show.clips.playing import SavedPlaying
from gateway.show.desk import Change, Desk
from mappings.model.names import slug
from mappings.plan import Plan

log = logging.getLogger(__name__)

_REST_S = 1.0
_RETRY_S = 5.0


def playing_path(plan: Plan) -> Path:
    return plan.state_dir / (f"playing-{slug(plan.node)}.json" if plan.node else "playing.json")


class PlayingSaver:
    """It saves when something began, and not where it is, so a running show writes nothing."""

    def __init__(self, desk: Desk, plan: Plan, may_write: Callable[[Plan], bool]) -> None:
        self.fault: str | None = None
        self._desk, self._plan, self._may_write = desk, plan, may_write
        self._file = StateFile(playing_path(plan), SavedPlaying)
        self._dirty = asyncio.Event()
        self._writing = asyncio.Lock()
        desk.changed.connect(self._on_change)

    async def resume(self) -> None:
        if bookmark := (await asyncio.to_thread(self._file.read)).playing:
            self._desk.programme.resume(bookmark, time.monotonic())

    def follow(self, plan: Plan) -> None:
        self._plan = plan
        if playing_path(plan) != self._file.path:
            self._file = StateFile(playing_path(plan), SavedPlaying)
            self._dirty.set()

    async def run(self) -> None:
        while True:
            await self._dirty.wait()
            self._dirty.clear()
            await asyncio.shield(self.save())
            await asyncio.sleep(_RETRY_S if self.fault else _REST_S)
            if self.fault:
                self._dirty.set()

    async def save(self) -> None:
        async with self._writing:
            state, file = SavedPlaying(playing=self._desk.programme.bookmark), self._file
            try:
                if state != file.state:
                    await asyncio.to_thread(self._write, file, state, self._plan)
            except (OSError, StartError) as error:
                cause = error.strerror if isinstance(error, OSError) else str(error).rstrip(".")
                fault = f"cannot save what is playing in {file.path.parent}: {cause}"
                if fault != self.fault:
                    log.warning("The show goes on, but %s. Check state_dir", fault)
                self.fault = fault
            else:
                self.fault = None

    def _write(self, file: StateFile[SavedPlaying], state: SavedPlaying, plan: Plan) -> None:
        if self._may_write(plan):
            file.write(state)

    def _on_change(self, change: Change) -> None:
        if change.playing:
            self._dirty.set()
