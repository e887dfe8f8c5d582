"""A zone whose members are on several nodes is one light."""

import json

from tests.support.controls import SIMULATED
from tests.support.waiting import eventually

NODES = ("east", "west")
VENUE = {
    "strips": {node: {"part": "APA102", "pixels": 2, "node": node, **SIMULATED} for node in NODES},
    "segments": {node: {"strip": node} for node in NODES},
    "zones": {"hall": NODES},
    "scenes": {},
}
HALL = "pixelgate/foyer/hall"


def test_it_is_on_while_any_node_has_a_member_on_and_toggles_as_one(broker, start):
    house = broker.client()
    east, west = (start(broker.settings, node, **VENUE) for node in NODES)

    def tell(target, word, **expected):
        house.publish(f"pixelgate/foyer/{target}/set", word)
        for name, state in expected.items():
            house.wait_for(f"pixelgate/foyer/{name}/state", {"state": state})

    for node in NODES:
        house.wait_for(f"pixelgate/foyer/node/{node}/status", "online")
    tell("hall", "ON", east="ON", west="ON", hall="ON")
    before = len(house.history(f"{HALL}/state"))
    tell("east", "OFF", east="OFF")
    assert all(
        json.loads(each)["state"] == "ON" for each in house.history(f"{HALL}/state")[before:]
    )

    tell("hall", "TOGGLE", west="OFF", hall="OFF")
    assert not east.look("east").on

    tell("west", "ON", west="ON", hall="ON")
    before = len(house.history(f"{HALL}/state"))
    house.publish(f"{HALL}/state", '{"state": "OFF"}')  # as east's would, if it came late
    eventually(lambda: len(house.history(f"{HALL}/state")) >= before + 2)
    house.wait_for(f"{HALL}/state", {"state": "ON"})
    west.stop()
    house.wait_for(f"{HALL}/state", {"state": "OFF"})


def test_a_node_with_a_part_of_every_member_also_corrects_a_late_off(broker, start):
    segments = {
        "arch": {"spans": [{"strip": node, "count": 1} for node in NODES]},
        "west": {"strip": "west", "offset": 1},
    }
    house = broker.client()
    start(broker.settings, "west", **VENUE | {"segments": segments, "zones": {"hall": [*segments]}})
    house.wait_for("pixelgate/foyer/node/west/status", "online")
    house.publish("pixelgate/foyer/west/set", "ON")
    house.wait_for(f"{HALL}/state", {"state": "ON"})
    before = len(house.history(f"{HALL}/state"))
    house.publish(f"{HALL}/state", '{"state": "OFF"}')  # as east's would, where the arch is dark
    eventually(lambda: len(house.history(f"{HALL}/state")) >= before + 2)
    house.wait_for(f"{HALL}/state", {"state": "ON"})
