"""The gateway against real Home Assistant. pytest does not collect this by itself: see `run`."""

import signal
import subprocess
import time

import pytest
from ruamel.yaml import YAML

from mappings.loader import EXAMPLES
from tests.support.clips import counting
from tests.support.console import repeating
from tests.support.fseq import version_2
from tests.support.programs import need
from tests.support.timecode import art_timecode, label_of
from tests.support.waiting import eventually
from tests.support.wire import single_wire_bytes

pytestmark = [pytest.mark.private_net, pytest.mark.timeout(300)]

PART = "NOM61S41ICSV"
FOYER = {
    "name": "Foyer",
    "strips": {
        "cove": {"part": PART, "pixels": 2, "sleep_after": "1s"},
        "bar": {"part": "SK6812-RGBW", "pixels": 2},
    },
    "segments": {"left": {"strip": "cove", "sacn": {"universe": 1}}, "Bühne 1/2": {"strip": "bar"}},
    "scenes": {"evening": {"segments": {"left": {"color": "#00ff00", "brightness": 1}}}},
}
LEFT, STAGE = "light.foyer_left", "light.foyer_buhne_1_2"


def test_it_finds_every_entity_and_drives_the_strips(gateway, broker, house):
    mapping = FOYER | {"inputs": {"mqtt": broker.settings, "osc": {}}}
    running = gateway(mapping)
    expected = {"number.foyer_master", "switch.foyer_blackout", "scene.foyer_evening"}
    expected |= {"select.foyer_scene"}
    for name in "foyer_left", "foyer_buhne_1_2":
        expected |= {f"light.{name}", f"select.{name}_source", f"sensor.{name}_owner"}
        expected |= {f"number.{name}_effect_speed", f"number.{name}_intensity"}
        expected |= {f"select.{name}_palette"}
    for name in "foyer_cove", "foyer_bar":
        expected |= {f"sensor.{name}_current", f"sensor.{name}_frame_rate"}
        expected |= {f"binary_sensor.{name}_asleep"}
    house.wait_for(LEFT, state="off", supported_color_modes=["color_temp", "rgb"])
    house.wait_for(STAGE, state="off", supported_color_modes=["color_temp", "rgbw"])
    house.wait_for("binary_sensor.foyer_cove_asleep", state="on")
    assert house.entities.keys() == expected
    unknown = {e for e, each in house.entities.items() if each["state"].startswith("un")}
    assert unknown == {"scene.foyer_evening", "select.foyer_scene"}  # until a scene is used

    house.call("turn_on", LEFT, rgb_color=[255, 0, 0], brightness=255, transition=0.2)
    running.wait_for_colours("cove", (255, 0, 0))
    # The datasheet: 32 zero bits, then 111 and five bits of dimming, blue, green, red.
    frame = running.device("cove").transfers()[-1].data
    assert frame[:12].hex(" ", 4) == "00000000 ff0000ff ff0000ff"
    house.call("turn_on", STAGE, rgbw_color=[0, 0, 0, 255])
    running.wait_for_colours("bar", (0, 0, 0, 255))
    house.wait_for(STAGE, state="on", rgbw_color=[0, 0, 0, 255])
    house.call("turn_on", LEFT, color_temp_kelvin=2700, effect="candle")
    house.wait_for(LEFT, color_mode="color_temp", color_temp_kelvin=2700, effect="candle")
    house.call("turn_on", LEFT, effect="off")

    host, port = running.address("osc")
    cue = [need("oscsend"), host, str(port), "/segment/left/rgb", "iii", "0", "64", "255"]
    subprocess.run(cue, check=True)
    house.wait_for(LEFT, state="on", color_mode="rgb", rgb_color=[0, 64, 255])

    house.call("turn_on", LEFT, brightness=10)
    house.wait_for(LEFT, brightness=10)
    for _ in range(10):
        house.call("turn_on", LEFT, brightness_step=10)
        time.sleep(0.1)
    house.wait_for(LEFT, brightness=110)
    house.call("turn_on", LEFT, color_temp_kelvin=1000, effect="disco")
    house.wait_for(LEFT, color_temp_kelvin=1500)
    house.call("set_value", "number.foyer_left_effect_speed", value=80)
    house.wait_for("number.foyer_left_effect_speed", state="80")
    house.call("select_option", "select.foyer_scene", option="evening")
    house.wait_for("select.foyer_scene", state="evening")
    house.call("turn_off", LEFT)
    house.wait_for("select.foyer_scene", state="unknown")

    house.call("turn_on", "scene.foyer_evening")
    running.wait_for_colours("cove", (0, 255, 0))
    house.call("turn_on", "switch.foyer_blackout")
    running.wait_for_colours("cove", (0, 0, 0))
    house.wait_for("switch.foyer_blackout", state="on")
    house.call("turn_off", "switch.foyer_blackout")
    with running.stream("sacn", {1: bytes([9, 9, 9] * 2)}):
        house.wait_for("sensor.foyer_left_owner", state="sacn")
        assert "priority 100" in house.entities["sensor.foyer_left_owner"]["why"]
        house.call("select_option", "select.foyer_left_source", option="look")
        running.wait_for_colours("cove", (0, 255, 0))
        house.wait_for("sensor.foyer_left_owner", state="look")
    house.call("set_value", "number.foyer_master", value=40)
    house.wait_for("number.foyer_master", state="40")

    running.signal(signal.SIGKILL)
    running.wait()
    house.wait_for(LEFT, state="unavailable")
    running.rewrite(mapping | {"segments": {"left": FOYER["segments"]["left"]}})
    running.start()
    house.wait_for(LEFT, state="on")
    remaining = {entity for entity in expected if "buhne" not in entity}
    eventually(lambda: house.entities.keys() == remaining, what="the old entities to go")

    running.rewrite(mapping | {"segments": {"Left": FOYER["segments"]["left"]}, "scenes": {}})
    running.signal(signal.SIGHUP)
    house.wait_for(LEFT, friendly_name="Foyer Left", state="off")
    assert house.entities.keys() == remaining - {"scene.foyer_evening", "select.foyer_scene"}


def test_the_kitchen_is_four_lights_with_the_colour_modes_of_their_leds(gateway, broker, house):
    kitchen = YAML(typ="safe").load(EXAMPLES / "kitchen.yaml")
    kitchen["inputs"] = {"mqtt": broker.settings}
    for strip in kitchen["strips"].values():
        del strip["output"]
    running = gateway(kitchen)
    left, right, island, whole = lights = [
        f"light.kitchen_{name}" for name in ("left", "right", "island", "kitchen")
    ]
    for light in left, right, whole:
        house.wait_for(light, state="off", supported_color_modes=["color_temp", "rgbw"])
    house.wait_for(island, supported_color_modes=["color_temp"])
    house.wait_for(island, min_color_temp_kelvin=2700, max_color_temp_kelvin=6000)
    assert {entity for entity in house.entities if entity.startswith("light.")} == set(lights)

    house.call("turn_on", whole)
    running.wait_for_colours("left", (0, 0, 0, 255))
    house.wait_for(left, color_mode="rgbw", rgbw_color=[0, 0, 0, 255])
    house.wait_for(island, state="on", color_temp_kelvin=3724)
    house.call("turn_on", whole, color_temp_kelvin=3000)
    house.wait_for(island, color_temp_kelvin=3000)
    running.wait_for_colours("right", (0, 0, 0, 255))
    # 333 mireds, between 370 and 167. The chip's third output has no LED.
    eventually(
        lambda: (
            single_wire_bytes(running.device("island").transfers()[-1])[:3] == bytes([209, 46, 0])
        )
    )
    house.call("turn_on", whole, rgbw_color=[255, 0, 0, 0])
    running.wait_for_colours("left", (255, 0, 0, 0))
    house.wait_for(island, color_mode="color_temp", color_temp_kelvin=2700)

    kitchen["strips"]["island"] = {"part": "WS2811-W", "pixels": 3}
    running.rewrite(kitchen)
    running.signal(signal.SIGHUP)
    house.wait_for(island, supported_color_modes=["brightness"], color_mode="brightness")


def test_it_plays_and_stops_clips_and_shows_what_is_playing(gateway, broker, house, tmp_path):
    (tmp_path / "red.fseq").write_bytes(version_2([bytes([200, 0, 0] * 2)] * 40))
    mapping = FOYER | {"inputs": {"mqtt": broker.settings}}
    clips = {"winter": {"file": str(tmp_path / "red.fseq"), "loop": True, "segments": ["left"]}}
    steps = [{"scene": "evening", "for": "1h"}, {"play": "winter"}]
    running = gateway(mapping)
    house.wait_for(LEFT, state="off")
    before = house.entities.keys()
    select, sensor = "select.foyer_play", "sensor.foyer_playing"

    running.rewrite(mapping | {"clips": clips, "playlists": {"all night": {"steps": steps}}})
    running.signal(signal.SIGHUP)
    house.wait_for(select, state="Off", options=["Off", "winter", "all night"])
    house.wait_for(sensor, state="Off")
    transport = {"button.foyer_pause", "button.foyer_resume", "number.foyer_seek"}
    eventually(lambda: house.entities.keys() - before == {select, sensor, *transport})
    house.call("select_option", select, option="winter")
    running.wait_for_colours("cove", (200, 0, 0))
    house.wait_for("sensor.foyer_left_owner", state="clip")
    house.wait_for(sensor, state="winter", kind="clip")
    house.call("select_option", select, option="all night")
    house.wait_for(select, state="all night")
    house.wait_for(sensor, state="evening", kind="playlist", step=1)
    house.call("select_option", select, option="Off")
    house.wait_for(sensor, state="Off")

    running.rewrite(mapping)
    running.signal(signal.SIGHUP)
    eventually(lambda: house.entities.keys() == before, what="the players' entities to go")


def test_it_pauses_resumes_and_seeks_one_player_or_all(gateway, broker, house, tmp_path):
    file = counting(tmp_path / "count.fseq", frames=4000)
    clips = {
        "winter": {"file": file, "segments": ["left"]},
        "house": {"file": file, "segments": ["Bühne 1/2"], "player": "front yard"},
    }
    running = gateway(FOYER | {"inputs": {"mqtt": broker.settings}, "clips": clips})

    def paused():
        players = running.get("/api/status").json()["players"]
        return {name: each["paused"] for name, each in players.items()}

    house.wait_for("select.foyer_front_yard_play", state="Off", options=["Off", "house"])
    house.wait_for("select.foyer_play", state="Off", options=["Off", "winter"])
    house.call("select_option", "select.foyer_play", option="winter")
    house.call("select_option", "select.foyer_front_yard_play", option="house")
    house.wait_for("sensor.foyer_front_yard_playing", state="house")
    house.call("press", "button.foyer_front_yard_pause")
    house.wait_for("sensor.foyer_front_yard_playing", paused=True)
    assert paused() == {"main": False, "front yard": True}

    house.call("press", "button.foyer_pause")
    house.wait_for("sensor.foyer_playing", state="winter", paused=True)
    house.call("set_value", "number.foyer_seek", value=2.5)
    running.wait_for_colours("cove", [(100, 0, 0), (100, 1, 0)])
    house.call("set_value", "number.foyer_front_yard_seek", value=5)
    running.wait_for_colours("bar", [(200, 0, 0, 0), (200, 1, 0, 0)])
    house.call("press", "button.foyer_main_resume")
    eventually(lambda: paused() == {"main": False, "front yard": True})
    house.call("press", "button.foyer_resume")
    eventually(lambda: not house.entities["sensor.foyer_front_yard_playing"].get("paused"))

    house.call("select_option", "select.foyer_play", option="Off")
    eventually(lambda: paused() == {"front yard": False})


def test_it_shows_the_timecode_its_source_and_its_lock(gateway, broker, house):
    inputs = {"mqtt": broker.settings, "timecode": {"artnet": True}}
    cues = [{"at": "01:00:00:00", "scene": "evening"}]
    running = gateway(FOYER | {"inputs": inputs, "cues": cues})
    time_shown, locked = "sensor.foyer_timecode", "binary_sensor.foyer_timecode_locked"
    house.wait_for(locked, state="off")
    house.wait_for(time_shown, state="unknown")

    running.send("artnet", art_timecode("00:59:00:12"))
    house.wait_for(time_shown, state="00:59:00:12")
    house.wait_for("sensor.foyer_timecode_source", state="artnet")
    with repeating(lambda n: running.send("artnet", art_timecode(label_of(90_000 + n))), 25, 60):
        house.wait_for(locked, state="on")
        house.wait_for("select.foyer_scene", state="evening")
    house.wait_for(locked, state="off")


def test_a_node_that_dies_takes_only_its_own_entities(gateway, broker, house, lan):
    venue = {
        "name": "Hall",
        "inputs": {"mqtt": broker.settings},
        "strips": {node: {"part": PART, "pixels": 2, "node": node} for node in ("east", "west")},
        "segments": {
            "door": {"strip": "east", "count": 1},
            "window": {"strip": "west", "count": 1},
            "arch": {"spans": [{"strip": "east", "offset": 1}, {"strip": "west", "offset": 1}]},
        },
    }
    east, west = (gateway(venue, "--node", node, host=lan.add()) for node in ("east", "west"))
    lights = {"light.hall_east_door", "light.hall_east_arch", "light.hall_west_window"}
    for light in lights:
        house.wait_for(light, state="off")
    assert {entity for entity in house.entities if entity.startswith("light.")} == lights

    house.call("turn_on", "light.hall_east_arch", rgb_color=[0, 0, 255])
    east.wait_for_colours("east", [(0, 0, 0), (0, 0, 255)])
    west.wait_for_colours("west", [(0, 0, 0), (0, 0, 255)])

    east.signal(signal.SIGKILL)
    house.wait_for("light.hall_east_door", state="unavailable")
    house.wait_for("light.hall_west_window", state="off")
    house.call("turn_on", "switch.hall_east_blackout")
    west.wait_for_colours("west", (0, 0, 0))
    house.wait_for("switch.hall_east_blackout", state="on")


BLACK, RED, GREEN, BLUE = (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)
