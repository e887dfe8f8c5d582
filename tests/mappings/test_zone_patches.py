"""Zones that a console runs as one fixture, and the chart of the `effect` mode."""

import csv
import json

import pytest

from effects import EFFECTS, PALETTES
from mappings.errors import MappingError
from mappings.loader import load
from tests.support.cli import pixelgate

RIG = """\
version: 1
strips: {{s: {{part: WS2812B, pixels: 30, output: simulator}}}}
palettes: {{brand: [red, blue]}}
effects: {{swell: {{level: wave(p - t)}}}}
segments:
  a: {{strip: s, count: 10, sacn: {a}}}
  b: {{strip: s, offset: 10}}
zones:
  set: {zone}
{more}
"""


@pytest.fixture
def written(tmp_path):
    def write(zone="{members: [a, b], sacn: 9}", a="1", more=""):
        (path := tmp_path / "rig.yaml").write_text(RIG.format(zone=zone, a=a, more=more))
        return path

    return write


def starts(plan):
    fixtures = (plan.segments | plan.zone_fixtures).items()
    return {name: (p.universes[0], p.first + 1) for name, each in fixtures for p in each.patches}


@pytest.mark.parametrize("zone", ["[a, b]", "{members: [a, b]}", "{members: [a, b], artnet: 0}"])
def test_each_form_has_the_same_members(written, zone):
    assert load(written(zone)).zones == {"set": ("a", "b")}


@pytest.mark.parametrize(
    ("zone", "a", "expected"),
    [
        ("{universe: 9}", "{follows: set}", {"set": (9, 1), "a": (9, 23)}),
        ("{follows: a}", "1", {"a": (1, 1), "set": (1, 31)}),
        ("{follows: set}", "1", {"a": (1, 1), "set": (1, 31)}),
        ("{follows: a}", "{universe: 1, address: 470}", {"a": (1, 470), "set": (2, 1)}),
    ],
)
def test_a_zones_patch_follows_and_is_followed(written, zone, a, expected):
    plan = load(written(f"{{members: [a, b], sacn: {zone}}}", a))
    assert (starts(plan), plan.warnings) == (expected, ())


@pytest.mark.parametrize(
    ("patch", "more", "words"),
    [
        ("{universe: 1, address: 30}", "", 'zone "set" shares sACN slots with segment "a"'),
        ("1", "", 'zone "set" shares sACN slots with segment "a"'),
        ("9", "controls: {sacn: {universe: 9}}", 'zone "set" shares sACN slots with the control'),
    ],
)
def test_shared_slots_get_a_warning(written, patch, more, words):
    (warning,) = load(written(f"{{members: [a, b], sacn: {patch}}}", more=more)).warnings
    assert words in warning.cause


@pytest.mark.parametrize(
    ("zone", "words"),
    [
        ("{members: [a], sacn: {universe: 9, mode: rgb}}", "mode is always effect"),
        ("{members: [a], sacn: {universe: 9, address: 492}}", 'zone "set" needs 22 slots'),
        ("{members: [a], sacn: {address: 4}}", "zones.set.sacn.universe is missing"),
        ("{members: [a], artnet: {follows: a}}", 'zone "set" follows "a", which has no Art-Net'),
        ("{members: [b], sacn: {follows: set}}", 'zone "set" follows itself'),
        ("{members: [a, c], sacn: 9}", 'there is no "c"'),
        ("{segments: [a], sacn: 9}", 'Did you mean "members"?'),
        ("{members: [a], ddp: 0}", "A zone takes sacn or artnet"),
        ("{sacn: 9}", "zones.set.members is missing"),
    ],
)
def test_a_mistake_has_its_line_and_cause(written, zone, words):
    with pytest.raises(MappingError) as raised:
        load(written(zone))
    (problem,) = raised.value.problems
    assert (problem.line, words in f"{problem.cause}. {problem.cure}") == (9, True), problem


def check(path, *flags):
    return pixelgate("check", path, *flags).stdout


def test_check_names_every_effect_and_palette_at_its_level(written):
    sheet = json.loads(check(written(), "--json"))
    channels = sheet["effect_channels"]
    assert [each["channel"] for each in channels] == list(range(1, 23))
    rows = list(csv.DictReader(check(written(), "--csv").splitlines()))
    text = [line.split()[-2:] for line in check(written()).splitlines()]
    for channel, known, own in (14, EFFECTS, "swell"), (15, PALETTES, "brand"):
        expected = {name: each.level for name, each in known.items()} | {own: 200}
        in_json = {each["meaning"]: each["first"] for each in channels[channel - 1]["levels"]}
        in_csv = {r["meaning"]: int(r["first_level"]) for r in rows if r["channel"] == str(channel)}
        assert in_json == in_csv == expected | {"Unused": 201}
        assert all([str(level), name] in text for name, level in expected.items())
    (block,) = sheet["zones"][0]["patches"][0]["blocks"]
    assert (block["universe"], block["last_address"], block["last_pixel"]) == (9, 22, 30)
    assert [row["mode"] for row in rows if row["segment"] == "set"] == ["effect"]


def test_a_rig_without_the_mode_has_no_chart(written):
    assert json.loads(check(written("[a, b]"), "--json"))["effect_channels"] == []
    assert "meaning" not in check(written("[a, b]"), "--csv")
