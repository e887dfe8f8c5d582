"""Real QLC+ opens an exported workspace, and paints through it onto the gateway's strips."""

from contextlib import contextmanager
from xml.etree import ElementTree

import pytest
from ruamel.yaml import YAML

from mappings.convert.exports.files import add, add_texts
from mappings.loader import EXAMPLES
from tests.support.exports import export
from tests.support.hosts import OWN_ADDRESS
from tests.support.process import START_UP_S
from tests.support.programs import need
from tests.support.qlcplus import Qlcplus

# An RGB script that gives each cell a colour of its own, as `colour` does.
SCRIPT = """(function () {
  return {
    apiVersion: 2, name: "Places", author: "", acceptColors: 0, properties: [],
    rgbMapStepCount: function () { return 1; },
    rgbMap: function (width, height) {
      var rows = [];
      for (var y = 0; y < height; y++) {
        rows[y] = [];
        for (var x = 0; x < width; x++) rows[y][x] = (x + 1 << 16) + (y + 1 << 8) + 7;
      }
      return rows;
    }
  };
})()"""


def colour(x, y=0):
    return x + 1, y + 1, 7


def row(xs):
    return [colour(x) for x in xs]


def patch(universe, mode="rgb", **more):
    return {"universe": universe, "mode": mode, **more}


# Each segment, and what its LEDs should show in wiring order.
RIG = {
    "wall <&> 舞台": (
        {"matrix": {"width": 20, "height": 10, "serpentine": True}, "sacn": patch(200, address=31)},
        [colour(19 - x if y % 2 else x, y) for y in range(10) for x in range(20)],
    ),
    "star": (
        {"matrix": {"map": [[0, 1, 0], [4, 3, 2]]}, "artnet": patch(0, "rgbw")},
        [colour(1, 0), colour(2, 1), colour(1, 1), colour(0, 1)],
    ),
    "long": ({"artnet": patch("1:2:3", "drgb", address=500)}, row(range(9))),
    "fine": ({"sacn": patch(1, "rgb16")}, row(range(3))),
    "folded": (
        {"mirror": True, "group": 2, "sacn": patch(1, address=101)},
        row([0, 0, 1, 1, 0, 0]),
    ),
    "five": ({"sacn": patch(2, "rgbcw", address=503)}, row(range(4))),
    "dimmed": ({"artnet": patch(1, "drgbw")}, row(range(2))),
    "solid": ({"sacn": patch(7, "solid")}, row([0, 0])),
    "bar": ({"sacn": patch(7, "fixture", address=4)}, row([0, 0])),
}


@contextmanager
def editing(workspace):
    """Gives the workspace's engine, and saves it afterwards."""
    tree = ElementTree.parse(workspace)
    for element in tree.iter():
        element.tag = element.tag.partition("}")[2]
    yield tree.find("Engine")
    text = ElementTree.tostring(tree.getroot(), encoding="unicode")
    workspace.write_text(f"<!DOCTYPE Workspace>\n{text}", "utf-8")


def definition_of(fixture, workspace):
    return ElementTree.parse(workspace.with_name(f"pixelgate-{fixture.findtext('Model')}.qxf"))


def program_a_show(engine, workspace):
    """As an operator would: the script on every group, and each dimmer at full."""
    matrices = [group.findtext("Name") for group in engine.iter("FixtureGroup")]
    assert matrices == ["wall <&> 舞台", "star"]
    scene = add(engine, "Function", ID=100, Type="Scene", Name="Dimmers")
    rows = {}
    for fixture in engine.findall("Fixture"):
        number, name = fixture.findtext("ID"), fixture.findtext("Name").partition(" (")[0]
        definition = definition_of(fixture, workspace)
        for at, channel in enumerate(definition.findall("{*}Channel")):
            if channel.get("Preset") == "IntensityMasterDimmer":
                add(scene, "FixtureVal", f"{at},255", ID=number)
        if name not in matrices:
            heads = range(len(definition.findall(".//{*}Head")))
            rows.setdefault(name, []).extend((number, head) for head in heads)
    for number, (name, heads) in enumerate(rows.items(), len(matrices)):
        group = add(engine, "FixtureGroup", ID=number)
        add(group, "Name", name)
        add(group, "Size", X=len(heads), Y=1)
        for x, (fixture, head) in enumerate(heads):
            add(group, "Head", head, X=x, Y=0, Fixture=fixture)
    groups = range(len(matrices) + len(rows))
    for number in groups:
        function = add(engine, "Function", ID=number, Type="RGBMatrix", Name=f"Paint {number}")
        add(function, "Speed", FadeIn=0, FadeOut=0, Duration=500)
        add(function, "Algorithm", "Places", Type="Script")
        add_texts(function, RunOrder="Loop", FixtureGroup=number)
    everything = add(engine, "Function", ID=101, Type="Collection", Name="Everything")
    for at, number in enumerate([100, *groups]):
        add(everything, "Step", number, Number=at)
    engine.set("Autostart", "101")


@pytest.mark.private_net
def test_qlcplus_lights_the_right_pixels(lan, gateway, tmp_path):
    need("qlcplus")
    strips = {name: {"part": "NOM61S41ICSV", "pixels": len(RIG[name][1])} for name in RIG}
    segments = {name: {"strip": name} | RIG[name][0] for name in RIG}
    running = gateway({"strips": strips, "segments": segments}, host=lan.add())
    workspace = tmp_path / "show/rig.qxw"
    export(running.path, "qlcplus", "--console", OWN_ADDRESS, output=workspace)
    with editing(workspace) as engine:
        program_a_show(engine, workspace)

    with Qlcplus(tmp_path / "home", workspace, scripts={"places.js": SCRIPT}):
        for name, (_, expected) in RIG.items():
            running.wait_for_colours(name, expected, START_UP_S)


def program_a_cue(engine, workspace, cue):
    """Sets each fixture's channels by their names, to a level or to a range's name."""
    scene = add(engine, "Function", ID=0, Type="Scene", Name="Cue")
    for fixture in engine.findall("Fixture"):
        wanted, pairs = cue.get(fixture.findtext("Name"), {}), []
        for at, channel in enumerate(definition_of(fixture, workspace).findall("{*}Channel")):
            if (level := wanted.get(channel.get("Name"))) is not None:
                named = {each.text: each.get("Min") for each in channel.findall("{*}Capability")}
                pairs.append(f"{at},{named.get(level, level)}")
        add(scene, "FixtureVal", ",".join(pairs), ID=fixture.findtext("ID"))
    engine.set("Autostart", "0")


@pytest.mark.private_net
def test_qlcplus_runs_the_recipes_strips_and_zone_as_fixtures(lan, gateway, tmp_path):
    need("qlcplus")
    mapping = YAML(typ="safe").load(EXAMPLES / "club.yaml")
    names = list(mapping["strips"])
    mapping["strips"] = {name: {"part": "NOM61S41ICSV", "pixels": 3} for name in names}
    running = gateway(mapping, host=lan.add())
    workspace = tmp_path / "show/rig.qxw"
    export(running.path, "qlcplus", "--console", OWN_ADDRESS, output=workspace)
    full = {"Dimmer": 255, "Dimmer fine": 255}
    cue = {
        "left": full | {"Green": 255},
        "arch": full | {"Effect": "gradient", "Palette": "house", "Direction": "backward"},
    }
    cue["arch"]["Mix"] = 204
    with editing(workspace) as engine:
        program_a_cue(engine, workspace, cue)

    # Blue to red in five steps, at four fifths, over the strips' own green and black.
    with Qlcplus(tmp_path / "home", workspace):
        running.wait_for_colours("left", [(0, 51, 204), (41, 51, 163), (82, 51, 122)], START_UP_S)
        running.wait_for_colours("right", [(122, 0, 82), (163, 0, 41), (204, 0, 0)], START_UP_S)
