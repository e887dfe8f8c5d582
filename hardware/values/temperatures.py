"""Colour temperatures, as people type them and as a strip's packet prints them."""

import re
from typing import Any

from hardware.values.settings import bare, quantity

MIN_KELVIN, MAX_KELVIN = 1500, 10_000

_WHITES = {
    "candle": 1900,
    "candlelight": 1900,
    "warm": 2700,
    "soft": 2700,
    "tungsten": 3200,
    "neutral": 4000,
    "natural": 4000,
    "daylight": 5600,
    "cool": 6500,
    "cold": 6500,
}
_THOUSANDS = re.compile(r"^(\d{1,2})[,. ](?=\d{3}\D*$)")
_kelvin = quantity("2700K or warm white", {"": 1, "k": 1, "°k": 1, "° k": 1, "kelvin": 1})
_BETWEEN_WHITES = re.compile(
    r"(?<=[\dk])\s*(?:[-\u2013~/+;]|\bto\b|,(?!\d{3}(?!\d)))\s*(?=\d)", re.I
)
"""A comma before three digits groups thousands, as in "2,700 K"."""


def parse_kelvin(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = value.strip().lower()
    if mireds := re.fullmatch(r"([1-9]\d{1,3}) ?mireds?", text):
        return round(1e6 / int(mireds[1]))
    if re.fullmatch(r"\d\.\d ?k", text):
        return _kelvin(text) * 1000
    return named_white(text) or _kelvin(_THOUSANDS.sub(r"\1", value.strip()))


def named_white(text: str) -> int | None:
    return _WHITES.get(bare(text).removesuffix("white"))


def as_temperatures(value: Any) -> Any:
    """Reads "2700K-6500K" as two, and "3000K" as a list of one."""
    if isinstance(value, str):
        return _BETWEEN_WHITES.split(value)
    return value if isinstance(value, list | tuple) else [value]
