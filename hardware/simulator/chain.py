"""What the models of both chip families have in common."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Light = NDArray[np.float64]
Scalar = TypeVar("Scalar", bound=np.generic)


class Chain(ABC):
    """A simulated strip of chips.

    Its arrays are replaced, never changed, so any thread may read.
    """

    def __init__(self, pixels: int, order: str) -> None:
        self.pixels = pixels
        self._places = [order.index(colour) for colour in "RGBWCA" if colour in order]
        self._light: Callable[[], Light] = lambda: np.zeros((pixels, len(self._places)))
        self.asleep = np.zeros(pixels, np.bool_)
        self.violations = 0
        """How often the waveform broke a rule of the datasheet."""
        self.complaints: deque[str] = deque(maxlen=16)
        """The latest violations, in words."""

    @property
    def light(self) -> Light:
        """How brightly each pixel's LEDs shine, from 0 to 1, in the order R, G, B, W, C, A."""
        return self._light()

    @abstractmethod
    def receive(self, data: bytes, clock_hz: float, start_s: float) -> None:
        """Takes one frame as SPI shifts it out from `start_s` on, highest bit first."""

    def colours(self) -> NDArray[np.uint8]:
        return np.rint(self.light * 255).astype(np.uint8)

    def continue_from(self, other: "Chain") -> None:
        """Takes on the state of the same chips under an earlier description."""
        if type(other) is type(self) and other.light.shape[1] == self.light.shape[1]:
            light = other.light[: self.pixels]
            self._show(len(light), lambda: light)
            if self.asleep.any():  # these chips can sleep
                self.asleep = _overlaid(self.asleep, other.asleep[: self.pixels])

    def _show(self, count: int, light: Callable[[], Light]) -> None:
        """Lights the first pixels. Those that no data reached stay as they were.

        Most frames are never looked at, so their light is worked out only on demand.
        """
        if count == self.pixels:
            self._light = light
        else:
            whole = _overlaid(self.light, light())
            self._light = lambda: whole

    def _complain(self, violation: str) -> None:
        self.violations += 1
        self.complaints.append(violation)


def _overlaid(old: NDArray[Scalar], first: NDArray[Scalar]) -> NDArray[Scalar]:
    return np.concatenate([first, old[len(first) :]])
