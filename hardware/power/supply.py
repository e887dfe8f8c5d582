"""What powers a strip."""

from pydantic import Field

from hardware.values.settings import Milliamps, Seconds, Settings


class Relay(Settings):
    """A GPIO line that switches a supply."""

    gpio: int = Field(ge=0)
    chip: str | None = None
    """A path or a label. By default the chip of a Pi's header, and elsewhere /dev/gpiochip0."""
    active_low: bool = False
    settle: Seconds = 0.2
    """How long the supply needs after switching on, before the strips get data."""


class Supply(Settings):
    """A power supply that one or more strips share."""

    max_current: Milliamps | None = None
    relay: Relay | None = None
