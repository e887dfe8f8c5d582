"""A playlist's steps against the clock. A lone clip is a playlist of one step."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from gateway.show.clips.layout import clip_layout
from gateway.show.clips.playing import Screening
from gateway.show.clips.shelf import Shelf
from mappings.compiling.channels import ChannelLayout, segments_of
from mappings.model.clips import Playlist, PlaylistStep
from mappings.plan import Plan


class Spot(NamedTuple):
    """One turn of a step."""

    step: int
    """From 0."""
    began_at: float
    """By the monotonic clock."""


class RunningOrder:
    """It holds for one plan. Each step begins when the last is due to end, so nothing drifts."""

    def __init__(self, name: str, plan: Plan, shelf: Shelf) -> None:
        self.name, self._plan, self._shelf = name, plan, shelf
        mapping = plan.mapping
        self.is_playlist = name not in mapping.clips
        self.playlist = (
            mapping.playlists[name]
            if self.is_playlist
            else Playlist(steps=(PlaylistStep(play=name),), loop=mapping.clips[name].loop)
        )
        self.steps = self.playlist.steps
        self.clips = {step.play: mapping.clips[step.play] for step in self.steps if step.play}
        self.paths = {name: plan.resolve(clip.file) for name, clip in self.clips.items()}
        scenes = {step.scene for step in self.steps if step.scene}
        named = {clip.segments for clip in self.clips.values()}
        named |= {tuple(mapping.scenes[scene].segments) for scene in scenes}
        self.segments = {name for targets in named for name in segments_of(plan, targets)}
        """Those of the whole venue that any step lights."""
        self._layouts: dict[str, ChannelLayout] = {}

    @property
    def is_unplayable(self) -> bool:
        return all(map(self.is_skipped, range(len(self.steps))))

    def refusal(self) -> str | None:
        """Why there is nothing in it that can be shown."""
        if not self.is_unplayable:
            return None
        clip, path = next(iter(self.paths.items()))
        return f"{self._shelf[path].refusal(clip, path)}. {self._shelf[path].cure}"

    def is_skipped(self, index: int) -> bool:
        clip = self.steps[index].play
        return clip is not None and self._shelf.is_faulty(self.paths[clip])

    def pass_s(self, clip: str) -> float:
        """Once through. It has no end until its file has been read."""
        facts = self._shelf.get(self.paths[clip])
        return facts.seconds if facts else math.inf

    def step_s(self, index: int) -> float:
        step = self.steps[index]
        if self.is_skipped(index):
            return 0
        if step.play and not self.is_playlist and self.playlist.loop:
            return math.inf
        return step.duration or (self.pass_s(step.play) if step.play else 0)

    def after(self, spot: Spot) -> Spot | None:
        index, began_at = spot
        if index + 1 == len(self.steps) and not self.playlist.loop:
            return None
        return Spot((index + 1) % len(self.steps), began_at + self.step_s(index))

    def walk(self, spot: Spot, now: float) -> Iterator[Spot | None]:
        """The steps that have begun since `spot`, and None at the end. Whole laps are left out."""
        if self._is_present(spot, now):
            return
        lap_s = sum(map(self.step_s, range(len(self.steps))))
        if self.playlist.loop and 0 < lap_s < (now - spot.began_at) / 2:
            laps = (now - spot.began_at) // lap_s - 1
            spot = Spot(spot.step, spot.began_at + laps * lap_s)
        # Two laps are enough. The limit is for a lap so short that the clock cannot add it.
        for _ in range(3 * len(self.steps)):
            yield (following := self.after(spot) if lap_s or not self.playlist.loop else None)
            if not following:
                return
            spot = following
            if self._is_present(spot, now):
                return
        yield None

    def screening(self, spot: Spot) -> Screening | None:
        if not (name := self.steps[spot.step].play) or self.is_skipped(spot.step):
            return None
        clip = self.clips[name]
        if name not in self._layouts:
            self._layouts[name] = clip_layout(self._plan, clip)
        layout = self._layouts[name]
        return Screening(name, self.paths[name], clip.channel - 1, layout, clip.loop, spot.began_at)

    def _is_present(self, spot: Spot, now: float) -> bool:
        return now < spot.began_at + self.step_s(spot.step) and not self.is_skipped(spot.step)
