"""The doctor's checks for the PIO: a Pi 5, a recent kernel and EEPROM, and access."""

import re

from hardware.boards import board_of
from hardware.machine import Machine
from hardware.machine.access import access_to, not_passed_in
from hardware.machine.results import RUN_AND_REBOOT, CheckResult, problem
from hardware.outputs.pio.kernel import DEVICE, UPGRADE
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


def _version(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)[:3]]
