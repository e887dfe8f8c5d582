"""The doctor's checks for the PIO: a Pi 5, a recent kernel and EEPROM, access, and room."""

import re
from collections.abc import Iterator

from hardware.boards import board_of
from hardware.machine import Machine
from hardware.machine.access import access_to, not_passed_in
from hardware.machine.results import RUN_AND_REBOOT, CheckResult, ok, problem, warning
from hardware.outputs.pio.kernel import DEVICE, STOP_OTHER_USERS, UPGRADE, free_state_machines
from hardware.outputs.pio.timing import PIO


def device(machine: Machine) -> CheckResult:
    if machine.stat(DEVICE):
        return access_to(machine, DEVICE, "*-pio", "gpio", name="pio")
    if not (board := board_of(machine)) or not board.pio:
        return problem(
            "The pio output works only on a Raspberry Pi 5.",
            "Wire one strip to GPIO 10, and write in the mapping:",
            "output: {type: spi}",
        )
    release = (machine.read("/proc/sys/kernel/osrelease") or "").strip()
    if release and _version(release) < _version(PIO.first_kernel):
        text = f"Kernel {release} is too old for {DEVICE}, which came with {PIO.first_kernel}."
        return problem(text, RUN_AND_REBOOT, UPGRADE)
    if machine.is_container():
        return not_passed_in(DEVICE, "pio")
    return problem(
        f"There is no {DEVICE}. It takes Raspberry Pi's own kernel, and an EEPROM from "
        f"{PIO.first_eeprom} or later.",
        RUN_AND_REBOOT,
        UPGRADE,
    )


def room(machine: Machine, needed: int) -> Iterator[CheckResult]:
    """Checks for free state machines. A lack is only a warning, as the gateway may have them."""
    if (free := free_state_machines(machine)) is None:
        return
    figures = f"Of its {PIO.machines} state machines, the strips need {needed}, and {free} "
    figures += "is free." if free == 1 else "are free."
    if free >= needed:
        yield ok(f"The PIO has room. {figures}")
    else:
        cure = f"{STOP_OTHER_USERS} If this gateway is running, they may be its own."
        yield warning(f"The PIO is full. {figures}", cure)


def _version(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)[:3]]
