"""Gives the schedule's commands to the desk."""

import logging

from gateway.show.change import Change
from gateway.show.desk import Desk, PastCommand
from gateway.show.schedule.state import Due, ScheduleState
from mappings.model.commands import Passing
from mappings.model.mapping import Mapping

log = logging.getLogger(__name__)


class ScheduleRunner:
    """Carries out what is due, and tries again what the desk has refused. It is told the time."""

    def __init__(self, desk: Desk, rules: ScheduleState) -> None:
        self._desk, self._rules = desk, rules
        self._refused: dict[int, tuple[Due, str]] = {}
        """Of the latest events, by their numbers. Each stays until a command or the next event."""

    @property
    def fault(self) -> str:
        return "; ".join(why for _, why in self._refused.values())

    def follow(self, mapping: Mapping) -> None:
        self._rules.follow(mapping)
        self._refused = {
            number: (due, why)
            for number, (due, why) in self._refused.items()
            if due.event and due.event.entry in mapping.schedule
        }

    def hear(self, change: Change) -> None:
        """Notes what a client has asked."""
        if all(isinstance(each, Passing) for each in change.commands):
            return
        given_at = change.given_at
        self._rules.commands.add(change.commands, self._desk.last_command_at, given_at)
        self._refused = {
            number: (due, why)
            for number, (due, why) in self._refused.items()
            if given_at is not None and due.at > given_at
        }

    def step(self, wall: float, now: float) -> None:
        due = self._rules.due(wall, now) or [each for each, _ in self._refused.values()]
        if not due:
            return
        past = [
            PastCommand(command, max(wall - at, 0), at if event else None)
            for at, command, event in due
        ]
        self._refused = {}
        for each, error in zip(due, self._desk.catch_up(past, now), strict=True):
            if not (event := each.event):
                self._refused = {}
            elif all(event.at >= latest.at for latest in self._rules.latest):
                entry = event.entry
                if error:
                    why = f"the entry for {entry.at} did nothing: {error}"
                    self._refused[event.number] = each, why
                else:
                    log.info("Schedule, %s: %s", entry.at, entry.play or entry.scene or "stop")
