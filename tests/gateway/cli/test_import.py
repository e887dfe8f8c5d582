"""`pixelgate import wled`: its files, strips and scenes."""

import json
from itertools import permutations

import pytest

from tests.support.cli import pixelgate
from tests.support.wled import bus, config, imported, preset, presets, saved

RED = {"start": 0, "stop": 4, "col": [[255, 0, 0]], "fx": 0}


def run(folder, *paths):
    return pixelgate("import", "wled", *paths, "--output", folder / "new.yaml")


@pytest.mark.parametrize("count", [1, 2, 3])
def test_any_of_the_files_in_any_order_give_a_mapping(tmp_path, count):
    for files in permutations([config(bus(4)), presets(preset(RED)), {"map": [3, 2, 1, 0]}], count):
        plan, _ = imported(tmp_path, *files)
        assert (plan.strips["out1"].pixels, plan.warnings) == (4, ())


def test_nothing_is_overwritten_unasked(tmp_path):
    (source,) = saved(tmp_path, config(bus(4)))
    (output := tmp_path / "new.yaml").write_text("mine")
    assert (run(tmp_path, source).exit_code, output.read_text()) == (1, "mine")
    assert pixelgate("import", "wled", source, "-o", source, "--force").exit_code == 1
    assert json.loads(source.read_text()) == config(bus(4))


def test_nothing_private_comes_out(tmp_path):
    wled = config(bus(4, text="secret"), bus(4, 4, type=80, pin=[10, 77, 77, 77]), secret=1)
    wled |= {"id": {"mdns": "secret", "name": "secret"}, "um": {"secret": {"key": "secret"}}}
    wled |= {"nw": {"ins": [{"ssid": "secret", "psk": "secret"}]}}
    wled["if"] |= {"mqtt": {"en": True, "broker": "secret"}, "ntp": {"lt": 77.77}}
    layout = presets(preset(RED | {"secret": 1}), {"win": "secret"}) | {"secret": preset(RED)}
    plan, report = imported(tmp_path, wled, layout)
    everything = plan.path.read_text() + report.replace(str(tmp_path), "")
    assert "MQTT" in report
    assert "secret" not in everything
    assert "77" not in everything


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"nw": {"ins": [{"psk": "secret"}]}}', "this is none of WLED's"),
        ('{"hw": "secret', ":1: this is not valid JSON"),
        (json.dumps(config(bus("secret"))), "hw.led.ins[0].len is no whole number"),
        (json.dumps(config()), "lists no LED output"),
        ('{"0": {}}', "Add WLED's cfg.json"),
        ("[" * 100_000, "no JSON file"),
    ],
    ids=range(6),
)
def test_a_bad_file_is_named_but_not_quoted(tmp_path, text, cause):
    (path := tmp_path / "bad.json").write_text(text)
    result = run(tmp_path, path)
    assert (result.exit_code, (tmp_path / "new.yaml").exists()) == (2, False)
    assert result.stderr.startswith(str(path))
    assert cause in result.stderr
    assert "secret" not in result.output


def test_two_controllers_are_not_mixed(tmp_path):
    result = run(tmp_path, *saved(tmp_path, config(bus(4)), config(bus(5))))
    assert "a second cfg.json" in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_may_have_been_through_an_editor(tmp_path, encoding):
    (path := tmp_path / "map").write_text('{"map": [1, "0",],\r\n}', encoding)
    assert run(tmp_path, path).exit_code == 0


@pytest.mark.parametrize(
    ("kind", "code", "part", "order"),
    [
        (22, 0, "WS2812B", "GRB"),
        (22, 1, "WS2811", "RGB"),
        (22, 0x12, "WS2812B", "BRG"),
        (24, 1, "WS2811-400kHz", "RGB"),
        (30, 0, "SK6812-RGBW", "GRBW"),
        (30, 0x22, "SK6812-RGBW", "WRGB"),
        (31, 0, "TM1814", "WRGB"),
        (32, 1, "WS2805", "RGBWC"),
        (32, 0x41, "WS2805", "RGBCW"),
        (50, 0, "WS2801", "RBG"),
        (51, 0, "APA102", "BGR"),
        (51, 1, "APA102", "BRG"),
        (19, 0, "WS2811-W", "W"),
        (21, 0, "SK6812-WWA", "CAW"),
    ],
)
def test_the_wire_gets_the_order_that_wled_sent(tmp_path, kind, code, part, order):
    strip = imported(tmp_path, config(bus(6, type=kind, order=code)))[0].strips["out1"]
    assert (strip.part.name, strip.order, strip.output.type) == (part, order, "spi")


def test_every_type_of_output_at_once_still_passes_check(tmp_path):
    kinds = [*range(18, 35), *range(40, 46), *range(50, 55), 80, 82, 88]
    buses = (bus(6, 6 * place, type=kind) for place, kind in enumerate(kinds))
    plan, report = imported(tmp_path, config(*buses, led={"maxpwr": 5000}))
    assert len(plan.strips) == len(kinds)
    assert "which pixelgate has no part for" in report


def test_a_patch_that_cannot_be_had_is_listed(tmp_path):
    plan, report = imported(tmp_path, config(bus(4), dmx={"addr": 512, "mode": 1}))
    assert (plan.universes("sacn"), "The sacn patch" in report) == ([], True)


def test_one_limit_is_shared_and_several_are_kept_apart(tmp_path):
    buses = bus(9, maxpwr=400, ledma=55), bus(9, 9, maxpwr=600, ledma=55)
    shared, _ = imported(tmp_path, config(*buses, led={"maxpwr": 1000, "ledma": 0}))
    apart, _ = imported(tmp_path, config(*buses, led={"ledma": 0}))
    assert [each.supply.max_current for each in shared.strips.values()] == [1000, 1000]
    assert [each.max_current_ma for each in apart.strips.values()] == [400, 600]


def test_a_limit_below_the_idle_current_is_raised_and_not_dropped(tmp_path):
    plan, report = imported(tmp_path, config(bus(1500), led={"maxpwr": 850}))
    assert 1500 < plan.strips["out1"].max_current_ma < 1700
    assert "WLED's 850 mA" in report


def test_a_scene_gives_the_light_that_its_preset_gave(tmp_path):
    segment = RED | {"n": "bar", "col": [[1, 2, 3, 4]], "bri": 51, "fx": 9, "sx": 255}
    layout = presets(preset(segment, bri=128, transition=25, n="Party"))
    scene = imported(tmp_path, config(bus(4, type=30)), layout)[0].mapping.scenes["Party"]
    look = scene.segments["bar"]
    assert (scene.fade, look.effect, look.speed) == (2.5, "rainbow", 1)
    assert [round(each * 255) for each in look.color] == [1, 2, 3, 4]
    assert look.brightness**2.8 == pytest.approx(128 / 255 * 0.2, rel=0.01)


@pytest.mark.parametrize(("cct", "kelvin"), [(0, 2700), (255, 6500), (4000, 4000)])
def test_tunable_white_becomes_a_temperature(tmp_path, cct, kelvin):
    layout = presets(preset(RED | {"col": [[0, 0, 0, 255]], "cct": cct}))
    plan, _ = imported(tmp_path, config(bus(4, type=32)), layout)
    assert plan.mapping.scenes["preset 1"].segments["all"].kelvin == kelvin


def test_presets_that_disagree_share_segments_through_a_zone(tmp_path):
    layout = presets(
        preset(RED | {"n": "shelf"}),
        preset(RED | {"n": "left", "stop": 2}),
        {"seg": {"col": ["00FF00"]}},
        {"on": False},
        {"playlist": {"ps": [1, 2]}, "on": True, "n": "Tour"},
    )
    plan, _ = imported(tmp_path, config(bus(4)), layout)
    assert plan.zones == {"shelf": ("left", "pixels 2-3")}
    assert [
        {name: look.on for name, look in scene.segments.items()}
        for scene in plan.mapping.scenes.values()
    ] == [{"shelf": True}, {"left": True, "pixels 2-3": False}, {"shelf": True}, {"shelf": False}]
    assert list(plan.mapping.playlists) == ["Tour"]


def test_any_name_survives(tmp_path):
    names = ["a: b #c", "null", "1", "Küche 🎄", "x\n\x1b[2J", "same", "Same", "same", "y" * 99]
    each = [
        preset(RED | {"n": name, "start": i, "stop": i + 1}, n=name) for i, name in enumerate(names)
    ]
    plan, _ = imported(tmp_path, config(bus(9)), presets(*each))
    assert list(plan.segments) == list(plan.mapping.scenes)
    assert (list(plan.segments)[:4], len(plan.segments), plan.warnings) == (names[:4], 9, ())


@pytest.mark.parametrize(("saved_levels", "colours"), [(3, "RGB"), (4, "RGBW")])
def test_only_a_preset_that_wled_saved_betrays_white_leds(tmp_path, saved_levels, colours):
    typed = {"seg": [{"col": [[9, 9, 9, 0]]}]}
    plan, _ = imported(tmp_path, presets(preset(RED | {"col": [[9] * saved_levels]}), typed))
    assert plan.strips["out1"].colours == colours


def test_what_is_no_number_is_listed(tmp_path):
    wled = config(bus(4), light={"gc": {"col": "n/a"}})
    _, report = imported(tmp_path, wled, presets(preset(RED, bri="~10", n="Up")))
    assert 'The brightness of "Up"' in report
    assert "state no gamma" in report
