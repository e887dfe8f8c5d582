"""Each mistake in a rig is told once, on its own line."""

import os

import pytest

from mappings.errors import MappingError
from mappings.loader import load

HEAD = """\
version: 1
strips:
  s: {part: APA102, pixels: 12, output: {type: simulator}}
  t: {part: APA102, pixels: 4, output: {type: simulator}}
segments:
"""
"""The first segment is on line 6."""
PANEL = "{width: 2, height: 1}"
USERS = "\n  b: {strip: t, sacn: {follows: a}}\nzones: {z: [a2]}\nscenes: {x: {segments: {a1: {}}}}"


def problems_of(folder, text):
    (path := folder / "rig.yaml").write_text(f"{HEAD}  {text}\n", "utf-8")
    try:
        return load(path).warnings
    except MappingError as error:
        return error.problems


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("a: {strip: s, count: 5, repeat: 3, sacn: {universe: 1}}" + USERS, 6, "repeat to 2"),
        ("a: {strip: s, repeat: 5, sacn: {universe: 1}}" + USERS, 6, "5 equal copies"),
        ("a: {strip: s, repeat: lots, sacn: {universe: 1}}" + USERS, 6, "whole number"),
        ("a: {strip: s, repeat: 3, sacn: {universe: 0}}" + USERS, 6, "at least 1"),
        ("a: {strip: s, repeat: 3, sacn: seven}" + USERS, 6, "universe: …"),
        ("a: {strip: s, repeat: 3, dark: 9}", 6, "pixel 9 cannot be dark"),
        ("a: {strip: s, repeat: 4096}\n  b: {strip: t}", 6, "4097 segments"),
        ("a: {strip: s, repeat: 2}\n  a2: {strip: t}", 6, 'a copy named "a2"'),
        ("a: {strip: s, repeat: 3}\n  b: {strip: s, offset: 9}", 7, 'copies of "a"'),
        ("a" * 64 + ": {strip: s, repeat: 2}", 6, "name by 1"),
        ("a b: {strip: s, repeat: 2}\n  a_b1: {strip: t}", 7, "over OSC and MQTT"),
        ("a: {strip: s, repeat: 3, sacn: {universe: 63999, new_universe: true}}", 6, "lower"),
        ("a: {strip: s, sacn: {universe: 1, new_universe: true}}", 6, "no effect"),
        ("a: {strip: s, sacn: {address: 4}}", 6, "universe is missing"),
        ("a: {strip: s, ddp: {follows: a}}", 6, "a → a"),
        ("a: {strip: s, repeat: 2, ddp: {follows: a}}", 6, "follows itself"),
        ("a: {strip: s, ddp: {follows: b}}\n  b: {strip: t, ddp: {follows: a}}", 6, "a → b → a"),
        ("a: {strip: s, ddp: {follows: rial}}\n  rail: {strip: t}", 6, 'mean "rail"'),
        ("a: {strip: s, ddp: {follows: b}}\n  b: {strip: t}", 6, "no DDP patch"),
        ("a: {strip: s, ddp: {follows: b, offset: 3}}\n  b: {strip: t, ddp: {}}", 6, "both"),
        ("a: {strip: s, repeat: 2, ddp: {}}\n  b: {strip: t, ddp: {follows: a1}}", 7, "shares"),
        ("a: {strip: s}\nzones: {a: [a]}", 7, "name of a segment"),
        ("a: {strip: s, repeat: 2}\nzones: {a1: [a]}", 7, "name of a copy"),
        ("a b: {strip: s}\nzones: {a_b: [a b]}", 7, "over OSC and MQTT"),
        ("a: {strip: s}\nzones:\n  y: [z]\n  z: [a, y]", 9, 'Remove "y" from zone "z"'),
        ("left: {strip: s}\nzones: {z: [lfet]}", 7, 'mean "left"'),
        ("a: {strip: s}\nzones: {z: [], y: [z]}\nscenes: {x: {segments: {z: {}}}}", 7, "at least"),
        ("a: {strip: s}\n  b: {strip: t}\nzones:\n  z: a, b", 9, "a list: [a, b]"),
        ("a: {strip: s, repeat: 2}\nzones: {z: [s]}", 7, 'segments, such as "a"'),
        ("a: {strip: s}\nzones: {z: {segments: [a]}}", 7, "like z: [first, second]"),
        ("a: {strip: t, matrix: {width: 2, height: 2, rotate: 90}}", 6, "Only a panel"),
        ("a: {strip: s, count: 16, matrix: 4x4}", 6, "Give the strip 16 pixels"),
        ("a: {strip: s, count: 12, repeat: 3, matrix: 4x3}", 6, "strip 36 pixels"),
        ("a: {strip: s, count: 12, repeat: 3, matrix: 2x2}", 6, "write count: 4"),
        ("a: {strip: s}\ncontrols: {sacn: 1}\ninputs: {osc: {port: 5568}}", 8, "both listen"),
        ("a: {strip: t, matrix: [2, 2]}", 6, "{width: …, height: …}"),
        ("a: {strip: t, matrix: {map: [[0, 1], [3, 2]]}}", 6, "counts from 0"),
        ("a: {strip: t, matrix: {width: 4}}", 6, "height is missing"),
        (f"a: {{strip: t, matrix: {{panels: [{PANEL},\n    {PANEL}]}}}}", 7, "x: 2 is to the"),
        (f"a: {{strip: t, matrix: {{panels: [{PANEL}]}}}}", 6, "panels have 2 pixels"),
        (f"a: {{strip: t, matrix: {{width: 1, panels: [{PANEL}]}}}}", 6, "outside"),
        (f"a: {{strip: t, matrix: {{serpentine: true, panels: [{PANEL}]}}}}", 6, "each panel"),
        ("a: {strip: t, matrix: {panels: [{width: 2, height: 2, rotate: 45}]}}", 6, "quarter"),
        ("a: {strip: t, matrix: {panels: [{width: 2, height: 2, x: 999999}]}}", 6, "limit"),
        (
            "a: {strip: s, repeat: 3, matrix: {panels: {width: 2, height: 2, x: 400000}}}",
            6,
            "holes",
        ),
        ("a: {strip: t, matrix: {map: [[1, 2], [2, 3]]}}", 6, "row 2, column 1"),
        ("a: {strip: t, matrix: {map: [[1, 5]]}}", 6, "needs 5 pixels"),
        ("a: {strip: t, matrix: {map: [[-1, 0]]}}", 6, "from 1"),
        ("a: {strip: t, matrix: {map: [[0]]}}", 6, "names no LED"),
        ("a: {strip: t, matrix: {map: [[1, 2]], width: 3}}", 6, "width of 2"),
        ("a: {strip: s, repeat: 3, matrix: {map: no.csv}, sacn: {universe: 1}}" + USERS, 6, "path"),
    ],
)
def test_a_mistake(tmp_path, text, line, words):
    (problem,) = problems_of(tmp_path, text)
    assert problem.line == line
    assert words in f"{problem.cause}. {problem.cure}"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "names no LED"),
        (b"1,2\n3,hunter2", "row 2, column 2"),
        (b"1," * 600_000, "larger than 1 MiB"),
        (b"," * 2000 + b"\n" * 2000 + b"1", "the limit"),
        (b"PK\x03\x04", "as CSV"),
        (b'{"map": [0,\n1 2]}', "line 2"),
        (b"[" * 100_000, "no list"),
        (b'{"map": [0, 1.5]}', "entry 2"),
        (b'{"map": [0, 1, 2], "width": 1, "height": 2}', "3 entries"),
        (None, "no ordinary file"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_faulty_map_file(tmp_path, content, words):
    if content is None:
        os.mkfifo(tmp_path / "star.csv")
    else:
        (tmp_path / "star.csv").write_bytes(content)
    (problem,) = problems_of(tmp_path, "a: {strip: t, matrix: {map: star.csv}}")
    assert words in (text := problem.describe("rig.yaml"))
    assert text.startswith('rig.yaml:6: the map "star.csv"')
    assert "hunter2" not in text


@pytest.mark.parametrize(
    ("other", "is_shared"),
    [
        ("universe: 1, address: 31", False),
        ("universe: 1, address: 30", True),
        ("universe: 1, address: 505", True),
        ("universe: 2, address: 6", True),
        ("universe: 2, address: 7", False),
    ],
)
def test_what_a_patch_leaves_of_a_universe_is_free_for_others(tmp_path, other, is_shared):
    short = "a: {strip: s, sacn: {universe: 1, universe_size: 30}}"
    problems = problems_of(tmp_path, f"{short}\n  b: {{strip: t, sacn: {{{other}}}}}")
    assert [(each.line, "shares" in each.cause) for each in problems] == [(7, True)] * is_shared
