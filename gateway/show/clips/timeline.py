"""A playlist's steps against the clock. A lone clip is a playlist of one step."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from gateway.show.clips.info import ClipInfoCache
from gateway.show.clips.layout import clip_layout
from gateway.show.clips.playing import ClipRun
from mappings.compiling.channels import ChannelLayout, segments_of
from mappings.model.clips import Playlist, PlaylistStep, StoredClip
from mappings.plan import Plan


class Position(NamedTuple):
    """A step of a timeline, and when it began."""

    step: int
    """From 0."""
    began_at: float
    """By the monotonic clock."""


class Timeline:
    """The steps of a clip or playlist under one plan, and how long each lasts.

    Each step begins when the last is due to end, so nothing drifts.
    """

    def __init__(self, name: str, plan: Plan, info_cache: ClipInfoCache) -> None:
        self.name, self._plan, self._info_cache = name, plan, info_cache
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
        """The segments, in the whole venue, that any step lights."""
        self._layouts: dict[str, ChannelLayout] = {}

    @property
    def is_unplayable(self) -> bool:
        return all(map(self.is_skipped, range(len(self.steps))))

    def refusal(self) -> str | None:
        """Why it cannot be played, if none of its steps can."""
        if not self.is_unplayable:
            return None
        clip, path = next(iter(self.paths.items()))
        return f"{self._info_cache[path].refusal(clip, path)}. {self._info_cache[path].cure}"

    def is_skipped(self, index: int) -> bool:
        clip = self.steps[index].play
        return clip is not None and self._info_cache.is_faulty(self.paths[clip])

    def pass_s(self, clip: str) -> float:
        """How long a clip takes to play once. It is infinite until its file has been read."""
        info = self._info_cache.get(self.paths[clip])
        return info.seconds if info else math.inf

    def step_s(self, index: int) -> float:
        step = self.steps[index]
        if self.is_skipped(index):
            return 0
        if step.play and not self.is_playlist and self.playlist.loop:
            return math.inf
        return step.duration or (self.pass_s(step.play) if step.play else 0)

    def after(self, position: Position) -> Position | None:
        index, began_at = position
        if index + 1 == len(self.steps) and not self.playlist.loop:
            return None
        return Position((index + 1) % len(self.steps), began_at + self.step_s(index))

    def walk(self, position: Position, now: float) -> Iterator[Position | None]:
        """The steps begun since `position`, and None at the end. Whole cycles are left out."""
        if self._is_present(position, now):
            return
        cycle_s = sum(map(self.step_s, range(len(self.steps))))
        if self.playlist.loop and 0 < cycle_s < (now - position.began_at) / 2:
            cycles = (now - position.began_at) // cycle_s - 1
            position = Position(position.step, position.began_at + cycles * cycle_s)
        # Two cycles are enough. The limit is for a cycle so short that the clock cannot add it.
        for _ in range(3 * len(self.steps)):
            yield (following := self.after(position) if cycle_s or not self.playlist.loop else None)
            if not following:
                return
            position = following
            if self._is_present(position, now):
                return
        yield None

    def clip_run(self, position: Position) -> ClipRun | None:
        if not (name := self.steps[position.step].play) or self.is_skipped(position.step):
            return None
        clip = self.clips[name]
        if name not in self._layouts:
            self._layouts[name] = clip_layout(self._plan, clip)
        path, layout, is_stored = (
            self.paths[name],
            self._layouts[name],
            isinstance(clip, StoredClip),
        )
        return ClipRun(
            name, path, clip.channel - 1, layout, clip.loop, position.began_at, from_first=is_stored
        )

    def _is_present(self, position: Position, now: float) -> bool:
        return now < position.began_at + self.step_s(position.step) and not self.is_skipped(
            position.step
        )
