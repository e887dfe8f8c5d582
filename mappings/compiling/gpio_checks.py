"""Checks the lines of `controls.gpio`. Their commands are checked with every other trigger's."""

from collections.abc import Iterator

from hardware.pins.conflicts import input_problems
from hardware.problems import Key, Problem
from mappings.compiling.schedule_checks import location_problems
from mappings.errors import suggest
from mappings.plan import Plan
from mappings.plan.gpio_lines import GpioLine

_KEY: Key = "controls", "gpio"
_WIRING = "active_low", "pull", "debounce"
"""The keys that hold for a whole line."""


def gpio_problems(plan: Plan) -> Iterator[Problem]:
    yield from _entry_problems(plan)
    for node in dict.fromkeys(line.node for line in plan.gpio_lines):
        lines = [line for line in plan.gpio_lines if line.node == node]
        strips = [s for name, s in plan.strips.items() if plan.mapping.strips[name].node == node]
        pins = {(*_KEY, min(line.entries), "gpio"): line.pin for line in lines}
        yield from input_problems(pins, strips)
        for line in lines:
            yield from _disagreements(line)


def _entry_problems(plan: Plan) -> Iterator[Problem]:
    for index, entry in enumerate(plan.mapping.controls.gpio):
        if entry.node and entry.node not in plan.nodes:
            cure = suggest(entry.node, plan.nodes) if plan.nodes else "Remove node."
            yield Problem(f'no strip is on node "{entry.node}"', cure, (*_KEY, index, "node"))
        yield from location_problems(plan.mapping, entry.between or (), (*_KEY, index, "between"))


def _disagreements(line: GpioLine) -> Iterator[Problem]:
    for key in _WIRING:
        given = line.given(key)
        for index, value in given.items():
            if value != given[min(given)]:
                cause = f"an earlier entry gives {line.pin} another {key}"
                yield Problem(cause, "Give it once, for the whole line.", (*_KEY, index, key))
