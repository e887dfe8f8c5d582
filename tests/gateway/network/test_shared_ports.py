"""A console on the gateway's own machine may open the same port."""

import socket
import sys
import time

import pytest

from gateway.network import udp
from tests.support.controls import InProcess, foyer
from tests.support.ports import free_port
from tests.support.waiting import eventually


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists a port's sockets")
def test_the_status_names_a_port_that_a_console_opens_after_us(tmp_path, monkeypatch):
    def notices(name):
        return " ".join(running.app.input_stats[name].notices(time.monotonic()))

    monkeypatch.setattr(udp, "_CHECK_S", 0.02)
    inputs = {name: {"bind": "127.0.0.1", "port": free_port()} for name in ("artnet", "sacn")}
    mapping = foyer(left={name: {"universe": 1} for name in inputs}, inputs=inputs)
    port = inputs["artnet"]["port"]
    with InProcess(tmp_path, mapping) as running, socket.socket(type=socket.SOCK_DGRAM) as console:
        console.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
        console.bind(("127.0.0.1", port))
        eventually(lambda: f"port {port}" in notices("artnet"), what="the notice")
        assert not notices("sacn")
