"""Puts pydantic's validation errors into words for the person who wrote the value."""

import re
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from hardware.problems import Key, Problem
from mappings.errors import suggest
from mappings.reading.keys import cure_for_key, intended_key, is_model, options
from mappings.reading.secrets import is_private, may_quote, quotable

_WHOLE_NUMBER = "Write a whole number."
_NUMBER = "Write a number."
_YES_OR_NO = "Write true or false."
_CURES = {
    "greater_than": "Make it more than {gt}.",
    "greater_than_equal": "Make it at least {ge}.",
    "less_than": "Make it less than {lt}.",
    "less_than_equal": "Make it at most {le}.",
    "literal_error": "Choose from {expected}.",
    "too_short": "Give at least {min_length}.",
    "too_long": "Give at most {max_length}.",
    "int_parsing": _WHOLE_NUMBER,
    "int_type": _WHOLE_NUMBER,
    "int_from_float": _WHOLE_NUMBER,
    "float_parsing": _NUMBER,
    "float_type": _NUMBER,
    "finite_number": _NUMBER,
    "bool_parsing": _YES_OR_NO,
    "bool_type": _YES_OR_NO,
    "tuple_type": "Write a list, like [first, second].",
    "string_type": "Write text.",
    "string_too_short": "Write text.",
    "path_type": "Write a path.",
    "ip_v4_address": "Write an IPv4 address, like 127.0.0.1.",
}
_ORDER = re.compile("[rgb]{3}w?|w[rgb]{3}")
_OTHER_MODES = {
    word: f"Write {mode}. Each pixel then takes {channels}."
    for words, mode, channels in (
        ("white mono single dimmer ww", "w", "one channel"),
        ("cct wc wwcw cwww tunable", "cw", "cool white and warm white, in that order"),
        ("rgbww rgbwc rgbcct", "rgbcw", "red, green, blue, cool white and warm white"),
    )
    for word in words.split()
}
_TO_A_CONTROLLER = "For a controller on the network, write {type: ddp, host: …}."
_TYPE_BY_KEY = {"universe": "sacn", "host": "ddp", "gpio": "ws281x"}
_NOT_A_BLOCK = ("dict_type", "model_type", "model_attributes_type")


def explain(error: ErrorDetails, root: type[BaseModel]) -> Problem:
    key, model, expected = _locate(error, root)
    where, kind, context = dotted(key), error["type"], error.get("ctx", {})
    if kind == "extra_forbidden":
        place = f" in {dotted(key[:-1])}" if key[:-1] else ""
        name = str(key[-1])
        meant, cure = intended_key(name, model, root), cure_for_key(name, model, root)
        # Between braces, what follows a comma in a password is read as a key with no value.
        if error["input"] == {} and is_private(key[:-1]) and not meant:
            name = "…"
        return Problem(f'unknown key "{quotable(name)}"{place}', cure, key, meant=meant)
    if kind == "missing":
        cure = "Begin the file with `version: 1`." if key == ("version",) else "Add it."
        return Problem(f"{where} is missing", cure, key, missing=key)
    if kind == "union_tag_not_found":
        hinted = (_TYPE_BY_KEY[each] for each in _TYPE_BY_KEY if each in error["input"])
        cure = f"Add it, like {{type: {next(hinted, 'spi')}}}."
        return Problem(f"{where}.type is missing", cure, key)
    if kind == "union_tag_invalid":
        choices = context["expected_tags"].replace("'", "").split(", ")
        cause = f"{where}.type {_fault(context['tag'], kind, key)}"
        is_controller = re.fullmatch(r"wled|fpp|[\d.]{7,15}|[\w-]+\.(local|lan)", context["tag"])
        cure = _TO_A_CONTROLLER if is_controller else suggest(context["tag"], choices)
        return Problem(cause, cure, (*key, "type"))
    if kind == "value_error" and error["input"] != {}:
        cause, _, cure = _redacted(str(context["error"]), error["input"], key).rpartition(". ")
        return Problem(f"{where}: {(cause or cure).rstrip('.')}", cure if cause else "", key)
    cure = _cure(error, expected)
    if error["input"] in ({}, None):
        return Problem(f"{where} has no value", cure or "Give it one, or remove it.", key)
    return Problem(f"{where} {_fault(error['input'], kind, key)}", cure or f"{error['msg']}.", key)


def dotted(key: Key) -> str:
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{quotable(step)}" for step in key)
    return "".join(steps).lstrip(".") or "the top level"


def _redacted(message: str, value: Any, key: Key) -> str:
    """Hides a secret value, or a piece of it, that a validator's message quotes in any case."""
    if may_quote(value, key):
        return message
    text = str(value).strip().lower()
    message = re.sub(f'"{re.escape(text)}"', '"…"', message, flags=re.IGNORECASE)
    return re.sub('"([^"]+)"', lambda each: '"…"' if each[1].lower() in text else each[0], message)


def _fault(value: Any, kind: str, key: Key) -> str:
    if not isinstance(value, dict | list | tuple):
        if not may_quote(value, key):
            return "cannot have this value"
        return f'cannot be "{_tidy(value) if isinstance(value, float) else str(value)[:60]}"'
    if kind.startswith("too_"):
        return f"has {len(value)} items"
    return "cannot be a block of keys" if isinstance(value, dict) else "cannot be a list"


def _cure(error: ErrorDetails, expected: list[Any]) -> str:
    kind, value, context = error["type"], error["input"], error.get("ctx", {})
    if kind in _NOT_A_BLOCK:
        return _cure_for_block(value, expected[0] if expected else None)
    if kind == "tuple_type" and isinstance(value, dict) and value:
        return "Make it a list: put it between [ and ], or begin it with a dash."
    if kind == "greater_than_equal" and error["loc"][-1:] == ("kelvin",):
        is_mireds = re.fullmatch(r"[1-5][0-9]{2}(\.0)?", str(value))
        other = f" If those are mireds, write {1e6 / float(value):.0f}." if is_mireds else ""
        return f"Make it at least {_tidy(context['ge'])}.{other}"
    if kind == "literal_error" and error["loc"][:1] == ("zones",):
        return "Remove it: a zone's mode is always effect. Patch its members for pixels."
    if kind == "literal_error" and error["loc"][-1:] == ("mode",) and _ORDER.fullmatch(str(value)):
        return f"Write {'rgbw' if 'w' in value else 'rgb'}. The wire's order is the strip's order."
    if kind == "literal_error" and error["loc"][-1:] == ("mode",) and str(value) in _OTHER_MODES:
        return _OTHER_MODES[value]
    if kind == "less_than_equal" and context["le"] == 1:
        return f"Make it at most 1, or write a percentage{_as_percentage(value)}."
    return _CURES.get(kind, "").format(**{name: _tidy(each) for name, each in context.items()})


def _as_percentage(value: Any) -> str:
    """Words that give a level as a percentage, where it seems to count to 100 or to 255."""
    level = float(value) if re.fullmatch(r"[0-9]{1,3}(\.0)?", str(value)) else 0
    if 100 < level <= 255:
        return f": {level:g} of 255 is {level / 255:.0%}"
    return f" like {level if 0 < level <= 100 else 40:g}%"


def _cure_for_block(value: Any, kind: Any) -> str:
    if not is_model(kind):
        dashes = ", with no dashes" if isinstance(value, list) else ""
        return f"Give each entry a name{dashes}, like {{first: {{…}}, second: {{…}}}}."
    fields = kind.model_fields
    keys = [name for name, field in fields.items() if field.is_required()]
    if "panels" in fields:
        keys = ["width", "height"]
    elif not keys:
        keys = ["port" if "port" in fields and str(value).isdecimal() else next(iter(fields))]
    example = "type: spi" if keys == ["type"] else ", ".join(f"{key}: …" for key in keys)
    return f"Write keys with values here, like {{{example}}}."


def _tidy(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:g}"
    return value.replace("'", "") if isinstance(value, str) else value


def _locate(error: ErrorDetails, root: type[BaseModel]) -> tuple[Key, type[BaseModel], list[Any]]:
    """The error's key without pydantic's own steps, the model that holds it, and its types."""
    key: list[str | int] = []
    kinds: list[Any] = [root]
    model = root
    steps = error["loc"]
    if steps[-1:] == ("[key]",) and error["type"] == "value_error" and error["input"] == steps[-2]:
        steps = steps[:-1]  # the fault is in a name, and not in its value
    for step in steps:
        if len(kinds) > 1:  # this step names a union's member
            kinds = [kind for kind in kinds if step in _tags(kind)]
            continue
        key.append(step)
        kind: Any = kinds[0] if kinds else None
        if is_model(kind):
            model = kind
            field = model.model_fields.get(str(step))
            kinds = options(field.annotation) if field else []
        else:
            items = get_args(kind)
            kinds = options(items[get_origin(kind) is dict]) if items else []
    return tuple(key), model, kinds


def _tags(kind: Any) -> tuple[str, ...]:
    if not is_model(kind):
        return ("tuple",) if get_origin(kind) is tuple else ()
    field = kind.model_fields.get("type")
    return (kind.__name__, *(get_args(field.annotation) if field else ()))
