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
from mappings.model.clips import MAIN_PLAYER
from mappings.model.commands import Play, Stop
from mappings.model.playable import player_of
from mappings.plan import Plan


def playing_path(plan: Plan) -> Path:
    return SavedPlaying.path(plan.state_dir, plan.node)


async def remember_playing(store: StateStore, desk: Desk, plan: Plan) -> None:
    """Resumes what was playing, and saves each start and end. A running show writes nothing."""
    saver = await store.open(SavedPlaying)

    def discard_unread(player: str | None) -> None:
        """A player's, or with None every player's."""
        if player in (None, MAIN_PLAYER):
            saver.file.discard("playing")
        if player != MAIN_PLAYER:
            saver.file.discard("players", *filter(None, [player]))

    def on_change(change: Change) -> None:
        asked = [each for each in change.show_wide if isinstance(each, Play | Stop)]
        for each in asked:
            discard_unread(
                each.player if isinstance(each, Stop) else player_of(desk.plan.mapping, each.name)
            )
        if asked or change.playing or change.waiting:
            saver.mark()

    if saver.file.state.resume_points:
        looks_saved_at = await in_background(partial(written_at, state_path(plan)))
        waiting = desk.waiting.segments
        desk.transport.restore(saver.file.state, time.monotonic(), looks_saved_at, waiting)
    saver.track(desk.transport.saved)
    desk.changed.connect(on_change)
