"""One player's frames: the clip that shows, the one that fades out, and the one that is next."""

import math
from collections.abc import Iterator

from gateway.show.clips.buffer import ClipBuffer
from gateway.show.clips.open_clips import OpenClips
from gateway.show.clips.player import Player
from gateway.show.owner import ClipSlice


class Playback:
    """Follows a player, but takes up its clip only once the first frame has been read."""

    def __init__(self, player: Player) -> None:
        self.player = player
        self.address: int | None = None
        """Where its frame lies in the store, while it has one."""
        self.wanted: ClipBuffer | None = None
        """What the player asks for. It becomes `shown` with its first frame."""
        self.shown: ClipBuffer | None = None
        self.fading: ClipBuffer | None = None
        """The one shown before, for as long as it fades out."""
        self.fades_until = -math.inf
        self.rank = player.rank
        self.is_behind = True
        """Whether the player may have something that `take_up` has yet to see."""
        self._upcoming: ClipBuffer | None = None
        """The buffer of a playlist's next step, so that there is no gap before it."""
        self._ended_on = self._scene_segments = frozenset[str]()

    @property
    def buffers(self) -> Iterator[ClipBuffer]:
        return filter(None, (self.wanted, self._upcoming, self.shown, self.fading))

    @property
    def is_in_use(self) -> bool:
        return bool(self.player.is_busy or self.shown or self.fading or self._scene_segments)

    def load(self, open_clips: OpenClips, now: float) -> None:
        self.wanted = self._upcoming = None
        self.is_behind = True
        if (run := self.player.run) and self.player.playing:
            self.wanted = open_clips.buffer(self.player.clip_run, run.clock, now)
            self._upcoming = open_clips.buffer(run.upcoming_clip(), run.clock, now)

    def take_up(self, now: float, *, has_frame: bool) -> bool:
        """Takes up what the player has now, as far as it can. Returns whether that is news."""
        player = self.player
        is_ready = has_frame or self.wanted in (None, self.shown)
        before = self.shown, self.rank, self._ended_on, self._scene_segments
        self._ended_on, self.is_behind = player.ended_on, not is_ready
        if is_ready:
            if self.wanted is not self.shown:
                self.shown, self.fading = self.wanted, self.shown
            self.rank, self._scene_segments = player.rank, player.scene_segments
        if before == (self.shown, self.rank, self._ended_on, self._scene_segments):
            return False
        self.fades_until = max(self.fades_until, now + max(player.fades_s))
        return True

    def claims(self) -> dict[str, ClipSlice | None]:
        """The segments that it wants: for its clip, or with None for a playlist's scene."""
        claims: dict[str, ClipSlice | None] = dict.fromkeys(self._scene_segments)
        if (buffer := self.shown) and self.address is not None:
            clip, layout = buffer.clip_run.clip, buffer.clip_run.layout
            for name, place in layout.places.items():
                if name not in self._ended_on:
                    wire = layout.wires.get(name)
                    claims[name] = ClipSlice(clip, buffer.run, place, wire, self.address)
        return claims

    def due_at(self, now: float) -> float:
        due_at = self.wanted.due_at(now) if self.wanted else math.inf
        return min(due_at, self.fading.due_at(now), self.fades_until) if self.fading else due_at
