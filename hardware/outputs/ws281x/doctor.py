"""The doctor's checks for rpi_ws281x: a Pi that it knows, /dev/mem, and no sound driver."""

import re
from collections.abc import Iterator

from hardware.boards import board_of
from hardware.machine import Machine
from hardware.machine.pi import revision_of
from hardware.machine.results import REBOOT, RUN_AND_REBOOT, CheckResult, ok, problem
from hardware.outputs.ws281x.revisions import is_refused

_SOUND_DRIVERS = {"PWM": ("snd_bcm2835", "analogue audio"), "PCM": ("snd_soc_bcm2835_i2s", "I2S")}
_USE_SPI = "Wire the strip to GPIO 10, and write in the mapping:", "output: {type: spi}"


def examine(machine: Machine, blocks: set[str]) -> Iterator[CheckResult]:
    """Checks the machine for the `blocks` in use, which are among "PWM" and "PCM"."""
    if not (board := board_of(machine)) or not board.ws281x:
        yield problem("The ws281x output works only on a Raspberry Pi up to the Pi 4.", *_USE_SPI)
        return
    if (revision := revision_of(machine)) and is_refused(machine, revision):
        text = f"The installed rpi_ws281x does not know this board's revision, {revision:x}."
        yield problem(text, *_USE_SPI)
    if machine.may_use("/dev/mem"):
        yield ok(f"{machine.user()} may use /dev/mem, which ws281x needs.")
    else:
        cure, line = _USE_SPI
        text = f"ws281x needs /dev/mem, which {machine.user()} may not use."
        as_root = "Run pixelgate and the doctor as root (the service needs deploy/ws281x.conf)"
        yield problem(text, f"{as_root}, or use SPI. {cure}", line)
    for block in sorted(blocks):
        yield _sound_conflict(machine, block)


def _sound_conflict(machine: Machine, block: str) -> CheckResult:
    module, sound = _SOUND_DRIVERS[block]
    if not re.search(f"^{module} ", machine.read("/proc/modules") or "", re.MULTILINE):
        return ok(f"No sound driver uses the {block} block.")
    text = f"The {block} block drives both the LEDs and {sound}, whose driver is loaded."
    files = (name for name in machine.names("/etc/modprobe.d") if name.endswith(".conf"))
    rules = "\n".join(machine.read(f"/etc/modprobe.d/{name}") or "" for name in files)
    if re.search(rf"^\s*blacklist\s+{module}\b", rules.replace("-", "_"), re.MULTILINE):
        return problem(text, *REBOOT)
    command = f"echo 'blacklist {module}' | sudo tee -a /etc/modprobe.d/pixelgate.conf"
    return problem(text, RUN_AND_REBOOT, command)
