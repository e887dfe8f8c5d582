"""Checks the libraries of the `pi` extra, each output's needs, and the GPIO chips."""

from collections.abc import Iterator

from hardware.doctor import examine_strips
from hardware.machine import Machine
from hardware.machine.access import access_to, not_passed_in
from hardware.machine.pi import Pi, find_pi
from hardware.machine.results import REBOOT, RUN_AND_REBOOT, CheckResult, ok, problem, warning
from hardware.pins.chips import chips, find_chip, is_internal, is_on_header
from hardware.pins.conflicts import pins_of_interfaces
from hardware.power.supply import Relay
from mappings.plan import Plan

_NOT_EXAMINED = {("output",), ("output", "dma"), ("supply",)}
"""The keys of a strip whose warnings no output's `examine` repeats with a better cure."""


def outputs(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    return examine_strips(machine, list(plan.strips.values()), has_inputs=bool(plan.gpio_lines))


def mapping_warnings(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    """The warnings of `check` about pins and DMA channels that hold on this machine."""
    for each in plan.warnings:
        is_new = each.key[:2] == ("controls", "gpio") or each.key[2:] in _NOT_EXAMINED
        if each.only_if and is_new and each.only_if(machine):
            yield warning(f"{each.cause[0].upper()}{each.cause[1:]}.", each.cure)


def pins(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    inputs = (line.pin for line in plan.gpio_lines)
    return pins_of_interfaces(machine, list(plan.strips.values()), inputs)


def relays(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    paths = sorted({find_chip(machine, relay.chip) for relay in _relays(plan)})
    results = [_chip(machine, path, "relay") for path in paths]
    yield from results
    pi, usable = find_pi(machine), all(each.verdict == "ok" for each in results)
    if pi and usable and any(is_on_header(path, pi.board, machine) for path in paths):
        yield _after_a_crash(machine, pi)


def buttons(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    paths = {find_chip(machine, line.pin.chip) for line in plan.gpio_lines}
    seen = {find_chip(machine, relay.chip) for relay in _relays(plan)}
    return (_chip(machine, path, "button") for path in sorted(paths - seen))


def _chip(machine: Machine, path: str, user: str) -> CheckResult:
    if is_internal(machine, path):
        cure = f"Remove the {user}'s chip from the mapping, and the header's is found by its label."
        if machine.is_container():
            cure += " Set GPIO_CHIP to the chip that `gpiodetect` on the host calls pinctrl."
        return problem(f"A {user} is on {path}, whose lines run the Pi and reach no pin.", cure)
    if machine.stat(path):
        return access_to(machine, path, "gpio", "gpio")
    present = [f"{at} ({label})" if label else at for at, label in chips(machine).items()]
    if not present and machine.is_container():
        return not_passed_in(path, "gpio")
    cure = f"Set its chip to one of: {', '.join(present)}." if present else f"Remove the {user}."
    return problem(f"A {user} is on {path}, which this machine lacks.", cure)


def _after_a_crash(machine: Machine, pi: Pi) -> CheckResult:
    """Checks whether the kernel lets go of a relay's line if the gateway dies."""
    parameter = f"/sys/module/{pi.board.gpio.module}/parameters/persist_gpio_outputs"
    persists, asked = (machine.read(parameter) or "").strip(), pi.is_on("strict_gpiod")
    if persists == "N" or (asked and not persists):
        return ok("The kernel lets go of a relay's line if pixelgate dies.")
    text = (
        "This kernel keeps driving a relay's line if pixelgate dies. The systemd service then "
        "opens the relay, but under anything else the supply stays on."
    )
    if asked:
        return warning(text, *REBOOT)
    return warning(text, RUN_AND_REBOOT, pi.command_to_add("dtparam=strict_gpiod"))


def _relays(plan: Plan) -> list[Relay]:
    return [s.supply.relay for s in plan.strips.values() if s.supply and s.supply.relay]
