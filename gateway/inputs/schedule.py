"""Runs the schedule: a client that speaks at set times."""

import asyncio
import logging
import math
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Literal

from gateway.handles import Plans
from gateway.runtime.blocking import in_background
from gateway.runtime.errors import StartError
from gateway.runtime.faults import Reporter
from gateway.runtime.state_file import StateFile
from gateway.runtime.tasks import Tasks
from gateway.show.commands import CommandError
from gateway.show.desk import Desk
from gateway.show.schedule.almanac import Almanac, Event
from gateway.show.schedule.timekeeping import Timekeeping, command_for
from hardware.settings import Settings
from mappings.model.names import slug
from mappings.plan import Plan

log = logging.getLogger(__name__)

_TICK_S = 0.5
"""How late a jump of the clock, or a client's word, may be noticed."""
_RETRY_S = 5.0
_LAST_SAVE_S = 2.0


class SavedSchedule(Settings):
    version: Literal[1] = 1
    spoken_at: float | None = None
    """When a client overruled the latest entry, in seconds since 1970."""


def schedule_path(plan: Plan) -> Path:
    return plan.state_dir / (f"schedule-{slug(plan.node)}.json" if plan.node else "schedule.json")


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
    file = StateFile(schedule_path(plans.current), SavedSchedule)
    if may_write:
        await in_background(file.read)
    clock = _Clock(desk, plans, file, may_write, reporter)
    clock.step()  # before the first frame, so that last night's looks do not flash up
    async with tasks.running(clock.run(), "schedule"), tasks.running(clock.keep(), "schedule"):
        yield
    clock.listen()
    with suppress(TimeoutError):
        await asyncio.wait_for(clock.save(), _LAST_SAVE_S)


class _Clock:
    def __init__(
        self,
        desk: Desk,
        plans: Plans,
        file: StateFile[SavedSchedule],
        may_write: Callable[[Plan], bool] | None,
        reporter: Reporter,
    ) -> None:
        self._desk, self._plans, self._file = desk, plans, file
        self._may_write, self._reporter = may_write, reporter
        self._plan = plans.current
        self._rules = Timekeeping(_almanac(self._plan), file.state.spoken_at)
        self._heard_at = -math.inf
        self._refused: Event | None = None

    async def run(self) -> None:
        while True:
            await asyncio.sleep(min(self._rules.next_at - time.time(), _TICK_S))
            self.step()

    async def keep(self) -> None:
        """Apart from `run`, so that a slow disk makes no event late."""
        while True:
            is_saved = await self.save()
            await asyncio.sleep(_TICK_S if is_saved else _RETRY_S)

    def listen(self) -> list[Event]:
        if self._desk.spoken_at != self._heard_at:
            self._heard_at, self._refused = self._desk.spoken_at, None
            self._rules.hear(self._heard_at)
            self._reporter.clear()
        return self._rules.due(time.time(), time.monotonic()) if self._plan.mapping.schedule else []

    def step(self) -> None:
        again = None
        if self._plan is not self._plans.current:  # it may have brought what an entry lacked
            self._plan, again = self._plans.current, self._refused
            self._rules.follow(_almanac(self._plan))
        events = self.listen()
        if not events and again and self._refused:
            self._reporter.clear()
            events = [again] if again.entry in self._plan.mapping.schedule else []
        for event in events:
            self._carry_out(event)

    async def save(self) -> bool:
        """It writes once when a client overrules an entry, and not at each word after that."""
        state, plan = SavedSchedule(spoken_at=self._rules.spoken_at), self._plan
        if schedule_path(plan) != self._file.path:
            self._file = StateFile(schedule_path(plan), SavedSchedule)
        if self._may_write and state != self._file.state:
            try:
                if not await in_background(partial(self._may_write, plan)):
                    return False
                await in_background(partial(self._file.write, state))
            except (OSError, StartError) as error:
                cause = error.strerror if isinstance(error, OSError) else str(error).rstrip(".")
                fault = f"cannot save the schedule's state in {plan.state_dir}: {cause}"
                if self._reporter.report(fault, about="file"):
                    log.warning("The show goes on, but %s. Check state_dir", fault)
                return False
        self._reporter.clear(about="file")
        return True

    def _carry_out(self, event: Event) -> None:
        entry = event.entry
        try:
            self._desk.apply([command_for(event)], time.monotonic())
        except CommandError as error:
            self._refused = event
            if self._reporter.report(fault := f"the entry for {entry.at} did nothing: {error}"):
                log.warning("Schedule: %s", fault)
        else:
            self._heard_at, self._refused = self._desk.spoken_at, None
            self._reporter.clear()
            log.info("Schedule, %s: %s", entry.at, entry.play or entry.scene or "stop")


def _almanac(plan: Plan) -> Almanac:
    return Almanac(plan.mapping.schedule, plan.mapping.location)
