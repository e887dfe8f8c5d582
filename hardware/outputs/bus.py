"""What a bus is built from: its base class, and the library for its device."""

import importlib
from types import ModuleType

from hardware.errors import HardwareError
from hardware.interfaces import Bus

__all__ = ["Bus", "import_driver"]


def import_driver(module: str, package: str) -> ModuleType:
    """Imports a library that only a machine with real LEDs needs. Raises HardwareError."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise HardwareError(
            f"the {package} package cannot be loaded ({error}). Install pixelgate with its pi "
            "extra: pip install '.[pi]' in its source folder."
        ) from error
