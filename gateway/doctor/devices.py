"""The libraries of the `pi` extra, each output's own needs, and the relays' GPIO chips."""

import shlex
import sys
from collections.abc import Iterator

from hardware.machine import Machine
from hardware.machine.access import access_to
from hardware.machine.findings import Finding, ok, problem
from hardware.outputs import by_output_type
from hardware.supply import Relay
from mappings.plan import Plan


def drivers(machine: Machine, plan: Plan) -> Iterator[Finding]:
    kinds = (kind for kind, _ in by_output_type(list(plan.strips.values())))
    needed = [kind.package for kind in kinds if kind.package]
    if _relays(plan):
        needed.append("gpiod")
    if missing := [package for package in needed if not machine.has_package(package)]:
        sudo = [] if machine.may_use(sys.prefix) else ["sudo"]
        command = shlex.join([*sudo, sys.executable, "-m", "pip", "install", *missing])
        yield problem(f"Missing from the pi extra: {', '.join(missing)}.", "Run this:", command)
    elif needed:
        yield ok(f"Installed from the pi extra: {', '.join(needed)}.")


def outputs(machine: Machine, plan: Plan) -> Iterator[Finding]:
    for kind, plugged in by_output_type(list(plan.strips.values())):
        yield from kind.examine(machine, plugged)


def relays(machine: Machine, plan: Plan) -> Iterator[Finding]:
    for chip in sorted({relay.chip for relay in _relays(plan)}):
        if machine.stat(chip):
            yield access_to(machine, chip, "gpio", "gpio")
            continue
        present = [f"/dev/{name}" for name in machine.names("/dev") if name.startswith("gpiochip")]
        cure = f"Set its chip to one of: {', '.join(present)}." if present else "Remove the relay."
        yield problem(f"A relay is on {chip}, which this machine lacks.", cure)


def _relays(plan: Plan) -> list[Relay]:
    return [s.supply.relay for s in plan.strips.values() if s.supply and s.supply.relay]
