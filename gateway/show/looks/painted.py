"""A change to a look that also brings single pixels, as a saved scene can."""

from typing import Any

from pydantic import Field

from gateway.show.looks.look import LEFT_OUT
from mappings.model.commands import SetLook
from mappings.model.looks import LookChange
from mappings.model.properties import PROPERTIES

_USUAL = {name: usual for name, usual in LEFT_OUT.items() if name in PROPERTIES}


class PaintedChange(LookChange):
    """Some of a look's properties, and its painted pixels if it has any.

    One that has a `source` is a whole look. The properties that it leaves out are then as usual.
    """

    written_if_used = (*LookChange.written_if_used, "pixels")

    pixels: str = Field("", pattern="^([0-9a-f]{8})*$", repr=False)
    """Each as rrggbbww."""

    @classmethod
    def of_whole_look(cls, values: dict[str, Any], pixels: str) -> "PaintedChange":
        unusual = {n: each for n, each in values.items() if n not in _USUAL or each != _USUAL[n]}
        return cls(**unusual, pixels=pixels)

    @property
    def named(self) -> dict[str, Any]:
        painted = {"pixels": self.pixels, "effect": "off"} if self.pixels else {}
        return (_USUAL if self.source else {}) | super().named | painted


class SetPaintedLook(PaintedChange, SetLook):
    """The step of a recall that carries out a `PaintedChange`."""
