"""What a client asks of the recorder."""

from typing import Annotated

from pydantic import Field

from gateway.show.stored.folder import ClipName
from gateway.show.stored.notes import ClipSettings
from hardware.values.settings import AnySeconds, Rate

MAX_RECORDING_S = 4 * 3600


class Record(ClipSettings):
    """A request to start a recording, with `name`, or to end it, with `stop`."""

    name: ClipName | None = None
    seconds: Annotated[AnySeconds, Field(gt=0, le=MAX_RECORDING_S)] | None = None
    """By default, until it is stopped, or for four hours."""
    wait: bool = False
    """Begin at the first light."""
    replace: bool = False
    """Take the place of an earlier clip of this name, once this one is whole. It keeps that one's
    settings, unless they are given."""
    fps: Annotated[Rate, Field(ge=4, le=100)] = 40
    stop: bool = False

    @property
    def step_ms(self) -> int:
        """FSEQ can say no fraction of a millisecond."""
        return round(1000 / self.fps)

    @property
    def most_frames(self) -> int:
        return max(round((self.seconds or MAX_RECORDING_S) * 1000 / self.step_ms), 1)

    def length_s(self, frames: int) -> float:
        return frames * self.step_ms / 1000
