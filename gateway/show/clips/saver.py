"""Keeps what is playing in the state folder, so that it resumes after a restart."""

import asyncio
import time
from collections.abc import Callable
from pathlib import Path

from gateway.show.clips.playing import SavedPlaying
from gateway.show.desk import Change, Desk
from gateway.show.looks.saved import state_path
from gateway.state.node_saver import StateSaver, node_path, written_at
from mappings.plan import Plan


def playing_path(plan: Plan) -> Path:
    return node_path(plan, "playing")


class PlayingSaver(StateSaver[SavedPlaying]):
    """It saves when something began, and not where it is, so a running show writes nothing."""

    def __init__(self, desk: Desk, plan: Plan, may_write: Callable[[Plan], bool]) -> None:
        super().__init__("playing", SavedPlaying, "what is playing", plan, may_write)
        self._desk, self._looks_path = desk, state_path(plan)
        desk.changed.connect(self._on_change)

    async def resume(self) -> None:
        if resume_point := (await asyncio.to_thread(self._file.read)).playing:
            looks_saved_at = await asyncio.to_thread(written_at, self._looks_path)
            self._desk.transport.resume(resume_point, time.monotonic(), looks_saved_at)

    def _state(self) -> SavedPlaying:
        return SavedPlaying(playing=self._desk.transport.resume_point)

    def _on_change(self, change: Change) -> None:
        if change.playing:
            self.mark()
