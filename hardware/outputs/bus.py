"""What every bus offers."""

import importlib
from abc import ABC, abstractmethod
from types import ModuleType

from hardware.errors import HardwareError
from hardware.simulator import Chain


class Bus(ABC):
    """Carries one strip's frames. It is used by one thread at a time, and can be opened again."""

    chain: Chain | None = None
    """The simulated chips, if that is what the bus leads to."""
    fault: str | None = None
    """Why frames may not be arriving, as of the last write. Unlike an error, it stops none."""

    @abstractmethod
    def open(self) -> None:
        """Gets hold of the device without disturbing its present user. Raises HardwareError."""

    @abstractmethod
    def write(self, data: bytes | bytearray) -> None:
        """Sends a frame, letting other threads run meanwhile. Raises OSError or HardwareError."""

    def drain(self) -> None:  # noqa: B027 (most writes return only when the frame is out)
        """Waits until the last frame has reached the LEDs."""

    @abstractmethod
    def close(self) -> None:
        """Lets go of the device. Harmless when it is not open."""


def import_driver(module: str, package: str) -> ModuleType:
    """One of the libraries that only a machine with real LEDs needs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise HardwareError(
            f"the {package} package cannot be loaded ({error}). Install pixelgate with its pi "
            "extra: pip install '.[pi]' in its source folder."
        ) from error
