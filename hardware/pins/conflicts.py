"""GPIO lines that two of one machine's outputs and relays both want, or that reach no pin.

What clashes on every board is an error. What depends on the board or its overlays is a warning.
"""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations

from hardware.boards import Board, board_of, boards, on_a
from hardware.machine import Machine
from hardware.machine.pi import find_pi
from hardware.machine.results import CheckResult, warning
from hardware.pins.chips import FIRST_CHIP, is_on_header
from hardware.pins.interfaces import interfaces
from hardware.power.supply import Relay
from hardware.problems import Problem, machine_warning, strip_problem
from hardware.strip import Strip

_SPI_0_SECOND_SELECT = 7
_HEADER_GPIOS = range(28)
"""The header's lines on every Pi with 40 pins. Higher ones run the board, such as its SD card."""


@dataclass(frozen=True)
class _PinUser:
    """An output or a relay that takes GPIO lines."""

    title: str
    strip: str
    key: tuple[str, ...]
    place: Hashable
    """Its bus or supply. A clash within one place is for the output type to report."""
    lines: frozenset[tuple[str, int]]
    """The chips and lines that it is certain to take."""
    pins_on: Callable[[Board, Machine | None], Iterable[int]]


def shared_pins(strips: Sequence[Strip]) -> Iterator[Problem]:
    for first, second in combinations([*_outputs(strips), *_relays(strips)], 2):
        if first.place == second.place:
            continue
        if lines := first.lines & second.lines:
            cause = f"{second.title} is on GPIO {min(lines)[1]}, which {first.title} uses."
            cure = "Give the relay a line of its own." if second.key == ("supply",) else _cure(())
            yield strip_problem(second.strip, second.key, cause, cure)
        else:
            yield from _on_some_boards(first, second)


def relays_off_the_header(strips: Sequence[Strip]) -> Iterator[Problem]:
    """Warns of a relay on a GPIO that no header has.

    People give a pin's place on the header, from 1 to 40, where its GPIO number belongs.
    """
    for strip, relay in _with_relays(strips):
        on_a_pi = any(is_on_header(relay.chip, board, None) for board in boards())
        if on_a_pi and relay.gpio not in _HEADER_GPIOS:
            cause = (
                f'the relay of supply "{strip.supply_name}" is on GPIO {relay.gpio}, which a '
                "Pi's header does not have, and which may run the Pi itself."
            )
            cure = "Give a GPIO number from 0 to 27, not a pin's place on the header."
            yield machine_warning(
                strip.name, ("supply",), cause, cure, partial(_is_on_a_pis_chip, relay)
            )


def pins_of_interfaces(machine: Machine, strips: Sequence[Strip]) -> Iterator[CheckResult]:
    """Warns, for the doctor, of each pin of ours that an interface such as I2C has as well."""
    if not (pi := find_pi(machine)):
        return
    users = [*_outputs(strips), *_relays(strips)]
    # An SPI strip's bus has to be on, and `shared_pins` reports what else is on its pins.
    on_spi = (strip.output for strip in strips if strip.output.type == "spi")
    own_spi = {pin for output in on_spi for pin in output.pins_on(pi.board, machine)}
    for interface in interfaces(machine, pi):
        taken = interface.pins - own_spi if interface.name.startswith("SPI") else interface.pins
        clashes = [
            f"GPIO {pin} of {user.title}"
            for user in users
            for pin in sorted(taken.intersection(user.pins_on(pi.board, machine)))
        ]
        if clashes:
            text = f"{interface.name} also has {', '.join(clashes)}, so one of them will not work."
            yield warning(text, f"Use other pins, or {interface.cure}", *interface.commands)


def _is_on_a_pis_chip(relay: Relay, machine: Machine) -> bool:
    board = board_of(machine)
    return board is not None and is_on_header(relay.chip, board, machine)


def _outputs(strips: Sequence[Strip]) -> Iterator[_PinUser]:
    for strip in strips:
        output = strip.output
        if output.has_pins:
            lines = frozenset((FIRST_CHIP, pin) for pin in output.pins)
            place, title = (output.type, output.wire(strip)), f'strip "{strip.name}"'
            yield _PinUser(title, strip.name, ("output",), place, lines, output.pins_on)


def _relays(strips: Sequence[Strip]) -> Iterator[_PinUser]:
    for strip, relay in _with_relays(strips):
        name, chip = strip.supply_name, FIRST_CHIP if relay.chip is None else relay.chip
        title, line = f'the relay of supply "{name}"', (os.path.normpath(chip), relay.gpio)
        yield _PinUser(
            title, strip.name, ("supply",), name, frozenset({line}), partial(_pin_of, relay)
        )


def _with_relays(strips: Sequence[Strip]) -> Iterable[tuple[Strip, Relay]]:
    """Each relay, with the first strip that it powers."""
    found: dict[str | None, tuple[Strip, Relay]] = {}
    for strip in strips:
        if strip.supply and strip.supply.relay:
            found.setdefault(strip.supply_name, (strip, strip.supply.relay))
    return found.values()


def _pin_of(relay: Relay, board: Board, machine: Machine | None) -> list[int]:
    return [relay.gpio] if is_on_header(relay.chip, board, machine) else []


def _on_some_boards(first: _PinUser, second: _PinUser) -> Iterator[Problem]:
    def shared(board: Board, machine: Machine | None) -> tuple[int, ...]:
        return tuple(sorted({*first.pins_on(board, machine)} & {*second.pins_on(board, machine)}))

    def holds(where: list[Board], machine: Machine) -> bool:
        board = board_of(machine)
        return board is not None and board in where and bool(shared(board, machine))

    by_pins: dict[tuple[int, ...], list[Board]] = {}
    for board in boards():
        if pins := shared(board, None):
            by_pins.setdefault(pins, []).append(board)
    for pins, where in by_pins.items():
        listed = ", ".join(map(str, pins))
        cause = f"{on_a(where)}, {first.title} and {second.title} both take GPIO {listed}."
        yield machine_warning(second.strip, second.key, cause, _cure(pins), partial(holds, where))


def _cure(pins: tuple[int, ...]) -> str:
    if pins == (_SPI_0_SECOND_SELECT,):
        return "Move one, or if one is on /dev/spidev0.0, free the pin with dtoverlay=spi0-1cs."
    return "Move one of them. docs/hardware.md lists each bus's pins."
