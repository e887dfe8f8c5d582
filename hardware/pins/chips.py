"""Finds GPIO chips by their labels, since kernels change their numbers."""

import errno
import os
import re

from hardware.boards import Board, board_of, boards
from hardware.machine import Machine

FIRST_CHIP = "/dev/gpiochip0"

_CURES = {
    errno.EACCES: "Join the gpio group with `sudo usermod -aG gpio $USER`, and log in again.",
    errno.EBUSY: "Another program or overlay has that line: `gpioinfo` names it.",
}


def chips(machine: Machine) -> dict[str, str | None]:
    """Each chip's real path, with its label if this user may ask for it."""
    names = (name for name in machine.names("/dev") if re.fullmatch(r"gpiochip\d+", name))
    paths = dict.fromkeys(machine.real_path(f"/dev/{name}") for name in names)
    return {path: machine.gpio_label(path) for path in paths}


def find_chip(machine: Machine, chip: str | None) -> str:
    """The real path for a path, for a label, or with None for the chip of a Pi's header."""
    chip = chip and _spelt_out(chip)
    if chip is not None and "/" in chip:
        return machine.real_path(chip)
    wanted = {board.gpio.label for board in boards()} if chip is None else {chip}
    labelled = (path for path, label in chips(machine).items() if label in wanted)
    return next(labelled, machine.real_path(FIRST_CHIP) if chip is None else chip)


def is_on_header(chip: str | None, board: Board, machine: Machine | None) -> bool:
    """Whether a chip is the one behind the board's header.

    Without a machine that can tell, this goes by the names that the header's chip has had.
    """
    if machine and (label := machine.gpio_label(find_chip(machine, chip))):
        return label == board.gpio.label
    return chip is None or os.path.normpath(_spelt_out(chip)) in (
        board.gpio.label,
        *board.gpio.usual_paths,
    )


def is_internal(machine: Machine, path: str) -> bool:
    """Whether the chip's lines run the Pi itself, and reach no pin."""
    board = board_of(machine)
    return bool(board and (machine.gpio_label(path) or "").startswith(board.gpio.internal_labels))


def usual_path(chip: str | None) -> str:
    """One spelling for all names of a chip, as far as they are known without its machine."""
    return FIRST_CHIP if chip is None else os.path.normpath(_spelt_out(chip))


def cure_for_line(error: Exception, otherwise: str) -> str:
    """What to do about a line that gpiod refuses."""
    return _CURES.get(getattr(error, "errno", 0), otherwise)


def _spelt_out(chip: str) -> str:
    """Expands `gpiochip4` or `4`, as gpiodetect and gpioset write them, to /dev/gpiochip4."""
    number = re.fullmatch(r"(?:gpiochip)?([0-9]+)", chip)
    return f"/dev/gpiochip{number[1]}" if number else chip
