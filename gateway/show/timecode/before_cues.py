"""What the show was before cues changed it, so that a jump back can undo them."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from gateway.runtime.events import Signal
from gateway.show.change import Change
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from gateway.show.looks.look import Look
from gateway.show.looks.returns import RestoreLook
from gateway.show.steps import Step, steps_of
from gateway.state.model import StateModel
from mappings.model.commands import (
    Command,
    Play,
    RecallScene,
    SetBlackout,
    SetLook,
    SetMaster,
    SetPixels,
)


class SavedBeforeCues(StateModel):
    """The content of `cues.json`. It holds only what a cue has changed."""

    stem = "cues"
    holds = "the looks from before the cues"
    fault_name = "timecode"

    looks: dict[str, Look] = {}
    master: float | None = None
    blackout: bool | None = None
    set_since: tuple[str, ...] = ()
    """The segments that a client or the schedule has set since their last cue."""


class BeforeCues:
    """Each look, the master and the blackout, as the first cue to change them found them."""

    def __init__(self, desk: Desk, saved: SavedBeforeCues) -> None:
        self.changed: Signal[None] = Signal()
        self._desk = desk
        self._looks, self._set_since = dict(saved.looks), set(saved.set_since)
        self._master, self._blackout = saved.master, saved.blackout

    def saved(self) -> SavedBeforeCues:
        return SavedBeforeCues(
            looks=self._looks,
            master=self._master,
            blackout=self._blackout,
            set_since=tuple(sorted(self._set_since)),
        )

    def keep(self, commands: Iterable[Command]) -> None:
        """Notes what cues are about to change."""
        self._keep(self._steps(commands))

    def undo(self, to_repeat: Iterable[Command]) -> list[Command]:
        """The commands that undo all cues, before these are carried out again.

        A segment that someone has set since, and that these do not touch, is left as it is.
        """
        steps = list(self._steps(to_repeat))
        self._keep(steps)
        undoing: list[Command] = [
            RestoreLook(segment=name, look=look, cuts=True)
            for name, look in self._looks.items()
            if name not in self._set_since and name in self._desk.looks
        ]
        if self._master is not None:
            undoing.append(SetMaster(level=min(max(self._master, 0), 1)))
        if self._blackout is not None:
            undoing.append(SetBlackout(on=self._blackout))
        touched, kinds = set(_segments(steps)), {type(each.command) for each in steps}
        self._looks = {name: look for name, look in self._looks.items() if name in touched}
        self._master = self._master if SetMaster in kinds else None
        self._blackout = self._blackout if SetBlackout in kinds else None
        self._set_since.clear()
        return undoing

    def hear(self, change: Change) -> None:
        """Notes what a client or the schedule has set. A jump back does not undo that."""
        if not change.commands and change.scheduled_at is None:
            return
        desk, earlier = self._desk, (len(self._set_since), self._master, self._blackout)
        self._set_since |= change.segments.keys() & self._looks.keys()
        kinds = set(map(type, change.show_wide))
        if SetMaster in kinds and self._master is not None:
            self._master = desk.grand_master.own_level
        if SetBlackout in kinds and self._blackout is not None:
            self._blackout = desk.blackout
        if earlier != (len(self._set_since), self._master, self._blackout):
            self.changed.emit(None)

    def _keep(self, steps: Iterable[Step]) -> None:
        desk, steps = self._desk, list(steps)
        for name in _segments(steps):
            self._looks.setdefault(name, desk.returns.lasting(name) or desk.looks[name])
            self._set_since.discard(name)
        kinds = {type(each.command) for each in steps}
        if SetMaster in kinds and self._master is None:
            self._master = desk.grand_master.own_level
        if SetBlackout in kinds and self._blackout is None:
            self._blackout = desk.blackout
        self.changed.emit(None)

    def _steps(self, commands: Iterable[Command]) -> Iterator[Step]:
        """What the commands do, now or later: a playlist recalls its scenes."""
        plan = self._desk.plan
        for command in commands:
            if isinstance(command, Play) and (listed := plan.mapping.playlists.get(command.name)):
                yield from self._steps(RecallScene(scene=name) for name in listed.scenes)
            with suppress(CommandError):
                yield from steps_of(command, plan, self._desk.targets)


def _segments(steps: Iterable[Step]) -> Iterator[str]:
    return (each.member for each in steps if isinstance(each.command, SetLook | SetPixels))
