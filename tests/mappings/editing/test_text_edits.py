"""Edits by path, each compared with the text that a person would have typed."""

import pytest
from pydantic import TypeAdapter

from mappings.editing import Edit, apply_edits, data_of
from mappings.errors import UnusableError

EDITS = TypeAdapter(list[Edit])


def edited(text, *edits):
    return apply_edits(text, EDITS.validate_python(edits))


def edit(op, path, **fields):
    return {"op": op, "path": [int(s) if s.isdigit() else s for s in path.split(".")], **fields}


def put(path, value):
    return edit("set", path, value=value)


def add(path, value, **index):
    return edit("add", path, value=value, **index)


def remove(path):
    return edit("remove", path)


def move(path, to):
    return edit("move", path, to=to)


def rename(path, to):
    return edit("rename", path, to=to)


def check(before, change, after):
    assert edited(before, change) == after
    assert edited(before.replace("\n", "\r\n"), change) == after.replace("\n", "\r\n")


@pytest.mark.parametrize(
    ("before", "change", "after"),
    [
        ("a:   1  # one\n", put("a", 22), "a:   22  # one\n"),
        ("a: 'x'\n", put("a", "it's"), "a: 'it''s'\n"),
        ('a: "x"\n', put("a", "y"), 'a: "y"\n'),
        ("a: red\n", put("a", "#ff8800"), 'a: "#ff8800"\n'),
        ("a: red\nb: 'x'\n", put("a", "#f80"), "a: '#f80'\nb: 'x'\n"),
        ("a: 18:30\n", put("a", "19:00"), "a: 19:00\n"),
        ("a: sunset\n", put("a", "19:00"), 'a: "19:00"\n'),
        ("a: x\n", put("a", "sunset - 30min"), "a: sunset - 30min\n"),
        ("a: x\n", put("a", "null"), 'a: "null"\n'),
        ("a: x\n", put("a", ""), 'a: ""\n'),
        ("a: x\n", put("a", "1\N{NO-BREAK SPACE}A"), 'a: "1\\u00a0A"\n'),
        ("a: {b: x}\n", put("a.b", "c, d"), 'a: {b: "c, d"}\n'),
        ("a: &unused 1\n", put("a", True), "a: &unused true\n"),
        ("a:\t1\t# tabs\n", put("a", 2), "a:\t2\t# tabs\n"),
        ("a:  # none yet\nb: 1\n", put("a", 5), "a: 5  # none yet\nb: 1\n"),
        ("a: {b, c: 1}\n", put("a.b", 5), "a: {b: 5, c: 1}\n"),
        ("é: 🎄\nb: 1\n", put("b", 2), "é: 🎄\nb: 2\n"),
        ("a: |  # c\n  x\n  y\n\nb: 1\n", put("a", "z\nw\n"), "a: |  # c\n  z\n  w\n\nb: 1\n"),
        ("a: >\n  x\n  y\nb: 1\n", put("a", "z"), "a: z\nb: 1\n"),
        ("a:  # c\n  b: 1\n  d: 2\ne: 3\n", put("a", "off"), "a: off  # c\ne: 3\n"),
        ("a:\n  - b: 1\n    c: 2\n  - d\n", put("a.0", "x"), "a:\n  - x\n  - d\n"),
        ("a: {b: 1,  c: '2'}\n", put("a", {"c": 2, "b": 3}), "a: {b: 3,  c: '2'}\n"),
        ("a:\n  b: 1  # c\n", put("a", {"d": 1}), "a:\n  d: 1  # c\n"),
        ("a:\n- x  # 1\n- y  # 2\n", put("a", ["y", "z", "x"]), "a:\n- y  # 2\n- z\n- x  # 1\n"),
        ("a: {'b': 1}  # c\n", rename("a.b", "d"), "a: {'d': 1}  # c\n"),
    ],
)
def test_a_value_changes_where_it_stands(before, change, after):
    check(before, change, after)


@pytest.mark.parametrize(
    ("before", "change", "after"),
    [
        (
            "a:\n  b: {x: 1}\n\n# Next\nc: 1\n",
            put("a.d", {"x": 2}),
            "a:\n  b: {x: 1}\n  d: {x: 2}\n\n# Next\nc: 1\n",
        ),
        (
            "a:\n    b:\n        x: 1\n        # y: 2\n# Next\nc: 1\n",
            put("a.d", {"x": 2}),
            "a:\n    b:\n        x: 1\n        # y: 2\n    d:\n        x: 2\n# Next\nc: 1\n",
        ),
        (
            "a:\n  b: 1\n\n  c: 2\n",
            put("a.d", 3),
            "a:\n  b: 1\n\n  c: 2\n\n  d: 3\n",
        ),
        (
            "v: 1\nn: x\n\na:\n  b: 1\n",
            add("schedule", {"at": "18:00", "days": ["fri", "sat"]}),
            'v: 1\nn: x\n\na:\n  b: 1\n\nschedule:\n  - {at: "18:00", days: [fri, sat]}\n',
        ),
        ("a:\n- w\n\n- x\n- y\n", add("a", "z", index=2), "a:\n- w\n\n- x\n- z\n- y\n"),
        ("v: 1\na: 1", put("b", "x\ny\n"), 'v: 1\na: 1\nb: "x\\ny\\n"'),
        ("a:\n- x\n", add("b", "y"), "a:\n- x\nb:\n- y\n"),
        ("a: []  # c\n", add("a", {"x": 1}), "a:  # c\n  - {x: 1}\n"),
        ("a: {}\nb: 1\n", put("a.c.d", 1), "a:\n  c: {d: 1}\nb: 1\n"),
        ("a: { b: 1 }\n", put("a.c", {"d": 2}), "a: { b: 1, c: { d: 2 } }\n"),
        ("a: [x,y]\n", add("a", "z", index=0), "a: [z,x,y]\n"),
        ("a:\n  # c\n  - x\n", add("a", "y", index=0), "a:\n  - y\n  # c\n  - x\n"),
        ("a:\n  - b: 1\n", add("a", {"b": 2, "c": 3}), "a:\n  - b: 1\n  - b: 2\n    c: 3\n"),
        ("a:\n  - b: 1\n", put("a.0.c", 2), "a:\n  - b: 1\n    c: 2\n"),
        ("a: [\n  x  # c\n]\n", add("a", "y"), "a: [\n  x,  # c\n  y\n]\n"),
        ('{\n "a": 1\n}\n', put("b", ["x", 2]), '{\n "a": 1,\n "b": ["x", 2]\n}\n'),
        ("x: &p {b: 1}\na: {<<: *p}\n", put("a.c", 2), "x: &p {b: 1}\na: {<<: *p, c: 2}\n"),
        ("---\na: 1\n...\n", put("b", 2), "---\na: 1\nb: 2\n...\n"),
    ],
)
def test_a_new_entry_lands_with_its_section_and_in_its_style(before, change, after):
    check(before, change, after)


@pytest.mark.parametrize(
    ("before", "change", "after"),
    [
        ("a:\n  # b's\n  b: 1  # too\n  # c's\n  c: 2\n", remove("a.b"), "a:\n  # c's\n  c: 2\n"),
        ("a:\n  b: 1\n  c: 2\n\n# Next\nd: 1\n", remove("a.c"), "a:\n  b: 1\n\n# Next\nd: 1\n"),
        ("a: 1\n\nb: 2\n\nc: 3\n", remove("b"), "a: 1\n\nc: 3\n"),
        ("a: 1\n\n# Apart\n\nb: 2\nc: 3\n", remove("b"), "a: 1\n\n# Apart\n\nc: 3\n"),
        ("# The file\na: 1\nb: 2\n", remove("a"), "# The file\nb: 2\n"),
        ("a:\n  # - off\n  - x\n  - y\n", remove("a.0"), "a:\n  # - off\n  - y\n"),
        ("a:  # c\n  # x's\n  - x\nb: 1\n", remove("a.0"), "a: []  # c\nb: 1\n"),
        ("a:\n  b: 1\n", remove("a.b"), "a: {}\n"),
        ("a:\n  - b: 1  # c\n    d: 2\n", remove("a.0.b"), "a:\n  - d: 2\n"),
        ("a: {b: 1, c: 2, d: 3}\n", remove("a.c"), "a: {b: 1, d: 3}\n"),
        ("a: [x, y,\n    z]\n", remove("a.1"), "a: [x,\n    z]\n"),
        ("a: [\n  x,  # 1\n  y  # 2\n]\n", remove("a.1"), "a: [\n  x  # 1\n]\n"),
        ("x: &p 1\na: *p\n", remove("a"), "x: &p 1\n"),
        ("a: 1\n", remove("b.c"), "a: 1\n"),
        ("a:\n  # 1\n  - x\n  - y  # 2\n", move("a.0", 1), "a:\n  - y  # 2\n  # 1\n  - x\n"),
        ("a: [x, 'y', z]\n", move("a.2", 0), "a: [z, x, 'y']\n"),
        ("a:\n  b: 1  # c\n  d: 2\n", move("a.d", 0), "a:\n  d: 2\n  b: 1  # c\n"),
    ],
)
def test_an_entry_goes_or_moves_with_its_own_comment_and_no_other(before, change, after):
    check(before, change, after)


@pytest.mark.parametrize(
    ("before", "change", "after"),
    [
        (
            "strips:\n  a:\n    output: pio 4  # c\n",
            put("strips.a.output.invert", True),
            "strips:\n  a:\n    output: {type: pio, gpio: 4, invert: true}  # c\n",
        ),
        (
            "segments: {a: {sacn: 1}}\n",
            put("segments.a.sacn.universe", 2),
            "segments: {a: {sacn: 2}}\n",
        ),
        (
            "clips: {a: a.fseq}\n",
            put("clips.a.loop", True),
            "clips: {a: {file: a.fseq, loop: true}}\n",
        ),
        ("a: {steps: x}\n", add("a.steps", "y"), "a: {steps: [x, y]}\n"),
        ("a: {steps: x}\n", put("a.steps.0", "y"), "a: {steps: y}\n"),
        ("a:\n  b: 1  # c\n  d: 2\n", add("a", "y"), "a:\n  - b: 1  # c\n    d: 2\n  - y\n"),
        (
            "zones:\n  z:\n    - a  # c\n",
            put("zones.z.sacn", 5),
            "zones:\n  z:\n    members:\n      - a  # c\n    sacn: 5\n",
        ),
        ("zones: {z: ['a']}\n", put("zones.z.sacn", 5), "zones: {z: {members: ['a'], sacn: 5}}\n"),
        ("inputs: {osc: true}\n", put("inputs.osc.port", 1), "inputs: {osc: {port: 1}}\n"),
        ("a: {b: 2,5 A, c: 1}\n", put("a.b", "3A"), "a: {b: 3A, c: 1}\n"),
        (
            "palettes: {p: [rgb(1, 2, 3), red]}\n",
            move("palettes.p.1", 0),
            "palettes: {p: [red, rgb(1, 2, 3)]}\n",
        ),
        (
            "effects: {e: {level: noise(x, t), color: p}}\n",
            remove("effects.e.level"),
            "effects: {e: {color: p}}\n",
        ),
    ],
)
def test_short_forms_and_what_the_reader_joins_are_respected(before, change, after):
    check(before, change, after)


@pytest.mark.parametrize(
    ("text", "change", "line", "cause"),
    [
        ("x: &p 1\na: *p\n", put("a", 2), 2, "alias"),
        ("x: &p {b: 1}\n\na: *p\n", put("a.b", 2), 3, "alias"),
        ("v: 1\nx: &p 1\na: *p\n", put("x", 2), 2, "anchor"),
        ("v: 1\nx: &p\n  b: 1\na: *p\n", put("x.c", 2), 2, "anchor"),
        ("x:\n  b: &p 1\na: *p\n", remove("x"), 2, "anchor"),
        ("x: &p {b: 1}\na:\n  c: 1\n  <<: *p\n", put("a.b", 2), 4, "merged"),
        ("x: &p {b: 1}\na:\n  <<: *p\n  b: 2\n", remove("a.b"), 4, "read back"),
        ("a:\n  - &p x\n  - *p\n", move("a.1", 0), 3, "cannot write"),
        ("v: 1\na: [x,  # c\n  y]\n", move("a.1", 0), 2, "comment"),
        ("v: 1\na: [x]\n", put("a.3", 1), 2, 'no "a.3"'),
        ("v: 1\na: x\n", put("a.b", 1), 2, "has no keys"),
        ("a: 1\nb: 2\n", rename("b", "a"), 2, "already"),
        ("a: 1\nb: {color: #ff8800}\n", put("a", 2), 2, "no quotes"),
        ("a: 1\n b: 2\n", put("a", 2), 2, "not valid YAML"),
        ("", put("a", 2), 1, "no mapping"),
    ],
)
def test_what_cannot_be_written_safely_is_refused_with_its_line(text, change, line, cause):
    with pytest.raises(UnusableError, match=cause) as refusal:
        edited(text, change)
    assert refusal.value.problem.line == line


def test_a_block_is_set_whole_although_an_unchanged_part_of_it_is_an_alias():
    text = "x: &p [1]\na: {b: *p, c: 1}\n"
    assert edited(text, put("a", data_of(text)["a"] | {"c": 2})) == text.replace("c: 1", "c: 2")
