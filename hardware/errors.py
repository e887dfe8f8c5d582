"""What the hardware side reports when something is wrong."""

from collections.abc import Callable
from dataclasses import dataclass, field

from hardware.machine import Machine

TOO_MANY_FILES = "Raise the limit with `ulimit -n`, or with LimitNOFILE in the service."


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
    only_if: Callable[[Machine], bool] | None = field(default=None, compare=False)
    """For a warning that guesses at the machine: whether it holds on a real one."""


def guess(
    strip: str, key: tuple[str, ...], cause: str, cure: str, only_if: Callable[[Machine], bool]
) -> Objection:
    """A warning that `check` always gives, and a gateway only if it holds on its own machine."""
    return Objection(strip, key, cause, cure, fatal=False, only_if=only_if)
