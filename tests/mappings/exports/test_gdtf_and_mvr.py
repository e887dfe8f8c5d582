"""pygdtf and pymvr are the judges."""

import io
import zipfile
from typing import get_args
from xml.etree import ElementTree

import pygdtf
import pymvr
import pytest

from mappings.addresses import SLOTS, feed_address
from mappings.compiling.patching import FOOTPRINTS
from mappings.convert.exports import FORMATS
from mappings.convert.exports.rig import Fixture, Kind, Options, Rig, Start
from mappings.describing.charts import CHARTS, Band, Channel, Chart
from mappings.loader import EXAMPLES, load
from mappings.model.segments import Mode
from tests.support.cli import mapping_file, strip
from tests.support.exports import channels_of, export, read_mvr, rig

R, G, B, W, CW, WW = (f"ColorAdd_{each}" for each in ("R", "G", "B", "W", "CW", "WW"))
# From the channel charts in docs/consoles.md: the whole segment's, and then each pixel's.
MEANINGS = {
    "rgb": ([], [R, G, B]),
    "rgbw": ([], [R, G, B, W]),
    "rgbcw": ([], [R, G, B, CW, WW]),
    "w": ([], [W]),
    "cw": ([], [CW, WW]),
    "rgb16": ([], [R, G, B]),
    "drgb": (["Dimmer"], [R, G, B]),
    "drgbw": (["Dimmer"], [R, G, B, W]),
    "solid": ([R, G, B], []),
    "fixture": (["Dimmer", R, G, B, "Shutter1", "Effects1", "Effects1Rate"], []),
    "effect": (
        [
            *("Dimmer", "Shutter1", R, G, B, W, "Red2", "Green2", "Blue2", "Red3", "Green3"),
            *("Blue3", "Effects1", "Palette", "Effects1Rate", "Size", "Intensity", "Direction"),
            *("Value", "Restart", "Mix"),
        ],
        [],
    ),
}
# From Annex B of GDTF 1.2: Pretty, Feature, PhysicalUnit, MainAttribute, ActivationGroup and Color.
LIGHT = "Color.RGB", "ColorComponent", None, "ColorRGB"
ANNEX_B = {
    "Dimmer": ("Dim", "Dimmer.Dimmer", "None", None, None, None),
    R: ("R", *LIGHT, "0.64,0.33,21.3"),
    G: ("G", *LIGHT, "0.3,0.6,71.5"),
    B: ("B", *LIGHT, "0.15,0.06,7.2"),
    W: ("White", *LIGHT, "0.313,0.329,100.0"),
    CW: ("CW", *LIGHT, "0.306,0.329,97.9"),
    WW: ("WW", *LIGHT, "0.319,0.340,99.3"),
    "Shutter1": ("Sh1", "Beam.Beam", "None", None, None, None),
    "Shutter1Strobe": ("Strobe1", "Beam.Beam", "Frequency", "Shutter1", None, None),
    "Effects1": ("FX1", "Beam.Beam", "None", None, None, None),
    "Effects1Rate": ("FX1 Rate", "Beam.Beam", "Frequency", None, None, None),
}
ONE = {"sacn": {"universe": 1}}


def assert_addresses_are_the_gateways(fixture, segment):
    patch, found = segment.patches[0], channels_of(fixture)
    first = feed_address(patch.protocol, -1 if patch.protocol == "artnet" else 0)
    header, pixel = MEANINGS[patch.mode]
    wanted = {"Body": (header, patch.header if pixel else patch.used)} if header else {}
    if pixel:
        wanted |= {f"Pixel {at}": (pixel, row) for at, row in enumerate(patch.slots, 1)}
    assert found.keys() == wanted.keys()
    for geometry, (attributes, slots) in wanted.items():
        assert list(found[geometry]) == attributes
        pairs = [pair for each in found[geometry].values() for pair in each]
        assert [first + u * SLOTS + address - 1 for u, address in pairs] == slots.tolist()


def pixels_of(fixture):
    return fixture.fixture_type.geometries.get_geometry_by_name("Body").geometries


def lit(fixture):
    beam, tops = pygdtf.GeometryBeam, fixture.fixture_type.geometries
    beams = {each.name for each in tops if isinstance(each, beam)}
    return [each.geometry in beams for each in pixels_of(fixture)]


@pytest.mark.parametrize("mode", get_args(Mode))
def test_every_mode_has_a_chart_that_fills_its_footprint(mode):
    chart, footprint = CHARTS[mode], FOOTPRINTS[mode]
    assert (chart.header_slots, chart.pixel_slots) == (footprint.header, footprint.per_pixel)
    for channel in chart.header + chart.pixel:
        levels = [level for band in channel.bands for level in range(band.first, band.last + 1)]
        assert levels in ([], list(range(256)))


@pytest.mark.parametrize("protocol", ["sacn", "artnet"])
@pytest.mark.parametrize("mode", get_args(Mode))
def test_every_pixels_address_is_read_back(tmp_path, mode, protocol):
    patch = {"universe": 7, "address": 11, "mode": mode, "universe_size": 32}
    path = rig(tmp_path, {"cove": {"pixels": 20, protocol: patch}})
    fixture = read_mvr(path)["cove"]
    assert_addresses_are_the_gateways(fixture, load(path).segments["cove"])
    assert lit(fixture) == [True] * 20
    assert [each.type for each in fixture.protocols] == [{"sacn": "sACN"}.get(protocol, "Art-Net")]


def test_a_long_segment_has_a_break_for_each_universe(tmp_path):
    path = rig(tmp_path, {"cove": {"pixels": 300, "artnet": {"universe": 0}}})
    found = channels_of(read_mvr(path)["cove"])
    assert found["Pixel 1"] == {R: [(1, 1)], G: [(1, 2)], B: [(1, 3)]}
    assert found["Pixel 170"][B] == [(1, 510)]
    assert found["Pixel 171"][R] == [(2, 1)]
    assert found["Pixel 300"][B] == [(2, 390)]


def test_groups_mirrors_and_copies_are_exported_as_a_sender_sees_them(tmp_path):
    path = rig(
        tmp_path,
        {
            "grouped": {"pixels": 12, "group": 3} | ONE,
            "folded": {"pixels": 9, "mirror": True, "sacn": {"follows": "grouped"}},
            "step": {"pixels": 6, "count": 2, "repeat": 3, "sacn": {"universe": 2}},
            "packed": {
                "sacn": {"universe": 3, "address": 505, "mode": "rgbw", "split_pixels": True}
            },
        },
    )
    fixtures, plan = read_mvr(path), load(path)
    sizes = {name: len(pixels_of(each)) for name, each in fixtures.items()}
    assert sizes == {"grouped": 4, "folded": 5, "step1": 2, "step2": 2, "step3": 2, "packed": 10}
    for name, fixture in fixtures.items():
        assert_addresses_are_the_gateways(fixture, plan.segments[name])
    export(path, "gdtf")
    names = sorted(each.name for each in (tmp_path / "gdtf").iterdir())
    assert names[:3] == [f"pixelgate@rgb-{size}px.gdtf" for size in (2, 4, 5)]
    assert len(names) == 4


def test_a_hole_takes_channels_and_gives_no_light(tmp_path):
    star = {"pixels": 4, "matrix": {"map": [[0, 1, 0], [4, 3, 2]]}}
    path = rig(tmp_path, {"star": star | ONE})
    fixture = read_mvr(path, "--pitch", "100mm")["star"]
    assert_addresses_are_the_gateways(fixture, load(path).segments["star"])
    assert lit(fixture) == [False, True, False, True, True, True]
    places = [
        (each.position.matrix[0][3], each.position.matrix[1][3]) for each in pixels_of(fixture)
    ]
    assert places == [(x, y) for y in (-0.05, 0.05) for x in (-0.1, 0, 0.1)]


def test_the_gap_between_panels_is_holes(tmp_path):
    panels = [{"x": x, "y": 0, "width": 1, "height": 2} for x in (0, 2)]
    path = rig(tmp_path, {"wall": {"pixels": 4, "matrix": {"panels": panels}} | ONE})
    assert lit(read_mvr(path)["wall"]) == [True, False, True] * 2


def test_the_fixture_mode_names_its_ranges(tmp_path):
    path = rig(tmp_path, {"bar": {"sacn": {"universe": 1, "mode": "fixture"}}})
    channels = read_mvr(path)["bar"].fixture_type.dmx_modes[0].dmx_channels
    strobe, effect, speed = (each.logical_channels[0].channel_functions for each in channels[4:])
    assert [(str(each.attribute), each.dmx_from.value) for each in strobe] == [
        ("Shutter1", 0),
        ("Shutter1Strobe", 10),
    ]
    starts = {each.name: each.dmx_from.value for each in effect[0].channel_sets}
    assert (starts["Rainbow"], starts["Candle"], speed[0].default.value) == (10, 110, 128)


def test_a_zone_is_a_fixture_that_names_the_mappings_effects_and_palettes(tmp_path):
    zones = {"set": {"members": ["cove", "bar"], "sacn": {"universe": 9, "address": 101}}}
    own = {"effects": {"swell": {"level": "p"}}, "palettes": {"brand": ["red", "blue"]}}
    fixtures = read_mvr(rig(tmp_path, {"cove": ONE, "bar": {}}, zones=zones, **own))
    assert list(fixtures) == ["cove", "set"]
    zone = fixtures["set"]
    assert channels_of(zone)["Body"]["Mix"] == [(9, 122)]
    assert lit(zone) == [True] * 20
    effect, palette = (
        {s.name: s.dmx_from.value for s in c.logical_channels[0].channel_functions[0].channel_sets}
        for c in zone.fixture_type.dmx_modes[0].dmx_channels[12:14]
    )
    assert (effect["rainbow"], effect["swell"], palette["colors"], palette["brand"]) == (
        (1, 200, 1, 200)
    )
    without = read_mvr(rig(tmp_path, {"cove": ONE, "bar": {}}, zones=zones))["set"]
    assert without.gdtf_spec != zone.gdtf_spec


def test_identities_survive_a_changed_mapping(tmp_path):
    before = read_mvr(rig(tmp_path, {"cove": ONE, "bar": {"sacn": {"universe": 2}}}))
    changed = {"new": ONE, "bar": {"pixels": 5, "artnet": {"universe": 8}}}
    after = read_mvr(rig(tmp_path, changed | {"cove": {"sacn": {"universe": 3}}}))
    assert [after[name].uuid for name in before] == [each.uuid for each in before.values()]
    assert len({each.uuid for each in after.values()}) == 3
    types = [each.fixture_type.fixture_type_id for each in (before["cove"], *after.values())]
    assert types[0] == types[1] == types[3] != types[2]


def test_a_nodes_share_holds_the_same_fixtures_as_the_whole(tmp_path):
    wall = {"spans": [{"strip": "a"}, {"strip": "b"}], "matrix": {"width": 2, "height": 2}}
    path = mapping_file(
        tmp_path,
        strips={name: strip(pixels=2, node=node) for name, node in zip("abc", "xyx", strict=True)},
        segments={"bar": {"strip": "c", "sacn": {"universe": 2}}, "wall": wall | ONE},
    )
    whole, share = read_mvr(path), read_mvr(path, "--node", "y")
    assert (list(whole), list(share)) == (["bar", "wall"], ["wall"])
    for field in "uuid", "fixture_id", "gdtf_spec":
        assert getattr(share["wall"], field) == getattr(whole["wall"], field)
    assert lit(share["wall"]) == [True] * 4


def test_gdtf_has_both_patches_of_a_segment_and_mvr_the_chosen_one(tmp_path):
    path = rig(tmp_path, {"bar": ONE | {"artnet": {"universe": 4, "mode": "solid"}}})
    assert len(export(path, "gdtf").stdout.splitlines()) == 2
    assert read_mvr(path)["bar"].gdtf_mode == "rgb"
    assert channels_of(read_mvr(path, "--protocol", "artnet")["bar"])["Body"][R] == [(5, 1)]


def test_a_fixture_may_be_named_channels_with_no_light(tmp_path):
    bands = Band(0, 9, "None"), Band(10, 255, "Act 1. <Dawn>")
    chart = Chart("desk", (Channel("Master", "dimmer"), Channel("Next scene", "choice", 1, bands)))
    desk = Fixture("Desk", ("desk",), 1, Kind(chart), "sacn", (Start(100, 5),))
    only = Rig(load(rig(tmp_path, {"cove": ONE})), Options(), [desk])
    [(name, content)] = FORMATS["gdtf"].write(only).items()
    (tmp_path / name).write_bytes(content)
    _, scene = pygdtf.FixtureType(str(tmp_path / name)).dmx_modes[0].dmx_channels
    [function] = scene.logical_channels[0].channel_functions
    assert (scene.offset, str(function.attribute)) == ([2], "NextScene")
    assert [each.name for each in function.channel_sets] == ["None", "Act 1_ <Dawn>"]
    _, definition = FORMATS["qlcplus"].write(only).values()
    assert b'<Capability Min="10" Max="255">Act 1. &lt;Dawn&gt;<' in definition
    assert list(FORMATS["mvr"].write(only)) == ["foyer-rig.mvr"]


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.stem)
def test_every_example_has_each_file_that_it_names(tmp_path, example):
    if not any(map(load(example).patches, ("sacn", "artnet"))):
        assert "no segment has" in export(example, "mvr", output=tmp_path, code=2).stderr
        return
    export(example, "mvr", output=tmp_path / "rig.mvr")
    with pymvr.GeneralSceneDescription(str(tmp_path / "rig.mvr")) as description:
        named = {each.gdtf_spec for each in description.scene.layers[0].child_list.fixtures}
    with zipfile.ZipFile(tmp_path / "rig.mvr") as archive:
        assert set(archive.namelist()) == named | {"GeneralSceneDescription.xml"}


def test_attributes_are_defined_as_the_standard_defines_them(tmp_path):
    channels = tuple({c.role: c for h in CHARTS.values() for c in h.header + h.pixel}.values())
    every = Fixture("All", ("all",), 1, Kind(Chart("all", channels)), "sacn", (Start(1, 1),))
    only = Rig(load(rig(tmp_path, {"cove": ONE})), Options(), [every])
    [content] = FORMATS["gdtf"].write(only).values()
    root = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("description.xml"))
    keys = "Pretty", "Feature", "PhysicalUnit", "MainAttribute", "ActivationGroup", "Color"
    found = {each.get("Name"): tuple(map(each.get, keys)) for each in root.iter("Attribute")}
    assert {name: found[name] for name in ANNEX_B} == ANNEX_B
