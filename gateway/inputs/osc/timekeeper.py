"""Runs the bundles that wait when their time comes, and shows the operator what waits."""

import asyncio
import math
import time
from collections.abc import Callable
from contextlib import suppress

from gateway.inputs.osc.timetable import Bundle, Timetable
from gateway.runtime.tally import Tally

_TELL_EVERY_S = 1.0
_WORTH_TELLING_S = 1.0
"""Sequencers send everything a fraction of a second early, to even out the network."""
_MISSED_S = 60
"""A bundle that is this late, because a reload had switched OSC off, is not run any more."""


async def keep_time(
    timetable: Timetable,
    tally: Tally,
    run: Callable[[Bundle], None],
    obeys_tags: Callable[[], bool],
) -> None:
    while bundle := timetable.pop_due(time.monotonic() - _MISSED_S):
        tally.drop("rejected", f"a bundle from {bundle.sender}, whose time came while OSC was off")
    is_told = bool(timetable.waiting)
    while True:
        timetable.grown.clear()
        now = time.monotonic()
        if bundle := timetable.pop_due(now if obeys_tags() else math.inf):
            run(bundle)
            await asyncio.sleep(0)
            continue
        wake_at = None
        if waiting := timetable.waiting:
            wake_at = min(waiting[0].deadline, now + _TELL_EVERY_S)
            is_told = is_told or waiting[0].deadline - now > _WORTH_TELLING_S
        if is_told:
            tally.notice(_what_waits(timetable, now), about="time tags")
            is_told = bool(waiting)
        with suppress(TimeoutError):
            async with asyncio.timeout_at(wake_at):
                await timetable.grown.wait()


def _what_waits(timetable: Timetable, now: float) -> str:
    if not (waiting := timetable.waiting):
        return "the bundles that had a later time tag have all run"
    first, others = waiting[0], len(waiting) - 1
    return (
        f"{first.messages[0].address[:64]} from {first.sender} waits {first.deadline - now:.0f} s "
        f"for its time tag{f', and {others} more after it' if others else ''}. "
        "If it should not wait, check both clocks, or set time_tags: ignore"
    )
