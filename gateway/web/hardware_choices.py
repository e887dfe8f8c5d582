"""What the set-up page offers for a strip: parts, modes and the outputs that are free."""

from dataclasses import replace
from typing import Any, Literal

from gateway.web.models import Answer
from hardware.colour.emitters import colours_in
from hardware.free_outputs import FreeOutput, free_outputs
from hardware.machine import Machine
from hardware.parts import Part
from hardware.parts.names import TRADE_NAMES, voltages
from hardware.pins.header import HEADER_PINS
from hardware.strip import Strip
from mappings.model.segments import Mode
from mappings.plan import Plan


class PartChoice(Answer):
    """A kind of LED chip."""

    name: str
    aliases: list[str]
    colours: str
    """In the letters of a colour order."""
    volts: str
    clocked: bool
    idle_ma: float


class ModeChoice(Answer):
    """A patch's mode, and the slots that it takes."""

    name: Mode
    header: int
    per_pixel: int


class Choices(Answer):
    """What a strip and a patch can be."""

    parts: list[PartChoice]
    modes: list[ModeChoice]


class HeaderPin(Answer):
    """A GPIO, and its place on the header."""

    gpio: int
    pin: int


class OutputChoice(Answer):
    """An output that a strip can be wired to."""

    name: str
    type: str
    settings: dict[str, Any]
    """The strip's `output` in the mapping."""
    pins: list[HeaderPin]
    """For data, and for any clock. Empty on a board that is no Raspberry Pi."""
    ready: bool
    """Whether the doctor has nothing to say against it."""


class OutputList(Answer):
    """The free outputs of this machine, the best first."""

    board: str | None
    outputs: list[OutputChoice]


class Finding(Answer):
    """One result of the doctor."""

    verdict: Literal["ok", "warning", "problem"]
    text: str
    cure: str
    lines: list[str]
    """Shell commands, or lines for the mapping, as `cure` says."""


class Findings(Answer):
    """What the doctor says of outputs and pins."""

    findings: list[Finding]


class Capacity(Answer):
    """How long a strip can be, on its output and as this machine is set up."""

    most_pixels: int


def as_written(plan: Plan) -> list[Strip]:
    """This gateway's strips, with their real outputs and relays even under `--simulate`."""
    mapping = plan.mapping
    return [
        replace(
            strip,
            output=(output := mapping.strips[name].output),
            order=output.order_for(strip.part, mapping.strips[name].order),
            supply=mapping.supplies.get(strip.supply_name or ""),
        )
        for name, strip in plan.strips.items()
    ]


def free_for(
    machine: Machine, plan: Plan, part: Part, moving: str | None = None
) -> list[FreeOutput]:
    strips = as_written(plan)
    # A strip that moves frees its output, but not its relay.
    relays = (each.supply.relay for each in strips if each.name == moving and each.supply)
    buttons = (line.pin for line in plan.gpio_lines)
    taken = [each.gpio for each in (*relays, *buttons) if each]
    return free_outputs(machine, part, [each for each in strips if each.name != moving], taken)


def part_choice(part: Part) -> PartChoice:
    trade_names = (name for name, meant in TRADE_NAMES.items() if meant == part.name)
    return PartChoice(
        name=part.name,
        aliases=[*part.aliases, *trade_names],
        colours=colours_in(part.order),
        volts=voltages(part),
        clocked=part.clocked is not None,
        idle_ma=part.idle_ma,
    )


def output_choice(free: FreeOutput) -> OutputChoice:
    output = free.output
    return OutputChoice(
        name=output.bus_name,
        type=output.type,
        settings=output.model_dump(mode="json", exclude_unset=True),
        pins=[HeaderPin(gpio=gpio, pin=HEADER_PINS[gpio]) for gpio in free.gpios],
        ready=free.is_ready,
    )
