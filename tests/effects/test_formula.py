"""Formulas, judged by Python's own arithmetic on one pixel at a time."""

import math
import random
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from effects.formula import Definition
from effects.formula.vocabulary import FUNCTIONS, NAMES
from effects.grid import Grid
from effects.inputs import Inputs
from effects.palette import COLORS, Palette

pytestmark = pytest.mark.filterwarnings("error")

FORMULAS = 300
YEAR = 365 * 86400
RAMP = Palette("ramp", 9, "", ((0, (0, 0, 0, 0)), (1, (1, 1, 1, 1))))


def looks(*times, **changes):
    white = np.ones((len(times), 4), np.float32)
    return replace(Inputs.plain(np.array(times, float), white), **changes)


def effect(*formulas, **keys):
    return Definition(*formulas, **keys).effect("own", 200, {"ramp": RAMP, "colors": COLORS})


def levels(formula, t=0.0, pixels=5):
    return effect(formula).paint(Grid.whole((pixels, 1)), looks(t))[:, 0]


def clamp(a, low=0, high=1):
    return min(max(a, low), high)


def smoothstep(start, end, a):
    share = clamp((a - start) / (end - start))
    return 3 * share**2 - 2 * share**3


PLAIN = {
    **{name: getattr(math, name) for name in FUNCTIONS if hasattr(math, name)},
    **{each.__name__: each for each in (abs, min, max, clamp, smoothstep)},
    "wave": lambda a: math.sin(math.pi * a) ** 2,
    "tri": lambda a: 2 * min(a % 1, 1 - a % 1),
    "saw": lambda a: a % 1,
    "frac": lambda a: a % 1,
    "square": lambda a, duty=0.5: a % 1 < duty,
    "mix": lambda a, b, share: a * (1 - share) + b * share,
    "step": lambda edge, a: a >= edge,
    "round": lambda a: math.floor(a + 0.5),
    "sign": lambda a: (a > 0) - (a < 0),
}
SIGNS = ["+", "-", "*", "/", "//", "%", "**", "<", "<=", ">", ">=", "==", "!=", "and", "or"]


def some_formula(rng, depth):
    """Each part is inside `part( )`, by which the judge can disturb it."""
    if depth == 0 or rng.random() < 0.1:
        return f"part({rng.choice([*NAMES, *'ttttpp', '0', '1', '2', '3', '0.3', '2.5'])})"
    a, b, c = (some_formula(rng, depth - 1) for _ in range(3))
    name = rng.choice(list(PLAIN))
    count = len(rng.choice(list(FUNCTIONS[name].forms)).split(","))
    call = f"{name}({', '.join([a, b, c][:count])})"
    binary = f"{a} {rng.choice(SIGNS)} {b}"
    others = [f"{a} if {b} else {c}", f"not {a}", f"-{a}", f"{a} < {b} <= {c}"]
    return f"part({rng.choice([call, call, binary, binary, rng.choice(others)])})"


def plain_pixels(shapes, look):
    for segment, (width, height) in enumerate(shapes):
        for i in range(width * height):
            row, column = divmod(i, width)
            x, y = column / max(width - 1, 1), (height - 1 - row) / max(height - 1, 1)
            yield {
                "x": x,
                "y": y,
                "z": 0,
                "p": x,
                "i": i,
                "n": width * height,
                "along": column,
                "length": width,
                "aside": row,
                "pi": math.pi,
                "tau": math.tau,
                "column": column,
                "row": row,
                "width": width,
                "height": height,
                "across": (column + 0.5) / width,
                "t": float(look.t[segment]),
                **{k: float(getattr(look, k)[segment]) for k in ("size", "intensity", "value")},
            }


def plain_level(code, names, rng):
    """None where Python has no answer, or where 32 bits' rounding could change it."""

    def disturbed(value):
        value = float(value)
        if value and not 1e-30 < abs(value) < 1e30:
            raise OverflowError
        return value if value * 64 % 1 == 0 and abs(value) < 1e5 else value * rng.gauss(1, 1e-5)

    with suppress(ArithmeticError, ValueError, TypeError):
        exact, *near = (eval(code, PLAIN | names | {"part": f}) for f in (float, *[disturbed] * 12))
        if all(abs(each - exact) < 2e-3 for each in near):
            return clamp(exact)
    return None


@pytest.mark.parametrize("shapes", [[(7, 1)], [(4, 2), (1, 1), (3, 1)]], ids=["one", "several"])
def test_random_formulas_agree_with_plain_python(shapes):
    rng, grid, judged = random.Random(len(shapes)), Grid.whole(*shapes), 0
    for _ in range(FORMULAS):
        numbers = np.array([[rng.random() for _ in shapes] for _ in range(4)], np.float32)
        look = looks(*numbers[0] * 9, size=numbers[1], intensity=numbers[2], value=numbers[3])
        formula = f"0.4 + {some_formula(rng, rng.randint(1, 3))} / 8"
        picture = effect(formula.replace("part(", "(")).paint(grid, look)
        assert picture.dtype == np.float32
        assert ((picture >= 0) & (picture <= 1)).all(), formula
        ours = picture if len(picture) == len(grid.index) else picture.repeat(grid.counts, 0)
        code = compile(formula, "formula", "eval")
        for level, names in zip(ours[:, 0], plain_pixels(shapes, look), strict=True):
            if (expected := plain_level(code, names, rng)) is not None:
                assert abs(level - expected) < 1e-3, (formula.replace("part(", "("), names)
                judged += 1
    assert judged > 0.7 * FORMULAS * len(grid.index)


def test_operators_bind_as_in_python():
    rng = random.Random(0)
    for _ in range(400):
        first, *rest = (rng.choice(["", "", "-"]) + rng.choice("1235") for _ in range(4))
        text = first + "".join(f" {rng.choice(SIGNS)} {each}" for each in rest)
        text = rng.choice(["{}", "not {}", "{} if 0 else 2 if 1 else 3", "4 if {} else 1"]).format(
            text
        )
        if text.count("**") < 2:
            with suppress(ZeroDivisionError, TypeError):
                expected = clamp(0.5 + eval(text) / 64)
                assert levels(f"0.5 + ({text}) / 64") == pytest.approx([expected], abs=1e-6), text


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("2 * p ^ 2", "2 * p ** 2"),
        ("p > 0.2 && p < 0.6 || !i", "0.2 < p < 0.6 or i == 0"),
        ("i < 1 ? 1 : i < 3 ? 0.5 : 0", "1 if i < 1 else 0.5 if i < 3 else 0"),
        ("1 \N{MINUS SIGN} p \N{MULTIPLICATION SIGN} PI / 4", "1 - p * pi / 4"),
    ],
)
def test_plain_spellings_from_elsewhere_are_taken(theirs, ours):
    assert levels(theirs).tolist() == levels(ours).tolist()


@pytest.mark.parametrize(
    "formula",
    [
        "wave(p * 3 - t)",
        "tri(t * (1 + i) / 8 + p)",
        "sin(i + t * 2) ** 2",
        "(i + t * 5) % 7 / 7",
        "wave(p + t % 10000000)",
        "wave(p + clamp(t, 0, 1e9))",
        "wave(p + (t if i > 1 else -t))",
        "frac(t * size + x)",
    ],
)
def test_time_stays_exact_after_a_year(formula):
    shapes = [(5, 1), (4, 1)]
    for frame in range(1, 4):
        look = looks(YEAR + frame / 61, 3 * YEAR + frame / 61)
        expected = [eval(formula, PLAIN | names) for names in plain_pixels(shapes, look)]
        ours = effect(formula).paint(Grid.whole(*shapes), look)[:, 0]
        assert ours == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("t", [0, YEAR])
@pytest.mark.parametrize("arguments", ["A", "A, 0.3", "0.3, A", "A, t, 2", "1, A, .5", "t, -1, A"])
def test_noise_is_smooth_along_every_axis_and_through_zero(arguments, t):
    values = levels(f"noise({arguments.replace('A', 'i / 50 - 20 + t')})", t, 2000)
    assert np.abs(np.diff(values)).max() <= 1.5 / 50
    assert values.std() > 0.1


@pytest.mark.parametrize("arguments", ["i", "p, floor(t)", "t + i", "floor(t), 7, i"])
def test_random_is_even_and_unrelated_between_neighbours(arguments):
    values = levels(f"random({arguments})", YEAR, 5000)
    assert np.histogram(values, 5, (0, 1))[0] == pytest.approx([1000] * 5, rel=0.12)
    assert abs(np.corrcoef(values[1:], values[:-1])[0, 1]) < 0.05


def test_random_is_the_same_however_its_arguments_were_come_by():
    assert levels("random(i, t)", 2)[3] == levels("random(3, 2)")[0] != levels("random(2, 3)")[0]


def test_segments_painted_together_look_as_they_do_alone():
    own = effect("random(i, floor(t)) * noise(x, t)", "noise(t) + p")
    together = own.paint(Grid.whole((5, 1), (2, 3)), looks(1.5, YEAR))
    alone = [own.paint(Grid.whole(s), looks(t)) for s, t in (((5, 1), 1.5), ((2, 3), YEAR))]
    np.testing.assert_allclose(together, np.concatenate(alone), atol=1e-5)


def test_without_a_pixels_name_there_is_a_row_for_each_segment():
    picture = effect("wave(t)").paint(Grid.whole((9, 1), (9, 1)), looks(0.5, 0.25))
    assert picture[:, 0] == pytest.approx([1, 0.5])


def test_a_place_wraps_only_beyond_the_palettes_ends():
    picture = effect(None, "i / 2 - 0.5 + (i == 4) / 4", palette="ramp").paint(
        Grid.whole((5, 1)), looks(0)
    )
    assert picture[:, 0] == pytest.approx([0.5, 0, 0.5, 1, 0.75], abs=1e-3)


@pytest.mark.parametrize("key", ["level", "color"])
def test_no_number_is_black_and_infinities_are_clamped(key):
    own = effect(**{"color": 1, key: "(i - 1) / 0"}, palette="ramp")
    background = np.full((1, 4), 0.25, np.float32)
    picture = own.paint(Grid.whole((3, 1)), looks(0, color2=background))
    assert picture[:, 0].tolist() == [0.25 if key == "level" else 0, 0, 1]


def test_a_looks_palette_goes_before_the_effects_own():
    own, grid = effect(None, "p", palette="colors"), Grid.whole((2, 1))
    assert own.paint(grid, looks(0))[:, 0].tolist() == [1, 0]
    assert own.paint(grid, looks(0, palette=RAMP))[:, 0].tolist() == [0, 1]


def test_what_an_effect_uses_follows_from_its_names():
    still = effect("a", let={"a": "x < value  # not t", "unused": "t"}, value="How full.")
    assert (still.is_still, still.has_own_colours) == (True, False)
    assert (set(still.uses), still.uses["value"]) == ({"value", "color2"}, "How full.")
    moving = effect(None, "p - t")
    assert (moving.is_still, moving.has_own_colours) == (False, True)
    assert set(moving.uses) == {"palette", "speed", "direction"}


def test_huge_powers_and_doubling_names_cost_nothing():
    assert levels("9 ** 9 ** 9 ** 9").tolist() == [1]
    doubling = {f"a{n}": f"a{n + 1} + a{n + 1}" for n in range(31)} | {"a31": "p"}
    picture = effect("a0 / 2 ** 31", let=doubling).paint(Grid.whole((3, 1)), looks(0))
    assert picture[:, 0].tolist() == [0, 0.5, 1]


@pytest.mark.parametrize(
    ("formula", "at", "words"),
    [
        ("p + intensty", "intensty", 'Did you mean "intensity"'),
        ("p * time", "time", 'Did you mean "t"'),
        ("lerp(0, 1, p)", "lerp", 'Did you mean "mix"'),
        ("1 + Math.sin(p)", "Math", 'Write "sin" alone'),
        ("wave", "wave", "Write wave(a)"),
        ("wave(p * 0,5)", "wave", "Decimals have a point"),
        ("p * 0,5", ",5", "with a point"),
        ("random()", "random", "random(a)"),
        ("2x", "x", '"2 * x"'),
        ("p (1 + t)", "(1", '"p * ("'),
        ("sin((p)", "((p", "never closed"),
        ("sin(p))", ")", "Remove it"),
        ("p +", "+", 'missing after "+"'),
        ("1 if p", "if", 'no "else"'),
        ("i = 3", "=", '"=="'),
        ("", "", "empty"),
        ("p[0]", "[", "no lists"),
        ("'a'", "'a", "no text"),
        ("p.__class__", "p", "no attributes"),
        ("__import__(p)", "__", "no function"),
        ("_unit(i)", "_unit", "no function"),
        ("(" * 50 + "p" + ")" * 50, "(", "nests"),
        ("-" * 50 + "p", "-", "nests"),
        ("p" + " + p" * 301, "+", "over 300 operations"),
        ("p" + " " * 4000, "p", "characters"),
    ],
    ids=lambda value: re.sub(r"\W", "_", value)[:12],
)
def test_a_mistake_gets_its_place_and_a_cure(formula, at, words):
    (mistake,) = Definition(formula).mistakes()
    assert words in str(mistake)
    assert formula[mistake.offset :].startswith(at)
