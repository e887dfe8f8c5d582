"""What every encoder offers."""

from abc import ABC, abstractmethod

from hardware.colour.chip_frame import ChipFrame, Mask
from hardware.colour.emitters import colours_in


class Encoder(ABC):
    """Turns one strip's chip frames into the bytes for its bus."""

    size: int
    """Bytes in a frame."""
    wire_s: float
    """How long a frame takes to send."""
    pause_s: float = 0.0
    """How long the wire must then be still."""
    clock_hz: int | None = None
    """The SPI clock to ask for."""
    one_write: bool = False
    """Whether the chips would take a pause within a frame for its end."""

    @abstractmethod
    def encode(
        self, frame: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytes | bytearray:
        """A whole frame, valid until the next call. The masks are for parts that can sleep."""


def wire_columns(order: str) -> list[int]:
    """For each colour on the wire, its column in a frame."""
    return [colours_in(order).index(colour) for colour in order]
