"""A mapping's settings as one flat table, found by walking its model."""

from collections.abc import Iterator

from pydantic import BaseModel

from hardware.problems import Key

Flat = dict[Key, object]


def flat(value: object) -> Flat:
    """Every single value under its key, with the defaults. What is None is left out."""
    return dict(_leaves(value, ()))


def dotted(key: Key) -> str:
    return ".".join(map(str, key))


def _leaves(value: object, key: Key) -> Iterator[tuple[Key, object]]:
    if isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            yield from _leaves(getattr(value, name), (*key, field.alias or name))
    elif isinstance(value, dict):
        for name, each in value.items():
            yield from _leaves(each, (*key, name))
    elif isinstance(value, tuple | list) and not all(map(_is_plain, value)):
        for index, each in enumerate(value):
            yield from _leaves(each, (*key, index))
    elif value is not None:
        yield key, value


def _is_plain(value: object) -> bool:
    """Whether a list of such things counts as one value, as a colour or a map's rows do."""
    if isinstance(value, tuple | list):
        return all(map(_is_plain, value))
    return value is None or isinstance(value, str | int | float)
