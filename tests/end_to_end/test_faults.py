import json
import os
import random
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest

from gateway.show.looks.saved import SavedState, read_looks
from tests.support import packets
from tests.support.gateway import Gateway
from tests.support.ports import free_port
from tests.support.programs import need
from tests.support.venue import shim_env
from tests.support.waiting import PATIENCE_S, eventually

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
SLEEP = bytes.fromhex("a0000000")
STRIP = {"part": "NOM61S41ICSV", "pixels": 2}
SHOW = {
    "inputs": {"osc": {}},
    "strips": {"cove": STRIP, "bar": STRIP},
    "segments": {
        "cove": {"strip": "cove", "sacn": {"universe": 1}, "artnet": {"universe": 0}, "ddp": {}},
        "bar": {"strip": "bar", "sacn": {"universe": 2}},
    },
}
UNPATCHED = SHOW | {"segments": {"bar": {"strip": "bar"}}}
"""Its saved look waits for no console."""


def set_look(running, colour):
    running.send("osc", packets.osc("/segment/bar/rgb", *colour))
    running.wait_for_colours("bar", colour)


@pytest.mark.parametrize(
    ("fault", "report"), [("failing", "Input/output error"), ("hanging", "hung")]
)
def test_a_broken_bus_is_reported_and_retried_while_the_other_goes_on(gateway, fault, report):
    running = gateway(SHOW)
    levels = {1: bytes(RED * 2), 2: bytes(RED * 2)}
    with running.stream("sacn", levels):
        running.wait_for_colours("cove", RED)
        with getattr(running.device("cove"), fault)():
            levels |= {1: bytes(GREEN * 2)}
            eventually(lambda: report in running.get("/api/status").text)
            levels |= {1: bytes(BLUE * 2), 2: bytes(BLUE * 2)}
            running.wait_for_colours("bar", BLUE)
        running.wait_for_colours("cove", BLUE)
    assert 'strip "cove"' in running.log()


def test_sigterm_ends_the_gateway_even_while_a_bus_hangs(gateway):
    running = gateway(SHOW)
    set_look(running, RED)
    with running.device("cove").hanging():
        running.send_frame("sacn", {1: bytes(RED * 2)})
        assert running.stop() == 0
    assert running.device("bar").frames()[-1].words == [SLEEP] * 2


@pytest.mark.parametrize(
    ("name", "kind"),
    [("sacn", socket.SOCK_DGRAM), ("osc", socket.SOCK_STREAM), ("web", socket.SOCK_STREAM)],
)
def test_a_port_in_use_is_explained_and_leaves_the_strips_dark(gateway, tmp_path, name, kind):
    read_looks(tmp_path / "looks.json").write(SavedState(looks={"bar": {"on": True}}))
    with socket.socket(type=kind) as squatter:
        squatter.bind(("127.0.0.1", port := free_port()))
        if kind == socket.SOCK_STREAM:
            squatter.listen()
        setting = {name: {"port": port}}
        setting = setting if name == "web" else {"inputs": setting}
        running = gateway(SHOW | setting | {"state_dir": str(tmp_path)}, wait=False)
        assert running.wait() == 1
    assert f"127.0.0.1:{port}: Address already in use. Stop the program" in running.log()
    assert f"held by process {os.getpid()}." in running.log()
    assert running.device("bar").frames() == []


def test_a_missing_device_is_explained(gateway, tmp_path):
    absent = {"output": {"type": "spi", "device": str(tmp_path / "spidev9.0")}}
    running = gateway(SHOW | {"strips": {"cove": STRIP, "bar": STRIP | absent}}, wait=False)
    assert running.wait() == 1
    assert "dtparam=spi=on" in running.log()


@pytest.mark.parametrize("log_format", ["text", "json"])
def test_a_refused_start_names_more_mistakes_than_the_log_allows_lines(gateway, log_format):
    segments = {f"segment{n}": {"strip": f"absent{n:02}"} for n in range(14)}
    running = gateway(SHOW | {"segments": segments}, "--log-format", log_format, wait=False)
    assert running.wait() == 2
    report = running.log()
    if log_format == "json":
        report = "\n".join(json.loads(line)["message"] for line in report.splitlines())
    assert [n for n in range(14) if f'"absent{n:02}"' not in report] == []


def test_a_look_survives_a_stop_and_a_kill(gateway):
    running = gateway(UNPATCHED)
    set_look(running, RED)
    running.restart()
    running.wait_for_colours("bar", RED)
    set_look(running, BLUE)
    state = Path(running.mapping["state_dir"], "looks.json")
    eventually(lambda: json.loads(state.read_text())["looks"]["bar"]["color"] == [0, 0, 1, 0])
    running.signal(signal.SIGKILL)
    running.wait()
    started = time.monotonic()
    running.start()
    eventually(lambda: [BLUE] * 2 in running.device("bar").history(started))


SAVE_FOR_A_WHILE = """
import os, random, signal, sys, time
from pathlib import Path
from gateway.show.looks.saved import SavedState, read_looks
path, state = Path(sys.argv[1]), SavedState(looks={str(n): {} for n in range(300)})
read_looks(path).write(state)
for attempt in range(40):
    if not (child := os.fork()):
        file = read_looks(path)
        for _ in range(1000):
            file.write(state)
        os._exit(0)
    time.sleep(random.Random(attempt).uniform(0.002, 0.012))
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    path.with_name(f"after-kill-{attempt}").write_bytes(path.read_bytes())
"""


def test_a_kill_during_a_save_leaves_a_whole_file(tmp_path):
    subprocess.run([sys.executable, "-c", SAVE_FOR_A_WHILE, tmp_path / "looks.json"], check=True)
    left = [SavedState.model_validate_json(each.read_bytes()) for each in tmp_path.glob("after-*")]
    assert [len(state.looks) for state in left] == [300] * 40


@pytest.mark.private_net  # for its mounts, which are private too
def test_a_full_or_read_only_state_folder_does_not_stop_the_show(gateway, tmp_path):
    (folder := tmp_path / "card").mkdir()

    def mount(options):
        subprocess.run([need("mount"), "-t", "tmpfs", "-o", options, "none", folder], check=True)

    mount("size=16k")
    (folder / "filler").write_bytes(bytes(16_384))
    running = gateway(UNPATCHED | {"state_dir": str(folder)})
    set_look(running, RED)
    running.wait_for_log("No space left on device")
    assert "No space left" in running.get("/api/status").text
    (folder / "filler").unlink()
    assert running.stop() == 0

    mount("remount,ro")
    running.start()
    running.wait_for_colours("bar", RED)
    set_look(running, GREEN)
    running.wait_for_log("Read-only file system")
    assert running.stop() == 0


def test_a_wall_clock_that_jumps_changes_nothing(gateway, tmp_path):
    shim, days = tmp_path / "clock.so", tmp_path / "days"
    source = Path(packets.__file__).with_name("jumping_clock.c")
    subprocess.run([need("cc"), "-shared", "-fPIC", "-o", shim, source], check=True)
    env = {"LD_PRELOAD": f"{shim_env()['LD_PRELOAD']} {shim}", "JUMPING_CLOCK": str(days)}
    running = gateway(SHOW, "--log-format", "json", env=env)
    with running.stream("sacn", {1: bytes(RED * 2)}):
        running.wait_for_colours("cove", RED)
        since = time.monotonic()
        running.send("osc", packets.osc("/segment/bar/fade", 0.4))
        for shift, colour in ((700, GREEN), (-700, BLUE)):
            running.send("osc", packets.osc("/segment/bar/rgb", *colour))
            days.write_bytes(bytes(1000 + shift))
            running.wait_for_colours("bar", colour)
        assert all(frame == [RED] * 2 for frame in running.device("cove").history(since))
    running.signal(signal.SIGHUP)
    running.wait_for_log("Reloaded")
    lines = [json.loads(line) for line in running.log().splitlines()]
    assert int(lines[-1]["time"][:4]) < int(lines[0]["time"][:4])


BREAK_THE_SCHEDULER = """
import itertools, sys
from gateway.cli import main
from gateway.render.scheduler import Scheduler
countdown = itertools.count(-1)
Scheduler.tick = lambda self, now: 1 / next(countdown)
del sys.argv[0]
main()
"""


def test_a_task_that_dies_ends_the_process_loudly_with_the_strips_asleep(tmp_path):
    with closing(
        Gateway(tmp_path, SHOW, prefix=[sys.executable, "-c", BREAK_THE_SCHEDULER])
    ) as running:
        running.start(wait=False)
        assert running.wait() == 1
    assert 'The task "scheduler" has ended' in running.log()
    assert "ZeroDivisionError" in running.log()
    assert running.device("bar").frames()[-1].words == [SLEEP] * 2


def test_systemd_hears_of_the_start_the_watchdog_and_the_stop(gateway):
    name = f"pixelgate-test-{free_port()}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(f"\0{name}")
        systemd.settimeout(PATIENCE_S)
        running = gateway(SHOW, env={"NOTIFY_SOCKET": f"@{name}", "WATCHDOG_USEC": "1000000"})
        assert [systemd.recv(64) for _ in range(3)] == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
        assert running.stop() == 0
        assert b"STOPPING=1" in iter(lambda: systemd.recv(64), None)


def test_a_flood_of_damaged_packets_is_counted_barely_logged_and_survived(gateway):
    running = gateway(SHOW)
    chance = random.Random(1)
    samples = {
        "sacn": packets.sacn(1, bytes(6), 0, source="noise"),
        "artnet": packets.art_dmx(0, bytes(6)),
        "ddp": packets.ddp(bytes(6)),
        "osc": packets.osc_bundle(packets.osc("/segment/cove/brightness", 0.5)),
    }
    with running.stream("sacn", levels := {2: bytes(RED * 2)}):
        for _ in range(3000):
            for protocol, sample in samples.items():
                damaged = bytearray(sample[: chance.randint(1, 2 * len(sample))])
                for _ in range(3):
                    damaged[chance.randrange(len(damaged))] = chance.randrange(256)
                running.send(protocol, damaged)
        levels[2] = bytes(GREEN * 2)
        running.wait_for_colours("bar", GREEN)
    assert "malformed" in running.get("/metrics").text
    assert len(running.log().splitlines()) < 50
