"""The type, the range and the value of one address, worked out from what OSC would answer."""

import json
from functools import lru_cache
from typing import NamedTuple

from gateway.inputs.bindings.controls import Control
from gateway.inputs.osc.readings import Reading
from gateway.values.scale import BYTE, Scale
from mappings.model.values import Value
from mappings.plan import Plan

NO_ACCESS, WRITE, READ_AND_WRITE = 0, 2, 3

_TAGS = {float: "f", int: "i", str: "s"}

to_json = json.JSONEncoder(separators=(",", ":")).encode


class Method(NamedTuple):
    """OSC's word for an address that takes messages."""

    tags: str
    values: Reading
    """Empty where there is nothing to tell."""
    access: int = READ_AND_WRITE


def method_of(control: Control, reading: Reading) -> Method:
    """A control as a method. Clients show a button for type N, a switch for T, a picker for r."""
    if control.is_trigger:
        return Method("N", (), WRITE)
    if control.kind == "pixels":
        return Method("r", (), WRITE)
    if control.kind in ("overlay", "timecode"):
        return Method("s", (), WRITE)
    if control.kind == "seek":
        return Method("f", (), WRITE)
    if not reading:
        return Method("f", ())
    if control.value and not control.scale.range:
        if control.value.kind == "switch":
            return Method("T", (bool(reading[0]),))
        if control.value.kind == "color" and len(reading) == 3:  # type r has no place for white
            levels = bytes(round(float(level) * 255) for level in reading)
            return Method("r", (f"#{levels.hex().upper()}FF",))
    return Method("".join([_TAGS.get(type(value), "f") for value in reading]), reading)


def attributes(control: Control, method: Method, plan: Plan) -> str:
    """A method's attributes, as the members of a JSON object."""
    title = to_json(f"{control.player or control.target} {control.kind.replace('_', ' ')}".strip())
    # python-oscquery refuses a method with no VALUE, so null stands in for what cannot be told.
    values = to_json(method.values) if method.values else "[null]"
    wanted = plan.values.get(control.kind, control.value)
    lasting = _lasting(wanted, control.scale, method.tags, method.access)
    return f'"DESCRIPTION":{title},{lasting},"VALUE":{values}'


@lru_cache(maxsize=256)
def _lasting(wanted: Value | None, scale: Scale, tags: str, access: int) -> str:
    """The members that do not change with the value."""
    members: dict[str, object] = {"TYPE": tags, "ACCESS": access}
    if tags == "s" and wanted and wanted.choices:
        members["RANGE"] = [{"VALS": list(wanted.choices)}]
    elif tags[0] in "fi":
        ends = scale.range or (wanted.ends if wanted else BYTE)
        members["RANGE"] = [{"MIN": min(ends), "MAX": max(ends)}] * len(tags)
    return to_json(members)[1:-1]
