"""The libraries of the `pi` extra, the PWM and PCM blocks, and the relays' GPIO chips."""

import re
import shlex
import sys
from collections.abc import Iterator

from gateway.doctor.access import access_to
from gateway.doctor.findings import REBOOT, RUN_AND_REBOOT, Finding, ok, problem
from gateway.doctor.machine import Machine
from gateway.doctor.pi import find_pi
from hardware.buses.ws281x import PINS
from hardware.outputs import Relay, Ws281xOutput
from mappings.plan import Plan

_SOUND_DRIVERS = {"PWM": ("snd_bcm2835", "analogue audio"), "PCM": ("snd_soc_bcm2835_i2s", "I2S")}
_USE_SPI = "Wire the strip to GPIO 10, and write in the mapping:", "output: {type: spi}"


def drivers(machine: Machine, plan: Plan) -> Iterator[Finding]:
    types = {strip.output.type for strip in plan.strips.values()}
    wanted = {"spidev": "spi" in types, "rpi_ws281x": "ws281x" in types, "gpiod": _relays(plan)}
    needed = [package for package, is_wanted in wanted.items() if is_wanted]
    if missing := [package for package in needed if not machine.has_package(package)]:
        sudo = [] if machine.may_use(sys.prefix) else ["sudo"]
        command = shlex.join([*sudo, sys.executable, "-m", "pip", "install", *missing])
        yield problem(f"Missing from the pi extra: {', '.join(missing)}.", "Run this:", command)
    elif needed:
        yield ok(f"Installed from the pi extra: {', '.join(needed)}.")


def ws281x(machine: Machine, plan: Plan) -> Iterator[Finding]:
    outputs = (strip.output for strip in plan.strips.values())
    blocks = {PINS[each.gpio][0] for each in outputs if isinstance(each, Ws281xOutput)}
    if not blocks:
        return
    if not (pi := find_pi(machine)) or pi.generation == 5:
        yield problem("The ws281x output works only on a Raspberry Pi up to the Pi 4.", *_USE_SPI)
        return
    if machine.may_use("/dev/mem"):
        yield ok(f"{machine.user()} may use /dev/mem, which ws281x needs.")
    else:
        cure, line = _USE_SPI
        text = f"ws281x needs /dev/mem, which {machine.user()} may not use."
        as_root = "Run pixelgate and the doctor as root (the service needs deploy/ws281x.conf)"
        yield problem(text, f"{as_root}, or use SPI. {cure}", line)
    yield from (_sound_conflict(machine, block) for block in sorted(blocks))


def _sound_conflict(machine: Machine, block: str) -> Finding:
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
