"""The records of what is playing: for clients, for the clip player, and for the state file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import SerializerFunctionWrapHandler, model_serializer

from gateway.show.clips.clock import Clock
from gateway.state.model import StateModel
from hardware.values.settings import Settings
from mappings.compiling.channels import ChannelLayout


@dataclass(frozen=True)
class Playing:
    """The clip or the playlist that a player has, as clients are told it."""

    player: str
    name: str
    kind: Literal["clip", "playlist"]
    began_at: float
    """By the wall clock. A resume or a seek moves it."""
    step: int | None
    """A playlist's present step, from 1."""
    clip: str | None
    scene: str | None
    """That of a playlist's step, which then has no `clip`."""
    seconds: float | None
    """How long the step lasts, or a lone clip's one pass. None until its file has been read."""
    loop: bool
    paused: bool
    timecode: bool
    """Whether it follows timecode."""
    clock: Clock
    step_starts_s: float

    def position(self, now: float) -> float:
        """How far into `seconds` it is. `now` is the monotonic clock's."""
        elapsed = max(self.clock.position(now) - self.step_starts_s, 0)
        if not self.seconds:
            return elapsed
        is_repeating = self.loop and self.kind == "clip"
        return elapsed % self.seconds if is_repeating else min(elapsed, self.seconds)


@dataclass(frozen=True)
class ClipRun:
    """One run of one clip. It stays the same through pauses, seeks and timecode's jumps."""

    clip: str
    path: Path
    layout: ChannelLayout
    loop: bool
    started_at: float
    """When its player started, by the monotonic clock. It tells one start from another."""
    starts_s: float
    """Where its first frame is on the player's clock."""
    from_first: bool = False
    """Whether channels count from the first that the file holds, as for a stored clip."""


class ResumePoint(Settings):
    """When a clip or a playlist began, from which its position at any later time follows."""

    name: str
    began_at: float
    """In seconds since 1970. A resume or a seek moves it."""
    follows_clock: bool = False
    """Whether it moves when the wall clock is set, to stay in step with other gateways."""
    ended_on: tuple[str, ...] = ()
    """The segments that a scene or a switch has taken from it."""
    promised: tuple[str, ...] = ()
    """Those that a scene will take from it, when their lines' delays are over."""
    first_began_at: float | None = None
    """What `began_at` was at first, if it has moved. A shuffled order follows from it."""
    set_to_s: float | None = None
    """The position that the last pause, resume or seek gave it."""
    paused: bool = False
    rank: int = 0
    """Of two players that want a segment, the higher has it."""

    @model_serializer(mode="wrap")
    def _without_the_unused(self, dump: SerializerFunctionWrapHandler) -> Any:
        """What merely plays is saved with the keys that every release knows."""
        fields = dump(self)
        for key in ("promised", "first_began_at", "set_to_s", "paused", "rank"):
            if getattr(self, key) == ResumePoint.model_fields[key].default:
                fields.pop(key, None)
        return fields


class SavedPlaying(StateModel):
    """The content of `playing.json`."""

    stem = "playing"
    holds = "what is playing"

    playing: ResumePoint | None = None
    """The main player's."""
    players: dict[str, ResumePoint] = {}
    """The other players', by their names."""

    @model_serializer(mode="wrap")
    def _without_the_unused(self, dump: SerializerFunctionWrapHandler) -> Any:
        return {key: each for key, each in dump(self).items() if key != "players" or each}

    @property
    def resume_points(self) -> list[ResumePoint]:
        points = filter(None, (self.playing, *self.players.values()))
        return sorted(points, key=lambda each: each.rank)
