"""The records of what is playing: for clients, for the clip player, and for the state file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from gateway.state.model import StateModel
from hardware.values.settings import Settings
from mappings.compiling.channels import ChannelLayout


@dataclass(frozen=True)
class Playing:
    """The clip or the playlist that is playing, as clients are told it."""

    name: str
    kind: Literal["clip", "playlist"]
    began_at: float
    """By the wall clock."""
    step: int | None
    """A playlist's present step, from 1."""
    clip: str | None
    scene: str | None
    """That of a playlist's step, which then has no `clip`."""
    seconds: float | None
    """How long the step lasts, or a lone clip's one pass. None until its file has been read."""
    loop: bool
    step_began_at: float
    """By the monotonic clock."""

    def position(self, now: float) -> float:
        """How far into `seconds` it is. `now` is the monotonic clock's."""
        elapsed = max(now - self.step_began_at, 0)
        if not self.seconds:
            return elapsed
        is_repeating = self.loop and self.kind == "clip"
        return elapsed % self.seconds if is_repeating else min(elapsed, self.seconds)


@dataclass(frozen=True)
class ClipRun:
    """One run of one clip. Equal clip runs show the same frames at the same times."""

    clip: str
    path: Path
    first_channel: int
    """From 0."""
    layout: ChannelLayout
    loop: bool
    began_at: float
    """By the monotonic clock."""
    from_first: bool = False
    """Whether channels count from the first that the file holds, as for a stored clip."""


class ResumePoint(Settings):
    """When a clip or a playlist began, from which its position at any later time follows."""

    name: str
    began_at: float
    """In seconds since 1970."""
    follows_clock: bool = False
    """Whether it moves when the wall clock is set, to stay in step with other gateways."""
    ended_on: tuple[str, ...] = ()
    """The segments that a scene or a switch has taken from it."""


class SavedPlaying(StateModel):
    """The content of `playing.json`."""

    stem = "playing"
    holds = "what is playing"

    playing: ResumePoint | None = None
