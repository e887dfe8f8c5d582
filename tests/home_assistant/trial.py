"""The gateway against real Home Assistant. pytest does not collect this by itself: see `run`."""

import itertools
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from mappings.loader import EXAMPLES
from tests.support.fseq import version_2
from tests.support.programs import need
from tests.support.recipes import HOME, house_jobs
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


class House:
    def __init__(self, process):
        self._process = process

    def ask(self, call=None):
        print(json.dumps(call), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def call(self, service, entity, **data):
        self.act(f"{entity.partition('.')[0]}.{service}", entity_id=entity, **data)

    def act(self, action, **data):
        self.ask({"action": action, "data": data})

    @property
    def entities(self):
        return self.ask()["entities"]

    def wait_for(self, entity, **wanted):
        try:
            eventually(lambda: wanted.items() <= self.entities.get(entity, {}).items(), 40)
        except AssertionError:
            pytest.fail(f"{entity} never became {wanted}:\n{json.dumps(self.ask(), indent=1)}")


@pytest.fixture
def house(broker, tmp_path):
    command = [os.environ["HOME_ASSISTANT_PYTHON"], Path(__file__).with_name("house.py")]
    command += [tmp_path, broker.host, str(broker.port)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        try:
            started = House(process)
            assert started.entities == {}
            yield started
            warnings = started.ask()["warnings"]
            assert not warnings, "\n".join(warnings)
        finally:
            process.kill()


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
    assert house.entities.keys() - before == {select, sensor}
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
    eventually(lambda: house.entities.keys() == before, what="the two entities to go")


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
SHELF = "light.home_shelf"


@pytest.fixture
def home(gateway, broker, house):
    running = gateway(HOME | {"inputs": {"mqtt": broker.settings}})
    for name in HOME["segments"]:
        house.wait_for(f"light.home_{name}", state="off")
    return running


def lit(running, strip):
    return [at for at, colour in enumerate(running.colours(strip)) if colour != BLACK]


def test_the_recipes_for_a_shelf_a_sunrise_a_progress_bar_and_a_message(home, house):
    jobs = house_jobs()

    house.ask(jobs["Three colours along the shelf"])
    eventually(lambda: home.colours("shelf")[::2] == [RED, GREEN, BLUE])
    house.wait_for(SHELF, effect="gradient", rgb_color=[*RED], color2="#00ff00", color3="#0000ff")
    house.wait_for("select.home_shelf_palette", state="colors")

    house.ask(jobs["Sunrise"])
    house.wait_for("light.home_bedroom", state="on", effect="sunrise", brightness=255)
    assert max(map(max, home.colours("bedroom"))) < 3
    house.call("set_value", "number.home_bedroom_effect_speed", value=100)
    red, green, blue = eventually(lambda: (c := home.colours("bedroom")[1])[0] > 6 and c, 60)
    assert red > green >= blue

    for per_cent, pixels in ("30", 3), ("100", 10), ("unavailable", 0):
        house.act("trial.report", sensor="sensor.washer_progress", state=per_cent)
        house.ask(jobs["The washing machine's progress"])
        home.wait_for_colours("laundry", [GREEN] * pixels + [BLACK] * (10 - pixels))

    house.ask(jobs["A message"])
    house.wait_for("light.home_sign", effect="text", text="Dinner is ready")
    first = eventually(lambda: lit(home, "sign"))
    eventually(lambda: lit(home, "sign") not in ([], first))


def test_its_own_scenes_restore_a_look_whole(home, house, broker):
    rare = [each for each in house.ask()["disabled"] if "shelf" in each]
    assert len(rare) == 6
    house.act("trial.enable", entity_id=rare)
    house.wait_for("text.home_shelf_colour_2", state="#000000")
    entities = [e for e in house.entities if "shelf" in e and "sensor" not in e]
    client, topic = broker.client(), "pixelgate/home/shelf"

    def look():
        return home.get("/api/status").json()["segments"]["shelf"]["look"]

    def show(fields):
        assert home.post("/api/look", {"segment": "shelf", **fields}).status < 300
        house.wait_for(SHELF, state="on" if fields["on"] else "off")
        house.wait_for("number.home_shelf_value", state=str(round(fields["value"] * 100)))
        time.sleep(0.3)
        return look()

    def fields(level, **others):
        return dict.fromkeys(("brightness", "speed", "size", "intensity", "value"), level) | others

    party = fields(0.2, on=True, color="#ff8000", color2="#001020", color3="#00000080", text="")
    party |= {"effect": "comet", "palette": "ocean", "direction": "inward"}
    note = fields(0.8, on=True, kelvin=3000, color2="red", color3="blue", text='"Tee" für {time}')
    note |= {"effect": "text", "palette": "colors", "direction": "still"}
    dark = party | {"on": False, "value": 0.4}
    for kept, between in (party, note), (note, dark), (dark, note | {"effect": "comet"}):
        for order in entities, entities[::-1]:
            wanted = show(kept)
            house.act("scene.create", scene_id="before", snapshot_entities=order)
            # Home Assistant keeps no colour, level or effect of a light that is off.
            if not kept["on"]:
                light = ("color", "kelvin", "brightness", "effect")
                wanted |= {key: each for key, each in show(between).items() if key in light}
            show(between)
            heard = len(client.history(f"{topic}/state"))
            house.call("turn_on", "scene.before")
            eventually(lambda: look() == wanted)  # noqa: B023
            states = (
                json.loads(each)["state"] for each in client.history(f"{topic}/state")[heard:]
            )
            assert len(list(itertools.groupby(states))) <= 2

    # One that is off stays dark while everything beside the light comes back.
    show(note | {"on": False})
    home.wait_for_colours("shelf", BLACK)
    heard = len(client.history(f"{topic}/state"))
    house.call("turn_on", "scene.before")
    eventually(lambda: (look()["palette"], look()["text"], look()["value"]) == ("ocean", "", 0.4))
    assert not any('"ON"' in each for each in client.history(f"{topic}/state")[heard:])
    assert look()["effect"] == "text"


def test_the_stairs_wipe_on_and_go_out_and_the_doorbell_leaves_things_as_they_were(home, house):
    for style, from_the_foot in ("wipe", True), ("wipe-back", False):
        payload = json.dumps({"color": "red", "style": style, "transition": 3, "for": 4})
        house.act("mqtt.publish", topic="pixelgate/home/stairs/set", payload=payload)
        steps = eventually(lambda: lit(home, "stairs"))
        assert (0 in steps, 7 in steps) == (from_the_foot, not from_the_foot)
        home.wait_for_colours("stairs", RED)
        house.wait_for("light.home_stairs", state="off")
        home.wait_for_colours("stairs", BLACK)

    hall = "light.home_hall"
    for before in BLACK, RED:
        if before == RED:
            house.call("turn_on", hall, rgb_color=[*RED])
            house.wait_for(hall, rgb_color=[*RED])
        shown = house.entities[hall]
        house.call("turn_on", hall, rgb_color=[*BLUE], flash="short")
        home.wait_for_colours("hall", BLUE)
        eventually(lambda: not home.get("/api/status").json()["segments"]["hall"]["overlay"])
        home.wait_for_colours("hall", before)
        assert house.entities[hall] == shown
