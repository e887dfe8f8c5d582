"""The control channels in the mapping, the patch sheet and the exports."""

import json

import pytest

from gateway.show.stored.items import StoredItems, with_stored_items
from gateway.show.stored.saved_scenes import SavedScene
from mappings.errors import MappingError
from mappings.loader import load
from tests.support.cli import pixelgate
from tests.support.exports import channels_of, read_mvr, rig

SCENES = {name: {"segments": {"cove": {"on": True}}} for name in ("amber", "a.b", "a,b")}


@pytest.fixture
def venue(tmp_path):
    segments = {"cove": {"sacn": {"universe": 1, "address": 11}}}
    return lambda **controls: rig(
        tmp_path,
        segments,
        scenes=SCENES,
        controls=controls,
        playlists={"all": {"steps": [{"scene": "amber"}]}},
    )


def test_the_sheet_has_the_chart(venue):
    path = venue(sacn={"universe": 100, "address": 21})
    (entry,) = json.loads(pixelgate("check", path, "--json").stdout)["controls"]
    channels = {each["name"]: each for each in entry["channels"]}
    assert [each["address"] for each in channels.values()] == [21, 22, 23, 24]
    assert [tuple(each.values()) for each in channels["Play"]["levels"]] == [
        (0, 0, "No change"), (1, 1, "all"), (2, 254, "Unused"), (255, 255, "Stop"),
    ]  # fmt: skip
    text = " ".join(pixelgate("check", path).stdout.split())
    assert "Control channels, sACN universe 100" in text
    assert "22 Scene 0 No change 1 amber" in text


@pytest.mark.parametrize(("address", "warnings"), [(7, 0), (8, 1), (40, 1), (41, 0)])
def test_an_overlap_with_a_segment_is_a_warning(venue, address, warnings):
    assert len(load(venue(sacn={"universe": 1, "address": address})).warnings) == warnings


def test_the_channels_must_fit_their_universe(venue):
    with pytest.raises(MappingError, match="509"):
        load(venue(sacn={"universe": 1, "address": 510}))


def test_a_listed_scene_is_missed_only_until_it_is_saved(venue):
    plan = load(venue(sacn=100, scenes=["mine"]))
    assert [each.cause for each in plan.warnings] == ['there is no scene "mine" yet']
    saved = SavedScene(segments={next(iter(plan.segments)): {"on": True}})
    assert not with_stored_items(plan, StoredItems({"mine": saved})).warnings


def test_pymvr_and_pygdtf_read_the_fixture_and_its_named_levels(venue):
    fixture = read_mvr(venue(sacn={"universe": 100, "address": 21}))["Foyer controls"]
    slots = {"Master": 21, "Scene": 22, "Play": 23, "Source": 24}
    assert channels_of(fixture) == {"Body": {name: [(100, at)] for name, at in slots.items()}}
    scene = list(fixture.fixture_type.dmx_modes[0].dmx_channels)[1]
    sets = scene.logical_channels[0].channel_functions[0].channel_sets
    assert [each.name for each in sets] == ["No change", "amber", "a_b", "a_b 3", "Unused"]


def test_strips_on_pio_are_listed_at_the_rate_that_they_share(tmp_path):
    strips = {
        name: {"part": "WS2812B", "pixels": pixels, "output": {"type": "pio", "gpio": gpio}}
        for name, pixels, gpio in [("long", 1000, 4), ("short", 10, 5)]
    }
    path = rig(tmp_path, {"long": {}, "short": {}}, strips=strips)
    long, short = json.loads(pixelgate("check", path, "--json").stdout)["strips"]
    # 24 bits of 1.25 µs for each of 1000 pixels take 30 ms.
    assert 30 < short["highest_fps"] == long["highest_fps"] < 33.4
