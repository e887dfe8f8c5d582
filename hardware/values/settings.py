"""The base of everything that people write in YAML, and the units they write it in."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, WithJsonSchema

from hardware.values.described import Described

_QUANTITY = re.compile(r"([-+]?(?:\d[\d_]*(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?)\s*(\D*)", re.ASCII)
_GROUPED_OR_DECIMAL = re.compile(r"[1-9]\d{0,2},\d{3}")
_SEVERAL_TIMES = re.compile(r"(\d{1,5} ?[a-z]+ ?){2,4}")
_BETWEEN_WORDS = re.compile(r"[\s_\-\u2010-\u2015]+")

SWITCH_WORDS = dict.fromkeys(("true", "yes", "on", "enable", "enabled", "y", "t", "1"), True)
SWITCH_WORDS |= dict.fromkeys(("false", "no", "off", "disable", "disabled", "n", "f", "0"), False)


def _switch(value: Any) -> Any:
    return SWITCH_WORDS.get(value.strip().lower(), value) if isinstance(value, str) else value


_AS_SWITCH = BeforeValidator(_switch)


class Settings(Described):
    """The base of every block of a mapping. It is immutable, and refuses unknown keys.

    A `ValueError` in a validator states the cause, and then the cure.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        """Makes every `bool` take `SWITCH_WORDS`, before the model's deferred build."""
        super().__pydantic_init_subclass__(**kwargs)
        for field in cls.model_fields.values():
            if field.annotation in (bool, bool | None) and _AS_SWITCH not in field.metadata:
                field.metadata.append(_AS_SWITCH)


def quantity(example: str, units: dict[str, float]) -> Callable[[Any], float]:
    """A parser for a number with one of `units`, each given as a multiple of the result's unit."""

    def parse(value: Any) -> float:
        text = " ".join(str(value).lower().split())
        match = _QUANTITY.fullmatch(text)
        if not match or match[2] not in units:
            raise ValueError(f'"{value}" cannot be read. Write it like {example}.')
        digits = match[1]
        if _GROUPED_OR_DECIMAL.fullmatch(digits):
            whole, decimal = digits.replace(",", ""), digits.replace(",", ".")
            raise ValueError(f'"{value}" has two readings. Write {whole} or {decimal}.')
        number = float(digits.replace("_", "").replace(",", ".")) * units[match[2]]
        if not math.isfinite(number):
            raise ValueError(f'"{value}" is too large. Write it like {example}.')
        return round(number, 9)

    return parse


def _fold_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def bare(text: str) -> str:
    """The text in lower case and with nothing between its words, for comparing spellings."""
    return _BETWEEN_WORDS.sub("", text.lower())


def _spelt(units: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in units.items() for word in words.split()}


_one_time = quantity(
    "30s, 500ms or 5min",
    {"": 1}
    | _spelt({"us \u00b5s \u03bcs usec microsecond microseconds": 1e-6})
    | _spelt({"ms msec millisecond milliseconds": 1e-3, "s sec secs second seconds": 1})
    | _spelt({"m min mins minute minutes": 60, "h hr hrs hour hours": 3600}),
)


def parse_seconds(value: Any) -> float:
    if isinstance(value, str) and _SEVERAL_TIMES.fullmatch(text := value.strip().lower()):
        with suppress(ValueError):
            return sum(map(_one_time, re.findall(r"\d+ ?[a-z]+", text)))
    return _one_time(value)


parse_hertz = quantity("8000000 or 8 MHz", {"": 1, "hz": 1, "khz": 1e3, "mhz": 1e6})
# A bare number could be either unit, and a wrong guess overloads a supply.
parse_milliamps = quantity(
    "4A or 500mA, with its unit",
    _spelt({"a amp amps ampere amperes": 1e3, "ma milliamp milliamps": 1}),
)
parse_number = quantity("2 or 0.5", {"": 1})
parse_fraction = quantity("0.4 or 40%", {"": 1, "%": 0.01, "percent": 0.01, "per cent": 0.01})
parse_rate = quantity("60 or 60 fps", {"": 1, "fps": 1, "hz": 1})

NUMBER_OR_TEXT = WithJsonSchema({"type": ["number", "string"]})
AnyCase = BeforeValidator(_fold_case)
"""Annotates a `Literal` of lower-case choices, so that they match in any case."""
OneOrMore = BeforeValidator(_listed)
"""Annotates a tuple, so that a lone value needs no brackets."""

MAX_SECONDS = 86_400

AnySeconds = Annotated[float, Field(ge=0), BeforeValidator(parse_seconds), NUMBER_OR_TEXT]
"""Seconds with no maximum, for a field that has its own, which an error then names."""
Seconds = Annotated[
    float, Field(ge=0, le=MAX_SECONDS), BeforeValidator(parse_seconds), NUMBER_OR_TEXT
]
Hertz = Annotated[int, Field(gt=0, le=10**9), BeforeValidator(parse_hertz), NUMBER_OR_TEXT]
Milliamps = Annotated[float, Field(gt=0), BeforeValidator(parse_milliamps), NUMBER_OR_TEXT]
Number = Annotated[float, BeforeValidator(parse_number), NUMBER_OR_TEXT]
Fraction = Annotated[float, Field(ge=0, le=1), BeforeValidator(parse_fraction), NUMBER_OR_TEXT]
Rate = Annotated[float, BeforeValidator(parse_rate), NUMBER_OR_TEXT]
Port = Annotated[int, Field(ge=1, le=65_535)]
