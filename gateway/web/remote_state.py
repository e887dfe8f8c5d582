"""What a remote's page shows: its buttons, their pictures, and its dimmers."""

import asyncio
import time
from typing import Literal

from gateway.web.context import Context
from gateway.web.models import Answer
from mappings.model.playable import playable
from mappings.model.web import Remote
from mappings.plan import Plan


class SceneButton(Answer):
    """A scene that a remote may recall."""

    name: str
    current: bool


class PlayButton(Answer):
    """A clip or a playlist that a remote may play."""

    name: str
    player: str | None
    """Null unless it is playing."""
    paused: bool


class Dimmer(Answer):
    """A segment or a zone that a remote may dim."""

    name: str
    level: float
    """Its look's brightness, or 0 while that is off."""
    mixed: bool
    """Whether a zone's members have different levels."""
    taken_by: Literal["console", "clip"] | None
    """What shows in place of the look."""


class RemoteState(Answer):
    """All that a remote shows. A name that it lists, but that does not exist, is left out."""

    title: str
    blackout: bool
    master: float
    scenes: list[SceneButton]
    play: list[PlayButton]
    dim: list[Dimmer]
    revision: float
    """It changes when the thumbnails may have."""


class Thumbnails(Answer):
    """Rows of colours for each of a remote's buttons."""

    scenes: dict[str, list[list[str]]]
    play: dict[str, list[list[str]]]


class ThumbnailCache:
    """Each remote's thumbnails, made once for a plan, away from the event loop."""

    def __init__(self) -> None:
        self._making = asyncio.Lock()
        self._plan: Plan | None = None
        self._revision = 0.0
        self._made: dict[Remote, Thumbnails] = {}

    def revision(self, plan: Plan) -> float:
        if plan is not self._plan:
            self._plan, self._revision, self._made = plan, time.time(), {}
        return self._revision

    async def of(self, remote: Remote, plan: Plan) -> Thumbnails:
        self.revision(plan)
        made = self._made
        async with self._making:
            if remote not in made:
                made[remote] = await asyncio.to_thread(_thumbnails, remote, plan)
            return made[remote]


def state_of(remote: Remote, context: Context) -> RemoteState:
    plan, desk = context.plans.current, context.desk
    playing = {each.name: each for each in desk.transport.playing.values()}
    return RemoteState(
        title=plan.mapping.name,
        blackout=desk.blackout,
        master=desk.master,
        scenes=[
            SceneButton(name=name, current=name == desk.scene)
            for name in remote.scenes
            if name in plan.mapping.scenes
        ],
        play=[
            PlayButton(name=name, player=now.player, paused=now.paused)
            if (now := playing.get(name))
            else PlayButton(name=name, player=None, paused=False)
            for name in remote.play
            if name in playable(plan.mapping)
        ],
        dim=[_dimmer(context, name) for name in remote.dim if name in desk.targets],
        revision=context.state(ThumbnailCache).revision(plan),
    )


def _dimmer(context: Context, name: str) -> Dimmer:
    desk = context.desk
    looks = (desk.looks[each] for each in desk.targets.members(name))
    levels = {look.brightness * look.on for look in looks}
    owner = desk.targets.owner(name, context.owners.owner)
    return Dimmer(
        name=name,
        level=max(levels),
        mixed=len(levels) > 1,
        taken_by="console" if owner.is_live else "clip" if owner.kind == "clip" else None,
    )


def _thumbnails(remote: Remote, plan: Plan) -> Thumbnails:
    from gateway.web.thumbnails import of_playable, of_scene

    return Thumbnails(
        scenes={name: of_scene(plan, name) for name in remote.scenes},
        play={name: of_playable(plan, name) for name in remote.play},
    )
