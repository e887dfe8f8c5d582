"""Which of a Pi's SPI controllers a device is, and what follows from that."""

import os
import re
from collections.abc import Iterator

from hardware.boards import Board, board_of, boards, is_one_of, on_a
from hardware.boards.profile import SpiController
from hardware.encoders.spi_code import clock_for_pauses, derive_code
from hardware.machine import Machine
from hardware.problems import Problem, machine_warning
from hardware.strip import Strip

USE_SPI_0 = "Wire the strip to GPIO 10, and use /dev/spidev0.0."


def devices(machine: Machine) -> list[str]:
    """A device for each bus on a Pi's header, on or off. On another board, those that exist."""
    if board := board_of(machine):
        return [f"/dev/spidev{bus}.0" for bus, each in board.spi.items() if each.on_header]
    return [f"/dev/{name}" for name in machine.names("/dev") if re.fullmatch(r"spidev\d+\.0", name)]


def find(device: str, board: Board, machine: Machine | None) -> tuple[SpiController, int] | None:
    """The controller and the device's chip select, if the board has them."""
    bus, select = _numbers(device, machine)
    controller = board.spi.get(bus)
    return (controller, select) if controller and select < len(controller.selects) else None


def pins(device: str, board: Board, machine: Machine | None) -> list[int]:
    """The GPIO lines that a device takes, with the data input and chip selects that LEDs ignore."""
    if not (found := find(device, board, machine)):
        return []
    (controller, own), (bus, _) = found, _numbers(device, machine)

    def is_taken(select: int) -> bool:
        if machine and machine.stat(device):
            return select <= own or machine.stat(f"/dev/spidev{bus}.{select}") is not None
        return select <= own or controller.dtparam is not None

    selects = (pin for select, pin in enumerate(controller.selects) if is_taken(select))
    return [controller.data, controller.clock, controller.data_in, *selects]


def is_boot_flash(machine: Machine, device: str) -> bool:
    board = board_of(machine)
    return board is not None and _numbers(device, machine)[0] == board.boot_flash_spi


def lacks_dma(machine: Machine, device: str) -> bool:
    """Whether a device has no DMA.

    The running device tree decides, where it can be seen: an overlay may have added DMA.
    """
    if not (board := board_of(machine)) or not (found := find(device, board, machine)):
        return False
    node = f"/sys/class/spi_master/spi{_numbers(device, machine)[0]}/of_node"
    properties = machine.names(node)
    return "dmas" not in properties if properties else not found[0].dma


def damage_by_pauses(strip: Strip, clock_hz: int | None) -> tuple[str, str] | None:
    """The cause and cure, if a bus without DMA would pause inside this strip's pulses.

    Without DMA, the clock idles after each byte.
    """
    timing = strip.part.single_wire
    if not timing or (code := derive_code(timing, clock_hz)).survives_pauses:
        return None
    subject = f'the {len(code.zero)}-bit code of strip "{strip.name}"'
    cause = f"and its pause after each byte corrupts {subject}"
    if better_hz := clock_for_pauses(timing):
        return cause, f"{USE_SPI_0} Or set clock_hz: {better_hz}, whose code ends each byte low."
    return cause, USE_SPI_0


def problems(strip: Strip, device: str, clock_hz: int | None) -> Iterator[Problem]:
    key, (bus, _) = ("output", "device"), _numbers(device, None)
    if where := [board for board in boards() if board.boot_flash_spi == bus]:
        cause = f"{on_a(where)}, {device} leads to the boot flash, and to no pin."
        yield machine_warning(strip.name, key, cause, USE_SPI_0, is_one_of(where))
    where = [board for board in boards() if bus in board.spi and not board.spi[bus].dma]
    if where and (damage := damage_by_pauses(strip, clock_hz)):
        cause = f"{on_a(where)}, {device} has no DMA, {damage[0]}."
        yield machine_warning(
            strip.name, key, cause, damage[1], lambda machine: lacks_dma(machine, device)
        )


def _numbers(device: str, machine: Machine | None) -> tuple[int, int]:
    """The bus and the chip select. A device of another name is on bus -1, which no board has."""
    path = machine.real_path(device) if machine else os.path.normpath(device)
    match = re.fullmatch(r"/dev/spidev(\d{1,5})\.(\d{1,5})", path)
    return (int(match[1]), int(match[2])) if match else (-1, 0)
