"""The patch sheet's buttons and sensors."""

from hardware.pins.inputs import Pull
from mappings.describing.entry import Entry
from mappings.model.gpio import Gesture
from mappings.model.triggers import in_words
from mappings.plan import Plan


class GpioEntry(Entry):
    """What one gesture on a GPIO line does, and how that line is wired."""

    gpio: int
    chip: str | None
    node: str | None
    active_low: bool
    pull: Pull
    when: Gesture
    between: str | None
    does: list[str]
    """For people to read, like `scene evening`."""


def gpio_entries(plan: Plan) -> list[GpioEntry]:
    return [
        GpioEntry(
            **vars(line.pin),
            node=line.node,
            when=entry.when,
            between=str(entry.between) if entry.between else None,
            does=[in_words(command) for command in entry.commands],
        )
        for line in plan.gpio_lines
        for entry in line.entries.values()
    ]
