"""The type, the range and the value of one address, worked out from what OSC would answer."""

import json
from functools import lru_cache
from typing import NamedTuple

from gateway.inputs.bindings.controls import Control
from gateway.inputs.bindings.properties import KELVIN, NAMES
from gateway.inputs.bindings.scales import UNIT, Scale
from gateway.inputs.osc.readings import Reading
from hardware.values.settings import MAX_SECONDS
from mappings.model.bindings import CHANNELS

NO_ACCESS, WRITE, READ_AND_WRITE = 0, 2, 3

_SWITCHES = ("on", "blackout")
_TAGS = {float: "f", int: "i", str: "s"}
_OWN_SCALES: dict[str, tuple[float, float]] = {
    **dict.fromkeys(("master", "brightness", "speed", "color", *CHANNELS), UNIT),
    "rgb": (0, 255),
    "kelvin": KELVIN,
    "fade": (0, MAX_SECONDS),
}

to_json = json.JSONEncoder(separators=(",", ":")).encode


class Method(NamedTuple):
    """OSC's word for an address that takes messages."""

    tags: str
    values: Reading
    """Empty where there is nothing to tell."""
    access: int = READ_AND_WRITE


def method_of(control: Control, reading: Reading) -> Method:
    """Clients choose a widget by the type: a button for N, a switch for T, a picker for r."""
    if control.is_trigger:
        return Method("N", (), WRITE)
    if control.kind == "pixels":
        return Method("r", (), WRITE)
    if not reading:
        return Method("f", ())
    if not control.scale.range:
        if control.kind in _SWITCHES:
            return Method("T", (bool(reading[0]),))
        if control.kind == "color" and len(reading) == 3:  # type r has no place for white
            levels = bytes(round(float(level) * 255) for level in reading)
            return Method("r", (f"#{levels.hex().upper()}FF",))
    return Method("".join([_TAGS.get(type(value), "f") for value in reading]), reading)


def attributes(control: Control, method: Method) -> str:
    """As the members of a JSON object."""
    title = to_json(f"{control.target} {control.kind.replace('_', ' ')}".strip())
    # python-oscquery refuses a method with no VALUE, so null stands in for what cannot be told.
    values = to_json(method.values) if method.values else "[null]"
    lasting = _lasting(control.kind, control.scale, method.tags, method.access)
    return f'"DESCRIPTION":{title},{lasting},"VALUE":{values}'


@lru_cache(maxsize=256)
def _lasting(kind: str, scale: Scale, tags: str, access: int) -> str:
    members: dict[str, object] = {"TYPE": tags, "ACCESS": access}
    if tags == "s" and kind in NAMES:
        members["RANGE"] = [{"VALS": NAMES[kind]}]
    elif tags[0] in "fi" and (ends := scale.range or _OWN_SCALES.get(kind)):
        members["RANGE"] = [{"MIN": min(ends), "MAX": max(ends)}] * len(tags)
    return to_json(members)[1:-1]
