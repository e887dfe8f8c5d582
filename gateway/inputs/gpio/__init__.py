"""Buttons, switches and motion sensors on GPIO lines."""

import asyncio
from collections.abc import AsyncIterator, Iterable
from contextlib import ExitStack, asynccontextmanager, suppress

from gateway.handles import Plans, WatchedLines
from gateway.inputs.gpio.watcher import LineWatcher
from gateway.runtime.blocking import in_background
from gateway.runtime.faults import Reporter
from gateway.runtime.input_stats import InputStats
from gateway.show.desk import Desk
from hardware.errors import HardwareError
from hardware.outputs.bus import import_driver
from hardware.pins.inputs import InputPin
from hardware.values.settings import Settings
from mappings.plan import Plan
from mappings.plan.gpio_lines import GpioLine


@asynccontextmanager
async def serve(
    settings: Settings,
    *,
    desk: Desk,
    plans: Plans,
    watched_lines: WatchedLines,
    stats: InputStats,
    reporter: Reporter,
) -> AsyncIterator[None]:
    """Watches the plan's lines. A reload keeps those whose wiring is the same."""
    loop = asyncio.get_running_loop()
    watchers: dict[InputPin, LineWatcher] = {}

    def watch(wanted: Iterable[GpioLine]) -> None:
        lines = {line.pin: line for line in wanted}
        for pin in watchers.keys() - lines.keys():
            watchers.pop(pin).close()
            del watched_lines[pin]
        for pin, line in lines.items():
            if pin in watchers:
                watchers[pin].follow(line)
            else:
                watched_lines[pin] = watchers[pin] = LineWatcher(line, desk, stats, reporter, loop)

    def make_way_for(plan: Plan) -> None:
        """Frees the lines that a plan gives up, since its relays or strips may be on them."""
        kept = {line.pin for line in plan.gpio_lines}
        watch(line for line in plans.current.gpio_lines if line.pin in kept)

    with suppress(HardwareError):  # each line then reports it
        await in_background(lambda: import_driver("gpiod", "gpiod"))
    with ExitStack() as stack:
        stack.callback(watch, ())
        stack.callback(plans.expected.connect(make_way_for))
        stack.callback(plans.changed.connect(lambda plan: watch(plan.gpio_lines)))
        watch(plans.current.gpio_lines)
        yield
