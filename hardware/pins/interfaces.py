"""The header pins that a Pi gives to its own interfaces: the serial console, I2C, SPI and others.

Neither the PIO nor rpi_ws281x is refused such a pin. Names and defaults are those of the README
among Raspberry Pi's overlays.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from hardware.boards import Board
from hardware.machine import Machine
from hardware.machine.pi import ON, Overlay, Pi

_SERIAL_PINS, _I2S_PINS = frozenset({14, 15}), frozenset({18, 19, 20, 21})
_I2S_CARDS = re.compile("hifiberry|iqaudio|justboom|allo-|googlevoicehat|max98357a|i2s-dac|rpi-dac")
_OTHER_OVERLAYS: dict[str, tuple[str, dict[str, int]]] = {
    "w1-gpio": ("1-Wire", {"gpiopin": 4}),
    "w1-gpio-pullup": ("1-Wire", {"gpiopin": 4, "extpullup": 5}),
    "i2c-gpio": ("Software I2C", {"i2c_gpio_sda": 23, "i2c_gpio_scl": 24}),
    "pwm": ("PWM", {"pin": 18}),
    "pwm-2chan": ("PWM", {"pin": 18, "pin2": 19}),
    "pwm-gpio": ("Software PWM", {"gpio": 4}),
    "pwm-pio": ("PWM on the PIO", {"gpio": 4}),
    "ws2812-pio": ("The kernel's WS2812 driver", {"gpio": 4}),
    "audremap": ("Analogue audio", {"left": 12, "right": 13}),
    "gpio-fan": ("The fan", {"gpiopin": 12}),
    "gpio-ir": ("The infrared receiver", {"gpio_pin": 18}),
    "gpio-ir-tx": ("The infrared sender", {"gpio_pin": 18}),
    "pwm-ir-tx": ("The infrared sender", {"gpio_pin": 18}),
    "gpio-key": ("A key", {"gpio": 3}),
    "gpio-shutdown": ("The shutdown button", {"gpio_pin": 3}),
    "gpio-poweroff": ("The power-off signal", {"gpiopin": 26}),
    "pps-gpio": ("The PPS input", {"gpiopin": 18}),
}
"""Each overlay's title, and its usual pins by the parameter that moves them."""


@dataclass(frozen=True)
class Interface:
    """Something of the Pi's own that has header pins."""

    name: str
    pins: frozenset[int]
    cure: str
    """How to turn it off, as the end of a sentence."""
    commands: tuple[str, ...] = ()


def interfaces(machine: Machine, pi: Pi) -> list[Interface]:
    """All that config.txt turns on, and what else is running. The best source of each counts."""
    found = list(_of_overlays(pi))
    for each in (*_serial(machine, pi), *_of_dtparams(pi), *_running(machine, pi)):
        if each.name not in (other.name for other in found):
            found.append(each)
    return found


def _of_overlays(pi: Pi) -> Iterator[Interface]:
    for overlay in pi.overlays:
        if described := _described(overlay, pi.board):
            name, usual = described
            cure = f"remove {overlay.line} from {pi.config_path}, and reboot."
            yield Interface(name, _moved(usual, overlay.params), cure)


def _described(overlay: Overlay, board: Board) -> tuple[str, dict[str, int]] | None:
    """An overlay's title, and its usual pins by the parameter that moves them."""
    name = overlay.name.removesuffix("-pi5")  # a Pi 5's firmware adds it where it is missing
    on = {param for param, value in overlay.params.items() if value in ON}
    if _I2S_CARDS.match(name):
        return "I2S", {str(pin): pin for pin in _I2S_PINS}
    if not (match := re.fullmatch(r"(uart|i2c|spi)(\d)(?:-(\d)cs)?", name)):
        return _OTHER_OVERLAYS.get(name)
    kind, bus = match[1], int(match[2])
    if kind == "uart" and (tx := board.uarts.get(bus)) is not None:
        flow = {"cts": tx + 2, "rts": tx + 3} if "ctsrts" in on else {}
        return f"UART {bus}", {f"txd{bus}_pin": tx, f"rxd{bus}_pin": tx + 1} | flow
    if kind == "i2c" and (sda := board.i2c.get(bus)) is not None:
        return f"I2C {bus}", {"sda": sda, "scl": sda + 1}
    if kind == "spi" and (spi := board.spi.get(bus)):
        selects = {f"cs{n}_pin": pin for n, pin in enumerate(spi.selects[: int(match[3] or 0)])}
        data_in = {} if "no_miso" in on else {"miso": spi.data_in}
        return f"SPI {bus}", {"mosi": spi.data, "sclk": spi.clock} | data_in | selects
    return None


def _moved(usual: dict[str, int], params: dict[str, str]) -> frozenset[int]:
    for param, value in reversed(params.items()):
        if value in ON and (pair := re.fullmatch(r"pins_(\d\d?)_(\d\d?)", param)):
            return frozenset(map(int, pair.groups()))
    given = {name: int(value) for name, value in params.items() if re.fullmatch(r"\d\d?", value)}
    return frozenset(given.get(name, pin) for name, pin in usual.items())


def _of_dtparams(pi: Pi) -> Iterator[Interface]:
    board, spi = pi.board, pi.board.spi[0]
    usual: dict[tuple[str, ...], tuple[str, Iterable[int]]] = {
        ("i2c_vc", "i2c0"): ("I2C 0", _i2c_pins(board, 0)),
        ("i2c_arm", "i2c", "i2c1"): ("I2C 1", _i2c_pins(board, 1)),
        ("spi",): ("SPI 0", (spi.data, spi.clock, spi.data_in, *spi.selects)),
        ("i2s",): ("I2S", _I2S_PINS),
    }
    for spellings, (name, pins) in usual.items():
        if param := pi.turned_on_as(*spellings):
            yield _ended_by(pi, name, pins, f"dtparam={param}=off")


def _serial(machine: Machine, pi: Pi) -> Iterator[Interface]:
    """The UART on GPIO 14 and 15, which is the serial console if the kernel's command line says."""
    debug_uart, primary = pi.board.debug_uart, machine.link("/dev/serial0") or ""
    if debug_uart:
        params = [param for param in ("uart0", "uart0_console") if pi.is_on(param)]
        is_primary = "uart0_console" in params or primary == "ttyAMA0"
        # With enable_uart, the firmware moves the console here unless a debug cable is plugged in.
        is_primary |= bool(pi.number("enable_uart", 0)) and primary != debug_uart
        is_on = is_primary or bool(params or machine.stat("/dev/ttyAMA0"))
    else:
        params, is_primary = [], True
        usually_on = pi.can_see_config and not pi.has_mini_uart_as_primary
        is_on = bool(pi.number("enable_uart", usually_on) or primary)
    if not is_on:
        return
    lines = ["enable_uart=0", *(f"dtparam={param}=off" for param in params)]
    command_line = machine.read("/proc/cmdline") or machine.read(pi.cmdline_path) or ""
    names = "ttyAMA0|serial0|ttyS0" if is_primary else "ttyAMA0"
    if re.search(rf"\bconsole=({names})\b", command_line):
        edit = f"sudo sed -i -E 's/console=({names})\\S* ?//g' {pi.cmdline_path}"
        commands = f"{edit} && {pi.command_to_add(*lines)}"
        yield Interface("The serial console", _SERIAL_PINS, "run this and reboot:", (commands,))
    else:
        yield _ended_by(pi, "UART 0", _SERIAL_PINS, *lines)


def _running(machine: Machine, pi: Pi) -> Iterator[Interface]:
    """The buses that have a device, whatever turned them on."""
    cure = f"turn it off and reboot. If {pi.config_path} does not turn it on, a HAT may."
    if machine.stat("/dev/i2c-1"):
        yield Interface("I2C 1", _i2c_pins(pi.board, 1), cure)
    for bus, spi in pi.board.spi.items():
        selects = [p for n, p in enumerate(spi.selects) if machine.stat(f"/dev/spidev{bus}.{n}")]
        if selects:
            pins = frozenset({spi.data, spi.clock, spi.data_in, *selects})
            yield Interface(f"SPI {bus}", pins, cure)


def _i2c_pins(board: Board, bus: int) -> frozenset[int]:
    return frozenset({board.i2c[bus], board.i2c[bus] + 1})


def _ended_by(pi: Pi, name: str, pins: Iterable[int], *lines: str) -> Interface:
    return Interface(name, frozenset(pins), "run this and reboot:", (pi.command_to_add(*lines),))
