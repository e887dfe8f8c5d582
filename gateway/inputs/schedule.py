"""Runs the schedule: a client that speaks at set times."""

import asyncio
import logging
import math
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

from gateway.handles import Plans
from gateway.runtime.faults import Reporter
from gateway.runtime.tasks import Tasks
from gateway.show.commands import CommandError
from gateway.show.desk import Desk
from gateway.show.schedule.event_times import Event, EventTimes
from gateway.show.schedule.saver import ScheduleSaver
from gateway.show.schedule.state import ScheduleState, command_for
from hardware.values.settings import Settings
from mappings.plan import Plan

log = logging.getLogger(__name__)

_TICK_S = 0.5
"""How late a jump of the clock, or a client's command, may be noticed."""
_LAST_SAVE_S = 2.0


@asynccontextmanager
async def serve(
    settings: Settings,
    *,
    desk: Desk,
    plans: Plans,
    may_write: Callable[[Plan], bool] | None,
    reporter: Reporter,
    tasks: Tasks,
) -> AsyncIterator[None]:
    rules = ScheduleState(_event_times(plans.current), last_command_at=None)
    saver = ScheduleSaver(rules, plans.current, may_write or (lambda _: False))
    if may_write:
        await saver.resume()
    client = _Client(desk, plans, rules, saver, reporter)
    client.step()  # before the first frame, so that last night's looks do not flash up
    async with tasks.running(client.run(), "schedule"), tasks.running(saver.run(), "saver"):
        yield
    client.due()  # a command since the last step is to be saved too
    with suppress(TimeoutError):
        await asyncio.wait_for(saver.save(), _LAST_SAVE_S)


class _Client:
    def __init__(
        self,
        desk: Desk,
        plans: Plans,
        rules: ScheduleState,
        saver: ScheduleSaver,
        reporter: Reporter,
    ) -> None:
        self._desk, self._plans, self._reporter = desk, plans, reporter
        self._rules, self._saver = rules, saver
        self._plan = plans.current
        self._heard_at = self._heard_of = -math.inf
        self._refused: list[Event] = []
        """Of the latest events. They are tried again until a client speaks, or the next is due."""

    async def run(self) -> None:
        while True:
            await asyncio.sleep(min(self._rules.next_at - time.time(), _TICK_S))
            self.step()

    def due(self) -> list[Event]:
        """Also tells the rules of any command that another client has given."""
        if self._desk.last_command_at != self._heard_at:
            self._heard_at, self._refused = self._desk.last_command_at, []
            self._rules.hear(self._heard_at)
        if self._desk.caught_up_to != self._heard_of:
            self._heard_of = self._desk.caught_up_to
            self._refused = [each for each in self._refused if each.at > self._heard_of]
            self._rules.hear_of(self._heard_of)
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
        self._saver.mark_if_changed()
        if self._saver.fault:
            self._reporter.report(self._saver.fault, about="file")
        else:
            self._reporter.clear(about="file")

    def _follow(self, plan: Plan) -> None:
        self._plan = plan
        self._rules.follow(_event_times(plan))
        self._saver.follow(plan)
        self._refused = [each for each in self._refused if each.entry in plan.mapping.schedule]

    def _carry_out(self, event: Event) -> str | None:
        """If it cannot, returns why."""
        entry = event.entry
        try:
            self._desk.apply([command_for(event)], time.monotonic(), event.at)
        except CommandError as error:
            return f"the entry for {entry.at} did nothing: {error}"
        self._heard_at = self._desk.last_command_at
        log.info("Schedule, %s: %s", entry.at, entry.play or entry.scene or "stop")
        return None


def _event_times(plan: Plan) -> EventTimes:
    return EventTimes(plan.mapping.schedule, plan.mapping.location)
