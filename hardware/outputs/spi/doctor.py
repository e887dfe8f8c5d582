"""The doctor's checks for SPI: the devices, spidev's buffer, and a steady clock."""

from collections.abc import Iterable, Iterator

from hardware.boards.profile import SpiController
from hardware.encoders import encoder_for
from hardware.machine import Machine
from hardware.machine.access import access_to, not_passed_in
from hardware.machine.pi import Pi, find_pi
from hardware.machine.results import REBOOT, RUN_AND_REBOOT, CheckResult, ok, problem, warning
from hardware.outputs.spi import controllers
from hardware.outputs.spi.bus import bufsiz_in, kernel_bufsiz
from hardware.strip import Strip

_AMPLE_SETTING = "spidev.bufsiz=65536"


def device(
    machine: Machine, strip: Strip, path: str, clock_hz: int | None
) -> Iterator[CheckResult]:
    pi = find_pi(machine)
    yield (
        access_to(machine, path, "spidev", "spi")
        if machine.stat(path)
        else _missing(machine, pi, path)
    )
    if controllers.is_boot_flash(machine, path):
        yield problem(
            f"{path} leads to this Pi's boot flash, and to no pin.", controllers.USE_SPI_0
        )
    if not strip.part.single_wire or not controllers.lacks_dma(machine, path):
        return
    if damage := controllers.damage_by_pauses(strip, clock_hz):
        yield problem(f"{path} has no DMA, {damage[0]}.", damage[1])
    else:
        yield warning(
            f'{path} has no DMA, so a busy moment can tear a frame of strip "{strip.name}".',
            "If it flickers, move it to GPIO 10, with this in the mapping:",
            "output: {type: spi, device: /dev/spidev0.0}",
        )


def _missing(machine: Machine, pi: Pi | None, path: str) -> CheckResult:
    if machine.is_container():
        return not_passed_in(path, "spi")
    if not pi or not (found := controllers.find(path, pi.board, machine)):
        present = (f"/dev/{name}" for name in machine.names("/dev") if name.startswith("spidev"))
        if usable := [each for each in present if not controllers.is_boot_flash(machine, each)]:
            return problem(f"There is no {path}.", f"Set device to one of: {', '.join(usable)}.")
        if pi:
            return problem(f"This Pi has no {path}.", "Set device to /dev/spidev0.0.")
        cure = "Turn SPI on in the board's device tree. To try without LEDs, run with --simulate."
        return problem(f"There is no {path}.", cure)
    controller, select = found
    off = f"SPI is off: there is no {path}."
    first = pi.board.spi[0]
    if controller.clock == first.selects[1] and machine.stat("/dev/spidev0.1"):
        lines = f"dtoverlay={first.overlay.format(1)}", controller.config_line(select + 1)
        text = f"{off} Its clock, GPIO {controller.clock}, is taken by /dev/spidev0.1."
        return problem(text, RUN_AND_REBOOT, pi.command_to_add(*lines))
    if line := _line_that_turns_on(pi, controller, select):
        cure = f"{pi.config_path} has {line}. If a reboot does not help, an overlay has the pins."
        return problem(off, cure, "sudo reboot")
    return problem(off, RUN_AND_REBOOT, pi.command_to_add(controller.config_line(select + 1)))


def _line_that_turns_on(pi: Pi, controller: SpiController, select: int) -> str | None:
    for selects in range(select + 1, len(controller.selects) + 1):
        if pi.has_overlay(overlay := controller.overlay.format(selects)):
            return f"dtoverlay={overlay}"
    return controller.config_line() if controller.dtparam and pi.is_on(controller.dtparam) else None


def buffer(machine: Machine, strips: Iterable[Strip]) -> Iterator[CheckResult]:
    encoders = {strip.name: encoder_for(strip) for strip in strips}
    needs = [(encoder.size, name) for name, encoder in encoders.items() if encoder.one_write]
    if not needs:
        return
    size, strip = max(needs)
    if size <= (bufsiz := kernel_bufsiz(machine)):
        yield ok(f"spidev's buffer holds {bufsiz} bytes, and the longest frame has {size}.")
        return
    text = f'A frame of strip "{strip}" has {size} bytes, but spidev\'s buffer holds {bufsiz}.'
    if not (pi := find_pi(machine)):
        yield problem(text, "Add this to the kernel's command line, and reboot:", _AMPLE_SETTING)
    elif (configured := bufsiz_in(machine.read(pi.cmdline_path))) and configured >= size:
        yield problem(text, *REBOOT)
    else:
        edit = r"s/spidev\.bufsiz=[0-9]*/{}/g" if configured else r"1s/\s*$/ {}/"
        command = f"sudo sed -i '{edit.format(_AMPLE_SETTING)}' {pi.cmdline_path}"
        yield problem(text, RUN_AND_REBOOT, command)


def core_clock(machine: Machine, strips: Iterable[Strip]) -> Iterator[CheckResult]:
    """Checks that the core clock is steady, which single-wire strips need.

    The SPI divider is set for the full core clock, and the firmware slows the core at idle.
    """
    pi = find_pi(machine)
    if not pi or not any(strip.part.single_wire for strip in strips):
        return
    if not (core := pi.board.core_clock):
        yield ok("This Pi's SPI clock does not follow the core clock.")
        return
    usual_full = core.full_mhz
    if pi.number("hdmi_enable_4kp60", 0):
        usual_full = core.full_with_4kp60_mhz or usual_full
    full = pi.number("core_freq", pi.number("gpu_freq", usual_full))
    idle = pi.number("core_freq_min", pi.number("gpu_freq_min", core.idle_mhz))
    if idle >= full or _is_held(pi):
        yield ok("The core clock is steady.")
        return
    pinned = usual_full if core.pin_at_full else core.idle_mhz
    lines = [f"core_freq={pinned}", *([f"core_freq_min={pinned}"] if idle != pinned else [])]
    if not pi.can_see_config:
        text = f"{pi.config_path} cannot be read from here, so the core clock was not checked."
        yield warning(text, "Single-wire LEDs need it pinned. See that the file has:", *lines)
        return
    yield problem(
        f"The core clock moves between {idle} and {full} MHz, and SPI moves with it. "
        "Single-wire LEDs then flicker or turn white.",
        RUN_AND_REBOOT,
        pi.command_to_add(*lines),
    )


def _is_held(pi: Pi) -> bool:
    """Whether the firmware holds the core clock still, whatever its range."""
    mini_uart = pi.has_mini_uart_as_primary  # its baud rate follows the core
    settings = ["force_turbo", "core_freq_fixed", *(["enable_uart"] if mini_uart else [])]
    return any(pi.number(name, 0) for name in settings)
