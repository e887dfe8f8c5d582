"""What Home Assistant and OSC clients are told of strips with white LEDs."""

import pytest

from gateway.inputs.bindings.builder import CommandBuilder
from gateway.inputs.bindings.controls import Control, osc_bindings
from gateway.inputs.mqtt.home_assistant import discovery
from gateway.inputs.mqtt.home_assistant.lights import light_state
from gateway.inputs.osc.readings import reading_of
from gateway.show.looks.gamut import Gamuts
from mappings.model.commands import SetLook
from tests.support.bench import Bench, plan_of, strip


def mapping(*parts, nodes=False):
    strips = {
        f"s{n}": strip(1, part=part, node=f"n{n}" if nodes else None)
        for n, part in enumerate(parts)
    }
    segments = {name: {"strip": name} for name in strips}
    return {"strips": strips, "segments": segments, "zones": {"all": list(segments)}}


@pytest.mark.parametrize(
    ("parts", "modes", "kelvin"),
    [
        (["SK6812"], ["rgb", "color_temp"], (1500, 10_000)),
        (["WS2805"], ["rgbw", "color_temp"], (1500, 10_000)),
        (["SK6812-WWA"], ["color_temp"], (1800, 6500)),
        (["WS2811-W"], ["brightness"], (None, None)),
        (["WS2811-W", "WS2811-CCT"], ["color_temp"], (2700, 6500)),
        (["WS2811-CCT", "SK6812-RGBW"], ["rgbw", "color_temp"], (1500, 10_000)),
    ],
)
def test_a_light_offers_what_its_leds_on_every_node_can_show(parts, modes, kelvin):
    plan = plan_of(mapping(*parts, nodes=True)).for_node("n0")
    light = discovery.light("all", "stem", Gamuts(plan)["all"], ())
    assert light["supported_color_modes"] == modes
    assert (light.get("min_kelvin"), light.get("max_kelvin")) == kelvin


@pytest.mark.parametrize("part", ["SK6812", "SK6812-RGBW", "WS2811-CCT", "WS2811-W"])
@pytest.mark.parametrize("look", [{}, {"kelvin": 2000}, {"color": "#00ff00"}, {"color": "#000000"}])
def test_a_state_is_always_in_a_mode_that_the_light_offers(part, look):
    bench = Bench(mapping(part))
    bench.command(SetLook(segment="s0", **look))
    gamut = bench.desk.gamuts["s0"]
    offered = discovery.light("s0", "stem", gamut, ())["supported_color_modes"]
    assert light_state(bench.desk.looks["s0"], gamut)["color_mode"] in offered


def test_osc_is_told_the_temperature_that_a_tunable_strip_shows():
    bench = Bench(mapping("WS2811-CCT"))
    bench.command(SetLook(segment="s0", kelvin=9000))
    assert reading_of(Control("kelvin", "s0"), bench.desk) == (6500,)


@pytest.mark.parametrize(
    ("part", "channel", "color"),
    [
        ("SK6812", "red", (0.5, 1, 1, 0)),
        ("SK6812-RGBW", "red", (0.5, 0, 0, 0)),
        ("SK6812-RGBW", "white", (0, 0, 0, 0.5)),
    ],
)
def test_the_first_fader_begins_from_the_colours_that_were_reported(part, channel, color):
    bench = Bench(mapping(part))
    builder = CommandBuilder(bench.desk)
    builder.add(Control(channel, "s0"), [0.5])
    assert builder.commands[0].color == color


@pytest.mark.parametrize(
    ("faders", "told", "shown"), [(["red"], 1, (0, 255, 255)), (["red", "white"], 0, (255,) * 3)]
)
def test_a_fader_takes_away_the_white_that_it_was_told_of(faders, told, shown):
    own = mapping("SK6812") | {"inputs": {"osc": {}}}
    own["segments"]["s0"]["osc"] = [{"address": f"/{each}", "set": each} for each in faders]
    bench = Bench(own)
    bench.command(SetLook(segment="s0", color=[0, 0, 0, 1]))
    _, red = next(osc_bindings(bench.plan.mapping))
    assert reading_of(red, bench.desk) == (told,)
    (builder := CommandBuilder(bench.desk)).add(red, [0])
    bench.command(*builder.commands)
    bench.wait()
    assert bench.shown("s0") == [shown]
