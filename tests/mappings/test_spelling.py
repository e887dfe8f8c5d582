"""Which name a wrong one is taken to mean."""

import difflib
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mappings import spelling
from mappings.spelling import closest

WINDOWS = [f"Window {number}" for number in range(4096)]
LONG = [f"{'x' * 30}{number:04}{'y' * 30}" for number in range(4096)]
CHINESE = [chr(0x4E00 + number) + chr(0x6000 + number) + "灯" for number in range(4096)]


def likeness(word, name):
    """From the textbook's table of longest common subsequences."""
    row = [0] * (len(name) + 1)
    for character in word:
        above, row = row, [0]
        for i, other in enumerate(name):
            row.append(above[i] + 1 if character == other else max(row[i], above[i + 1]))
    return 2 * row[-1] / (len(word) + len(name))


@pytest.mark.parametrize(
    ("word", "names", "meant"),
    [
        ("windw 1234", WINDOWS, "Window 1234"),
        ("WINDOW 7", WINDOWS, "Window 7"),
        ("door", WINDOWS, None),
        (LONG[2345][1:] + "z", LONG, LONG[2345]),
        (CHINESE[3000][:2], CHINESE, CHINESE[3000]),
        ("\ud800left", ["left", "🎭"], "left"),
        ("a\0\0\0", ["a", "long name"], None),
        ("", ["left"], None),
        ("left", [], None),
        pytest.param("left" * 250_000, ["left"], None, id="a megabyte"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_the_name_that_was_meant_is_found(word, names, meant):
    assert closest(word, names) == meant


WORDS = st.text("abé灯", min_size=1, max_size=64)


@given(WORDS, st.lists(WORDS, min_size=1, max_size=6))
def test_the_most_alike_name_wins_and_none_that_difflib_finds_is_missed(word, names):
    score, best = max((likeness(word, name), name) for name in names)
    assert closest(word, names) == (best if score >= 0.65 else None)
    assert score >= 0.65 or not difflib.get_close_matches(word, names, cutoff=0.65)


def test_the_names_are_indexed_once_for_any_number_of_wrong_words():
    names = dict.fromkeys(f"pillar {number}" for number in range(4096))
    with patch.object(spelling.np, "argsort", wraps=spelling.np.argsort) as sort:
        found = [closest(f"pilar {number}", names) for number in range(300)]
    assert found == list(names)[:300]
    assert sort.call_count == 1
