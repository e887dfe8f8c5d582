"""The cues, which give commands when the timecode reaches them."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from mappings.model.timecode import Timecode
from mappings.model.triggers import Trigger, in_words

MAX_CUES = 1024


class Cue(Trigger):
    """Something that happens at a timecode. It has one of `scene`, `play`, `stop` and `do`."""

    at: Timecode
    """Its timecode, such as `"01:00:10:00"`."""

    @property
    def does(self) -> str:
        return ", ".join(map(in_words, self.commands))

    @model_validator(mode="after")
    def _can_be_repeated(self) -> Self:
        if any(each.toggles for each in self.do):
            raise ValueError("toggles, so a rehearsal could not repeat it. Write true or false.")
        return self.require_one_kind()


Cues = Annotated[tuple[Cue, ...], Field(max_length=MAX_CUES)]


def in_order(cues: tuple[Cue, ...]) -> list[Cue]:
    """By their times. Those of one time stay as they are written."""
    return sorted(cues, key=lambda cue: cue.at[:4])
