"""The entries of `controls.gpio`, gathered by the line that they share."""

from dataclasses import dataclass
from typing import Any

from hardware.pins.chips import usual_path
from hardware.pins.inputs import InputPin, Pull
from mappings.model.gpio import GpioControl
from mappings.model.mapping import Mapping


@dataclass(frozen=True)
class GpioLine:
    """One node's input line, and all that it does."""

    node: str | None
    entries: dict[int, GpioControl]
    """By their places in the mapping's list."""

    @property
    def pin(self) -> InputPin:
        active_low: bool | None = self._setting("active_low")
        pull: Pull | None = self._setting("pull")
        if active_low is None:
            active_low = pull == "up"
        pull = pull or ("up" if active_low else "down")
        return InputPin(self._setting("gpio"), self._setting("chip"), active_low, pull)

    @property
    def debounce_s(self) -> float:
        return float(self._setting("debounce"))

    @property
    def is_a_switch(self) -> bool:
        """Whether its release does something too, so that it may well stay active for days."""
        return any(entry.when == "release" for entry in self.entries.values())

    def given(self, key: str) -> dict[int, Any]:
        """A key's value in each entry that has it."""
        return {
            index: getattr(entry, key)
            for index, entry in self.entries.items()
            if key in entry.model_fields_set and getattr(entry, key) is not None
        }

    def _setting(self, key: str) -> Any:
        return next(iter(self.given(key).values()), GpioControl.model_fields[key].default)


def gpio_lines_of(mapping: Mapping, node: str | None) -> list[GpioLine]:
    lines: dict[tuple[str, int], GpioLine] = {}
    for index, entry in enumerate(mapping.controls.gpio):
        if entry.node in (None, node):
            line = lines.setdefault((usual_path(entry.chip), entry.gpio), GpioLine(node, {}))
            line.entries[index] = entry
    return list(lines.values())
