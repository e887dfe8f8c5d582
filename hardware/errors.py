"""What the hardware side reports when something is wrong."""

from dataclasses import dataclass


class HardwareError(Exception):
    """A device cannot be used. The message gives the cause and the cure."""


@dataclass(frozen=True)
class Objection:
    """A reason why a strip cannot work as described, or may not."""

    strip: str
    key: tuple[str, ...]
    """The strip's setting to point at, such as ("output", "clock_hz")."""
    cause: str
    cure: str
    fatal: bool = True
