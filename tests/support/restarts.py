"""A bench that saves its looks, on a wall clock that the test sets."""

import time

from gateway.show.looks.saved import read_looks, read_state
from gateway.show.looks.saver import remember_looks
from gateway.state.saver import Saver
from tests.support.bench import Bench

EVENING = 1_800_000_000


class Restartable:
    """A gateway that can be killed, and started at any time of the wall clock."""

    mapping: dict

    def __init__(self, path, monkeypatch):
        self.path, self.bench, self.wall_offset_s = path, None, 0
        monkeypatch.setattr(time, "monotonic", lambda: self.bench.clock.now if self.bench else 1000)
        monkeypatch.setattr(time, "time", lambda: time.monotonic() + self.wall_offset_s)
        self.start(EVENING)

    def start(self, wall):
        self.bench, self.wall_offset_s = None, wall - 1000
        self.bench = Bench(self.mapping, read_state(self.path))
        self.desk, self.give = self.bench.desk, self.bench.command
        self.saver = Saver(read_looks(self.path), lambda: True)
        remember_looks(self.saver, self.desk)
