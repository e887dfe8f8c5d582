"""Remembers that a client overruled the schedule, so that a restart does not undo it."""

import asyncio
from collections.abc import Callable
from typing import Literal

from gateway.show.schedule.state import ScheduleState
from gateway.state.node_saver import StateSaver
from hardware.values.settings import Settings
from mappings.plan import Plan


class SavedSchedule(Settings):
    version: Literal[1] = 1
    spoken_at: float | None = None
    """When a client overruled the latest entry, in seconds since 1970."""


class ScheduleSaver(StateSaver[SavedSchedule]):
    """It writes once when a client overrules an entry, and not at each command after that."""

    def __init__(self, rules: ScheduleState, plan: Plan, may_write: Callable[[Plan], bool]) -> None:
        super().__init__("schedule", SavedSchedule, "the schedule's state", plan, may_write)
        self._rules = rules
        self._marked_for: float | None = None

    async def resume(self) -> None:
        saved = await asyncio.to_thread(self._file.read)
        self._rules.last_command_at = self._marked_for = saved.spoken_at

    def mark_if_changed(self) -> None:
        if self._rules.last_command_at != self._marked_for:
            self._marked_for = self._rules.last_command_at
            self.mark()

    def _state(self) -> SavedSchedule:
        return SavedSchedule(spoken_at=self._rules.last_command_at)
