"""The outputs of a machine that one more strip could be plugged into."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from hardware.boards import board_of
from hardware.checks import problems
from hardware.doctor import examine_strips
from hardware.machine import Machine
from hardware.machine.results import CheckResult
from hardware.outputs import OUTPUT_TYPES, Output
from hardware.parts import Part
from hardware.pins.conflicts import gpios_in_use, pins_of_interfaces
from hardware.strip import Strip

_NEW = "(new)"


@dataclass(frozen=True)
class FreeOutput:
    """An output that suits a part, and that nothing else in the mapping has."""

    output: Output
    gpios: tuple[int, ...]
    """The data line, and the clock line if the part has one. Empty on an unknown board."""
    is_ready: bool
    """Whether the doctor has nothing to say against it."""


def free_outputs(
    machine: Machine, part: Part, others: Sequence[Strip], taken_gpios: Collection[int] = ()
) -> list[FreeOutput]:
    """Those that are ready come first. `taken_gpios` have other uses than strips and relays."""
    board, known, free = board_of(machine), set(problems(others)), []
    taken = {*taken_gpios, *(gpios_in_use(others, board, machine) if board else ())}
    for output in (each for kind in OUTPUT_TYPES.values() for each in kind.on_machine(machine)):
        strip = new_strip(part, output)
        gpios = tuple(output.pins_on(board, machine)) if board else ()
        added = set(problems([*others, strip])) - known
        if taken.isdisjoint(gpios) and not any(each.fatal for each in added):
            is_ready = all(each.verdict == "ok" for each in examine(machine, [strip]))
            free.append(FreeOutput(output, gpios[: 2 if part.clocked else 1], is_ready))
    return sorted(free, key=lambda each: not each.is_ready)


def most_pixels(machine: Machine, strip: Strip, ceiling: int) -> int:
    """How long a strip could be before its output, as this machine is set up, objects."""

    def is_too_long(pixels: int) -> bool:
        found = strip.output.problems(replace(strip, pixels=pixels))
        about_length = (each for each in found if each.key[-1] == "pixels")
        return any(each.fatal or (each.only_if and each.only_if(machine)) for each in about_length)

    return bisect_left(range(1, ceiling + 1), True, key=is_too_long)


def new_strip(part: Part, output: Output, pixels: int = 1) -> Strip:
    return Strip(name=_NEW, part=part, pixels=pixels, output=output, order=output.order_for(part))


def examine(machine: Machine, strips: Sequence[Strip]) -> list[CheckResult]:
    """What the doctor says of some strips' outputs and pins."""
    return [*examine_strips(machine, strips), *pins_of_interfaces(machine, strips)]
