"""The house on MQTT, cues on OSC and a console share one strip."""

import signal
import subprocess

from tests.support.programs import need

STATUS, LEFT = "pixelgate/foyer/status", "pixelgate/foyer/left"
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)


def foyer(**inputs):
    left = {"strip": "cove", "sacn": {"universe": 1}, "loss_fade": 0}
    strips = {"cove": {"part": "NOM61S41ICSV", "pixels": 2}}
    return {"name": "Foyer", "inputs": inputs, "strips": strips, "segments": {"left": left}}


def test_the_lights_outlive_the_broker_and_the_house_hears_of_everything(gateway, broker):
    house = broker.client()
    running = gateway(foyer(mqtt=broker.settings))
    house.wait_for(STATUS, "online")
    house.publish(f"{LEFT}/set", {"state": "ON", "color": {"r": 255, "g": 0, "b": 0}})
    running.wait_for_colours("cove", RED)

    with running.stream("sacn", {1: bytes(GREEN * 2)}):
        house.wait_for(f"{LEFT}/owner/state", {"owner": "sacn"})
        broker.kill()
        running.wait_for_log("MQTT: no connection")
        running.wait_for_colours("cove", GREEN)
        broker.start()
        house = broker.client()
        house.wait_for(STATUS, "online")
        house.wait_for(f"{LEFT}/state", {"state": "ON"})
        assert house.history("homeassistant/device/+/config")
        house.publish(f"{LEFT}/source/set", "look")
        running.wait_for_colours("cove", RED)

    running.signal(signal.SIGKILL)
    house.wait_for(STATUS, "offline")


def test_liblo_drives_the_strip_over_udp_and_tcp_with_no_broker_there(gateway, broker):
    oscsend = need("oscsend")
    broker.kill()
    running = gateway(foyer(mqtt=broker.settings, osc={}))

    def cue(transport, *message):
        url = "osc.{}://{}:{}".format(transport, *running.address("osc"))
        subprocess.run([oscsend, url, *message], check=True)

    cue("udp", "/segment/left/color", "fff", "1", "0", "0")
    running.wait_for_colours("cove", RED)
    cue("tcp", "/segment/l*/rgb", "iii", "0", "0", "255")
    running.wait_for_colours("cove", BLUE)
    cue("udp", "/blackout", "T")
    running.wait_for_colours("cove", (0, 0, 0))

    broker.start()
    house = broker.client()
    house.wait_for(f"{LEFT}/state", {"color": {"r": 0, "g": 0, "b": 255}})
    house.wait_for(STATUS, "online")
    assert running.stop() == 0
    house.wait_for(STATUS, "offline")
