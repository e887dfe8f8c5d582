"""The `effect` mode. A look with the same settings says what a fixture should show."""

from itertools import pairwise

import numpy as np
import pytest

from effects import EFFECTS, PALETTES
from gateway.render.sampler import Sampler
from mappings.compiling.channels import channel_layout
from mappings.model.commands import SetLook
from tests.support.bench import Bench, strip
from tests.support.effect_mode import levels

RED, BLUE, BLACK = (255, 0, 0), (0, 0, 255), (0, 0, 0)
RAINBOW = EFFECTS["rainbow"].level
OWN = {"palettes": {"flag": ["#ff0000", "#0000ff"]}, "effects": {"ramp": {"level": "p"}}}


def alone(pixels=12, protocol="sacn", part="NOM61S41ICSV", segment=None, **more):
    segment = {"strip": "s", protocol: {"universe": 9, "mode": "effect"}} | (segment or {})
    return Bench({"strips": {"s": strip(pixels, part=part)}, "segments": {"a": segment}} | more)


def zoned(a=None, b=None, **zones):
    return {
        "strips": {"s": strip(8)},
        "segments": {
            "a": {"strip": "s", "count": 4} | (a or {}),
            "b": {"strip": "s", "offset": 4} | (b or {}),
        },
        "zones": {"set": {"members": ["a", "b"], "sacn": 9}} | zones,
    }


def send(bench, seconds=0.02, **channels):
    bench.sacn(9, levels(**channels))
    bench.wait(seconds)
    return np.array(bench.shown())


def keep_sending(bench, seconds, universes):
    for _ in range(round(seconds / 0.05)):
        for universe, slots in universes.items():
            bench.sacn(universe, slots)
        bench.wait(0.05)


@pytest.mark.parametrize("protocol", ["sacn", "artnet"])
def test_the_dimmer_has_sixteen_bits_and_white_has_its_led(protocol):
    bench = alone(1, protocol, "SK6812-RGBW")
    getattr(bench, protocol)(9, levels(dimmer=(0x12, 0x34), color=(255, 0, 0, 255)))
    assert bench.frames()[-1].tolist() == [[0x1234, 0, 0, 0x1234]]


@pytest.mark.parametrize(("strobe", "flashes"), [(9, 0), (10, 2), (255, 40)])
def test_the_strobe_runs_from_1_to_20_hz(strobe, flashes):
    bench = alone()
    send(bench, 2, strobe=strobe)
    lit = [frame[0][0] > 0 for frame in bench.history()[1:]]
    assert sum(b and not a for a, b in pairwise(lit)) == pytest.approx(flashes, abs=flashes / 20)


@pytest.mark.parametrize("effect", EFFECTS)
def test_each_effect_shows_as_its_look_does(effect):
    fixture, look = alone(30), alone(30)
    colours = {"color2": (0, 40, 0), "color3": (0, 0, 200)}
    palette = PALETTES["colors"]
    chosen = {"effect": EFFECTS[effect].level, "palette": palette.level, "direction": 32}
    fixture.command(SetLook(segment="a", text="Hi"))
    send(fixture, 0.73, **chosen, **colours, size=0, intensity=255, value=153)
    named = {"effect": effect, "palette": palette.name, "direction": "backward", "text": "Hi"}
    colours = {key: "#" + bytes(each).hex() for key, each in colours.items()}
    numbers = {"size": 0, "intensity": 1, "value": 0.6, "brightness": 1}
    look.command(SetLook(segment="a", on=True, color="red", **named, **colours, **numbers))
    look.wait(0.73)
    # A look raises its faintest pixels to the first step, and live data does not.
    assert np.array(fixture.shown()) == pytest.approx(np.array(look.shown()), abs=1)


def test_the_mappings_own_count_from_200_and_unused_levels_choose_nothing():
    bench = alone(3, **OWN)
    assert send(bench, effect=200)[:, 0].tolist() == [0, 128, 255]
    gradient = EFFECTS["gradient"].level
    assert send(bench, effect=gradient, palette=200)[::2].tolist() == [[*RED], [*BLUE]]
    assert send(bench, effect=201, palette=200).tolist() == [[*RED]] * 3
    still = {"effect": RAINBOW, "speed": 0}
    assert (send(bench, **still, palette=201) == send(bench, **still)).all()


@pytest.mark.parametrize("stop", [{"speed": 0}, {"direction": 255}])
def test_a_still_effect_stays_where_it_was_and_costs_no_frames(stop):
    bench = alone()
    first, before = send(bench, 0, effect=RAINBOW), send(bench, 0.6, effect=RAINBOW)
    assert abs(before - first).max() > 50
    assert send(bench, effect=RAINBOW, **stop) == pytest.approx(before, abs=4)
    bench.history()
    bench.wait(1)
    assert not bench.history()


def test_the_speed_fader_causes_no_jump():
    bench = alone()
    before = send(bench, 1, effect=RAINBOW, speed=1)
    for speed in 255, 0, 40:
        assert send(bench, 0, effect=RAINBOW, speed=speed) == pytest.approx(before, abs=2)


def test_rising_through_half_brings_gateways_together_and_staying_there_does_nothing():
    early, late = alone(), alone()
    late.wait(77)
    beginning = send(early, 0, effect=RAINBOW)
    send(early, 1.3, effect=RAINBOW, restart=127)
    send(late, 0.3, effect=RAINBOW)
    for bench in early, late:
        assert (send(bench, 0, effect=RAINBOW, restart=128) == beginning).all()
        bench.wait(0.5)
    pictures = [send(each, 0, effect=RAINBOW, restart=255) for each in (early, late)]
    assert pictures[0] == pytest.approx(pictures[1], abs=1)
    assert abs(pictures[0] - beginning).max() > 50


def test_choosing_an_effect_begins_it():
    bench = alone()
    beginning = send(bench, 0, effect=RAINBOW)
    send(bench, 1.3, effect=EFFECTS["comet"].level)
    assert (send(bench, 0, effect=RAINBOW) == beginning).all()


def test_a_new_text_shows_without_a_packet():
    bench = alone(128, segment={"matrix": "16x8"})
    bench.command(SetLook(segment="a", text="I"))
    send(bench, 1, effect=EFFECTS["text"].level)
    before = send(bench, effect=EFFECTS["text"].level, speed=0)
    bench.command(SetLook(segment="a", text="HH"))
    bench.wait()
    assert 0 < before.sum() < np.sum(bench.shown())


def test_a_zone_is_one_picture_even_where_a_member_joins_late():
    zone, whole = Bench(zoned()), alone(8)
    zone.command(SetLook(segment="b", source="look"))
    for bench in zone, whole:
        send(bench, 0.7, effect=RAINBOW)
    assert zone.shown()[4:] == [BLACK] * 4
    zone.command(SetLook(segment="b", source="auto"))
    assert (send(zone, 1.2, effect=RAINBOW) == send(whole, 1.2, effect=RAINBOW)).all()
    assert zone.owner("b").why.startswith('sACN for zone "set" from ')


def test_a_zone_with_positions_runs_through_the_room():
    right_to_left = {"position": [[7, 0], [4, 0]]}, {"position": [[0, 0], [3, 0]]}
    shown = send(Bench(zoned(*right_to_left) | OWN), effect=200)
    assert shown[:, 0] == pytest.approx(np.array([7, 6, 5, 4, 0, 1, 2, 3]) * 255 / 7, abs=1)


@pytest.mark.parametrize("protocol", ["sacn", "artnet"])
@pytest.mark.parametrize(("mix", "expected"), [(0, BLUE), (51, (51, 0, 204)), (255, RED)])
def test_channel_22_mixes_only_where_there_are_live_pixels(protocol, mix, expected):
    bench = Bench(zoned({protocol: 1}, {protocol: 2}))
    getattr(bench, protocol)(1, BLUE * 4)
    send(bench, 0.05, mix=mix)
    assert bench.shown() == [expected] * 4 + [RED] * 4


def test_a_zones_fixture_lies_over_a_members_own_unless_priorities_differ():
    bench = Bench(zoned({"sacn": {"universe": 1, "mode": "effect"}}))
    bench.sacn(1, levels(color=(*BLUE, 0)))
    assert send(bench, 0.05, mix=51)[0].tolist() == [51, 0, 204]
    bench.sacn(1, levels(color=(*BLUE, 0)), priority=101)
    send(bench, 0.05, mix=255)
    assert bench.shown() == [BLUE] * 4 + [RED] * 4


def test_each_member_follows_its_own_rule_on_loss():
    bench = Bench(zoned({"on_loss": "hold"}))
    send(bench)
    bench.wait(4)
    assert bench.shown() == [RED] * 4 + [BLACK] * 4
    assert [bench.owner(name).kind for name in "ab"] == ["hold", "look"]


@pytest.mark.parametrize(("left", "mix", "expected"), [(1, 255, BLUE), (9, 0, RED)])
def test_the_stream_that_is_left_shows_alone(left, mix, expected):
    bench, streams = Bench(zoned({"sacn": 1})), {1: BLUE * 4, 9: levels(mix=mix)}
    keep_sending(bench, 0.2, streams)
    keep_sending(bench, 3, {left: streams[left]})
    assert bench.shown()[0] == expected


@pytest.mark.parametrize(("order", "mix", "expected"), [((1, 9), 0, BLUE), ((9, 1), 255, RED)])
def test_a_hidden_stream_never_flashes_up_as_a_console_starts_or_stops(order, mix, expected):
    bench, streams = Bench(zoned({"sacn": 1, "on_loss": "hold"})), {1: BLUE * 4, 9: levels(mix=mix)}
    keep_sending(bench, 0.5, streams)
    for universe in order:
        bench.terminate(universe)
        bench.wait(0.02)
    bench.wait(1)
    assert {frame[0] for frame in bench.history()} == {BLACK, expected}
    assert bench.shown()[0] == expected


def test_a_reload_keeps_the_effects_time_and_follows_the_members():
    mapping = zoned()
    mapping["zones"]["set"]["members"] = ["a"]
    zone, whole = Bench(mapping), alone(8)
    for bench in zone, whole:
        send(bench, 0.7, effect=RAINBOW, restart=255)
    zone.reload(zoned())
    for bench in zone, whole:
        bench.wait(0.2)
    assert zone.shown() == whole.shown()
    zone.reload(zoned(set=["a", "b"]))
    zone.wait(2)
    assert zone.shown() == [BLACK] * 8


def test_each_node_shows_its_share_of_a_zone():
    mapping = zoned(b={"strip": "t", "offset": 0})
    mapping["strips"] = {"s": strip(4, node="east"), "t": strip(4, node="west")}
    west, whole = Bench(mapping, node="west"), alone(8)
    for bench in west, whole:
        bench.sacn(9, levels(effect=RAINBOW))
        bench.wait(0.4)
    assert west.shown("t") == whole.shown()[4:]


def test_the_recorder_takes_the_mix_and_the_white():
    mapping = zoned({"sacn": 1}, {"strip": "t", "offset": 0})
    mapping["strips"]["t"] = strip(2, part="SK6812-RGBW")
    bench = Bench(mapping)
    scheduler = bench.scheduler
    sampler = Sampler(
        bench.plan,
        channel_layout(bench.plan),
        owner=bench.owner,
        levels=scheduler.levels,
        fixtures=bench.desk.fixtures,
        effect_fixtures=scheduler.effect_fixtures,
    )
    keep_sending(bench, 0.1, {1: BLUE * 4, 9: levels(color=(200, 0, 0, 5), mix=51)})
    assert list(sampler.frame(bench.clock.now)) == [41, 1, 205] * 4 + [200, 0, 0, 5] * 2
