"""Runs the schedule, as a client that gives commands at set times."""

import asyncio
import logging
import math
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from gateway.handles import Plans
from gateway.runtime.faults import Reporter
from gateway.runtime.tasks import Tasks
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from gateway.show.schedule.event_times import Event, EventTimes
from gateway.show.schedule.saved import SavedSchedule
from gateway.show.schedule.state import ScheduleState, command_for
from gateway.state.saver import Saver
from gateway.state.store import StateStore
from hardware.values.settings import Settings
from mappings.plan import Plan

log = logging.getLogger(__name__)

_TICK_S = 0.5
"""How late a jump of the clock, or a client's command, may be noticed."""


@asynccontextmanager
async def serve(
    settings: Settings,
    *,
    desk: Desk,
    plans: Plans,
    store: StateStore,
    reporter: Reporter,
    tasks: Tasks,
) -> AsyncIterator[None]:
    saver = await store.open(SavedSchedule)
    rules = ScheduleState(_event_times(plans.current), saver.state().spoken_at)
    saver.track(lambda: SavedSchedule(spoken_at=rules.last_command_at))
    client = _Client(desk, plans, rules, saver, reporter)
    client.step()  # before the first frame, so that last night's looks do not flash up
    async with tasks.running(client.run(), "schedule"):
        yield
    client.due()  # a command since the last step is to be saved too
    saver.mark()


class _Client:
    def __init__(
        self,
        desk: Desk,
        plans: Plans,
        rules: ScheduleState,
        saver: Saver[SavedSchedule],
        reporter: Reporter,
    ) -> None:
        self._desk, self._plans, self._reporter = desk, plans, reporter
        self._rules, self._saver = rules, saver
        self._plan = plans.current
        self._marked_for = rules.last_command_at
        self._last_command_at = self._caught_up_to = -math.inf
        self._refused: list[Event] = []
        """Of the latest events. They are tried again until a command comes, or the next event."""

    async def run(self) -> None:
        while True:
            await asyncio.sleep(min(self._rules.next_at - time.time(), _TICK_S))
            self.step()

    def due(self) -> list[Event]:
        """The events to carry out now, given the commands that other clients have sent."""
        if self._desk.last_command_at != self._last_command_at:
            self._last_command_at, self._refused = self._desk.last_command_at, []
            self._rules.hear(self._last_command_at)
        if self._desk.caught_up_to != self._caught_up_to:
            self._caught_up_to = self._desk.caught_up_to
            self._refused = [each for each in self._refused if each.at > self._caught_up_to]
            self._rules.hear_of(self._caught_up_to)
        return self._rules.due(time.time(), time.monotonic()) if self._plan.mapping.schedule else []

    def step(self) -> None:
        if self._plan is not self._plans.current:
            self._follow(self._plans.current)
        refusals = {
            event: why for event in self.due() or self._refused if (why := self._carry_out(event))
        }
        self._refused = list(refusals)
        if not refusals:
            self._reporter.clear()
        elif self._reporter.report(fault := "; ".join(refusals.values())):
            log.warning("Schedule: %s", fault)
        if self._rules.last_command_at != self._marked_for:
            self._marked_for = self._rules.last_command_at
            self._saver.mark()

    def _follow(self, plan: Plan) -> None:
        self._plan = plan
        self._rules.follow(_event_times(plan))
        self._refused = [each for each in self._refused if each.entry in plan.mapping.schedule]

    def _carry_out(self, event: Event) -> str | None:
        """Gives the event's command, or returns why that was refused."""
        entry = event.entry
        try:
            self._desk.apply([command_for(event)], time.monotonic(), event.at)
        except CommandError as error:
            return f"the entry for {entry.at} did nothing: {error}"
        self._last_command_at = self._desk.last_command_at
        log.info("Schedule, %s: %s", entry.at, entry.play or entry.scene or "stop")
        return None


def _event_times(plan: Plan) -> EventTimes:
    return EventTimes(plan.mapping.schedule, plan.mapping.location)
