"""Finds the cues' commands that later ones have wholly replaced, so that a jump can skip them.

Repeating every cue of a long show would hold up the picture for seconds.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gateway.show.targets import Targets
from mappings.model.commands import Command, Play, RecallScene, SetBlackout, SetLook, SetMaster
from mappings.model.looks import LookChange, Scene, delay_of
from mappings.model.properties import SWITCHING_ON
from mappings.model.timecode import Label
from mappings.model.timing import timing_of

_TRACEABLE_FADES = 4
"""After this many times its own length, a fade that was interrupted has left no visible trace."""
_SHOW = ""
"""In place of a segment, for the master and the blackout."""


class Cued(NamedTuple):
    """A command of a cue that the timecode has passed."""

    at: Label
    command: Command
    age_s: float


@dataclass
class _Footprint:
    """What a command sets, and for how long it is at work."""

    sets: set[tuple[str, str]] = field(default_factory=set)
    """Each property, after its segment."""
    segments: set[str] = field(default_factory=set)
    waits_s: float = 0
    """Until its last `delay` or `for` has run out."""
    lasts_s: float = 0
    is_for_good: bool = True
    does_more: bool = False
    """Such as playing a clip."""

    def add(
        self,
        segments: Iterable[str],
        keys: set[str],
        timing: Mapping[str, float],
        delay_s: float = 0,
    ) -> None:
        self.segments.update(segments)
        self.sets.update((name, key) for name in segments for key in keys)
        wait_s = delay_s + timing.get("for", 0)
        self.waits_s = max(self.waits_s, wait_s)
        self.lasts_s = max(self.lasts_s, wait_s + timing.get("fade", 0))
        self.is_for_good &= not timing.get("for")


class _Past(NamedTuple):
    age_s: float
    footprint: _Footprint

    @property
    def done_for_s(self) -> float:
        return self.age_s - self.footprint.lasts_s

    def waits_at(self, later: "_Past") -> bool:
        """Whether a later command comes soon enough to cancel a `delay` or a `for`."""
        return self.age_s - self.footprint.waits_s < later.age_s


class Superseded:
    """Tells which commands a show would be the same without. It is for one plan."""

    def __init__(self, scenes: Mapping[str, Scene], targets: Targets) -> None:
        self._scenes, self._targets = scenes, targets
        self._footprints: dict[Command, _Footprint] = {}

    def still_needed(self, commands: Sequence[Cued]) -> list[Cued]:
        """Those that are not superseded. They come oldest first, and are judged newest first."""
        past = [_Past(each.age_s, self._footprint(each.command)) for each in commands]
        flags: list[bool] = []
        replaced: set[tuple[str, str]] = set()
        matters_s = 0.0  # how long ago the looks must be right, since a fade set out from them
        following: _Past | None = None
        for each, at_work in reversed(list(zip(past, _earlier_at_work(past), strict=True))):
            footprint = each.footprint
            flags.append(
                not footprint.does_more
                and footprint.sets <= replaced
                and all(other.done_for_s >= matters_s for other in (each, *at_work))
                and not any(other.waits_at(each) for other in at_work)
            )
            if each.done_for_s < matters_s:
                if each.age_s < _TRACEABLE_FADES * footprint.lasts_s:
                    matters_s, replaced = each.age_s, set()
            elif footprint.is_for_good and not (
                flags[-1] or (following and each.waits_at(following))
            ):
                replaced |= footprint.sets
            following = each
        return [each for each, is_out in zip(commands, reversed(flags), strict=True) if not is_out]

    def is_under_way(self, cued: Cued) -> bool:
        """Whether a command's fade, delay, `for` or clip may yet change the show."""
        return isinstance(cued.command, Play) or cued.age_s < self._footprint(cued.command).lasts_s

    def _footprint(self, command: Command) -> _Footprint:
        if command not in self._footprints:
            self._footprints[command] = self._measured(command)
        return self._footprints[command]

    def _measured(self, command: Command) -> _Footprint:
        found, members = _Footprint(), self._targets.members
        match command:
            case SetMaster() | SetBlackout():
                found.add([_SHOW], {command.verb}, {"fade": command.fade})
            case SetLook() if not command.flash:
                found.add(members(command.segment), _keys(command), timing_of(command))
            case RecallScene() if scene := self._scenes.get(command.scene):
                for target, line in scene.segments.items():
                    timing = timing_of(command, line, scene)
                    found.add(members(target), _keys(line) | {"clip"}, timing, delay_of(line))
                if scene.master is not None:
                    found.add([_SHOW], {SetMaster.verb}, timing_of(command, scene))
                found.sets.add((_SHOW, command.verb))
                found.does_more = bool(scene.overlays)
            case _:
                found.does_more = True
        return found


def _keys(line: LookChange) -> set[str]:
    """The properties that a line sets, with `clip` if it ends one."""
    named = line.named
    switches_on = any(named.get(key) not in (None, 0, "off") for key in SWITCHING_ON)
    return {*named, *["on"] * switches_on, *["clip"] * (line.on is False)}


def _earlier_at_work(past: Iterable[_Past]) -> Iterator[list[_Past]]:
    """For each command, the earlier ones that it found still at work on its segments."""
    at_work: list[_Past] = []
    for each in past:
        at_work = [other for other in at_work if other.done_for_s < each.age_s]
        yield [e for e in at_work if not e.footprint.segments.isdisjoint(each.footprint.segments)]
        at_work.append(each)
