"""Which of the schedule's events apply now, by a wall clock that may be wrong, and may jump."""

import math
from typing import NamedTuple

from gateway.show.schedule.catching_up import settling_s, still_in_force
from gateway.show.schedule.client_commands import ClientCommands
from gateway.show.schedule.ending import SpanEnd
from gateway.show.triggers import begun_at
from mappings.model.commands import Command
from mappings.model.event_times import Event, EventTimes
from mappings.model.mapping import Mapping
from mappings.model.times import DAY_S, EARLIEST_TRUE_TIME

_JUMP_S = 2.0
"""A clock that is set forward by less than this skips no event."""
_SMALL_STEP_BACK_S = 60.0
"""A clock that is set back by less than this repeats no event."""
_RUNS_BEHIND_S = DAY_S / 2
"""If a saved command lies further ahead of an event that falls due, its own time is wrong."""
_STEPS_BEHIND_S = 30 * DAY_S
"""The same, for a clock that has just been set, and may be set again."""


class Due(NamedTuple):
    """A command to carry out, as of its time."""

    at: float
    command: Command | SpanEnd
    event: Event | None = None
    """None for a client's command, which is repeated since it came after a missed event."""


class ScheduleState:
    """Decides which events are due, and keeps them in order with clients' commands.

    `wall` is in seconds since 1970, and `now` is the monotonic clock's.
    """

    def __init__(self, mapping: Mapping, last_command_at: float | None) -> None:
        self.last_command_at = last_command_at
        """To be saved: the events up to this time are in the saved looks, under a client's changes.

        It moves only for the first command after an event.
        """
        self.commands = ClientCommands()
        self.next_at = math.inf
        self.latest: list[Event] = []
        """The events that fell due last. There are several if they share their time."""
        self._mapping, self._times = mapping, EventTimes(mapping.schedule, mapping.location)
        self._settled_to = -math.inf if last_command_at is None else last_command_at
        """Catching up begins after this."""
        self._offset_s: float | None = None
        """The wall clock's lead over the monotonic one, at the last call. A change is a jump."""
        self._done_to = -math.inf
        self._carried_out_to = -math.inf
        self._edited: list[Due] = []
        """The ends and the starts of spans that an edit has taken away or brought."""

    def follow(self, mapping: Mapping) -> None:
        """Takes a changed schedule, which applies from now on, and its spans at once."""
        earlier, self._mapping = self._mapping, mapping
        if (earlier.schedule, earlier.location) == (mapping.schedule, mapping.location):
            return
        times, self._times = self._times, EventTimes(mapping.schedule, mapping.location)
        if self._offset_s is not None:
            self._edited += self._spans_changed(times.under_way(self._done_to))
            self._move_to(self._done_to)
            self.date_last_command()

    def due(self, wall: float, now: float) -> list[Due]:
        """What to carry out now, in order. Call it at `next_at`, and about once a second."""
        earlier_s, self._offset_s = self._offset_s, wall - now
        if earlier_s is None:
            self._move_to(wall)
            events = still_in_force(self._times, self._mapping, self._settled_to, wall)
        elif -_SMALL_STEP_BACK_S < self._offset_s - earlier_s < _JUMP_S:
            events = self._due_in_order(wall)
        else:
            events = self._after_a_jump(wall)
        self._note_overruling()
        due, self._edited = self._edited, []
        if events:
            self._carried_out_to = events[-1].at
            due += (each for event in events for each in self._due_for(event, event.at))
            due += (Due(*each) for each in self.commands.since(events[0].at, self._offset_s))
        return sorted(due, key=lambda each: each.at)

    def date_last_command(self) -> None:
        """Makes `last_command_at` exact, for a schedule that has other events than this one."""
        last_at = self._last_command_at()
        self.last_command_at = last_at if last_at > -math.inf else None

    def _due_for(self, event: Event, at: float) -> list[Due]:
        commands = event.entry.commands
        if event.is_start or not event.span:
            return [Due(at, each, event) for each in begun_at(commands, event.at)]
        start = event._replace(at=event.span[0], is_start=True)
        return [Due(at, SpanEnd(commands, *self._times.holding(start, at)), event)]

    def _spans_changed(self, earlier: list[Event]) -> list[Due]:
        """Ends and starts spans, so that the new schedule's are under way in place of these."""
        at, present = self._done_to, self._times.under_way(self._done_to)
        had, has = ({each.entry.commands for each in starts} for starts in (earlier, present))
        events = [e._replace(is_start=False) for e in earlier if e.entry.commands not in has]
        events += (each for each in present if each.entry.commands not in had)
        return [each for event in events for each in self._due_for(event, at)]

    def _due_in_order(self, wall: float) -> list[Event]:
        """While the clock runs steadily, every event applies that the looks do not yet have."""
        assert self._offset_s is not None
        events = []
        while (at := self.next_at) <= wall:
            self._note_overruling()
            self._move_to(at)
            if not at <= self._settled_to < at + _RUNS_BEHIND_S:
                events += self.latest
                self._settled_to = min(self._last_command_at(), just_before := at - 0.001)
                self.commands.pin(just_before, self._offset_s)
                if (self.last_command_at or 0) > just_before:
                    self.date_last_command()
        self._done_to = max(self._done_to, wall)
        return events

    def _after_a_jump(self, wall: float) -> list[Event]:
        """Catches up, unless the jump has passed over no event and no part of a fade."""
        known, left_at = self.latest, self._done_to
        self._move_to(wall)
        was_ahead = self._carried_out_to > wall or (
            left_at < wall and EARLIEST_TRUE_TIME < wall < self._settled_to - _STEPS_BEHIND_S
        )
        if was_ahead:
            self._settled_to = self._carried_out_to = -math.inf
        self.date_last_command()
        events = still_in_force(self._times, self._mapping, self._settled_to, wall)
        ends = (each.at + settling_s(each.entry, self._mapping) for each in events)
        return events if self.latest != known or any(end > left_at for end in ends) else []

    def _last_command_at(self) -> float:
        return max(self._settled_to, self.commands.last_at(self._offset_s or 0))

    def _note_overruling(self) -> None:
        saved = -math.inf if self.last_command_at is None else self.last_command_at
        if self.latest and saved < self.latest[0].at <= self._last_command_at():
            self.date_last_command()

    def _move_to(self, wall: float) -> None:
        self._done_to, self.latest = wall, self._times.latest(wall)
        self.next_at = min((each.at for each in self._times.after(wall, 1)), default=math.inf)
