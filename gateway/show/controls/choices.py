"""Decides when a control channel's level counts as chosen, and which commands it stands for."""

import math
from collections.abc import Iterator

from pydantic import Field

from gateway.show.errors import CommandError
from gateway.state.model import StateModel
from mappings.model.commands import Command, Play, RecallScene, SetLook, Stop
from mappings.model.control_channels import CHANNEL_NAMES, SOURCE_LEVELS, STOP_LEVEL
from mappings.plan import Plan

STEADY_S = 0.3
"""Longer than a moving fader rests on one level."""


class Chosen(StateModel):
    """The content of `controls.json`: the last steady level of each channel."""

    stem = "controls"
    holds = "the console's choices"

    scene: int = Field(0, ge=0, le=255)
    play: int = Field(0, ge=0, le=255)
    source: int = Field(0, ge=0, le=255)


class Choices:
    """Debounces the scene, play and source channels: a level counts once it is steady."""

    def __init__(self) -> None:
        self.chosen = Chosen()
        self._waiting: dict[str, tuple[int, float]] = {}
        """By channel: a new level, and when it will have been steady."""

    @property
    def due_at(self) -> float:
        return min((at for _, at in self._waiting.values()), default=math.inf)

    def hear(self, levels: bytes, now: float) -> None:
        """Takes the levels of the channels after the master."""
        for channel, level in zip(CHANNEL_NAMES[1:], levels, strict=True):
            if channel == "source" and level:  # a move within one band is no change
                level = next(band[0] for band in SOURCE_LEVELS.values() if level in band)
            if level == getattr(self.chosen, channel):
                self._waiting.pop(channel, None)
            elif channel not in self._waiting or self._waiting[channel][0] != level:
                self._waiting[channel] = level, now + STEADY_S

    def forget(self) -> None:
        """The stream is lost, so nothing of it can become steady."""
        self._waiting.clear()

    def take_steady(self, now: float) -> dict[str, int]:
        """In the channels' order, so that a cue's scene does not end the same cue's clip."""
        due = (c for c in CHANNEL_NAMES if c in self._waiting and self._waiting[c][1] <= now)
        steady = {channel: self._waiting.pop(channel)[0] for channel in due}
        self.chosen = self.chosen.model_copy(update=steady)
        return steady


def commands_for(channel: str, level: int, plan: Plan) -> Iterator[Command]:
    """The commands that a level stands for. Raises `CommandError`."""
    controls = plan.mapping.controls
    if not level:
        return
    if channel == "scene":
        yield RecallScene(scene=_at(level, controls.scenes))
    elif channel == "play":
        yield Stop() if level == STOP_LEVEL else Play(name=_at(level, controls.play))
    else:
        source = next(name for name, band in SOURCE_LEVELS.items() if level in band)
        # A segment that no console can reach would only go black.
        patched = (name for name, segment in plan.segments.items() if segment.all_patches)
        yield from (SetLook(segment=name, source=source) for name in patched)


def _at(level: int, names: tuple[str, ...] | None) -> str:
    if not names or level > len(names):
        raise CommandError("that level is unused. `pixelgate check` prints the chart")
    return names[level - 1]
