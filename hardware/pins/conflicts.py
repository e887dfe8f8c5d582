"""GPIO lines that two of one machine's outputs, relays and inputs both want, or that reach no pin.

What clashes on every board is an error. What depends on the board or its overlays is a warning.
"""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations

from hardware.boards import Board, board_of, boards, on_a
from hardware.machine import Machine
from hardware.machine.pi import find_pi
from hardware.machine.results import CheckResult, warning
from hardware.pins.chips import FIRST_CHIP, is_on_header, usual_path
from hardware.pins.header import HEADER_PINS
from hardware.pins.inputs import InputPin
from hardware.pins.interfaces import interfaces
from hardware.power.supply import Relay
from hardware.problems import Key, Problem
from hardware.strip import Strip

_MOVE_ONE = "Move one of them. docs/hardware.md lists each bus's pins."
_SPI_0_SECOND_SELECT = 7
_PULLED_UP = 2, 3
"""I2C's lines, which have 1.8 kΩ to 3.3 V on the board."""


@dataclass(frozen=True)
class _PinUser:
    """An output, a relay or an input that takes GPIO lines."""

    title: str
    key: Key
    place: Hashable
    """Its bus or supply. A clash within one place is for the output type to report."""
    lines: frozenset[tuple[str, int]]
    """The chips and lines that it is certain to take."""
    pins_on: Callable[[Board, Machine | None], Iterable[int]]
    cure: str = _MOVE_ONE
    """For a line that is certain to be taken twice."""


def shared_pins(strips: Sequence[Strip]) -> Iterator[Problem]:
    for first, second in combinations([*_outputs(strips), *_relays(strips)], 2):
        if first.place != second.place:
            yield from _clashes(first, second)


def relays_off_the_header(strips: Sequence[Strip]) -> Iterator[Problem]:
    for user, (_, relay) in zip(_relays(strips), _with_relays(strips), strict=True):
        yield from _off_the_header(user, relay)


def input_problems(pins: Mapping[Key, InputPin], strips: Sequence[Strip]) -> Iterator[Problem]:
    """Checks one machine's inputs, each under its place in the mapping."""
    others = [*_outputs(strips), *_relays(strips)]
    for key, pin in pins.items():
        user = _input(pin, key)
        for other in others:
            yield from _clashes(other, user)
        yield from _off_the_header(user, pin)
        if pin.gpio in _PULLED_UP and pin.pull == "down" and _may_be_on_a_pi(pin):
            cause = f"a Pi has a resistor of its own that pulls GPIO {pin.gpio} up"
            cure = "Wire a button there to ground, and write active_low: true."
            yield Problem(cause, cure, key, fatal=False, only_if=partial(_is_on_a_pis_chip, pin))


def _clashes(first: _PinUser, second: _PinUser) -> Iterator[Problem]:
    if lines := first.lines & second.lines:
        cause = f"{second.title} is on GPIO {min(lines)[1]}, which {first.title} uses"
        yield Problem(cause, second.cure, second.key)
    else:
        yield from _on_some_boards(first, second)


def _off_the_header(user: _PinUser, line: Relay | InputPin) -> Iterator[Problem]:
    """Warns of a GPIO that no header has.

    People give a pin's place on the header, from 1 to 40, where its GPIO number belongs.
    """
    if line.gpio not in HEADER_PINS and _may_be_on_a_pi(line):
        cause = (
            f"{user.title} is on GPIO {line.gpio}, which a Pi's header does not have, and which "
            "may run the Pi itself"
        )
        cure = "Give a GPIO number from 0 to 27, not a pin's place on the header."
        yield Problem(cause, cure, user.key, fatal=False, only_if=partial(_is_on_a_pis_chip, line))


def pins_of_interfaces(
    machine: Machine, strips: Sequence[Strip], inputs: Iterable[InputPin] = ()
) -> Iterator[CheckResult]:
    """Warns, for the doctor, of each pin of ours that an interface such as I2C has as well."""
    if not (pi := find_pi(machine)):
        return
    users = [*_outputs(strips), *_relays(strips), *map(_input, inputs)]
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


def gpios_in_use(strips: Sequence[Strip], board: Board, machine: Machine) -> set[int]:
    """The header's lines that the strips and their relays take."""
    users = [*_outputs(strips), *_relays(strips)]
    return {pin for user in users for pin in user.pins_on(board, machine)}


def _may_be_on_a_pi(line: Relay | InputPin) -> bool:
    return any(is_on_header(line.chip, board, None) for board in boards())


def _is_on_a_pis_chip(line: Relay | InputPin, machine: Machine) -> bool:
    board = board_of(machine)
    return board is not None and is_on_header(line.chip, board, machine)


def _outputs(strips: Sequence[Strip]) -> Iterator[_PinUser]:
    for strip in strips:
        output = strip.output
        if output.has_pins:
            lines = frozenset((FIRST_CHIP, pin) for pin in output.pins)
            place, title = (output.type, output.wire(strip)), f'strip "{strip.name}"'
            yield _PinUser(title, ("strips", strip.name, "output"), place, lines, output.pins_on)


def _relays(strips: Sequence[Strip]) -> Iterator[_PinUser]:
    for strip, relay in _with_relays(strips):
        name, chip = strip.supply_name, FIRST_CHIP if relay.chip is None else relay.chip
        title, line = f'the relay of supply "{name}"', (os.path.normpath(chip), relay.gpio)
        key, cure = ("strips", strip.name, "supply"), "Give the relay a line of its own."
        yield _PinUser(title, key, name, frozenset({line}), partial(_pin_of, relay), cure)


def _input(pin: InputPin, key: Key = ()) -> _PinUser:
    lines, cure = frozenset({(usual_path(pin.chip), pin.gpio)}), "Give it a line of its own."
    return _PinUser("a button or sensor", key, pin, lines, partial(_pin_of, pin), cure)


def _with_relays(strips: Sequence[Strip]) -> Iterable[tuple[Strip, Relay]]:
    """Each relay, with the first strip that it powers."""
    found: dict[str | None, tuple[Strip, Relay]] = {}
    for strip in strips:
        if strip.supply and strip.supply.relay:
            found.setdefault(strip.supply_name, (strip, strip.supply.relay))
    return found.values()


def _pin_of(line: Relay | InputPin, board: Board, machine: Machine | None) -> list[int]:
    return [line.gpio] if is_on_header(line.chip, board, machine) else []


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
        cause = f"{on_a(where)}, {first.title} and {second.title} both take GPIO {listed}"
        yield Problem(cause, _cure(pins), second.key, fatal=False, only_if=partial(holds, where))


def _cure(pins: tuple[int, ...]) -> str:
    if pins == (_SPI_0_SECOND_SELECT,):
        return "Move one, or if one is on /dev/spidev0.0, free the pin with dtoverlay=spi0-1cs."
    return _MOVE_ONE
