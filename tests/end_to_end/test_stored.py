"""Saved scenes and stored clips in the real command, from every client and through restarts."""

import signal
import time
from urllib.parse import quote

from tests.support import packets
from tests.support.fseq import version_2

RED, BLUE, BLACK = (255, 0, 0), (0, 0, 255), (0, 0, 0)
NAME = "Cafe\u0301 {2} 100%?"
ON_THE_WIRE = "Caf\u00e9__2__100%_"


def window(tmp_path, **sections):
    return {
        "state_dir": str(tmp_path / "state"),
        "strips": {"cove": {"part": "NOM61S41ICSV", "sleep_after": "never", "pixels": 4}},
        "segments": {"a": {"strip": "cove", "count": 2}, "b": {"strip": "cove", "offset": 2}},
        "zones": {"both": ["a", "b"]},
    } | sections


def cut_the_power(running):
    running.signal(signal.SIGKILL)
    running.wait()


def test_every_client_recalls_painted_pixels_and_plays_a_clip(gateway, broker, tmp_path):
    running = gateway(window(tmp_path, inputs={"osc": {}, "mqtt": broker.settings}))
    running.post("/api/pixels", {"segment": "both", "offset": 1, "colors": ["red", "#0000ff"]})
    running.post("/api/save-scene", {"name": NAME})
    clip = version_2([bytes(BLUE * 2)], ranges=[(5253, 6)])
    running.request("PUT", f"/api/clips/{quote(NAME)}?loop&segments=b", clip)
    running.restart()
    house, show = broker.client(), "pixelgate/pixelgate/show"
    house.wait_for("pixelgate/pixelgate/status", "online")
    scene, playing = [BLACK, RED, BLUE, BLACK], [BLACK, BLACK, BLUE, BLUE]
    for ask, shown in [
        (lambda: running.post("/api/scene", {"scene": NAME}), scene),
        (lambda: running.send("osc", packets.osc(f"/scene/{ON_THE_WIRE}")), scene),
        (lambda: running.send("osc", packets.osc(f"/scene/{NAME}")), scene),
        (lambda: house.publish(f"{show}/scene/set", NAME), scene),
        (lambda: house.publish(f"{show}/scene/{NAME}/set", "ON"), scene),
        (lambda: running.post("/api/play", {"name": NAME}), playing),
        (lambda: running.send("osc", packets.osc(f"/play/{ON_THE_WIRE}")), playing),
        (lambda: house.publish(f"{show}/play/set", NAME), playing),
    ]:
        running.post("/api/look", {"segment": "both", "color": "#00ff00", "on": False})
        running.wait_for_colours("cove", BLACK)
        ask()
        running.wait_for_colours("cove", shown)


def looping(tmp_path, step_s):
    scenes = {each: {"segments": {"both": {"color": each}}} for each in ("red", "blue")}
    steps = [{"scene": each, "for": step_s} for each in scenes]
    return window(tmp_path, scenes=scenes, playlists={"loop": {"loop": True, "steps": steps}})


def test_a_looping_playlist_shows_its_present_scene_after_a_power_cut(gateway, tmp_path):
    running, looks = gateway(looping(tmp_path, 600)), tmp_path / "state/looks.json"
    running.post("/api/play", {"name": "loop", "began_at": time.time() - 598})
    running.wait_until(looks.exists, "the first save")
    running.wait_for_colours("cove", BLUE)
    cut_the_power(running)
    running.start()
    running.wait_for_colours("cove", BLUE)
