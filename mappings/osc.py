"""The settings of the OSC listener."""

from pydantic import Field

from hardware.settings import Port, Settings
from mappings.inputs import Listener


class FeedbackTarget(Settings):
    host: str = Field(min_length=1)
    port: Port


class OscInput(Listener):
    port: Port = 9000
    feedback: tuple[FeedbackTarget, ...] = Field((), max_length=32)
    """Who is told of every change, so that faders follow."""
