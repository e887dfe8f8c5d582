"""The recipes for a theatre and a finale, with real OLA and liblo as the senders."""

import subprocess
import time

import pytest

from mappings.loader import EXAMPLES
from mappings.reading.document import read_document
from tests.support.clips import counting
from tests.support.console import repeating
from tests.support.ola import Ola
from tests.support.programs import need
from tests.support.timecode import FPS, label_of

BLACK, BLUE, RED, WHITE = (0, 0, 0), (0, 0, 255), (255, 0, 0), (255, 255, 255)


def recipe(name):
    """With a part whose recorded signal the tests can decode."""
    mapping = read_document((EXAMPLES / name).read_text("utf-8")).data
    mapping["strips"] = {
        "stage": {"part": "NOM61S41ICSV", "pixels": int(mapping["strips"]["stage"]["pixels"])}
    }
    return mapping


def wait_for_pixel(running, pixel, colour):
    running.wait_until(
        lambda: running.colours("stage")[pixel:][:1] == [colour], f"{colour} on {pixel}"
    )


@pytest.mark.private_net
def test_the_finale_follows_the_timecode_that_ola_broadcasts(gateway, lan, tmp_path):
    mapping = recipe("finale.yaml")
    mapping["clips"]["finale"]["file"] = counting(tmp_path / "f.fseq", frames=1000, pixels=200)
    running = gateway(mapping)

    def timecode():
        return running.get("/api/status").json()["timecode"]

    with Ola(host=lan.add()) as ola:
        ola.patch("artnet", 1)
        # One packet locates. Half a second past 01:00:20 is the clip's frame 820 at any rate.
        for name, fps, label in [
            ("FILM", 24, "01:00:20:12"),
            ("DF", 29.97, "01:00:20;15"),
            ("SMPTE", 30, "01:00:20:15"),
        ]:
            ola.run("ola_timecode", "--format", name, label.replace(";", ":"))
            running.wait_until(lambda fps=fps: timecode()["fps"] == fps, name)
            assert (timecode()["time"], timecode()["sender"]) == (label, ola.host.address)
            wait_for_pixel(running, 0, (820 % 256, 0, 0))
            wait_for_pixel(running, 200, BLUE)

        def send(_):
            frame = int((3601 + time.monotonic() - began_at) * FPS["25"])
            ola.run("ola_timecode", "--format", "EBU", label_of(frame))

        began_at = time.monotonic()
        with repeating(send, 10, 30):
            running.wait_until(lambda: timecode()["locked"], "the lock")
            wait_for_pixel(running, 200, BLACK)
            assert timecode()["next_cue"] == {"at": "01:00:10:00", "does": "scene blue"}
            assert 'pixelgate_timecode_seconds{source="artnet"} 360' in running.get("/metrics").text
        running.wait_until(lambda: timecode()["state"] == "holding", "the freewheel's end")


def test_the_theatres_cues_have_times_and_may_borrow_the_consoles_segment(gateway):
    mapping = recipe("theatre.yaml")
    mapping["inputs"] = {"osc": {}}
    running = gateway(mapping)

    def go(address):
        subprocess.run([need("oscsend"), *map(str, running.address("osc")), address], check=True)

    def cyc():
        return running.get("/api/status").json()["segments"]["cyc"]

    with running.stream("sacn", {1: bytes(RED) * 150}):
        wait_for_pixel(running, 0, RED)
        go("/fade/0/scene/preset")
        wait_for_pixel(running, 150, WHITE)
        go("/fade/8/scene/house_out")
        running.wait_until(lambda: BLACK < running.colours("stage")[150] < WHITE, "the fade")
        go("/scene/storm")
        running.wait_until(lambda: cyc()["owner"] == "look", "the storm")
        go("/scene/calm")
        running.wait_until(lambda: cyc()["owner"] == "sacn", "the console")
        wait_for_pixel(running, 0, RED)
