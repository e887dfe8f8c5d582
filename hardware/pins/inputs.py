"""The wiring of a GPIO input."""

from dataclasses import dataclass
from typing import Literal

Pull = Literal["up", "down", "none"]


@dataclass(frozen=True)
class InputPin:
    """Where a button or a sensor is plugged in, and how it is wired."""

    gpio: int
    chip: str | None
    active_low: bool
    pull: Pull

    def __str__(self) -> str:
        return f"GPIO {self.gpio}" + (f" of {self.chip}" if self.chip else "")
