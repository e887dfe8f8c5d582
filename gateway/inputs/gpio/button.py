"""What one line's contact does to the show, and what is wrong with it."""

import math
from collections.abc import Iterator
from contextlib import suppress

from gateway.inputs.gpio.gestures import Contact
from gateway.runtime.faults import Reporter
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from gateway.show.steps import Step, steps_of
from gateway.show.triggers import fire
from hardware.input_line import Edge
from mappings.model.commands import SetLook, ShowOverlay
from mappings.model.gpio import Gesture, GpioControl
from mappings.model.local_clock import LocalClock
from mappings.model.times import EARLIEST_TRUE_TIME
from mappings.plan.gpio_lines import GpioLine

STUCK_S, STUCK_SENSOR_S = 600, 7200
"""How long a line is active before it is called stuck, without a `for` and with one."""
_LONGEST_RENEWAL_S = 30
_SHORTEST_RENEWAL_S = 0.05


class Button:
    """Gives a line's commands. It is told the time, both monotonic and since 1970.

    While the line stays active, its press's `for` does not run out. So a motion sensor's light
    stays on for as long as anyone moves, and its time counts from the end of the motion.
    """

    def __init__(self, line: GpioLine, desk: Desk, reporter: Reporter, is_active: bool) -> None:
        self.contact = Contact(line.debounce_s, (), is_active=is_active)
        self._desk, self._reporter = desk, reporter
        self._active_since: float | None = None
        self._renew_at = math.inf
        self._is_stuck = False
        self._entries: dict[str, GpioControl] = {}
        """By the names that their faults have."""
        self.follow(line)

    @property
    def due_at(self) -> float:
        return min(self.contact.due_at, self._renew_at)

    @property
    def fault(self) -> str | None:
        if self.contact.level.is_chattering:
            return "it chatters, and is ignored until it is steady. Check its wiring and its pull."
        if self._is_stuck:
            return "it stays active, and may be stuck. Check it, and its active_low."
        return None

    def follow(self, line: GpioLine) -> None:
        """Takes up a new plan's entries. A press that has begun goes on."""
        self.forget_refusals()
        self._entries = {f"{line.pin}, entry {n + 1}": each for n, each in line.entries.items()}
        self._is_a_switch = line.is_a_switch
        self._clock = LocalClock(self._desk.plan.mapping.location)
        self.contact.gestures.wanted = {entry.when for entry in line.entries.values()}
        self.contact.level.debounce_s = line.debounce_s

    def forget_refusals(self) -> None:
        for name in self._entries:
            self._reporter.clear(about=name)

    def step(self, edges: list[Edge], now: float, wall: float) -> None:
        # The kernel's times keep a short press short, however late the event loop reads it.
        gestures = [
            g for is_active, at in edges for g in self.contact.edge(is_active, min(at, now))
        ]
        for gesture in gestures + self.contact.advance(now):
            for name, entry in self._acting(gesture, wall):
                fire(entry, name, self._desk, self._reporter, now)
        if self.contact.level.is_active or self._active_since is not None:
            self._hold(now, wall)

    def _acting(self, gesture: Gesture, wall: float) -> Iterator[tuple[str, GpioControl]]:
        """The entries for a gesture. Until the clock is set, they act at any time."""
        for name, entry in self._entries.items():
            if entry.when == gesture and (
                not entry.between
                or wall < EARLIEST_TRUE_TIME
                or self._clock.is_between(entry.between, wall)
            ):
                yield name, entry

    def _hold(self, now: float, wall: float) -> None:
        times = list(self._restart_times(now, wall))
        if not self.contact.level.is_active:
            self._active_since, self._renew_at, self._is_stuck = None, math.inf, False
            return
        if self._active_since is None:
            self._active_since = now
        renewal_s = min([_LONGEST_RENEWAL_S, *(for_s / 2 for for_s in times)])
        self._renew_at = now + max(renewal_s, _SHORTEST_RENEWAL_S)
        has_hours = any(entry.between for entry in self._entries.values())
        limit_s = STUCK_SENSOR_S if times or has_hours else STUCK_S
        self._is_stuck = not self._is_a_switch and now - self._active_since >= limit_s

    def _restart_times(self, now: float, wall: float) -> Iterator[float]:
        """Restarts each `for` of a press that is still running, and gives its length."""
        desk = self._desk
        for command in (c for _, entry in self._acting("press", wall) for c in entry.commands):
            with suppress(CommandError):  # the press has reported it
                for step in steps_of(command, desk.plan, desk.targets):
                    if for_s := _restart_time(step, desk, now):
                        yield for_s


def _restart_time(step: Step, desk: Desk, now: float) -> float | None:
    """Restarts a step's `for`, and gives its length, if it has one."""
    command = step.command
    for_s = command.for_s if isinstance(command, SetLook | ShowOverlay) else step.for_s
    if not for_s:
        return None
    if isinstance(command, SetLook):
        desk.returns.postpone(step.member, now + for_s)
    elif isinstance(command, ShowOverlay):
        desk.overlays.postpone(step.member, now + for_s)
    else:
        desk.waiting.postpone_master(now + for_s)
    return for_s
