"""Gives the schedule's commands to the desk."""

import logging

from gateway.show.catch_up import PastCommand, catch_up
from gateway.show.change import Change
from gateway.show.desk import Desk
from gateway.show.schedule.ending import SpanEnd
from gateway.show.schedule.state import Due, ScheduleState
from mappings.model.commands import Passing
from mappings.model.mapping import Mapping
from mappings.model.triggers import in_words

log = logging.getLogger(__name__)


class ScheduleRunner:
    """Carries out what is due, and tries again what the desk has refused. It is told the time."""

    def __init__(self, desk: Desk, rules: ScheduleState) -> None:
        self._desk, self._rules = desk, rules
        self._refused: list[tuple[Due, str]] = []
        """Of the latest events. Each stays until a client's command or the next event."""

    @property
    def fault(self) -> str:
        return "; ".join(why for _, why in self._refused)

    def follow(self, mapping: Mapping) -> None:
        self._rules.follow(mapping)
        self._refused = [
            (due, why)
            for due, why in self._refused
            if due.event and due.event.entry in mapping.schedule
        ]

    def hear(self, change: Change) -> None:
        """Notes what a client has asked."""
        if all(isinstance(each, Passing) for each in change.commands):
            return
        given_at = change.given_at
        self._rules.commands.add(change.commands, self._desk.last_command_at, given_at)
        self._refused = [
            (due, why) for due, why in self._refused if given_at is not None and due.at > given_at
        ]

    def step(self, wall: float, now: float) -> None:
        due = self._rules.due(wall, now) or [each for each, _ in self._refused]
        if not due:
            return
        past = [
            PastCommand(command, max(wall - at, 0), at if event else None)
            for at, command, event in due
        ]
        self._refused = []
        for each, error in zip(due, catch_up(self._desk, past, now), strict=True):
            if not (event := each.event):
                self._refused = []
            elif all(each.at >= latest.at for latest in self._rules.latest):
                if error:
                    what = f"left out {_in_words(each)}" if event.entry.do[1:] else "did nothing"
                    self._refused.append((each, f"the entry for {event.rule} {what}: {error}"))
                else:
                    log.info("Schedule, %s: %s", event.rule, _in_words(each))


def _in_words(due: Due) -> str:
    if isinstance(due.command, SpanEnd):
        return f"end of {', '.join(map(in_words, due.command.commands))}"
    return in_words(due.command)
