"""The doctor's checks that need only strips: libraries, each output's needs, and parts' notes."""

import shlex
import sys
from collections.abc import Iterator, Sequence

from hardware.machine import Machine
from hardware.machine.results import CheckResult, ok, problem
from hardware.outputs import by_output_type
from hardware.strip import Strip


def examine_strips(
    machine: Machine, strips: Sequence[Strip], *, has_inputs: bool = False
) -> Iterator[CheckResult]:
    yield from _libraries(machine, strips, has_inputs)
    for kind, plugged in by_output_type(strips):
        yield from kind.examine(machine, plugged)
    wired = (strip for strip in strips if strip.output.has_pins)
    yield from map(ok, dict.fromkeys(strip.part.note for strip in wired if strip.part.note))


def _libraries(
    machine: Machine, strips: Sequence[Strip], has_inputs: bool
) -> Iterator[CheckResult]:
    needed = [kind.package for kind, _ in by_output_type(strips) if kind.package]
    if has_inputs or any(strip.supply and strip.supply.relay for strip in strips):
        needed.append("gpiod")
    if missing := [package for package in needed if not machine.has_package(package)]:
        sudo = [] if machine.may_use(sys.prefix) else ["sudo"]
        command = shlex.join([*sudo, sys.executable, "-m", "pip", "install", *missing])
        yield problem(f"Missing from the pi extra: {', '.join(missing)}.", "Run this:", command)
    elif needed:
        yield ok(f"Installed from the pi extra: {', '.join(needed)}.")
