"""The LEDs in one pixel: which colours there are, and how warm the whites are."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema

from hardware.values.temperatures import MAX_KELVIN, MIN_KELVIN, as_temperatures, parse_kelvin

COLOUR_NAMES = {"R": "red", "G": "green", "B": "blue", "W": "white", "C": "cool", "A": "amber"}
"""Each colour's name, in the order of a frame's columns. Beside a cool white, W is the warm one."""
UNUSED = "X"
"""The letter in a wire order for an output of the chip that has no LED."""
MOST_COLOURS = 5
_MOST_OUTPUTS = 8
_WARMEST_FIRST = "AWC"
USUAL_KELVIN = {"A": 1800.0, "W": 2700.0, "C": 6500.0}
_NEUTRAL_KELVIN = 4000.0


def colours_in(order: str) -> str:
    """The colours of a wire order, sorted as a frame's columns are."""
    return "".join(letter for letter in COLOUR_NAMES if letter in order)


def wire_columns(order: str) -> list[int]:
    """For each colour on the wire, its column in a frame."""
    return [colours_in(order).index(colour) for colour in order]


def whites_in(order: str) -> str:
    """The whites of a wire order, warmest first. Amber counts as the warmest white."""
    return "".join(letter for letter in _WARMEST_FIRST if letter in order)


def with_unused_outputs(order: str, usual: str) -> str:
    """Adds the chip's unused outputs to an order that leaves them out, in their usual places."""
    if sorted(order) != sorted(usual.replace(UNUSED, "")):
        return order
    colours = iter(order)
    return "".join(each if each == UNUSED else next(colours) for each in usual)


def _colour_order(value: Any) -> str:
    order = str(value).strip().upper()
    colours = colours_in(order)
    if not (
        len(colours) == len(order.replace(UNUSED, ""))
        and 1 <= len(colours) <= MOST_COLOURS
        and len(colours) - len(whites_in(order)) in (0, 3)
        and len(order) <= _MOST_OUTPUTS
    ):
        raise ValueError(
            f'"{value}" is not a colour order. Name up to five colours once each, like GRB, GRBW '
            "or WC: all of R, G and B or none, and W (white), C (cool) or A (amber)."
        )
    return order


def _warmest_first(kelvin: tuple[float, ...]) -> tuple[float, ...]:
    if len(set(kelvin)) < len(kelvin):
        raise ValueError("two whites have one temperature. Give each its own, like [2700, 6500].")
    return tuple(sorted(kelvin))


ColourOrder = Annotated[str, BeforeValidator(_colour_order)]
_Kelvin = Annotated[float, Field(ge=MIN_KELVIN, le=MAX_KELVIN), BeforeValidator(parse_kelvin)]
_ONE = {"type": ["number", "string"]}
WhiteKelvin = Annotated[
    tuple[_Kelvin, ...],
    BeforeValidator(as_temperatures),
    AfterValidator(_warmest_first),
    WithJsonSchema({"anyOf": [_ONE, {"type": "array", "items": _ONE, "maxItems": 3}]}),
]


@dataclass(frozen=True)
class Emitters:
    """The LEDs in one pixel, and the temperatures of the white ones."""

    colours: str = "RGB"
    """A letter for each column of a frame."""
    kelvin: tuple[float, ...] = ()
    """The temperature of each of `whites`."""

    @classmethod
    def of(cls, order: str, kelvin: tuple[float, ...] | None = None) -> Self:
        """The emitters of a wire order.

        Unless each white is given a temperature, all get the usual.
        """
        whites = whites_in(order)
        if not kelvin or len(kelvin) != len(whites):
            usual = USUAL_KELVIN if "C" in whites else USUAL_KELVIN | {"W": _NEUTRAL_KELVIN}
            kelvin = tuple(usual[letter] for letter in whites)
        return cls(colours_in(order), kelvin)

    @cached_property
    def whites(self) -> str:
        return whites_in(self.colours)

    @property
    def has_rgb(self) -> bool:
        return "R" in self.colours
