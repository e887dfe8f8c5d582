"""A change to a look that also brings single pixels, as a saved scene can."""

from typing import Any

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from mappings.model.commands import SetLook
from mappings.model.looks import LookChange


class PaintedChange(LookChange):
    """Some of a look's properties, and its painted pixels if it has any."""

    pixels: str = Field("", pattern="^([0-9a-f]{8})*$", repr=False)
    """Each as rrggbbww."""

    @model_serializer(mode="wrap")
    def _without_the_unused(self, dump: SerializerFunctionWrapHandler) -> Any:
        fields = dump(self)
        if not self.pixels:
            fields.pop("pixels", None)
        return fields

    @property
    def named(self) -> dict[str, Any]:
        painted = {"pixels": self.pixels, "effect": "off"} if self.pixels else {}
        return super().named | painted


class SetPaintedLook(PaintedChange, SetLook):
    """The step of a recall that carries out a `PaintedChange`."""
