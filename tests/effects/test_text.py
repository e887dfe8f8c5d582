from itertools import pairwise

import numpy as np
import pytest

from effects.lettering import fonts
from tests.support.effects import YEAR_S, frames

BLUE = (0, 0, 1, 0)


def ink(text, shape=(32, 8), t=0, direction="still", **look):
    return frames("text", shape, t, direction, text=text, **look)[0, :, 0].reshape(shape[::-1]) > 0


def drawn(lit):
    return ["".join(".#"[pixel] for pixel in row) for row in lit.tolist()]


def test_still_letters_stand_in_the_middle_of_seven_rows():
    assert drawn(ink("HE", (13, 7))) == [
        "..#..#.####..",
        "..#..#.#.....",
        "..####.###...",
        "..#..#.#.....",
        "..#..#.#.....",
        "..#..#.####..",
        ".............",
    ]


@pytest.mark.parametrize("height", [7, 8, 10, 16])
def test_accents_and_wide_letters_are_told_apart(height):
    letters = "eéèêaäåoöøuünñcçEAÄHMWmw?ßł€" + "É" * (height > 7)
    assert len({ink(each, (16, height)).tobytes() for each in letters}) == len(letters)


def test_letters_grow_with_the_matrix_and_shrink_with_the_size():
    small = ink("Hi", (32, 8))
    assert ink("Hi", (64, 16)).sum() == 4 * small.sum()
    assert ink("Hi", (64, 16), size=0.25).sum() == small.sum()


def test_a_still_message_takes_two_lines_sooner_than_lose_its_ends():
    assert np.array_equal(
        ink("Open now", (24, 16)), np.vstack([ink(each, (24, 8)) for each in ("Open", "now")])
    )


@pytest.mark.parametrize(
    ("direction", "axis", "step"),
    [("forward", 1, -1), ("backward", 1, 1), ("up", 0, -1), ("down", 0, 1)],
)
@pytest.mark.parametrize("start", [0, YEAR_S])
def test_it_scrolls_a_pixel_at_a_time(direction, axis, step, start):
    shown = frames("text", (32, 8), start + np.arange(300) / 60, direction)[..., 0].reshape(
        -1, 8, 32
    )
    moves = [pair for pair in pairwise(shown) if not np.array_equal(*pair)]
    assert len(moves) > 15
    assert start or not shown[0].any()
    for before, after in moves:
        assert np.array_equal(np.roll(before, step, axis)[1:-1, 1:-1], after[1:-1, 1:-1])


def test_a_clock_keeps_its_place_when_its_digits_change():
    one, other = (
        ink(time, t=YEAR_S + 1, direction="forward", shape=(200, 8))
        for time in ("A 11:11 A", "A 20:08 A")
    )
    assert one.any()
    assert np.array_equal(*(np.flatnonzero(each.any(axis=0))[[0, -1]] for each in (one, other)))


@pytest.mark.parametrize(
    ("text", "shown_as"),
    [
        ("你", "?"),
        ("👍\N{VARIATION SELECTOR-16}", "?"),
        ("e\N{COMBINING ACUTE ACCENT}", "é"),
        ("\N{FULLWIDTH LATIN CAPITAL LETTER A}", "A"),
        ("a\n\tb\0", "a b"),
    ],
)
def test_what_the_font_lacks_becomes_the_nearest_that_it_has(text, shown_as):
    assert np.array_equal(ink(text), ink(shown_as))


@pytest.mark.parametrize("text", ["", " ", "\N{ZERO WIDTH JOINER}"])
@pytest.mark.parametrize("direction", ["forward", "up", "still"])
@pytest.mark.parametrize("shape", [(1, 1), (30, 1), (16, 16)])
def test_an_empty_text_shows_the_background(text, direction, shape):
    assert (frames("text", shape, [0, 3], direction, text=text, color2=BLUE) == BLUE).all()


def test_on_a_strip_each_letter_is_a_block():
    assert drawn(ink("HE H", (17, 1))) == ["..###.###...###.."]


def test_a_message_is_laid_out_once(monkeypatch):
    first = ink("Only once", t=2, direction="forward")
    monkeypatch.delattr(fonts.Face, "written")
    assert not np.array_equal(ink("Only once", t=3, direction="forward"), first)
