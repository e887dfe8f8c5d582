"""A playlist's steps against a player's clock. A lone clip is a playlist of one step."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from gateway.show.clips.info import ClipInfoCache
from gateway.show.clips.layout import clip_layout, counts_from_first
from gateway.show.clips.playing import ClipRun
from mappings.compiling.channels import ChannelLayout, segments_of
from mappings.model.clips import Playlist, PlaylistStep
from mappings.plan import Plan

_SAME_SHUFFLE_S = 5


class Turn(NamedTuple):
    """One playing of a step, in one round."""

    number: int
    """From 0. It keeps rising from round to round."""
    starts_s: float
    """On the player's clock."""


def shuffle_seed(began_at: float) -> int:
    """It is coarse, since gateways that hear one command each date it by their own clock."""
    return round(began_at / _SAME_SHUFFLE_S)


@lru_cache(maxsize=64)
def shuffled(count: int, seed: int, round_number: int) -> Sequence[int]:
    """The order of one round, alike on every machine. No step comes twice in a row."""

    def drawn(number: int) -> list[int]:
        return sorted(
            range(count), key=lambda n: hashlib.sha256(b"%d %d %d" % (seed, number, n)).digest()
        )

    if count < 3:
        return drawn(0)
    order = drawn(round_number)
    if round_number and order[0] == drawn(round_number - 1)[-1]:
        order[:2] = order[1], order[0]
    return order


class Timeline:
    """The steps of a clip or playlist under one plan, and how long each lasts.

    Each step begins when the last is due to end, so nothing drifts. An `index` is a step's place in
    the playlist as it is written.
    """

    def __init__(self, name: str, plan: Plan, info_cache: ClipInfoCache, seed: int = 0) -> None:
        self.name, self.plan, self._info_cache, self._seed = name, plan, info_cache, seed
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
        named = {clip.segments and tuple(clip.segments) for clip in self.clips.values()}
        named |= {tuple(mapping.scenes[scene].segments) for scene in self.playlist.scenes}
        self.segments = {name for targets in named for name in segments_of(plan, targets)}
        """The segments, in the whole venue, that any step lights."""
        self._layouts: dict[str, ChannelLayout] = {}

    def under(self, plan: Plan) -> "Timeline":
        return Timeline(self.name, plan, self._info_cache, self._seed)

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

    def index(self, turn: Turn) -> int:
        round_number, nth = divmod(turn.number, len(self.steps))
        return self._order(round_number)[nth]

    def start_of(self, index: int, beside: Turn) -> float:
        """Where a step starts, in the round that another is in."""
        round_number, nth = divmod(beside.number, len(self.steps))
        order = self._order(round_number)
        before_s, own_s = (sum(map(self.step_s, order[:n])) for n in (nth, order.index(index)))
        return beside.starts_s - before_s + own_s

    def after(self, turn: Turn) -> Turn | None:
        if turn.number + 1 >= len(self.steps) and not self.playlist.loop:
            return None
        return Turn(turn.number + 1, turn.starts_s + self.step_s(self.index(turn)))

    def walk(self, turn: Turn, position_s: float) -> Iterator[Turn | None]:
        """The steps begun since `turn`, and None at the end. Whole rounds are left out."""
        if self._holds(turn, position_s):
            return
        count = len(self.steps)
        round_s = sum(map(self.step_s, range(count)))
        if self.playlist.loop and 0 < round_s < (position_s - turn.starts_s) / 2:
            first = turn.number - turn.number % count
            first_s = self.start_of(self.index(Turn(first, 0)), turn)
            rounds = int((position_s - first_s) // round_s) - 1
            yield (turn := Turn(first + rounds * count, first_s + rounds * round_s))
        # Two rounds are enough. The limit is for a round so short that the clock cannot add it.
        for _ in range(3 * count):
            yield (following := self.after(turn) if round_s or not self.playlist.loop else None)
            if not following or self._holds(turn := following, position_s):
                return
        yield None

    def clip_run(self, turn: Turn, started_at: float) -> ClipRun | None:
        index = self.index(turn)
        if not (name := self.steps[index].play) or self.is_skipped(index):
            return None
        clip = self.clips[name]
        if name not in self._layouts:
            self._layouts[name] = clip_layout(self.plan, clip)
        path, layout = self.paths[name], self._layouts[name]
        return ClipRun(
            name, path, layout, clip.loop, started_at, turn.starts_s, counts_from_first(clip)
        )

    def _order(self, round_number: int) -> Sequence[int]:
        """A closing scene, which has no length, stays last."""
        count, last = len(self.steps), self.steps[-1]
        if not self.playlist.shuffle:
            return range(count)
        if last.scene and not last.duration:
            return [*shuffled(count - 1, self._seed, round_number), count - 1]
        return shuffled(count, self._seed, round_number)

    def _holds(self, turn: Turn, position_s: float) -> bool:
        index = self.index(turn)
        return position_s < turn.starts_s + self.step_s(index) and not self.is_skipped(index)
