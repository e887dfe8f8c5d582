"""Saves what is playing, so that it resumes after a restart."""

import time
from functools import partial
from pathlib import Path

from gateway.runtime.blocking import in_background
from gateway.show.change import Change
from gateway.show.clips.playing import SavedPlaying
from gateway.show.desk import Desk
from gateway.show.looks.saved import state_path
from gateway.state.paths import written_at
from gateway.state.store import StateStore
from mappings.model.commands import Play, Stop
from mappings.plan import Plan


def playing_path(plan: Plan) -> Path:
    return SavedPlaying.path(plan.state_dir, plan.node)


async def remember_playing(store: StateStore, desk: Desk, plan: Plan) -> None:
    """Resumes what was playing, and saves each start and end. A running show writes nothing."""
    saver = await store.open(SavedPlaying)

    def on_change(change: Change) -> None:
        if is_asked := any(isinstance(each, Play | Stop) for each in change.show_wide):
            saver.file.discard("playing")
        if is_asked or change.playing:
            saver.mark()

    if resume_point := saver.file.state.playing:
        looks_saved_at = await in_background(partial(written_at, state_path(plan)))
        desk.transport.resume(resume_point, time.monotonic(), looks_saved_at)
    saver.track(lambda: SavedPlaying(playing=desk.transport.resume_point))
    desk.changed.connect(on_change)
