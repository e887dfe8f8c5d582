"""The names and the functions that a formula may use."""

import math
from typing import NamedTuple

CONSTANTS = {"pi": math.pi, "tau": math.tau}
PIXEL_NAMES = {
    "p": "From 0 at the first pixel to 1 at the last, along `direction`",
    "across": "As `p`, but to each pixel's middle, so that a pattern closes evenly on a ring",
    "x": "From 0 at the left to 1 at the right",
    "y": "From 0 at the bottom to 1 at the top",
    "z": "From 0 to 1 along a position's third number",
    "i": "The pixel's number, from 0",
    "n": "How many pixels there are",
    "along": "Pixels from the start, along `direction`",
    "length": "Pixels from the start to the end, along `direction`",
    "aside": "Pixels from the edge, at a right angle to `direction`. On a strip it is 0",
    "column": "The pixel's column, from 0 at the left",
    "row": "The pixel's row, from 0 at the top",
    "width": "How many columns there are",
    "height": "How many rows there are. A strip has 1",
}
LOOK_NAMES = {
    "t": "Seconds since the effect began, at the look's `speed`",
    "size": "The look's `size`, from 0 to 1",
    "intensity": "The look's `intensity`, from 0 to 1",
    "value": "The look's `value`, from 0 to 1",
}
NAMES = PIXEL_NAMES | LOOK_NAMES | {"pi": "3.14159…", "tau": "Twice `pi`"}
DIRECTED_NAMES = frozenset({"p", "across", "along", "length", "aside"})
"""Those that follow the look's `direction`."""


class Function(NamedTuple):
    """What a function means, and how it is worked out."""

    meaning: str
    forms: dict[str, str]
    """For each list of parameters, a formula, in which `_name` is one of the `operations`.

    So the parts of a function that do not change from pixel to pixel, or from frame to frame, are
    worked out as seldom as those of any formula.
    """
    cost: int = 1
    """How many operations it counts as."""


FUNCTIONS = {
    "wave": Function(
        "A smooth wave: 0 at whole numbers, and 1 halfway between",
        {"a": "_unit(0.5 - 0.5 * _cos(_turn(a) * tau))"},
    ),
    "tri": Function("As `wave`, in straight lines", {"a": "_unit(1 - abs(2 * frac(a) - 1))"}),
    "saw": Function("Rises from 0 to 1 between whole numbers", {"a": "frac(a)"}),
    "square": Function(
        "1 for the first half after each whole number, or for the share `duty`, and then 0",
        {"a": "frac(a) < 0.5", "a, duty": "frac(a) < duty"},
    ),
    "noise": Function(
        "Smooth hills from 0 to 1, about 1 apart",
        {
            "a": "_noise(_cell0(floor(a)), _ease(frac(a)))",
            "a, b": "_noise(_sum(_cell0(floor(a)), _cell1(floor(b))),"
            " _ease(frac(a)), _ease(frac(b)))",
            "a, b, c": "_noise(_sum(_sum(_cell0(floor(a)), _cell1(floor(b))), _cell2(floor(c))),"
            " _ease(frac(a)), _ease(frac(b)), _ease(frac(c)))",
        },
        cost=10,
    ),
    "random": Function(
        "A number from 0 to 1, always the same for the same arguments",
        {
            "a": "_random(_hash0(a))",
            "a, b": "_random(_sum(_hash0(a), _hash1(b)))",
            "a, b, c": "_random(_sum(_sum(_hash0(a), _hash1(b)), _hash2(c)))",
        },
        cost=5,
    ),
    "clamp": Function(
        "`a`, kept from 0 to 1, or from `low` to `high`",
        {
            "a": "_unit(_narrow(min(max(a, 0), 1)))",
            "a, low, high": "_narrow(min(max(a, low), high), low, high)",
        },
    ),
    "mix": Function("From `a` to `b`, by `share`", {"a, b, share": "a + (b - a) * share"}),
    "step": Function("0 below `edge`, and 1 from there on", {"edge, a": "a >= edge"}),
    "smoothstep": Function(
        "Eases from 0 to 1, as `a` goes from `start` to `end`",
        {"start, end, a": "_ease(clamp((a - start) / (end - start)))"},
    ),
    "min": Function("The least", {"a, b": "_min(a, b)", "a, b, c": "_min(_min(a, b), c)"}),
    "max": Function("The greatest", {"a, b": "_max(a, b)", "a, b, c": "_max(_max(a, b), c)"}),
    "frac": Function("What is left above `floor(a)`", {"a": "_unit(_narrow(a - floor(a)))"}),
    "floor": Function("Rounded down", {"a": "_floor(a)"}),
    "ceil": Function("Rounded up", {"a": "_ceil(a)"}),
    "round": Function("The nearest whole number. A half goes up", {"a": "floor(a + 0.5)"}),
    "abs": Function("Without its sign", {"a": "_abs(a)"}),
    "sign": Function("-1, 0 or 1", {"a": "_narrow(_sign(a))"}),
    "sqrt": Function("The square root", {"a": "_sqrt(a)"}),
    "pow": Function("`a ** b`", {"a, b": "a ** b"}),
    "exp": Function("e to the power `a`", {"a": "_exp(a)"}),
    "log": Function("The natural logarithm", {"a": "_log(a)"}),
    "sin": Function("The sine, of radians", {"a": "_sin(_angle(a))"}),
    "cos": Function("The cosine, of radians", {"a": "_cos(_angle(a))"}),
    "tan": Function("The tangent, of radians", {"a": "_tan(_angle(a))"}),
    "atan2": Function("A point's angle, from `-pi` to `pi`", {"y, x": "_narrow(_atan2(y, x))"}),
    "hypot": Function(
        "A point's distance from 0",
        {"a, b": "sqrt(a * a + b * b)", "a, b, c": "sqrt(a * a + b * b + c * c)"},
    ),
}
