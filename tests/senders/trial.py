"""Real senders against the running gateway. `run`, beside this file, installs them."""

import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support.hosts import OWN_ADDRESS, this_host
from tests.support.ola import Ola
from tests.support.programs import need
from tests.support.real_senders import FOLDER, PORTS, SENDERS, save_capture
from tests.support.senders import socket_on

pytestmark = pytest.mark.private_net


def play(sender, host):
    if not sender.player:
        with Ola({"e131": {"revision": "0.2"}}, host=host) as ola:
            ola.patch("sacn", universe=1)
            for _ in range(3):
                ola.send({1: bytes(level for pixel in sender.picture for level in pixel)})
        return
    home, (script, argument) = Path(os.environ["SENDERS_HOME"]), sender.player
    program = need("node") if script.endswith(".js") else home / "py/bin/python"
    command = [*host.prefix, program, FOLDER / "players" / script, argument, OWN_ADDRESS]
    env = os.environ | {"NODE_PATH": str(home / "node_modules")}
    subprocess.run(command, env=env, check=True, timeout=90)


@pytest.mark.parametrize("name", SENDERS)
def test_the_strip_shows_what_the_sender_was_told_to_send(gateway, lan, name):
    sender = SENDERS[name]
    running = gateway(sender.mapping)
    play(sender, lan.add())
    running.wait_until(lambda: sender.picture in running.device("s").history(), "its picture")
    assert running.get("/api/status").json()["inputs"][sender.protocol]["dropped"] == {}


if os.environ.get("RECORD"):

    @pytest.mark.parametrize("name", SENDERS)
    def test_its_packets_are_captured(lan, name):
        sender, packets = SENDERS[name], []
        this_host().ip("address add 239.255.0.1/32 dev lan0 autojoin")
        with socket_on(this_host(), PORTS[sender.protocol]) as ear, ThreadPoolExecutor() as pool:
            ear.settimeout(0.1)
            playing = pool.submit(play, sender, lan.add())
            while not playing.done():
                with suppress(TimeoutError):
                    while packet := ear.recv(2048):
                        packets.append((time.monotonic(), packet))
            playing.result()
        assert packets
        save_capture(name, packets)
