"""An import from WLED, written into each of the example mappings."""

import json

import pytest

from mappings.convert.wled import import_wled
from mappings.convert.wled.builder import MappingBuilder
from mappings.convert.wled.files import File
from mappings.convert.wled.joining import joined, replaced_sections, without
from mappings.editing import data_of
from mappings.loader import EXAMPLES, load
from tests.support import wled

CONTENTS = wled.config(wled.bus(20)), wled.presets(wled.preset({"start": 0, "stop": 20}, n="Red"))
FILES = [File("file", json.dumps(each).encode()) for each in CONTENTS]

each_example = pytest.mark.parametrize(
    "path", sorted(EXAMPLES.glob("*.yaml")), ids=lambda p: p.stem
)


def with_import(text):
    taken = {name: each for name, each in data_of(text).items() if isinstance(each, dict)}
    return joined(text, import_wled(FILES, MappingBuilder("WLED", taken)))


@each_example
def test_beside_the_strips_it_only_adds_lines(path):
    text = path.read_text("utf-8")
    both = with_import(text)
    lines = iter(both.splitlines())
    assert all(each in lines for each in text.splitlines())
    assert list(data_of(both)["strips"]) == [*data_of(text)["strips"], "out1"]
    assert "\n\n\n" not in both


@each_example
def test_in_their_place_it_runs_and_leaves_nothing_of_an_earlier_import(path):
    text = path.read_text("utf-8")
    for _ in range(2):
        text = with_import(without(text, replaced_sections(data_of(text))))
    assert list(load(path, text.encode()).strips) == ["out1"]
    assert text.count("Imported from WLED") == 1
