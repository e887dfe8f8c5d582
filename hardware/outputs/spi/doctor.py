"""What SPI needs of a machine: the devices, spidev's buffer, and a steady clock."""

import re
from collections.abc import Iterable, Iterator

from hardware.encoders import encoder_for
from hardware.machine import Machine
from hardware.machine.access import access_to
from hardware.machine.findings import REBOOT, RUN_AND_REBOOT, Finding, ok, problem, warning
from hardware.machine.pi import Pi, find_pi
from hardware.outputs.spi.bus import BUFSIZ_PARAMETER, DEFAULT_BUFSIZ
from hardware.strip import Strip

_AMPLE_SETTING = "spidev.bufsiz=65536"
_CORE_MHZ = {0: (250, 400), 1: (250, 250), 2: (250, 250), 3: (250, 400), 4: (200, 500)}
"""The idle and the full core clock, by generation. A Pi 5's SPI has a clock of its own."""


def devices(machine: Machine, by_device: dict[str, Strip]) -> Iterator[Finding]:
    pi = find_pi(machine)
    for device, strip in by_device.items():
        if machine.stat(device):
            yield access_to(machine, device, "spidev", "spi")
        else:
            yield _missing(machine, pi, device)
        without_dma = pi and pi.generation < 5 and re.fullmatch(r"/dev/spidev[12]\.\d", device)
        if without_dma and strip.part.single_wire:
            yield warning(
                f'{device} has no DMA, so a busy moment can tear a frame of strip "{strip.name}".',
                "If it flickers, move it to GPIO 10, with this in the mapping:",
                "output: {type: spi, device: /dev/spidev0.0}",
            )


def _missing(machine: Machine, pi: Pi | None, device: str) -> Finding:
    line = pi and _line_for(pi, device)
    if not pi or not line:
        present = [f"/dev/{name}" for name in machine.names("/dev") if name.startswith("spidev")]
        if present:
            return problem(f"There is no {device}.", f"Set device to one of: {', '.join(present)}.")
        if pi:
            return problem(f"This Pi has no {device}.", "Set device to /dev/spidev0.0.")
        cure = "Turn SPI on in the board's device tree. To try without LEDs, run with --simulate."
        return problem(f"There is no {device}.", cure)
    off = f"SPI is off: there is no {device}."
    if pi.is_on("spi") if line.startswith("dtparam") else pi.has_overlay(line.partition("=")[2]):
        cure = f"{pi.config_path} has {line}. If a reboot does not help, an overlay has the pins."
        return problem(off, cure, "sudo reboot")
    return problem(off, RUN_AND_REBOOT, pi.command_to_add(line))


def _line_for(pi: Pi, device: str) -> str | None:
    """What config.txt needs for this device, if the board can have it."""
    if not (match := re.fullmatch(r"/dev/spidev(\d)\.(\d)", device)):
        return None
    bus, selects = int(match[1]), int(match[2]) + 1
    if bus > {4: 6, 5: 5}.get(pi.generation, 2) or selects > (3 if bus in (1, 2) else 2):
        return None
    if bus == 0:
        return "dtparam=spi=on"
    if pi.generation == 5 and bus > 1:
        return f"dtoverlay=spi{bus}-{selects}cs-pi5" if bus != 4 else None
    return f"dtoverlay=spi{bus}-{selects}cs"


def buffer(machine: Machine, strips: Iterable[Strip]) -> Iterator[Finding]:
    encoders = {strip.name: encoder_for(strip) for strip in strips}
    needs = [(encoder.size, name) for name, encoder in encoders.items() if encoder.one_write]
    if not needs:
        return
    size, strip = max(needs)
    # While SPI is off, the module is not loaded, and has no parameters to show.
    bufsiz = machine.number(str(BUFSIZ_PARAMETER)) or _bufsiz_in(machine.read("/proc/cmdline"))
    if size <= (bufsiz := bufsiz or DEFAULT_BUFSIZ):
        yield ok(f"spidev's buffer holds {bufsiz} bytes, and the longest frame has {size}.")
        return
    text = f'A frame of strip "{strip}" has {size} bytes, but spidev\'s buffer holds {bufsiz}.'
    if not (pi := find_pi(machine)):
        yield problem(text, "Add this to the kernel's command line, and reboot:", _AMPLE_SETTING)
    elif (configured := _bufsiz_in(machine.read(pi.cmdline_path))) and configured >= size:
        yield problem(text, *REBOOT)
    else:
        edit = r"s/spidev\.bufsiz=[0-9]*/{}/g" if configured else r"1s/\s*$/ {}/"
        command = f"sudo sed -i '{edit.format(_AMPLE_SETTING)}' {pi.cmdline_path}"
        yield problem(text, RUN_AND_REBOOT, command)


def _bufsiz_in(cmdline: str | None) -> int | None:
    """The firmware passes on only the first line, and the kernel takes the last value."""
    values = re.findall(r"\bspidev\.bufsiz=(\d+)", (cmdline or "").partition("\n")[0])
    return int(values[-1]) if values else None


def core_clock(machine: Machine, strips: Iterable[Strip]) -> Iterator[Finding]:
    """The SPI divider is set for the full core clock, and the firmware slows the core at idle."""
    pi = find_pi(machine)
    if not pi or not any(strip.part.single_wire for strip in strips):
        return
    if pi.generation not in _CORE_MHZ:
        yield ok("This Pi's SPI clock does not follow the core clock.")
        return
    usual_idle, usual_full = _CORE_MHZ[pi.generation]
    if pi.generation == 4 and pi.number("hdmi_enable_4kp60", 0):
        usual_full = 550
    full = pi.number("core_freq", pi.number("gpu_freq", usual_full))
    idle = pi.number("core_freq_min", pi.number("gpu_freq_min", usual_idle))
    if idle >= full or pi.number("force_turbo", 0):
        yield ok(f"{pi.config_path} pins the core clock at {full} MHz.")
        return
    pinned = usual_full if pi.generation == 4 else usual_idle
    lines = [f"core_freq={pinned}", *([f"core_freq_min={pinned}"] if idle != pinned else [])]
    yield problem(
        f"The core clock moves between {idle} and {full} MHz, and SPI moves with it. "
        "Single-wire LEDs then flicker or turn white.",
        RUN_AND_REBOOT,
        pi.command_to_add(*lines),
    )
