"""The settings of a power supply and its relay."""

from pydantic import Field

from hardware.values.settings import Milliamps, Seconds, Settings


class Relay(Settings):
    """A relay on a GPIO line, which cuts a supply's power while nothing is lit."""

    gpio: int = Field(ge=0)
    """The number of the GPIO line that drives the relay."""
    chip: str | None = None
    """The GPIO chip, as a path or a label. By default, the header's on a Pi, and elsewhere
    `/dev/gpiochip0`."""
    active_low: bool = False
    """The relay switches on when the line is low."""
    settle: Seconds = 0.2
    """How long the supply needs after switching on, before the strips get data."""


class Supply(Settings):
    """A power supply that one or more strips share."""

    max_current: Milliamps | None = None
    """The most that its strips may draw together, such as `10A`. By default, no limit."""
    relay: Relay | None = None
    """A relay that switches the supply off once all its strips have been black for
    `sleep_after`."""
