"""A whole gateway on arm64, with its consoles and its browser on this machine's own processor."""

import os
import random
import socket
import subprocess

import pytest

from tests.support import packets
from tests.support.hosts import OWN_ADDRESS
from tests.support.waiting import eventually

PATIENCE_S = 300
PIXELS = 170


@pytest.fixture
def python():
    return os.environ.get("ARM_PYTHON") or pytest.exit("Run these with make test-arm")


@pytest.fixture
def controller():
    """Stands at the end of the gateway's DDP output."""
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(PATIENCE_S)
        yield receiver


@pytest.fixture
def running(gateway, python, controller):
    output = {"type": "ddp", "host": "127.0.0.1", "port": controller.getsockname()[1]}
    patches = {"sacn": {"universe": 1}, "artnet": {"universe": 1}, "ddp": {"offset": 0}}
    mapping = {
        "strips": {"cove": {"part": "WS2812B", "pixels": PIXELS, "output": output}},
        "segments": {"all": {"strip": "cove", **patches}},
    }
    running = gateway(mapping, prefix=[python], wait=False)
    running.wait_until(lambda: "Dashboard: " in running.log(), "it to start", PATIENCE_S)
    return running


def test_the_interpreter_is_arm64_and_runs_this_checkout(python, request, tmp_path):
    ask = "import gateway, platform; print(platform.machine(), *gateway.__path__)"
    answer = subprocess.check_output([python, "-c", ask], cwd=tmp_path, text=True)
    assert answer == f"aarch64 {request.config.rootpath / 'gateway'}\n"


@pytest.mark.private_net
@pytest.mark.parametrize("protocol", ["sacn", "artnet", "ddp"])
def test_a_consoles_levels_reach_the_output(running, controller, protocol):
    levels = random.Random(protocol).randbytes(3 * PIXELS)
    with running.stream(protocol, {0 if protocol == "ddp" else 1: levels}, seconds=PATIENCE_S):
        eventually(lambda: controller.recv(2048)[10:] == levels, PATIENCE_S)
    assert running.get("/api/status").json()["faults"] == {}
    assert running.stop() == 0


@pytest.mark.private_net
def test_a_multicast_burst_longer_than_one_batch_is_read_whole(running):
    for sequence in range(100):
        levels = random.Random(sequence).randbytes(512 - sequence)
        running.socket.sendto(packets.sacn(1, levels, sequence), (packets.sacn_group(1), 5568))

    def stats():
        return running.get("/api/status").json()["inputs"]["sacn"]

    eventually(lambda: stats()["received"] == 100, PATIENCE_S)
    assert not any(stats()["dropped"].values())
    assert [each["address"] for each in running.get("/api/status").json()["sources"]] == [
        OWN_ADDRESS
    ]
    assert bytes(running.get("/api/slots/sacn/1").json()["levels"]) == levels.ljust(512, b"\0")
