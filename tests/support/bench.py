"""The show and the scheduler in this process, on a clock that the test moves."""

import heapq
import itertools
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from gateway.protocols import artnet, ddp
from gateway.render.scheduler import Scheduler
from gateway.show.desk import Desk
from gateway.show.looks.saved import SavedState
from hardware.strip import as_array
from mappings.compiling.compiler import compile_mapping
from mappings.compiling.reuse import reusing
from mappings.model.mapping import Mapping
from tests.support import packets

SENDER = "192.0.2.1"
TICK_S = 0.1


def strip(pixels, **settings):
    """Looks have no gamma here, so that expected levels are plain fractions of 255."""
    defaults = {"part": "NOM61S41ICSV", "output": {"type": "simulator"}, "look_gamma": 1}
    return defaults | {"pixels": pixels} | settings


def plan_of(mapping):
    plan, problems = compile_mapping(Mapping.model_validate({"version": 1} | mapping), Path("m"))
    assert not [problem for problem in problems if problem.fatal]
    return plan


@dataclass(order=True)
class Timer:
    at: float
    order: int
    callback: object = field(compare=False)
    cancelled: bool = False

    def cancel(self):
        self.cancelled = True

    def when(self):
        return self.at


class Clock:
    """As much of an event loop as the scheduler uses."""

    def __init__(self):
        self.now = 1000.0
        self._timers = []
        self._order = itertools.count()

    def time(self):
        return self.now

    def call_at(self, when, callback, *args):
        timer = Timer(when, next(self._order), lambda: callback(*args))
        heapq.heappush(self._timers, timer)
        return timer

    def advance(self, seconds):
        end = self.now + seconds
        while self._timers and self._timers[0].at <= end:
            timer = heapq.heappop(self._timers)
            if not timer.cancelled:
                self.now = max(self.now, timer.at)
                timer.callback()
        self.now = end

    def turn(self, busy_s):
        """Ends a turn of the loop that took this long. Timers set meanwhile wait for the next."""
        due = [timer for timer in sorted(self._timers) if timer.at <= self.now]
        self.now += busy_s
        for timer in due:
            if not timer.cancelled:
                timer.cancel()
                timer.callback()


class Recorder:
    """Stands in for a strip's writer."""

    def __init__(self, strip, clock):
        self.strip = strip
        self.frames = []
        self.times = []
        self._clock = clock

    def post(self, frame):
        frame = as_array(frame, self.strip.channels)
        assert frame.shape == (self.strip.pixels, self.strip.channels)
        assert frame.flags.c_contiguous
        self.frames.append(frame)
        self.times.append(self._clock.now)


def as_colours(frame):
    levels = frame if frame.dtype == np.uint8 else np.rint(frame / 257).astype(int)
    return [tuple(pixel) for pixel in levels.tolist()]


class Bench:
    def __init__(self, mapping, saved=None, node=None):
        self.clock, self._node = Clock(), node
        self.plan = self._plan_of(mapping)
        self.desk = Desk(self.plan, saved or SavedState(), self.clock.now)
        self.scheduler = Scheduler(self.desk, self.clock)
        self.writers = {}
        self.keeps_up = True
        """Otherwise more packets wait behind each one."""
        self._sequences = defaultdict(itertools.count)
        self.reload(mapping)
        self.scheduler.start(self.clock.now)
        self._tick()
        self.wait(0.05)

    def reload(self, mapping):
        self.plan = plan = reusing(self._plan_of(mapping), self.plan)
        tables, kept = self.scheduler.prepare(plan), {w.strip: w for w in self.writers.values()}
        self.writers = {n: kept.get(s) or Recorder(s, self.clock) for n, s in plan.strips.items()}
        self.desk.configure(plan, self.clock.now)
        self.scheduler.commit(plan, tables, self.writers, self.clock.now)

    def wait(self, seconds=0.02):
        self.clock.advance(seconds)

    def command(self, *commands):
        self.desk.apply(commands, self.clock.now)

    def sacn(self, universe, slots, **fields):
        sequence = next(self._sequences[universe, fields.get("source")])
        self._receive_sacn(packets.sacn(universe, bytes(slots), sequence, **fields))

    def terminate(self, universe, **fields):
        self.sacn(universe, b"", options=packets.TERMINATED, **fields)

    def sacn_sync(self, address):
        self._receive_sacn(packets.sacn_sync(address, next(self._sequences["sync"])))

    def artnet(self, universe, slots, port=6454):
        dmx = artnet.parse(packets.art_dmx(universe, bytes(slots)))
        self.scheduler.receivers.artnet.receive_dmx(dmx, (SENDER, port), self.clock.now)
        self.scheduler.after_batch(self.keeps_up, self.clock.now)

    def ddp(self, slots, port=4048, **fields):
        data = ddp.parse(packets.ddp(bytes(slots), **fields))
        self.scheduler.receivers.ddp.receive_data(data, SENDER, self.clock.now, port)
        self.scheduler.after_batch(self.keeps_up, self.clock.now)

    def frames(self, name="s"):
        return self.writers[name].frames

    def history(self, name="s"):
        """The frames since the last call, as 8-bit colours."""
        writer = self.writers[name]
        fresh = writer.frames[getattr(writer, "seen", 0) :]
        writer.seen = len(writer.frames)
        return [as_colours(frame) for frame in fresh]

    def shown(self, name="s"):
        return as_colours(self.frames(name)[-1])

    def owner(self, segment="a"):
        return self.scheduler.ownership.owner(segment)

    def _plan_of(self, mapping):
        return plan_of(mapping).share_of(self._node) if self._node else plan_of(mapping)

    def _receive_sacn(self, packet):
        self.scheduler.receivers.sacn.receive(packet, (SENDER, 5568), self.clock.now)
        self.scheduler.after_batch(self.keeps_up, self.clock.now)

    def _tick(self):
        self.scheduler.tick(self.clock.now)
        self.clock.call_at(self.clock.now + TICK_S, self._tick)
