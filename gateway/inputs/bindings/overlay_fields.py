"""Reads an overlay from one OSC or MQTT message."""

import shlex
from contextlib import suppress
from typing import Any

from pydantic_core import from_json

from gateway.show.errors import CommandError, unknown
from gateway.values import read, read_fields
from gateway.values.scale import OddValueError, Scale, Values
from mappings.model.commands import ShowOverlay
from mappings.model.values import SWITCH
from mappings.plan import Plan

_EXAMPLE = "Write it like: color blue for 3s"


def overlay_fields(values: Values, scale: Scale, plan: Plan) -> dict[str, Any]:
    """The fields of `ShowOverlay`, in the API's units. Raises `CommandError`.

    The message is a JSON object, a switch, or keys that are each followed by their values. Those
    may be arguments of their own, or the words of one text.
    """
    if len(values) == 1 and isinstance(values[0], str):
        values = _parsed(values[0].strip())
    if len(values) == 1 and isinstance(fields := values[0], dict):
        return read_fields(ShowOverlay, fields, plan)
    if len(values) == 1:
        with suppress(OddValueError):
            return {"on": read(SWITCH, values, scale)}
    return {key: _read(key, given, plan) for key, given in _by_key(values).items()}


def _parsed(text: str) -> Values:
    try:
        return [from_json(text, allow_inf_nan=False)] if text.startswith("{") else shlex.split(text)
    except ValueError:
        raise CommandError(f"it is no valid JSON, or has an open quote. {_EXAMPLE}") from None


def _by_key(values: Values) -> dict[str, list[Any]]:
    """What follows a key is always its value, as in `blend over`."""
    keys = ShowOverlay.values()
    found: dict[str, list[Any]] = {}
    given: list[Any] | None = None
    for value in values:
        key = value.lower() if isinstance(value, str) else None
        if given != [] and key and key in keys:
            given = found[key] = []
        elif given is None:
            raise OddValueError(f"it begins with no key of an overlay. {_EXAMPLE}")
        else:
            given.append(value)
    if not given:
        raise CommandError(f"a value is missing. {_EXAMPLE}")
    return found


def _read(key: str, given: list[Any], plan: Plan) -> Any:
    wanted = plan.values.get(key) or ShowOverlay.values()[key]
    if len(given) > 1 and wanted.kind != "text":  # a colour's numbers, or a misspelt key
        given[1:] = map(_number, given[1:])
        with suppress(CommandError):
            given[0] = _number(given[0])
    try:
        return read(wanted, given)
    except CommandError as error:
        raise CommandError(f"{key}: {error}") from None


def _number(value: object) -> object:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        raise unknown("key", str(value), ShowOverlay.values()) from None
