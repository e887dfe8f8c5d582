"""The desk's rules for its players. It reads no file, and is told the time."""

import math
from collections.abc import Sequence, Set

from gateway.show.change import Change
from gateway.show.clips.commands import PlayFrom, SetClock
from gateway.show.clips.info import ClipInfoCache
from gateway.show.clips.player import Player, Recall
from gateway.show.clips.playing import Playing, ResumePoint, SavedPlaying
from gateway.show.clips.precedence import holders, regained_scenes, sparing_later_scenes
from gateway.show.clips.refusals import require_own_clock, require_playable, require_player
from gateway.show.clips.run import Run
from gateway.show.clips.timecoded import TimecodedClips
from gateway.show.clips.timeline import Timeline, shuffle_seed
from gateway.show.timecode.clock import TimecodeClock
from gateway.show.wall_clock import WallClock
from mappings.model.clips import MAIN_PLAYER
from mappings.model.commands import Command, Play, PlayerCommand, Seek, SetsClock, ShowWide
from mappings.model.playable import player_of
from mappings.plan import Plan

_SAME_CUE_S = 0.05
"""A command this soon after a timecoded clip's start was cued with it, and counts as before it."""


class Transport:
    """Starts the players, and hands them commands and timecode."""

    def __init__(self, plan: Plan, timecode: TimecodeClock) -> None:
        self.info_cache = ClipInfoCache()
        self.busy: list[Player] = []
        """The players that have something, from the earliest start to the latest."""
        self._players: dict[str, Player] = {}
        self._plan, self._wall = plan, WallClock()
        self._timecoded = TimecodedClips(timecode, self.info_cache)

    @property
    def playing(self) -> dict[str, Playing]:
        """By player, for those that play."""
        return {each.name: each.playing for each in self.busy if each.playing}

    @property
    def is_busy(self) -> bool:
        return bool(self.busy) or self._timecoded.is_busy

    @property
    def changes_at(self) -> float:
        """When `advance` next has something to do."""
        due_at = self._timecoded.changes_at
        for player in self.busy:  # asked for every frame, and quicker than with a generator
            due_at = min(due_at, player.changes_at)
        return due_at

    @property
    def state(self) -> object:
        """A value that changes whenever clients should be told."""
        return [each.state for each in self.busy]

    @property
    def segments(self) -> set[str]:
        """The segments that any step may yet light."""
        return {name for each in self.busy if each.run for name in each.run.segments}

    @property
    def covered(self) -> set[str]:
        """The segments on which a clip covers the look."""
        return {name for name, player in holders(self.busy).items() if player.clip_run}

    def is_due(self, now: float) -> bool:
        """Whether time, the wall clock or a file has given `advance` something to do."""
        if not self.is_busy:
            return False
        self._follow_wall_clock(now)
        return now >= self.changes_at or self.info_cache.has_news

    def run_of(self, player: str) -> Run | None:
        return self._players[player].run if player in self._players else None

    def sought(self, player: str | None) -> Playing | None:
        """What a seek with this `player` would move."""
        return next(
            (each.playing for each in self._meant_by(Seek(player=player, position=0))), None
        )

    # Reloads and restarts

    def configure(self, plan: Plan, now: float) -> None:
        """Applies a plan. What is playing goes on, as if the new plan had always held."""
        self._plan, self._players = plan, {}
        self._timecoded.configure(plan, now)
        for player in self.busy:
            player.changes_at, run, player.run = now, player.run, None
            if run and (name := player_of(plan.mapping, run.timeline.name)):
                run.configure(plan, now)
                if displaced := self._players.get(name):
                    displaced.run = None
                self._players[name], player.name, player.run = player, name, run

    def saved(self) -> SavedPlaying:
        """Without what follows timecode, which says where that is."""
        runs = [(each.name, each.run) for each in self.busy if each.run]
        own = [(name, run) for name, run in runs if not run.is_timecoded]
        points = {name: run.resume_point(rank) for rank, (name, run) in enumerate(own)}
        return SavedPlaying(playing=points.pop(MAIN_PLAYER, None), players=points)

    def restore(
        self,
        saved: SavedPlaying,
        now: float,
        looks_saved_at: float = -math.inf,
        waiting: Set[str] = frozenset(),
    ) -> None:
        """Goes on with what was playing before a restart.

        `looks_saved_at` is by the wall clock. Scenes from before then are not repeated.
        `waiting` are the segments whose delays have not run out meanwhile.
        """
        for point in saved.resume_points:
            if name := player_of(self._plan.mapping, point.name):
                self._start(point, now).skip_scenes_saved_by(looks_saved_at, now)
                if taken := set(point.promised) - waiting:
                    self._players[name].end_on(taken)

    # Commands

    def check(self, commands: Sequence[Command], after: Sequence[Command] = ()) -> None:
        """Raises `CommandError` for one that no player can carry out `after` some others."""
        has_started = any(isinstance(each, Play) for each in after)
        for command in commands:
            if isinstance(command, Play):
                require_playable(command.name, self._plan, self.info_cache)
                has_started = True
            elif isinstance(command, PlayerCommand) and not isinstance(command, SetClock):
                require_player(command.player, self._plan)
                if isinstance(command, SetsClock) and not has_started:
                    require_own_clock(command, self._meant_by(command))

    def advance(self, command: Command | None, change: Change, now: float) -> list[Recall]:
        """Takes any client's command, and returns the scenes whose steps have begun by now.

        It adds the command to `change.show_wide`, in the form that other nodes can follow.
        """
        if not (self.is_busy or isinstance(command, Play)):
            change.show_wide += self._as_shared(command, now)
            return []
        self.info_cache.has_news = False
        self._follow_wall_clock(now)
        held = holders(self.busy) if len(self.busy) > 1 else {}
        self._follow_timecode(now)
        asked_at = now + self._wall.offset_s if change.given_at is None else change.given_at
        fades = self._obey(command, asked_at, now)
        change.show_wide += self._as_shared(command, now)
        recalls = self._move_on(fades, now)
        # These go first, so that the scene of a step that has just begun has the last word.
        return [*regained_scenes(self.busy, held, self._plan, now), *recalls] if held else recalls

    def keep_promised(self, waiting: Set[str]) -> None:
        """Lets the players keep each segment for which no line of a scene waits any longer."""
        for run in filter(None, (each.run for each in self.busy)):
            run.promised &= waiting

    def rejoin_timecode(self) -> None:
        """Gives the clips that the timecode is inside all that commands have taken from them."""
        self._timecoded.rejoin()

    def _as_shared(self, command: Command | None, now: float) -> list[ShowWide]:
        if isinstance(command, SetsClock):
            clocks = (p.run.as_set(p.name) for p in self._meant_by(command) if p.run)
            return list(filter(None, clocks))
        if isinstance(command, Play) and command.began_at is None:
            return [command.model_copy(update={"began_at": now + self._wall.offset_s})]
        return [command] if isinstance(command, ShowWide) else []

    def _meant_by(self, command: SetsClock) -> list[Player]:
        named = [each for each in self.busy if command.player in (None, each.name)]
        if isinstance(command, Seek):
            return [each for each in named if each.name == MAIN_PLAYER] or named[-1:]
        return named

    def _obey(
        self, command: Command | None, asked_at: float, now: float
    ) -> dict[Player, float | None]:
        """Returns the fade that the command asks of each player."""

        def is_newer(run: Run | None) -> bool:
            return bool(run and run.is_timecoded and asked_at < run.began_at + _SAME_CUE_S)

        if isinstance(command, Play):
            name = player_of(self._plan.mapping, command.name) or MAIN_PLAYER
            if is_newer(self.run_of(name)):
                return {}
            self._play(command, name, now)
            for later in [each for each in self.busy if is_newer(each.run)]:
                self._put_on_top(later)
            return {self._players[name]: command.fade}
        meant = self._meant_by(command) if isinstance(command, SetsClock) else self.busy
        return {p: p.obey(command, self._plan, now) for p in meant if not is_newer(p.run)}

    def _play(self, command: Play, player: str, now: float) -> None:
        name, timecoded, given = command.name, self._timecoded, command.began_at
        if timecoded.inside.get(player) == name and not timecoded.clocks[name].is_held:
            self._chase(player, name)
            return
        began_at = now + self._wall.offset_s if given is None else given
        point = ResumePoint(name=name, began_at=began_at, follows_clock=given is not None)
        run = self._start(point, now)
        if isinstance(command, PlayFrom):
            run.take_clock(command.clock, now)

    def _start(self, point: ResumePoint, now: float) -> Run:
        name = player_of(self._plan.mapping, point.name) or MAIN_PLAYER
        player = self._players.setdefault(name, Player(name))
        seed = shuffle_seed(point.first_began_at or point.began_at)
        timeline = Timeline(point.name, self._plan, self.info_cache, seed)
        player.run, player.changes_at = Run(timeline, point, self._wall, now), now
        self._put_on_top(player)
        return player.run

    def _put_on_top(self, player: Player) -> None:
        if self.busy[-1:] != [player]:
            player.rank = max((each.rank for each in self.busy), default=0) + 1
            self.busy = [*(each for each in self.busy if each is not player), player]

    # Time

    def _move_on(self, fades: dict[Player, float | None], now: float) -> list[Recall]:
        """Brings each player to its present step, and drops those that have ended."""
        recalls = []
        for player in self.busy:
            at = self._timecoded.now if player.run and player.run.is_timecoded else now
            recalls += [
                (each, player) for each in player.advance(fades.get(player), self._plan, at)
            ]
        self.busy = [each for each in self.busy if each.is_busy]
        return [sparing_later_scenes(recall, player, self.busy) for recall, player in recalls]

    def _follow_timecode(self, now: float) -> None:
        for player, name in self._timecoded.changes(now) if self._timecoded.is_busy else ():
            if name:
                self._chase(player, name)
            elif (run := self.run_of(player)) and run.is_timecoded:
                self._players[player].run = None

    def _chase(self, player: str, name: str) -> None:
        run, now = self.run_of(player), self._timecoded.now
        if not (run and run.is_timecoded and run.timeline.name == name):
            run = self._start(ResumePoint(name=name, began_at=now + self._wall.offset_s), now)
        run.chase(self._timecoded.clocks[name], now)
        self._put_on_top(self._players[player])

    def _follow_wall_clock(self, now: float) -> None:
        offset_s = self._wall.offset_s
        if self._wall.has_jumped():
            for player in self.busy:
                player.changes_at = now
                if player.run:
                    player.run.follow_wall_clock(self._wall.offset_s - offset_s, now)
