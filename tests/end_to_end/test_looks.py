"""Palettes, formulas, wipes, overlays and positions together, as the bytes on the bus show them."""

from tests.support.waiting import eventually

BLACK, RED, GREEN, BLUE = (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)
PART = "NOM61S41ICSV"

ROOM = {
    "strips": {name: {"part": PART, "pixels": 5, "look_gamma": 1} for name in ("east", "west")},
    "segments": {
        "east": {"strip": "east", "position": [[0, 0], [4, 0]]},
        "west": {"strip": "west", "position": [[4, 1], [0, 1]]},  # wired the other way
    },
    "zones": {"room": {"members": ["east", "west"], "sacn": {"universe": 1}}},
    "palettes": {"brand": ["red", "lime", "blue"]},
    "effects": {"pulse": {"level": "x < 0.3"}},  # the name is also another one for breathe
}


def command(running, verb, **fields):
    answer = running.post(f"/api/{verb}", fields)
    assert answer.status == 204, answer.text


def wait_for_both(running, along_x):
    running.wait_for_colours("east", along_x)
    running.wait_for_colours("west", along_x[::-1])


def test_a_formula_a_palette_and_an_overlay_run_through_the_room(gateway):
    running = gateway(ROOM)
    command(running, "look", segment="room", effect="Pulse", color="red")
    wait_for_both(running, [RED, RED, BLACK, BLACK, BLACK])

    command(running, "overlay", segment="room", effect="bar", value=0.2, color="blue", blend="add")
    wait_for_both(running, [(255, 0, 255), RED, BLACK, BLACK, BLACK])
    command(running, "overlay", segment="room", on=False)
    wait_for_both(running, [RED, RED, BLACK, BLACK, BLACK])

    command(running, "look", segment="room", effect="gradient", palette="brand")
    eventually(lambda: running.colours("west")[::4] == [BLUE, RED])
    assert running.colours("west")[2][1] >= 254


def test_a_wipe_crosses_the_room_and_what_was_there_comes_back(gateway):
    running = gateway(ROOM)
    command(running, "look", segment="room", color="lime", style="wipe", fade=60)
    eventually(lambda: any(running.colours("east")[0]) and any(running.colours("west")[-1]))
    assert running.colours("east")[-1] == running.colours("west")[0] == BLACK

    command(running, "look", segment="room", color="red", brightness=1, style="fade")
    wait_for_both(running, [RED] * 5)
    command(running, "look", segment="room", color="blue", **{"for": 1})
    wait_for_both(running, [BLUE] * 5)
    wait_for_both(running, [RED] * 5)


def test_a_consoles_fixture_on_a_zone_plays_the_mappings_effect_through_the_room(gateway):
    running = gateway(ROOM)
    levels = [255, 255, 0, *GREEN, 0, *BLACK, *BLACK, 200, 0, 128, 128, 128, 0, 255, 0, 255]
    with running.stream("sacn", {1: bytes(levels)}):
        wait_for_both(running, [GREEN, GREEN, BLACK, BLACK, BLACK])


def test_an_overlay_is_under_the_blackout_and_the_current_limit(gateway):
    strips = {"s": {"part": PART, "pixels": 100, "max_current": "200mA"}}
    running = gateway({"strips": strips, "segments": {"a": {"strip": "s"}}})
    command(running, "overlay", segment="a", color="white")
    eventually(lambda: any(running.colours("s")[0]))
    assert max(running.colours("s")[0]) < 128
    command(running, "blackout", on=True)
    running.wait_for_colours("s", BLACK)
