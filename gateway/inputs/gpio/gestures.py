"""Turns a contact's edges into gestures. These rules have no clock: they are told the time."""

import math
from collections.abc import Collection

from gateway.network.rate_limits import TokenBucket
from mappings.model.gpio import Gesture

LONG_S, DOUBLE_S = 0.6, 0.35
"""How long a long press lasts, and the longest gap in a double one. Both are as in WLED."""
CALM_S = 2.0
"""A contact chatters if it bounces for this long, and until it has been steady for as long."""


class Debouncer:
    """A contact's level, which changes once the line has been steady for a while."""

    def __init__(self, debounce_s: float, *, is_active: bool) -> None:
        self.is_active = self._line_is_active = is_active
        self.is_chattering = False
        self.due_at = math.inf
        """When the line will have been steady for long enough."""
        self.debounce_s = debounce_s
        self._bounces_since = math.inf
        self._changes = TokenBucket(burst=40, per_second=6)  # no hand keeps that up

    def edge(self, is_active: bool, at: float) -> None:
        self._line_is_active = is_active
        self._bounces_since = min(self._bounces_since, at)
        self.is_chattering |= at - self._bounces_since > CALM_S + self.debounce_s
        self.due_at = at + max(self.debounce_s, CALM_S if self.is_chattering else 0)

    def settle(self) -> bool:
        """Takes the line's level, at `due_at`. Returns whether that is a change."""
        has_changed = self._line_is_active != self.is_active
        if has_changed and not self.is_chattering and not self._changes.spend(1, self.due_at):
            self.is_chattering = True
            self.due_at += CALM_S
            return False
        self.is_active, self.is_chattering = self._line_is_active, False
        self.due_at = self._bounces_since = math.inf
        return has_changed


class Gestures:
    """Tells presses apart. A press waits only if it could still become a gesture that is wanted."""

    def __init__(self, wanted: Collection[Gesture]) -> None:
        self.wanted = wanted
        self.due_at = math.inf
        """When a press that waits is decided, unless the contact changes first."""
        self._is_held = False

    def change(self, is_active: bool, at: float) -> list[Gesture]:
        is_waiting, self._is_held = self.due_at < math.inf, is_active
        self.due_at = math.inf
        if is_active and is_waiting:
            return ["double"]
        if is_active and ("long" in self.wanted or "double" in self.wanted):
            self.due_at = at + LONG_S
            return []
        if is_active:
            return ["press"]
        if is_waiting and "double" in self.wanted:
            self.due_at = at + DOUBLE_S  # the release waits too, so that it follows its press
            return []
        return ["press", "release"] if is_waiting else ["release"]

    def decide(self) -> list[Gesture]:
        """Ends the wait, at `due_at`."""
        self.due_at = math.inf
        if not self._is_held:
            return ["press", "release"]
        return ["long" if "long" in self.wanted else "press"]


class Contact:
    """A button or a sensor: edges go in, and gestures come out.

    One that is active from the start has not been pressed, so a restart repeats nothing.
    """

    def __init__(self, debounce_s: float, wanted: Collection[Gesture], *, is_active: bool) -> None:
        self.level = Debouncer(debounce_s, is_active=is_active)
        self.gestures = Gestures(wanted)
        self.presses = 0

    @property
    def due_at(self) -> float:
        """When `advance` is next needed, if no edge comes first."""
        return min(self.level.due_at, self.gestures.due_at)

    def edge(self, is_active: bool, at: float) -> list[Gesture]:
        found = self.advance(at)
        self.level.edge(is_active, at)
        return found

    def advance(self, now: float) -> list[Gesture]:
        found: list[Gesture] = []
        while (at := self.due_at) <= now:
            if at < self.level.due_at:
                found += self.gestures.decide()
            elif self.level.settle():
                self.presses += self.level.is_active
                found += self.gestures.change(self.level.is_active, at)
        return found
