"""A show outlasts its console: recorded, restarted, played, and started by the schedule."""

import signal
import subprocess
import time
from datetime import UTC, datetime, timedelta
from itertools import groupby
from pathlib import Path

import pytest
from pythonosc.osc_message_builder import OscMessageBuilder

from gateway.protocols.fseq import Reader
from gateway.show.stored.folder import is_playable
from mappings.loader import EXAMPLES
from mappings.reading.document import read_document
from tests.support import packets
from tests.support.cli import pixelgate
from tests.support.gateway import COMMAND
from tests.support.ola import Ola
from tests.support.programs import need
from tests.support.venue import shim_env

WINDOW = {
    "strips": {"window": {"part": "NOM61S41ICSV", "pixels": 2}},
    "segments": {"window": {"strip": "window", "sacn": {"universe": 1}}},
}
DARK = (0, 0, 0)


def changes(device, since):
    """Each new picture, and its time from the second. A clip's first waits for the file to open."""
    frames = [(each.colours(), each.start) for each in device.frames(since)]
    firsts = [next(run) for _, run in groupby(frames, key=lambda each: each[0])]
    lit = [each for each in firsts if each[0] != [DARK] * 2]
    return [picture for picture, _ in lit], [at - lit[1][1] for _, at in lit[1:]]


def shown(device, since):
    return [each.colours() for each in device.frames(since)]


def recording(running):
    return running.get("/api/record").json()


@pytest.mark.private_net
def test_olas_show_plays_back_after_a_restart_at_the_same_times(gateway, lan):
    running = gateway(WINDOW)
    pictures = [(1, 2, 3, 250, 0, 9), (200, 100, 50, 0, 0, 1), (0, 0, 7, 8, 0, 0), (255,) * 6]

    def wait_while_it_records(seconds):
        until_s = recording(running)["seconds"] + seconds
        running.wait_until(lambda: recording(running)["seconds"] >= until_s, "the recording")

    with Ola(host=lan.add()) as ola:
        ola.patch("sacn", universe=1)
        running.post("/api/record", {"name": "show", "wait": True})
        for levels, seconds in zip(pictures, (0.4, 0.25, 0.5, 0.25), strict=True):
            ola.send({1: bytes(levels)})
            running.wait_for_colours("window", [levels[:3], levels[3:]])
            wait_while_it_records(seconds)
        running.post("/api/record", {"stop": True})
        live, live_times = changes(running.device("window"), 0)
    assert live == [[each[:3], each[3:]] for each in pictures]

    running.restart()
    since = time.monotonic()
    running.post("/api/play", {"name": "show"})
    running.wait_until(lambda: live[-1] in shown(running.device("window"), since), "the last")
    played, played_times = changes(running.device("window"), since)
    assert played == live
    assert played_times == pytest.approx(live_times, abs=0.1)


def test_a_recording_outlasts_a_kill_but_for_its_last_seconds_and_a_stop_whole(gateway):
    running = gateway(WINDOW)
    clips = running.path.with_name("state") / "clips"
    with running.stream("sacn", {1: bytes([9] * 6)}):
        running.post("/api/record", {"name": "show", "wait": True, "loop": True})
        running.wait_until(lambda: is_playable(clips / "show.recording"), "frames on the disk")
        running.signal(signal.SIGKILL)
        running.wait()
    running.start()
    running.wait_until(lambda: running.get("/api/clips").json()["clips"], "the clip")
    assert running.get("/api/clips").json()["clips"][0]["loop"]
    with (clips / "show.fseq").open("rb") as file:
        reader = Reader(file)
        assert reader.header.seconds >= 2
        assert reader.frame(reader.header.frames - 1) == bytes([9] * 6)

    running.post("/api/record", {"name": "encore"})
    running.wait_until(lambda: recording(running)["seconds"], "the first frame")
    assert running.stop() == 0
    assert (clips / "encore.fseq").exists()
    assert 'Recorded "encore"' in running.log()


def test_the_shop_window_loops_its_recording_from_sunset_to_midnight(gateway, tmp_path):
    text = (EXAMPLES / "shop-window.yaml").read_text("utf-8")
    assert len(text.splitlines()) < 15
    shop = read_document(text).data
    shop["strips"]["window"] |= {"pixels": 150, "output": {"type": "spi"}}
    shop["segments"]["window"]["loss_fade"] = 0

    # The shim counts in days, and is built here to count in minutes.
    source = Path(packets.__file__).with_name("jumping_clock.c").read_text()
    shim, minutes = tmp_path / "clock.so", tmp_path / "minutes"
    compiler = [need("cc"), "-shared", "-fPIC", "-o", shim, "-xc", "-"]
    subprocess.run(compiler, input=source.replace("86400", "60"), text=True, check=True)
    midnight = datetime.now(UTC).replace(hour=0, minute=0) + timedelta(1)

    def set_clock(utc_hours):
        with minutes.open("ab") as file:
            file.truncate(1000 + int(midnight.timestamp() + utc_hours * 3600 - time.time()) // 60)

    set_clock(11)
    env = {"LD_PRELOAD": f"{shim_env()['LD_PRELOAD']} {shim}", "JUMPING_CLOCK": str(minutes)}
    running = gateway(shop, env=env)
    with running.stream("sacn", {1: bytes([10, 20, 30] * 150)}):
        command = [COMMAND, "record", running.path, "show", "--wait", "--loop"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as recorder:
            try:
                assert any(line.startswith("Recording.") for line in recorder.stdout)
            finally:
                recorder.send_signal(signal.SIGINT)
            assert 'Saved "show"' in recorder.stdout.read()
    running.send_frame("sacn", {1: b""}, options=packets.TERMINATED)
    running.wait_for_colours("window", DARK)
    set_clock(20)  # after Berlin's latest sunset, and before its midnight
    running.wait_for_colours("window", (10, 20, 30))

    running.post("/api/look", {"segment": "window", "color": "#0000ff"})
    running.post("/api/save-scene", {"name": "party"})
    running.post("/api/scene", {"scene": "party"})
    running.wait_for_colours("window", (0, 0, 255))
    running.restart()
    running.wait_for_colours("window", (0, 0, 255))
    assert running.get("/api/status").json()["scene"] == "party"

    set_clock(23.5)
    running.wait_until(lambda: running.get("/api/status").json()["scene"] == "closed", "closing")
    assert pixelgate("record", running.path, "show").exit_code == 2


def test_a_saved_scene_is_in_home_assistant_and_osc_at_once(gateway, broker):
    house = broker.client()
    running = gateway(WINDOW | {"inputs": {"mqtt": broker.settings, "osc": {}}})
    house.wait_for("pixelgate/pixelgate/status", "online")

    def is_announced():
        return "Late night" in "".join(house.latest("homeassistant/#").values())

    running.post("/api/look", {"segment": "window", "color": "#0000ff"})
    running.post("/api/save-scene", {"name": "Late night"})
    running.wait_until(is_announced, "the scene in Home Assistant")
    running.post("/api/look", {"segment": "window", "on": False})
    running.wait_for_colours("window", DARK)
    running.send("osc", OscMessageBuilder("/scene/Late_night").build().dgram)
    running.wait_for_colours("window", (0, 0, 255))
    running.post("/api/delete-scene", {"name": "Late night"})
    running.wait_until(lambda: not is_announced(), "the scene to leave Home Assistant")
