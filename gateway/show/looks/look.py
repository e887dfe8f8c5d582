"""A segment's look, and how commands change it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from effects.grid import Picture
from gateway.show.looks.columns import LOOK_COLUMNS, RGBW_COLUMNS
from hardware.colour.black_body import kelvin_to_color
from mappings.model.commands import AdjustLook, SetPixels
from mappings.model.looks import LookChange
from mappings.model.properties import SWITCHING_ON, Properties

PLAIN_WHITE = (0.0, 0.0, 0.0, 1.0)


class Look(Properties):
    """What a segment shows while no console or clip has it."""

    has_color: bool = Field(False, exclude=True)
    """Until it is given one, it shows the strip's own white. A saved look then has no `color`."""
    pixels: str = Field("", pattern="^([0-9a-f]{8})*$", repr=False)
    """Single pixels painted in place of `color`, each as rrggbbww."""
    zone: str | None = None
    """The zone across which its effect runs, if it was set on one."""
    began_at: float | None = None
    """For an effect whose beginning matters: when that was, in seconds since 1970."""

    @model_validator(mode="before")
    @classmethod
    def _note_a_color(cls, fields: Any) -> Any:
        return fields | {"has_color": "color" in fields} if isinstance(fields, dict) else fields

    @model_serializer(mode="wrap")
    def _without_the_unused(self, dump: SerializerFunctionWrapHandler) -> Any:
        """Leaves out what is not in use, so that earlier releases can read a plain show."""
        fields = dump(self)
        for name, usual in LEFT_OUT.items():
            if getattr(self, name) == usual:
                fields.pop(name, None)
        if not self.has_color:
            fields.pop("color", None)
        return fields

    @property
    def is_lit(self) -> bool:
        return self.on and self.brightness > 0

    @property
    def columns(self) -> tuple[float, ...]:
        """Its colour, as a picture has it."""
        return *self.color, float(self.kelvin is not None), float(not self.has_color)

    def changed(self, change: LookChange, zone: str | None = None) -> "Look":
        """The look after a change. `zone` is the one through which the change reaches it."""
        update = change.named
        switches_on = any(update.get(name) not in (None, 0, "off") for name in SWITCHING_ON)
        if change.kelvin is not None:
            update["color"] = kelvin_to_color(change.kelvin)
        elif change.color is not None:
            update["kelvin"] = None
        if "color" in update:
            update["has_color"] = True
        if "color" in update or change.effect not in (None, "off"):
            update.setdefault("pixels", "")
        if change.effect is not None:
            update["zone"] = None if change.effect == "off" else zone
        if switches_on and not isinstance(change, AdjustLook):
            update.setdefault("on", True)
        if change.on and not self.brightness:
            update.setdefault("brightness", 1.0)
        return self.model_copy(update=update)

    def painted(self, command: SetPixels, size: int) -> "Look":
        color = self.color if self.has_color else PLAIN_WHITE
        canvas = np.zeros((size, 4), np.uint8)
        if self.on:
            canvas[:] = self.canvas(size) if self.pixels else _to_bytes(color)
        run = np.resize(_to_bytes(command.colors), (command.end - command.offset, 4))
        canvas[command.offset : command.end] = run
        return self.model_copy(
            update={"on": True, "effect": "off", "zone": None, "pixels": canvas.tobytes().hex()}
        )

    def without_white_leds(self, gamma: float) -> "Look":
        """As a strip shows it whose other three colours make the white, in light."""
        *levels, white = self.color
        mixed = (round(min(each**gamma + white**gamma, 1) ** (1 / gamma), 5) for each in levels)
        return self.model_copy(update={"color": (*mixed, 0.0)})

    def canvas(self, size: int) -> NDArray[np.uint8]:
        """The painted pixels, cut or padded to the segment's present size."""
        raw = bytes.fromhex(self.pixels)[: size * 4].ljust(size * 4, b"\0")
        return np.frombuffer(raw, np.uint8).reshape(size, 4)

    def picture(self, size: int) -> Picture:
        """The painted pixels. Those that still have the look's temperature show it as one."""
        canvas, picture = self.canvas(size), np.zeros((size, LOOK_COLUMNS), np.float32)
        picture[:, :RGBW_COLUMNS] = canvas / 255
        if self.kelvin is not None:
            picture[(canvas == _to_bytes(self.color)).all(axis=1)] = self.columns
        return picture


_ALWAYS_SAVED = {"on", "color", "kelvin", "brightness", "effect", "speed", "source", "pixels"}
LEFT_OUT = {n: each.default for n, each in Look.model_fields.items() if n not in _ALWAYS_SAVED}
"""The fields that are not saved while they have these values."""


def _to_bytes(colors: Any) -> NDArray[np.uint8]:
    return np.asarray(np.rint(np.multiply(colors, 255)), np.uint8)
