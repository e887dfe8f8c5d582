"""The two things that an output makes for each strip: an encoder, and a bus to send its bytes."""

from abc import ABC, abstractmethod

from hardware.colour.chip_frame import ChipFrame, Mask
from hardware.simulator import Chain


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
        """Encodes a frame into bytes that are valid until the next call.

        The masks are for parts that can sleep.
        """


class Bus(ABC):
    """Carries one strip's frames. It is used by one thread at a time, and can be opened again."""

    chain: Chain | None = None
    """The simulated chips, if that is what the bus leads to."""
    fault: str | None = None
    """Why frames may not be arriving, as of the last write. Unlike an error, it stops no writes."""

    @abstractmethod
    def open(self) -> None:
        """Opens the device without disturbing its present user. Raises HardwareError."""

    @abstractmethod
    def write(self, data: bytes | bytearray) -> None:
        """Sends a frame, letting other threads run meanwhile. Raises OSError or HardwareError."""

    def drain(self) -> None:  # noqa: B027 (most writes return only when the frame is out)
        """Waits until the last frame has reached the LEDs."""

    @abstractmethod
    def close(self) -> None:
        """Releases the device. It is harmless when the bus is not open."""
