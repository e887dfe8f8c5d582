"""A map that grows by accident keeps its size, and gets a warning."""

import pytest

from mappings.loader import load
from tests.support.cli import mapping_file, strip


def loaded(folder, text, **matrix):
    (folder / "map.csv").write_text(text)
    segments = {"a": {"strip": "s", "matrix": {"map": "map.csv"} | matrix}}
    plan = load(mapping_file(folder, strips={"s": strip(pixels=4)}, segments=segments))
    return plan.segments["a"].settings.matrix.shape, [w.describe("") for w in plan.warnings]


@pytest.mark.parametrize(
    ("text", "size", "words", "meant"),
    [
        ("1,2,\n4,3,\n", (3, 2), "column 3,", {"width": 3}),
        ("1;2\n4;3; \n", (3, 2), "column 3,", {"width": 3}),
        ("1\t2\t\t\n4\t3\t\t\n", (4, 2), "column 3 and 1 more", {"width": 4}),
        (',1,2\n"",4,3\n', (3, 2), "column 1,", {"width": 3}),
        (",\n1,2\n4,3\n", (2, 3), "row 1,", {"height": 3}),
        ("1,2\n4,3\n,\n,\n", (2, 4), "row 3 and 1 more", {"height": 4}),
        ("1,2\n4,3\n\t\n", (2, 3), "row 3,", {"height": 3}),
        ("1,2\n\n4,3\n", (2, 3), "row 2,", {"height": 3}),
        ("1 2\n  \n4 3\n", (2, 3), "row 2,", {"height": 3}),
    ],
)
def test_an_empty_edge_or_line_warns_unless_the_size_is_written(tmp_path, text, size, words, meant):
    shape, (warning,) = loaded(tmp_path, text)
    assert shape == size
    assert f'"map.csv" of segment "a" has nothing in {words}' in warning
    assert "{}: {}.".format(*next(iter(meant.items()))) in warning
    assert loaded(tmp_path, text, **meant) == (size, [])


@pytest.mark.parametrize(
    "text",
    [
        "1,2,0\n4,3,\n",
        "-,\n1,2\n4,3",
        "1,,2\n,,\n4,,3",
        "\n1,2\n4,3\n\n",
        "1,2,3\n4",
        ",1\n2,\n3,4",
    ],
)
def test_holes_that_are_written_or_enclosed_give_no_warning(tmp_path, text):
    assert loaded(tmp_path, text)[1] == []


def test_rows_of_text_in_the_mapping_warn_too(tmp_path):
    shape, (warning,) = loaded(tmp_path, "", map=["1, 2,", "4, 3,"])
    assert (shape, "column 3" in warning) == ((3, 2), True)
