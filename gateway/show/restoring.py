"""Makes a running show what a saved state says, as a start would."""

from contextlib import suppress

from gateway.show.clips.playing import SavedPlaying
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from gateway.show.looks.returns import RestoreLook
from gateway.show.looks.saved import SavedState
from mappings.model.commands import Play, SetBlackout, SetMaster, Stop


def restore_show(desk: Desk, saved: SavedState, playing: SavedPlaying, now: float) -> None:
    """Fades and passing looks are taken to have ended. What loops begins again."""
    looks = saved.looks | {name: each.look for name, each in saved.returns.items()}
    restored = (RestoreLook(segment=n, look=looks[n], cuts=True) for n in looks if n in desk.looks)
    desk.apply(
        [Stop(fade=0), *restored, SetMaster(level=saved.master), SetBlackout(on=saved.blackout)],
        now,
    )
    mapping = desk.plan.mapping
    for point in playing.resume_points:
        playable = mapping.playlists.get(point.name) or mapping.clips.get(point.name)
        if playable and playable.loop:
            with suppress(CommandError):
                desk.apply([Play(name=point.name)], now)
