"""Where a strip is plugged in, and what powers it."""

from typing import Literal

from pydantic import Field

from hardware.settings import Hertz, Milliamps, Port, Seconds, Settings


class SpiOutput(Settings):
    """A Linux spidev device."""

    type: Literal["spi"]
    device: str = Field("/dev/spidev0.0", min_length=1)
    clock_hz: Hertz | None = None
    """By default the part's usual clock, or the one derived from its pulse timing."""


class Ws281xOutput(Settings):
    """A Raspberry Pi's PWM or PCM block, through rpi_ws281x."""

    type: Literal["ws281x"]
    gpio: int = 18
    dma: int = Field(10, ge=0, le=14)


class SimulatorOutput(Settings):
    """A model of the chips, with no hardware."""

    type: Literal["simulator"]
    clock_hz: Hertz | None = None


class DdpOutput(Settings):
    """A remote pixel controller, such as WLED or FPP."""

    type: Literal["ddp"]
    host: str = Field(min_length=1)
    port: Port = 4048
    offset: int = Field(0, ge=0, lt=2**31)
    """Bytes before this strip in the controller's buffer."""


Output = SpiOutput | Ws281xOutput | SimulatorOutput | DdpOutput


class Relay(Settings):
    """A GPIO line that switches a supply."""

    gpio: int = Field(ge=0)
    chip: str = "/dev/gpiochip0"
    active_low: bool = False
    settle: Seconds = 0.2
    """How long the supply needs after switching on, before the strips get data."""


class Supply(Settings):
    """A power supply that one or more strips share."""

    max_current: Milliamps | None = None
    relay: Relay | None = None
