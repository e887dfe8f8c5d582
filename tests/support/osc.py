"""Two benches for OSC: `Show` takes packets directly, and `ShowOnSockets` has real sockets."""

import socket
from contextlib import ExitStack

from tests.support.controls import DeskOnly, InProcess, foyer
from tests.support.ports import free_port
from tests.support.waiting import PATIENCE_S

FADER = {"osc": [{"address": "/1/fader1", "set": "brightness", "range": [0, 200]}]}


class Show(DeskOnly):
    def __init__(self, plan):
        super().__init__(plan)
        self.dropped = self.input_stats["osc"].dropped
        self.answers = []
        self._dispatcher = self.dispatcher()

    def send(self, *packets):
        for packet in packets:
            self._dispatcher.receive(packet, "10.0.0.9", reply=self.answers.append)
        return self.desk.looks["left"]


class ShowOnSockets(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.address = folder, ("127.0.0.1", free_port())
        self.surface = self.udp()

    def mapping(self, left=None, **settings):
        listener = {"bind": "127.0.0.1", "port": self.address[1]} | settings
        return foyer(left=left, inputs={"osc": listener})

    def start(self, left=None, **settings):
        return self.enter_context(InProcess(self.folder, self.mapping(left, **settings)))

    def start_with_feedback(self, host="127.0.0.1"):
        return self.start(FADER, feedback=[{"host": host, "port": self.surface.getsockname()[1]}])

    def udp(self, host="127.0.0.1"):
        bound = self.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        bound.bind((host, 0))
        return bound

    def tcp(self, source="127.0.0.1"):
        return self.enter_context(socket.create_connection(self.address, PATIENCE_S, (source, 0)))

    def hear_until(self, last):
        self.surface.settimeout(PATIENCE_S)
        return [*iter(lambda: self.surface.recv(1024), last), last]
