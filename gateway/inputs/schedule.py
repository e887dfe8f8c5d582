"""Runs the schedule, as a client that gives commands at set times."""

import asyncio
import logging
import math
import time
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager

from gateway.handles import Plans
from gateway.runtime.faults import Reporter
from gateway.runtime.tasks import Tasks
from gateway.show.desk import Desk
from gateway.show.schedule.runner import ScheduleRunner
from gateway.show.schedule.saved import SavedSchedule
from gateway.show.schedule.state import ScheduleState
from gateway.state.store import StateStore
from hardware.values.settings import Settings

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
    marked_for = saver.state().spoken_at
    rules = ScheduleState(plans.current.mapping, _last_command_at(desk, marked_for))
    runner = ScheduleRunner(desk, rules)
    saver.track(lambda: SavedSchedule(spoken_at=rules.last_command_at))

    def step() -> None:
        nonlocal marked_for
        runner.follow(plans.current.mapping)
        runner.step(time.time(), time.monotonic())
        if not runner.fault:
            reporter.clear()
        elif reporter.report(runner.fault):
            log.warning("Schedule: %s", runner.fault)
        if rules.last_command_at != marked_for:
            marked_for = rules.last_command_at
            saver.mark()

    async def run() -> None:
        while True:
            await asyncio.sleep(min(rules.next_at - time.time(), _TICK_S))
            step()

    with ExitStack() as stack:
        stack.callback(desk.changed.connect(runner.hear))
        step()  # before the first frame, so that last night's looks do not flash up
        async with tasks.running(run(), "schedule"):
            yield
        if not plans.current.mapping.schedule:  # its spans end with it
            step()
    rules.date_last_command()
    saver.mark()


def _last_command_at(desk: Desk, saved: float | None) -> float | None:
    """A reload may bring the first schedule long after clients have given commands."""
    in_this_run = max(desk.last_command_at + time.time() - time.monotonic(), desk.caught_up_to)
    return saved if in_this_run == -math.inf else max(in_this_run, saved or 0)
