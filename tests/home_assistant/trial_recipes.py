"""The manual's recipes for a house, run from real Home Assistant. See `run`."""

import itertools
import json
import time

import pytest

from tests.support.recipes import HOME, house_jobs
from tests.support.waiting import eventually

pytestmark = [pytest.mark.private_net, pytest.mark.timeout(300)]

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
