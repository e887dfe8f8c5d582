"""The looks that come back when a command's `for` has run out."""

import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass

from gateway.runtime.events import Signal
from gateway.show.looks.look import Look
from gateway.show.looks.saved import SavedReturn
from gateway.show.wall_clock import WallClock
from mappings.model.commands import SetLook
from mappings.model.timing import Style

_EXACT_RESTARTS = 3
"""A time that is restarted more often is saved with a margin, so that few restarts need a write."""
_LEAST_MARGIN_S = 5.0


@dataclass
class Return:
    """One segment's way back."""

    look: Look
    style: Style
    fade_s: float
    zone: str | None
    """The zone across which its style runs."""
    at: float
    scene: str | None = None
    """The one that was current with that look."""
    due_at: float | None = None
    """For a time that began before a restart, its end by the wall clock."""
    restarts: int = 0
    with_margin: SavedReturn | None = None
    """What is saved in its place, while that is late enough."""


class RestoreLook(SetLook):
    """Puts a whole look in a segment's place, as the end of a `for` does. It ends no clip."""

    look: Look
    zone: str | None = None
    """The zone across which its style runs."""
    scene: str | None = None
    """The one that may be current with that look."""
    cuts: bool = False
    """Whether it also ends the segment's fades, its flash and its `for`, and so shows at once."""


class Returns:
    """Each segment's return, if it has one.

    A return is saved with its time by the wall clock, so nothing is written while it waits. A clock
    that is behind cannot make it wait longer than it had to when it was saved.
    """

    def __init__(self, saved: Mapping[str, SavedReturn], now: float) -> None:
        self.outdated: Signal[None] = Signal()
        """The clock that dated the saved returns has been set."""
        self._wall = WallClock()
        self._waiting = {name: self._resumed(each, now) for name, each in saved.items()}

    @property
    def next_at(self) -> float:
        return min((each.at for each in self._waiting.values()), default=math.inf)

    def left_s(self, now: float) -> dict[str, float]:
        return {name: max(each.at - now, 0) for name, each in self._waiting.items()}

    def note(
        self,
        command: SetLook,
        segment: str,
        before: Look,
        scene: str | None,
        now: float,
        given_at: float | None = None,
    ) -> None:
        """Starts, restarts or cancels a segment's time. A bare flash does none of these.

        An old command's time counts from `given_at`, in seconds since 1970.
        """
        if not (for_s := command.for_s):
            if command.named or for_s == 0:
                self.cancel(segment)
            return
        at = now + for_s
        if given_at is not None and math.isfinite(given_at):
            at = min(at, max(given_at - self._wall.offset_s + for_s, now))
        style, zone = command.style or "fade", command.zone_of(segment)
        new = Return(before, style, command.fade, zone, at, scene)
        if old := self._waiting.get(segment):
            new.look, new.scene, new.restarts = old.look, old.scene, old.restarts + 1
            if new.restarts > _EXACT_RESTARTS:
                new.with_margin = self._with_margin(new, old.with_margin, for_s, now)
        self._waiting[segment] = new

    def restore(self, command: RestoreLook, now: float) -> None:
        """Brings a look back now or, if a `for` is running, when that has run out."""
        style = command.style or "fade"
        due = Return(command.look, style, command.fade, command.zone, now)
        due = self._waiting.setdefault(command.segment, due)
        due.look, due.scene, due.with_margin = command.look, command.scene, None

    def lasting(self, segment: str) -> Look | None:
        """The look that will come back, if a `for` is running."""
        return self._waiting[segment].look if segment in self._waiting else None

    def postpone(self, segment: str, until: float) -> None:
        """Keeps a return waiting, if there is one. That is not worth a write of its own."""
        if (waiting := self._waiting.get(segment)) and waiting.at < until:
            waiting.at, waiting.due_at, waiting.with_margin = until, None, None

    def cancel(self, segment: str) -> None:
        self._waiting.pop(segment, None)

    def take_due(self, now: float) -> list[tuple[str, Return]]:
        due = [(name, each) for name, each in self._waiting.items() if each.at <= now]
        return [(name, self._waiting.pop(name)) for name, _ in due]

    def take_absent(self, present: Container[str]) -> Iterator[tuple[str, Look]]:
        """Ends the time of each segment that a plan lacks, and gives the look that it keeps."""
        for name in [name for name in self._waiting if name not in present]:
            yield name, self._waiting.pop(name).look

    def tick(self, now: float) -> bool:
        """Whether the clock has been set, which may have brought `next_at` forward."""
        if not (self._wall.has_jumped() and self._waiting):
            return False
        for each in self._waiting.values():
            each.with_margin = None
            if each.due_at:
                each.at = min(each.at, max(each.due_at - self._wall.offset_s, now))
        self.outdated.emit(None)
        return True

    def saved(self, now: float) -> dict[str, SavedReturn]:
        return {
            name: each.with_margin or self._as_saved(each, now)
            for name, each in self._waiting.items()
        }

    def _resumed(self, saved: SavedReturn, now: float) -> Return:
        at = min(now + saved.left_s, saved.ends_at - self._wall.offset_s)
        return Return(saved.look, saved.style, saved.fade_s, saved.zone, at, due_at=saved.ends_at)

    def _as_saved(self, waiting: Return, now: float, margin_s: float = 0) -> SavedReturn:
        return SavedReturn(
            look=waiting.look,
            style=waiting.style,
            fade_s=waiting.fade_s,
            zone=waiting.zone,
            left_s=max(waiting.at + margin_s - now, 0),
            ends_at=waiting.due_at or waiting.at + margin_s + self._wall.offset_s,
        )

    def _with_margin(
        self, waiting: Return, saved: SavedReturn | None, for_s: float, now: float
    ) -> SavedReturn:
        margin_s = max(for_s / 2, _LEAST_MARGIN_S)
        if saved and 0 <= saved.ends_at - self._wall.offset_s - waiting.at <= margin_s:
            return saved
        return self._as_saved(waiting, now, margin_s)
