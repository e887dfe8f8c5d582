"""The commands with which a span ends what it began, and only that.

They follow from the schedule and from what shows, so a restart needs no record of the span.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce

from gateway.show.clips.timeline import Timeline
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from gateway.show.looks.look import Look
from gateway.show.looks.returns import RestoreLook
from gateway.show.steps import Step, steps_of
from gateway.show.triggers import begun_at
from mappings.model.commands import (
    Command,
    Pause,
    Play,
    RecallScene,
    Resume,
    SetBlackout,
    SetLook,
    SetMaster,
    ShowOverlay,
    Stop,
)
from mappings.model.event_times import Event
from mappings.model.playable import player_of

_UNSET = Look()

_Lines = dict[str, list[SetLook]]
"""For each segment, its changes in order."""


@dataclass(frozen=True)
class SpanEnd:
    """The end of a span. Called with the desk as it is at that time, it gives the commands."""

    commands: Sequence[Command]
    """Those with which the span began."""
    earlier: Sequence[Event]
    later: Sequence[Event]
    """The other starts that still hold, from before the span's own and from after it."""

    def __call__(self, desk: Desk) -> list[Command]:
        own = _steps(self.commands, desk)
        of_playlists = [_steps([each], desk) for each in _playlist_scenes(self.commands, desk)]
        earlier, later = (_steps(_commands(each), desk) for each in (self.earlier, self.later))
        looks = list(_restored_looks([own, *of_playlists], earlier, later, desk))
        stops = list(self._stops(desk))
        levels = (
            _undone(step, earlier, later, desk) for steps in (own, *of_playlists) for step in steps
        )
        return [*stops, *looks, *filter(None, levels), *self._resumed(stops, looks, desk)]

    def _stops(self, desk: Desk) -> Iterator[Stop]:
        wanted = {each.name for each in _commands(self.later) if isinstance(each, Play)}
        for play in self.commands:
            if isinstance(play, Play) and play.name not in wanted:
                player = player_of(desk.plan.mapping, play.name)
                if player and _name_on(player, desk) == play.name:
                    yield Stop(player=player, fade=play.fade)

    def _resumed(self, stops: list[Stop], looks: list[RestoreLook], desk: Desk) -> Iterator[Play]:
        """The clips of earlier spans from which this one took a player or segments."""
        freed, segments = {each.player for each in stops}, {each.segment for each in looks}
        for player, play in _spans_clips([*self.earlier, *self.later], desk).items():
            own = Timeline(play.name, desk.plan, desk.transport.info_cache).segments
            run = desk.transport.run_of(player)
            lost = own if run is None else run.ended_on if run.timeline.name == play.name else ()
            if player in freed or not segments.isdisjoint(lost):
                yield play


def _restored_looks(
    ways: list[list[Step]], earlier: list[Step], later: list[Step], desk: Desk
) -> Iterator[RestoreLook]:
    """`ways` are the steps that the span may have taken last. A playlist has one for each scene."""
    own, beneath = [_lines(each) for each in ways], _lines(earlier)
    taken = {name for name, lines in _lines(later).items() if any(e.sets_light for e in lines)}
    scenes = (
        each.command.scene for each in reversed(earlier) if isinstance(each.command, RecallScene)
    )
    scene, settled = next(scenes, None), desk.waiting.settled(desk.looks)
    for name in dict.fromkeys(name for each in own for name in each if name not in taken):
        look = desk.returns.lasting(name) or settled[name]
        given = [each[name] for each in own if name in each]
        if not (shown := next((e for e in given if _changed(look, e, name) == look), None)):
            continue
        keys = _changed(_UNSET, [line for each in given for line in each], name).model_fields_set
        under, last = _changed(_UNSET, beneath.get(name, ()), name), shown[-1]
        yield RestoreLook(
            segment=name,
            look=look.model_copy(update={key: getattr(under, key) for key in keys}),
            fade=last.fade,
            style=last.style,
            zone=last.zone_of(name),
            scene=scene,
        )


def _undone(step: Step, earlier: list[Step], later: list[Step], desk: Desk) -> Command | None:
    """What ends a step that is neither a look nor a clip."""
    command = step.command
    before, after = (
        [
            each.command
            for each in steps
            if (type(each.command), each.member) == (type(command), step.member)
        ]
        for steps in (earlier, later)
    )
    match command:
        case _ if after:
            return None
        case SetMaster() if command.level == desk.grand_master.own_level:
            return (before or [SetMaster(level=1)])[-1].model_copy(update={"fade": command.fade})
        case SetBlackout() if command.on == desk.blackout:
            return (before or [SetBlackout(on=False)])[-1].model_copy(update={"fade": command.fade})
        case Pause():
            return Resume(player=command.player)
        case ShowOverlay() if overlay := desk.overlays.showing().get(step.member):
            is_ours = overlay.look.changed(command, command.zone_of(step.member)) == overlay.look
            return ShowOverlay(segment=step.member, on=False) if is_ours else None
    return None


def _spans_clips(starts: Iterable[Event], desk: Desk) -> dict[str, Play]:
    """By player, each span's clip that no later entry has stopped or replaced."""
    clips: dict[str, Play] = {}
    for start in starts:
        for command in begun_at(start.entry.commands, start.at):
            if isinstance(command, Stop):
                clips = {
                    name: each for name, each in clips.items() if command.player not in (None, name)
                }
            elif isinstance(command, Play) and (
                player := player_of(desk.plan.mapping, command.name)
            ):
                clips.pop(player, None)
                clips |= {player: command} if start.span else {}
    return clips


def _name_on(player: str, desk: Desk) -> str | None:
    run = desk.transport.run_of(player)
    return run.timeline.name if run else None


def _commands(starts: Iterable[Event]) -> list[Command]:
    return [command for each in starts for command in each.entry.commands]


def _playlist_scenes(commands: Iterable[Command], desk: Desk) -> Iterator[RecallScene]:
    """The scenes of the playlists among the commands."""
    mapping = desk.plan.mapping
    for play in commands:
        if isinstance(play, Play) and (playlist := mapping.playlists.get(play.name)):
            yield from (RecallScene(scene=each, fade=play.fade) for each in playlist.scenes)


def _steps(commands: Iterable[Command], desk: Desk) -> list[Step]:
    """In the order in which they apply, without those that end by themselves or are refused."""
    steps: list[Step] = []
    for command in commands:
        with suppress(CommandError):
            if isinstance(command, SetLook | ShowOverlay):
                command = command.spelt_as_in(desk.plan.values)
            steps += sorted(steps_of(command, desk.plan, desk.targets), key=lambda s: s.delay_s)
    return [each for each in steps if not (each.for_s or getattr(each.command, "for_s", None))]


def _lines(steps: Iterable[Step]) -> _Lines:
    lines: _Lines = {}
    for step in steps:
        if isinstance(step.command, SetLook) and step.command.named:
            lines.setdefault(step.member, []).append(step.command)
    return lines


def _changed(look: Look, lines: Iterable[SetLook], segment: str) -> Look:
    return reduce(lambda each, line: each.changed(line, line.zone_of(segment)), lines, look)
