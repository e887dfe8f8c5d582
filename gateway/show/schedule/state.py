"""Which of the schedule's events apply now, by a wall clock that may be wrong, and may jump."""

import math

from gateway.show.schedule.event_times import Event, EventTimes
from mappings.model.commands import Command, Play, RecallScene, Stop

_JUMP_S = 2.0
"""A clock that is set forward by less than this skips no event."""
_SMALL_STEP_BACK_S = 60.0
"""A clock that is set back by less than this repeats no event."""


class ScheduleState:
    """Decides which events are due, and whether a client has overruled them.

    `wall` is in seconds since 1970, and `now` is the monotonic clock's.
    """

    def __init__(self, event_times: EventTimes, last_command_at: float | None) -> None:
        self.last_command_at = last_command_at
        """When a client overruled the latest event, by the wall clock. It outlasts a restart."""
        self.next_at = math.inf
        self._event_times = event_times
        self._command_at = -math.inf
        """When a client last gave a command, by the monotonic clock, which no jump makes wrong."""
        self._offset_s: float | None = None
        """The wall clock's lead over the monotonic one, at the last call. A change is a jump."""
        self._done_to = -math.inf
        self._latest: list[Event] = []
        """The events that fell due last. There are several if they share their time."""

    def follow(self, event_times: EventTimes) -> None:
        """Takes a changed schedule, which applies from now on."""
        self._event_times = event_times
        if self._offset_s is not None:
            self._move_to(self._done_to)

    def hear(self, now: float) -> None:
        """Notes that a client has given a command."""
        self._command_at = now

    def hear_of(self, wall: float) -> None:
        """Notes a command that a client gave at this time, and that was carried out only now."""
        self.last_command_at = max(wall, self.last_command_at or 0)

    def due(self, wall: float, now: float) -> list[Event]:
        """The events to carry out now. Call it at `next_at`, and about once a second."""
        earlier_s, self._offset_s = self._offset_s, wall - now
        jump_s = math.inf if earlier_s is None else self._offset_s - earlier_s
        if -_SMALL_STEP_BACK_S < jump_s < _JUMP_S:
            events = self._due_in_order(wall)
        else:
            events = self._catch_up(wall, is_a_start=earlier_s is None)
        if not events and self._latest and not self._is_overruled(self.last_command_at):
            command_at = self._command_at + self._offset_s
            self.last_command_at = (
                command_at if self._is_overruled(command_at) else self.last_command_at
            )
        return events

    def _due_in_order(self, wall: float) -> list[Event]:
        """While the clock runs steadily, every event applies."""
        events = []
        while self.next_at <= wall:
            self._move_to(self.next_at)
            events += self._latest
            self.last_command_at, self._command_at = None, -math.inf
        self._done_to = max(self._done_to, wall)
        return events

    def _catch_up(self, wall: float, *, is_a_start: bool) -> list[Event]:
        """After a start or a jump, only the latest applies, and only if it has not yet."""
        assert self._offset_s is not None
        known = self._latest
        self._move_to(wall)
        if self._command_at > -math.inf:
            self.last_command_at = self._command_at + self._offset_s
        elif not is_a_start and (self.last_command_at or 0) > wall:
            self.last_command_at = None  # a clock that was ahead wrote it
        if self._latest == known or self._is_overruled(self.last_command_at):
            return []
        return self._latest

    def _is_overruled(self, last_command_at: float | None) -> bool:
        return last_command_at is not None and any(
            last_command_at >= each.at for each in self._latest
        )

    def _move_to(self, wall: float) -> None:
        self._done_to, self._latest = wall, self._event_times.latest(wall)
        self.next_at = min((each.at for each in self._event_times.after(wall, 1)), default=math.inf)


def command_for(event: Event) -> Command:
    """A clip counts from the entry's time, so that gateways whose clocks agree are in step."""
    entry = event.entry
    if entry.play:
        return Play(name=entry.play, fade=entry.fade, began_at=max(event.at, 0))
    return RecallScene(scene=entry.scene, fade=entry.fade) if entry.scene else Stop(fade=entry.fade)
