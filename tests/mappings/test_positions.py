"""Where a mapping's LEDs and pixels stand, and what is said of its mistakes."""

import numpy as np
import pytest

from mappings.errors import MappingError
from mappings.loader import load

HEAD = """version: 1
strips:
  s: {part: APA102, pixels: 4, output: simulator}
  t: {part: APA102, pixels: 2, output: simulator}
segments:
"""
LINE = "position: [[0, 0], [3, 0]]"
CORNERS = "position: [[0, 0, 1], [2, 0, 1], [0, 0, 0]]"
POINTS = [[0.5, 1, 0], [1.25, -2, 0], [2, 3, 0.75], [1, 1, 1]]


def plan_with(folder, segment, more=""):
    on = "" if "spans" in segment else "strip: s, "
    (path := folder / "m.yaml").write_text(f"{HEAD}  a: {{{on}{segment}}}\n{more}")
    return load(path)


@pytest.mark.parametrize(
    ("segment", "xs"),
    [
        (LINE, [0, 1, 2, 3]),
        ("position: [[0, 0], [200cm, 0], [2 m, 0, 1]]", [0, 1, 2, 2]),
        (f"{LINE}, reverse: true", [3, 2, 1, 0]),
        (f"{LINE}, dark: 2", [0, 2, 3]),
        (f"{LINE}, group: 2", [0.5, 2.5]),
        (f"{LINE}, mirror: true", [0, 1]),
        (f"{LINE}, mirror: true, reverse: true", [0, 1]),
        (f"{LINE}, repeat: 2", [0, 1, 2, 3]),
        ("position: [5, 1], group: 4", [5]),
        ("position: [[[0, 0]], [[6, 0]]], repeat: 4", [0, 2, 4, 6]),
        ("position: [[[0, 0], [1, 0]], [[9, 0], [8, 0]]], repeat: 2", [0, 1, 9, 8]),
        (f"{LINE}, spans: [{{strip: s, count: 2}}, {{strip: t, reverse: true}}]", [0, 1, 2, 3]),
        (
            "position: [[[0, 0], [3, 0]], [[7, 0], [6, 0]]], spans: [{strip: s}, {strip: t}]",
            [0, 1, 2, 3, 7, 6],
        ),
        (f"{CORNERS}, matrix: {{width: 2, height: 2, serpentine: true}}", [0, 2, 0, 2]),
        ("position: [[0, 1], [2, 1], [2, 0]], matrix: 2x2", [0, 2, 0, 2]),
        (f"{CORNERS}, matrix: {{map: [[0, 1, 0], [4, 3, 2]]}}", [np.nan, 1, np.nan, 0, 1, 2]),
    ],
)
def test_the_path_is_that_of_the_leds(tmp_path, segment, xs):
    locations = plan_with(tmp_path, segment).locations.values()
    np.testing.assert_allclose(np.concatenate([each.pixels[:, 0] for each in locations]), xs)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "x,y,z\n0.5,1,0\n1.25,-2,0\n2,3,0.75\n1,1,1",
        "0.5 1 0\n1.25 -2 0\n2 3 0.75\n1 1 1\n",
        "0;0,5;1;0\n1;1,25;-2;0\n2;2;3;0,75\n3;1;1;1\n",
        "Tree, 2 m;;\r\n\r\nZ;LED;Y;X\r\n1;4;1;1\r\n0;1;1;0,5\r\n;;;\r\n0;2;-2;1,250\r\n,75;3;3;2",
        "X (mm)\tY [cm]\tz\tNote\n500\t100\t0\ttop\n1250\t-200\t0\n2 000\t300\t75cm\n1e3\t100\t1",
        'sep=,\n,x,y,z\n0,"0,5",1,0\n1,"1,25",-2,0\n2,2,3,"0,75"\n3,1,1,1\nMeasured twice',
    ],
)
def test_a_file_is_read_as_spreadsheets_save_it(tmp_path, text, encoding):
    (tmp_path / "p.csv").write_bytes(text.encode(encoding))
    np.testing.assert_allclose(plan_with(tmp_path, "position: p.csv").locations["a"].pixels, POINTS)


@pytest.mark.parametrize(
    ("segment", "text", "words"),
    [
        ("position: [0, 0, 3, 0]", "", "Give each point brackets"),
        ("position: [[0, 0], [3]]", "", "point 2 is not two or three numbers"),
        ("position: [[0, 0], [3, far]]", "", 'in point 2, "far" cannot be read'),
        ("position: [[0, 0], [.nan, 0]]", "", "cannot be read"),
        ("position: [[1, 1], [1, 1]]", "", "is one point for 4 LEDs"),
        (f"{LINE}, matrix: 2x2", "", "a matrix takes three"),
        ("position: [[0, 0], [1, 0], [2, 0]], matrix: 2x2", "", "in one line"),
        ("position: [[[0, 0]], [[1, 0]], [[2, 0]]], repeat: 4", "", "3 lists of points for 4"),
        ("position: gone.csv", "", "cannot be read"),
        ("position: p.csv", "", "no columns named x and y"),
        ("position: p.csv", "x,y\n0,0\n1,0", "for 2 LEDs, but the segment has 4"),
        ("position: p.csv", "x,y\n0,0\n\n1,secret", "line 4 has no number for y"),
        ("position: p.csv", "led,x,y\n1,0,0\n1,1,0", "line 3 is for the same LED as line 2"),
        ("position: p.csv", "led,x,y\n1,0,0\n3,1,0", "no row for LED 2"),
        ("position: p.csv", "1,0,0\n2,1,0\n3,2,0\n4,3,0", "may be x or the LED's number"),
        ("position: p.csv", "x mm;y mm\n1,250;0", "may be for thousands"),
    ],
)
def test_a_mistake_gets_its_line_its_cause_and_a_cure(tmp_path, segment, text, words):
    (tmp_path / "p.csv").write_text(text)
    with pytest.raises(MappingError) as raised:
        plan_with(tmp_path, segment)
    [problem] = raised.value.problems
    assert words in f"{problem.cause}. {problem.cure}"
    assert problem.line == 6
    assert problem.cure
    assert "secret" not in problem.cause


def test_a_zone_with_only_some_positions_gets_a_warning(tmp_path):
    [warning] = plan_with(tmp_path, LINE, "  b: {strip: t}\nzones: {both: [a, b]}").warnings
    assert (warning.line, warning.cure) == (8, 'Give a position to "b".')
