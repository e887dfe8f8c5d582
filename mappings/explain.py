"""Puts pydantic's validation errors into words for the person who wrote the value."""

from typing import Annotated, Any, get_args, get_origin

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from mappings.errors import Key, Problem, closest, suggest

_WHOLE_NUMBER = "Write a whole number."
_NUMBER = "Write a number."
_YES_OR_NO = "Write true or false."
_BLOCK = "Write keys with values here, like {{key: value}}."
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
    "dict_type": _BLOCK,
    "model_type": _BLOCK,
    "model_attributes_type": _BLOCK,
    "tuple_type": "Write a list, like [first, second].",
    "string_type": "Write text.",
    "string_too_short": "Write text.",
    "path_type": "Write a path.",
    "ip_v4_address": "Write an IPv4 address, like 127.0.0.1.",
}
_SECRETS = ("password", "token")


def explain(error: ErrorDetails, root: type[BaseModel]) -> Problem:
    key, model = _locate(error, root)
    where, kind, context = dotted(key), error["type"], error.get("ctx", {})
    if kind == "extra_forbidden":
        place = f" in {dotted(key[:-1])}" if key[:-1] else ""
        return Problem(f'unknown key "{key[-1]}"{place}', _cure_for_key(str(key[-1]), model), key)
    if kind == "missing":
        cure = "Begin the file with `version: 1`." if key == ("version",) else "Add it."
        return Problem(f"{where} is missing", cure, key, missing=key)
    if kind == "union_tag_not_found":
        return Problem(f"{where}.type is missing", "Add it, like {type: spi}.", key)
    if kind == "union_tag_invalid":
        choices = context["expected_tags"].replace("'", "").split(", ")
        cause = f'{where}.type cannot be "{context["tag"]}"'
        return Problem(cause, suggest(context["tag"], choices), (*key, "type"))
    if kind == "value_error" and error["input"] != {}:
        cause, _, cure = str(context["error"]).rpartition(". ")
        return Problem(f"{where}: {(cause or cure).rstrip('.')}", cure if cause else "", key)
    context = {name: _tidy(value) for name, value in context.items()}
    cure = _CURES.get(kind, "").format(**context)
    if error["input"] in ({}, None):
        return Problem(f"{where} has no value", cure or "Give it one, or remove it.", key)
    return Problem(f"{where} {_fault(error['input'], kind)}", cure or f"{error['msg']}.", key)


def intended_key(error: ErrorDetails, root: type[BaseModel]) -> str | None:
    """For an unknown key, the known one that was probably meant."""
    if error["type"] != "extra_forbidden":
        return None
    key, model = _locate(error, root)
    return closest(str(key[-1]), model.model_fields)


def dotted(key: Key) -> str:
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in key)
    return "".join(steps).lstrip(".") or "the top level"


def _fault(value: Any, kind: str) -> str:
    if isinstance(value, dict | list | tuple):
        return f"has {len(value)} items" if kind.startswith("too_") else "has the wrong form"
    return f'cannot be "{str(value)[:60]}"'


def _tidy(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:g}"
    return value.replace("'", "") if isinstance(value, str) else value


def _cure_for_key(name: str, model: type[BaseModel]) -> str:
    fields = model.model_fields
    if name in _SECRETS and f"{name}_file" in fields:
        return f"Keep secrets out of the mapping: use {name}_file or {name}_env."
    homes = [
        home
        for home, field in fields.items()
        if any(_is_model(kind) and name in kind.model_fields for kind in _options(field.annotation))
    ]
    return f"It belongs under {' or '.join(homes)}." if homes else suggest(name, fields)


def _locate(error: ErrorDetails, root: type[BaseModel]) -> tuple[Key, type[BaseModel]]:
    """The error's key without pydantic's own steps, and the model that holds its last step."""
    key: list[str | int] = []
    options: list[Any] = [root]
    model = root
    steps = error["loc"]
    if steps[-1:] == ("[key]",) and error["type"] == "value_error" and error["input"] == steps[-2]:
        steps = steps[:-1]  # the fault is in a name, and not in its value
    for step in steps:
        if len(options) > 1:  # this step names a union's member
            options = [kind for kind in options if step in _tags(kind)]
            continue
        key.append(step)
        kind: Any = options[0] if options else None
        if _is_model(kind):
            model = kind
            field = model.model_fields.get(str(step))
            options = _options(field.annotation) if field else []
        else:
            items = get_args(kind)
            options = _options(items[get_origin(kind) is dict]) if items else []
    return tuple(key), model


def _tags(kind: Any) -> tuple[str, ...]:
    if not _is_model(kind):
        return ()
    field = kind.model_fields.get("type")
    return (kind.__name__, *(get_args(field.annotation) if field else ()))


def _options(annotation: Any) -> list[Any]:
    """The types that an annotation allows, None aside."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _options(arguments[0])
    if getattr(origin, "__name__", "") in ("Union", "UnionType"):
        return [kind for argument in arguments for kind in _options(argument)]
    return [] if annotation is type(None) else [annotation]


def _is_model(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)
