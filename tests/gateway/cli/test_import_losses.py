"""`pixelgate import wled` carries each key over, or says that it is lost.

The keys and their defaults are those that WLED's cfg.cpp and json.cpp write.
"""

import pytest

from hardware.power.current import worst_case_ma
from mappings.convert.wled.effect_names import EFFECTS
from mappings.convert.wled.nearest_effects import NEAREST
from tests.support.wled import bus, config, imported, preset, presets

SEGMENT = {"start": 0, "stop": 4, "col": [[255, 0, 0], [0, 0, 0], [0, 0, 0]], "fx": 9}


def lost(folder, *files):
    return imported(folder, *files)[1].partition("Not carried over:")[2].partition("Next:")[0]


def with_key(path, value):
    wled = inner = config(bus(4))
    *parents, last = path.split(".")
    for key in parents:
        inner = inner[0] if key == "0" else inner.setdefault(key, {})
    inner[last] = value
    return wled


def test_defaults_are_not_listed(tmp_path):
    output = bus(4, rev=False, skip=0, ref=False, rgbwm=0, freq=0, maxpwr=850, ledma=55, text="")
    led = {"total": 4, "maxpwr": 850, "cct": False, "cr": False, "cb": 0, "fps": 42, "rgbwm": 255}
    live = {"en": True, "mso": False, "rlm": True, "mc": False, "timeout": 25, "maxbri": False}
    wled = config(output, led=led, live=live, dmx={"e131prio": 0, "dss": 0}, um={}, vid=2412100)
    wled["hw"]["relay"] = {"pin": -1, "rev": True, "odrain": False}
    wled["light"] |= {"scale-bri": 100, "aseg": False, "nl": {"mode": 1, "dur": 60, "tbri": 0}}
    wled["def"] = {"ps": 0, "on": True, "bri": 128}
    usual = {"ix": 128, "pal": 0, "c1": 128, "c3": 16, "o1": False, "frz": False, "cct": 127}
    solid = {"fx": 0, "ix": 3, "pal": 6, "col": [[1, 1, 1], [2, 2, 2]]}
    layout = presets(preset(SEGMENT | usual, bs=0, mainseg=0, ql="A"), preset(SEGMENT | solid))
    assert lost(tmp_path, wled, layout) == ""


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("hw.relay", {"pin": 0}, "The relay that cut"),
        ("hw.relay", {"pin": 12, "rev": True}, "active_low: true"),
        ("hw.relay", {"pin": 12, "odrain": True}, "open drain"),
        ("hw.com", [{"start": 1, "len": 2, "order": 1}], "override for pixels 1 to 2, on out1"),
        ("hw.led.cct", True, "White balance correction"),
        ("hw.led.cb", 30, "blending of warm and cool"),
        ("hw.led.fps", 20, "max_fps"),
        ("hw.led.ledma", 15, "WLED's 15 mA for each LED of out1"),
        ("hw.led.ins", [bus(4, type=31, ledma=120)], "WLED's 120 mA"),
        ("hw.led.ins", [bus(4, type=30, rgbwm=1)], "Brighter"),
        ("hw.led.ins", [bus(4, type=32, order=0x10)], "swap of white"),
        ("hw.led.ins", [bus(4, type=50, freq=60_000)], "The clock of out1"),
        ("hw.led.ins.0.type", 26, "UCS8903"),
        ("light.scale-bri", 150, "factor of 150%"),
        ("light.nl.dur", 10, "nightlight"),
        ("def.bri", 40, "brightness at power-on"),
        ("def.on", False, "Staying dark"),
        ("if.live.timeout", 100, "loss_hold"),
        ("if.live.mso", True, "main segment"),
        ("if.live.dmx.addr", 10, "DDP"),
        ("if.live.dmx.e131prio", 120, "sACN priority"),
        ("if.sync.send.en", True, "Sync"),
        ("hw.led.ins.0.maxtemp", 0, "hw.led.ins.maxtemp in cfg.json"),
        ("hw.relay.delay", 50, "hw.relay.delay in cfg.json"),
        ("fuse", {"host": "hunter2"}, "The key fuse in cfg.json"),
        ("if.hunter2@example.org", 1, "The key if.… in cfg.json"),
    ],
)
def test_a_setting_that_is_lost_is_listed(tmp_path, path, value, words):
    listed = lost(tmp_path, with_key(path, value))
    assert words in listed
    assert "hunter2" not in listed


@pytest.mark.parametrize(
    ("segment", "more", "words"),
    [
        ({"pal": 1}, {}, "Random Cycle"),
        ({"pal": 255}, {}, "a custom one"),
        ({"pal": "r"}, {}, "The palette of"),
        ({"fx": "~"}, {}, "The effect of"),
        ({"fx": 91, "ix": 0}, {}, "intensity"),
        ({"ix": "~10"}, {}, "The intensity of"),
        ({"fx": 104, "sx": 90}, {}, "A sun that sets"),
        ({}, {"bs": 16}, "style"),
        ({"c3": 2}, {}, "sliders"),
        ({"col": [[1, 1, 1], [0, 0, 0], "r"]}, {}, "second or third"),
        ({"col": ["r"]}, {}, "The colour of"),
        ({"i": [0, "FF0000"]}, {}, "Single LEDs"),
        ({"frz": True}, {}, "Freezing"),
        ({"on": "t"}, {}, "Toggling"),
        ({"glow": 1}, {}, "The key seg.glow"),
        ({}, {"seg": [{"id": 0, "grp": 2}]}, "Grouping"),
        ({}, {"nl": {"on": True}}, "nightlight"),
        ({}, {"win": "FX=3"}, "A command"),
        ({}, {"ledmap": 2}, "another map"),
        ({}, {"MultiRelay": {"on": True}}, "The key MultiRelay"),
    ],
)
def test_what_presets_lose_is_listed_once_with_their_names(tmp_path, segment, more, words):
    twins = (preset(SEGMENT | segment, n=name) | more for name in "AB")
    listed = lost(tmp_path, config(bus(4)), presets(*twins))
    (note,) = (each for each in listed.split(" - ") if words in each)
    assert '"A", "B"' in note


def test_effects_are_named_in_words(tmp_path):
    each = (preset(SEGMENT | {"fx": number}, n=f"P{number}") for number in (37, 139, 151, 186, 250))
    _, report = imported(tmp_path, presets(*each))
    assert 'plain colours here: Akemi in "P186", number 250' in report
    assert 'rough likeness here: train for PacMan in "P151"' in report
    assert 'runs by itself: meter for GEQ in "P139"' in report
    assert "stripes for Chase 2" in report
    assert set(EFFECTS.values()) - NEAREST.keys() == {"Solid", "Image", "Akemi"}


def test_gaps_that_cannot_be_used_are_listed(tmp_path):
    assert "2d-gaps.json" in lost(tmp_path, config(bus(4)), [1, 0, 1, 1])


def test_an_unknown_key_of_a_map_is_listed(tmp_path):
    assert "depth in ledmap.json" in lost(tmp_path, {"map": [1, 0], "n": "x", "depth": 2})


@pytest.mark.parametrize("kind", [19, 21, 22, 23, 24, 30, 32, 50, 51])
def test_leds_that_draw_more_than_their_part_are_counted_so(tmp_path, kind):
    usual = imported(tmp_path, config(bus(6, type=kind)))[0].strips["out1"]
    strip = imported(tmp_path, config(bus(6, type=kind, ledma=120)))[0].strips["out1"]
    assert worst_case_ma(strip) == pytest.approx(6 * (120 + strip.part.idle_ma))
    assert (strip.order, strip.output) == (usual.order, usual.output)


def test_an_outputs_limit_holds_beside_the_shared_one(tmp_path):
    buses = bus(9, maxpwr=400), bus(9, 9, maxpwr=1000)
    plan, _ = imported(tmp_path, config(*buses, led={"maxpwr": 1000}))
    limits = [(each.max_current_ma, each.supply.max_current) for each in plan.strips.values()]
    assert limits == [(400, 1000), (None, 1000)]


def test_a_chip_without_a_part_keeps_its_limit(tmp_path):
    plan, _ = imported(tmp_path, config(bus(9, type=26), led={"maxpwr": 1000}))
    assert plan.strips["out1"].max_current_ma == 1000


@pytest.mark.parametrize("led", [{"maxpwr": 850, "ledma": 0}, {"maxpwr": 100}])
def test_a_limit_that_wled_did_not_apply_is_mentioned(tmp_path, led):
    plan, report = imported(tmp_path, config(bus(9), led=led))
    assert (plan.strips["out1"].max_current_ma, "No current limit" in report) == (None, True)


@pytest.mark.parametrize(("kind", "colours"), [(19, 1), (21, 3), (22, 3), (30, 4), (32, 5)])
def test_the_brightness_factor_dims_all_light_once(tmp_path, kind, colours):
    wled = config(bus(6, type=kind), light={"scale-bri": 40})
    plan, _ = imported(tmp_path, wled, presets(preset(SEGMENT | {"n": "a"})))
    assert plan.strips["out1"].white_balance == (0.4,) * colours
    assert plan.mapping.scenes["preset 1"].segments["a"].brightness == 1


def test_off_refresh_keeps_a_black_strip_fed(tmp_path):
    assert imported(tmp_path, config(bus(4, ref=True)))[0].strips["out1"].sleep_after_s is None


def test_a_temperature_as_a_colour_and_a_one_time_fade_are_carried_over(tmp_path):
    layout = presets(preset(SEGMENT | {"col": [2400]}, transition=7, tt=30))
    scene = imported(tmp_path, layout)[0].mapping.scenes["preset 1"]
    assert (scene.fade, scene.segments["all"].kelvin) == (3, 2400)
    without_fades = with_key("light.tr.mode", False)
    assert imported(tmp_path, without_fades, layout)[0].mapping.scenes["preset 1"].fade == 0


def test_the_hardware_is_listed_first_in_any_order_of_keys(tmp_path):
    wled = {"def": {"ps": 1}} | with_key("hw.relay.pin", 12)
    assert lost(tmp_path, wled).startswith(" - The relay")


def test_a_preset_without_the_main_brightness_is_said_to_be_at_full(tmp_path):
    _, report = imported(tmp_path, presets({"n": "A", "seg": [SEGMENT | {"bri": 255}]}))
    assert 'Full brightness for "A"' in report


def test_a_strip_too_long_for_the_guessed_output_is_simulated(tmp_path):
    assert "out1 is simulated" in lost(tmp_path, config(bus(8000)))
