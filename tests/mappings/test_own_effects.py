"""A mapping's own effects and palettes: what they show, and what is said of their mistakes."""

import numpy as np
import pytest

from effects import EFFECTS
from effects.grid import Grid
from effects.inputs import Inputs
from mappings.errors import MappingError
from mappings.loader import load

RIG = "version: 1\nstrips: {s: {part: APA102, pixels: 9, output: spi}}\nsegments: {a: {strip: s}}\n"
"""What follows it begins on line 4."""
RED, GREEN, BLUE = (1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0)


@pytest.fixture
def loaded(tmp_path):
    def loaded(text):
        (path := tmp_path / "mapping.yaml").write_text(RIG + text, "utf-8")
        return load(path)

    return loaded


@pytest.fixture
def catalogue(loaded):
    return lambda text: loaded(text).catalogue


def shown(effect):
    """Three pixels of a green look."""
    look = Inputs.plain(np.zeros(1), np.array([GREEN], np.float32))
    return np.broadcast_to(effect.paint(Grid.whole((3, 1)), look), (3, 4))


@pytest.mark.parametrize(
    ("written", "stops"),
    [
        ('["#ff0000", lime, [0, 0, 255]]', [(0, RED), (0.5, GREEN), (1, BLUE)]),
        ("[rgb(255, 0, 0), hsl(240, 100%, 50%)]", [(0, RED), (1, BLUE)]),
        ("red, blue", [(0, RED), (1, BLUE)]),
        ("rgb(255, 0, 0)", [(0, RED)]),
        ("{1: blue, 0: rgb(255, 0, 0), 30%: lime}", [(0, RED), (0.3, GREEN), (1, BLUE)]),
        ("{50%: red, 0.5: blue}", [(0.5, RED), (0.5, BLUE)]),
    ],
)
def test_a_palette_is_a_list_or_stops(catalogue, written, stops):
    assert list(catalogue(f"palettes:\n  own: {written}").palettes["own"].stops) == stops


def test_a_palette_takes_temperatures(catalogue):
    (_, warm), (_, cool) = catalogue("palettes: {own: [2700K, cool white]}").palettes["own"].stops
    # Tables of black bodies in sRGB have #ffa957 and #fff9fd.
    assert warm == pytest.approx((1, 0xA9 / 255, 0x57 / 255, 0), abs=0.03)
    assert cool == pytest.approx((1, 0xF9 / 255, 0xFD / 255, 0), abs=0.03)


def test_own_ones_count_from_200_and_go_before_built_in_ones(catalogue):
    found = catalogue("effects: {zig: p, comet: x}\npalettes: {z: [red], colors: [blue]}")
    assert [found.effect_at(level).name for level in (200, 201)] == ["zig", "comet"]
    assert [found.palette_at(level).name for level in (200, 201)] == ["z", "colors"]
    assert found.effects["comet"].level == 201
    assert found.effect_at(EFFECTS["comet"].level) is EFFECTS["comet"]


@pytest.mark.parametrize(
    ("written", "pixels"),
    [
        ("p", [(0, 0, 0, 0), (0, 0.5, 0, 0), GREEN]),
        ("{color: i / 3}", [RED, GREEN, BLUE]),
        ("{color: p, palette: My Brand}", [RED, (0.5, 0, 0.5, 0), BLUE]),
        ("{color: p, palette: color}", [GREEN] * 3),
        ("{level: max(1, min(p, 1, 1)), color: mix(0, 1, i / 3)}", [RED, GREEN, BLUE]),
        ("\n    level: >\n      0  # dark\n      + 1\n", [GREEN] * 3),
    ],
)
def test_what_an_own_effect_shows(catalogue, written, pixels):
    found = catalogue(f"palettes: {{my_brand: [red, blue]}}\neffects:\n  own: {written}")
    np.testing.assert_allclose(shown(found.effects["own"]), pixels, atol=0.002)


def test_an_effect_is_the_same_after_a_reload_unless_it_was_edited(catalogue):
    before, same, edited = (catalogue(f"effects: {{own: {each}}}").effects for each in "ppx")
    assert before == same != edited


OWN = "effects:\n  own:\n"
MISTAKES = {
    "a literal block": (
        OWN + "    level: |\n      p\n\n      + sinn(t)\n      + 1",
        [(9, '"sin"?')],
    ),
    "a folded block": (OWN + "    level: >-  # why\n      p +\n      tt\n      + 1", [(8, '"t"?')]),
    "plain lines": (OWN + "    level: p\n      + 2x\n      + 1", [(7, '"2 * x"')]),
    "quoted lines": (OWN + '    level: "p +\n      (t\n      + 1"', [(7, "never closed")]),
    "a value below its key": (OWN + "    level:\n      p +\n      q", [(8, 'no name "q"')]),
    "a lone formula": ("effects:\n  own: wav(p)", [(5, '"wave"?')]),
    "each formula": (
        OWN + "    let:\n      a: (\n      t: t + 1\n    level: a + b\n    color: mix(a)",
        [(7, "missing"), (8, '"my_t"'), (9, 'no name "b"'), (10, "mix(a, b, share)")],
    ),
    "a circle": (OWN + "    level: a\n    let: {a: b, b: a}", [(7, "refers to itself")]),
    "a let that is no formula": (
        OWN + "    level: a\n    let: {a: [1]}",
        [(7, "cannot be a list")],
    ),
    "a colour for a place": (OWN + '    color: "#ff0000"', [(6, "a place in the palette")]),
    "a misspelt key": (OWN + "    colour: pp", [(6, '"color"?'), (6, 'no name "pp"')]),
    "no formula": (OWN + "    description: Nice.", [(5, "Give it a level")]),
    "an unknown palette": (
        "palettes: {brand: [red]}\n" + OWN + "    color: p\n    palette: brant",
        [(8, '"brand"?')],
    ),
    "a faulty colour": (
        "palettes:\n  own:\n    - red\n    - bleu\n" + OWN + "    color: p\n    palette: own",
        [(7, '"blue"?')],
    ),
    "a faulty effect in a scene": (
        "effects: {own: {level: [1]}, two: (}\nscenes: {s: {segments: {a: {effect: own}}}}",
        [(4, "cannot be a list"), (4, "missing")],
    ),
    "a faulty stop": ("palettes:\n  own:\n    0: red\n    1: 300K", [(7, "at least 1500")]),
    "a place past the end": ("palettes:\n  own: {0: red, 255: blue}", [(5, "0% to 100%")]),
    "a colour with no quotes": ("palettes:\n  own:\n    - red\n    - #00ff00", [(7, "in quotes")]),
    "and in brackets": ("palettes:\n  own: [red, #00ff00]\nname: x", [(5, 'Write "#00ff00"')]),
    "an empty palette": ("palettes:\n  own: []", [(5, "List some")]),
    "a name that means none": ("effects: {off: p}", [(4, "Choose another name")]),
    "too many": ("effects:\n" + "".join(f"  e{n}: p\n" for n in range(57)), [(4, "at most 56")]),
}


@pytest.mark.parametrize(("text", "expected"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_gets_its_line_and_a_cure(loaded, text, expected):
    with pytest.raises(MappingError) as caught:
        loaded(text)
    problems = caught.value.problems
    assert [each.line for each in problems] == [line for line, _ in expected], str(caught.value)
    for problem, (_, words) in zip(problems, expected, strict=True):
        assert words in problem.describe("")
        assert problem.cure


def test_a_palette_that_cannot_show_is_warned_of(loaded):
    (warning,) = loaded("effects: {own: {level: p, palette: colors}}").warnings
    assert "Add a color" in warning.cure
