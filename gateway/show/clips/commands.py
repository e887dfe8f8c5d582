"""Commands for players that no client gives. Other gateways do, and the desk."""

from pydantic import Field

from mappings.model.commands import Play, Seek, SetLook
from mappings.model.names import AskedName


class SetClock(Seek):
    """Where a pause, a resume or a seek has left a player. Repeating it changes nothing."""

    player: AskedName
    name: AskedName
    """The clip or the playlist. A player that has another is left alone."""
    position: float = Field(ge=0, lt=1e11)
    """From the very start, through all steps and rounds."""
    at: float | None = Field(ge=0, lt=1e11)
    """When it ran on from there, in seconds since 1970. None if it is paused."""


class PlayFrom(Play):
    """A start that is made up for after its clock has been set."""

    clock: SetClock


class TakeSegment(SetLook):
    """A scene's delayed line begins, and takes its segment from what played as it was recalled."""
