"""The one reader of clients' values, so that a value means the same over OSC, MQTT and HTTP.

It takes the most tolerant reading. Only the units differ between clients, and a `Scale` holds them.
"""

from contextlib import suppress
from typing import Any

from gateway.show.errors import CommandError
from gateway.values.colours import read_color, read_colors, read_kelvin
from gateway.values.scale import OddValueError, Scale, Values, finite, first, nearest
from hardware.values.settings import parse_seconds
from mappings.errors import suggest
from mappings.model.commands import Command
from mappings.model.timing import NAMED_TIMES_S
from mappings.model.values import Value
from mappings.plan import Plan

_OWN_UNITS = Scale()
_LONGEST_QUOTED = 32


def read(wanted: Value, values: Values, scale: Scale = _OWN_UNITS) -> Any:
    """What a client's values mean for a field. Raises `CommandError`."""
    match wanted.kind:
        case "switch":
            return scale.switch(first(values))
        case "level":
            return scale.level(first(values))
        case "color":
            return read_color(values, scale)
        case "colors":
            return read_colors(values, scale)
        case "kelvin":
            return read_kelvin(values, scale)
        case "choice":
            return _read_choice(wanted, values, scale)
        case "seconds":
            return _read_seconds(wanted, first(values), scale)
        case "text":
            return _read_text(values)[: int(wanted.ends[1])]


def read_fields(command: type[Command], fields: dict[str, Any], plan: Plan) -> dict[str, Any]:
    """Reads a command's JSON. What has no meaning stays, for the command's own check to explain."""
    fields = dict(fields)
    for name, wanted in command.values().items():
        with suppress(CommandError):
            if wanted.kind == "colors" and isinstance(fields.get(name), list):
                fields[name] = [read_color([each], _OWN_UNITS) for each in fields[name]]
            elif fields.get(name) is not None:
                fields[name] = read(plan.values.get(name, wanted), [fields[name]])
    return fields


def _read_choice(wanted: Value, values: Values, scale: Scale) -> str:
    """By name or, given a range, by position."""
    texts = [each.strip() for each in values if isinstance(each, str)]
    is_nothing = len(values) == 1 and (values[0] is False or texts == [""])
    if name := next(filter(None, map(wanted.find, ["none"] if is_nothing else texts)), None):
        return name
    if scale.range and not isinstance(position := first(values), str):
        return wanted.positions[round(scale.number(position) * (len(wanted.positions) - 1))]
    if texts:
        word = texts[0][:_LONGEST_QUOTED]
        raise OddValueError(f'"{word}" is unknown. {suggest(word, wanted.choices)}')
    raise OddValueError("it takes a name")


def _read_text(values: Values) -> str:
    """Words and numbers, joined by spaces, since some senders split a text at them."""
    if not values or not all(type(each) in (str, int, float) for each in values):
        raise OddValueError("it takes a text")
    return " ".join(f"{each:g}" if isinstance(each, float) else str(each) for each in values)


def _read_seconds(wanted: Value, value: object, scale: Scale) -> float:
    """The nearest time that is allowed. A text like "500ms" names its own unit."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = NAMED_TIMES_S.get(value.strip().lower()) or parse_seconds(value)
    return scale.number(value, wanted.ends) if scale.range else nearest(finite(value), wanted.ends)
