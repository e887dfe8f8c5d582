import math
import os
import subprocess
import sys
import textwrap

import pytest

from gateway.runtime import neighbours
from gateway.runtime.neighbours import LoopTimes, Neighbours, Usage

linux_with_two_cores = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2,
    reason="needs Linux, with two cores",
)


def outcome_of(script):
    command = [sys.executable, "-c", textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.returncode, done.stderr


class Machine:
    """Core 1 is idle and core 2 is busy. The gateway begins on core 0."""

    def __init__(self, monkeypatch, cores):
        self.now, self.times, self.moves, self.looks, self.fault = 0, LoopTimes(0, 0), [], 0, None
        monkeypatch.setattr(neighbours, "_usage", self.usage)
        monkeypatch.setattr(neighbours, "_loop_times", lambda: self.times)
        monkeypatch.setattr(neighbours, "_present_core", lambda: [0, *self.moves][-1])
        monkeypatch.setattr(neighbours, "move_to", self.moves.append)
        monkeypatch.setattr(neighbours, "may_go_first", lambda: False)
        self.neighbours = Neighbours(cores)

    def usage(self, now):
        self.looks += 1
        if self.fault:
            raise self.fault
        return Usage(now, 0.04 * now, [0.9 * now, 0.95 * now, 0.5 * now])

    def run(self, glances, *, waited_s=0.0, ran_s=0.002):
        for _ in range(glances):
            self.times = LoopTimes(self.times.ran_s + ran_s, self.times.waited_s + waited_s)
            self.now = round(self.neighbours.mind(self.now), 3)


@pytest.mark.parametrize(
    ("cores", "waited_s", "ran_s", "moves"),
    [
        pytest.param({0, 1, 2}, 0.0013, 0.002, [1], id="a sender shares the core"),
        pytest.param({0, 2}, 0.0013, 0.002, [], id="the idle core is not allowed"),
        pytest.param({0, 1}, 0.0013, 0.02, [], id="the wait is short beside the work"),
        pytest.param({0, 1}, 0.0001, 0.0001, [], id="it has nothing to do"),
    ],
)
def test_it_moves_at_once_when_held_up_but_only_to_an_idle_core(
    monkeypatch, cores, waited_s, ran_s, moves
):
    machine = Machine(monkeypatch, cores)
    machine.run(13)
    machine.run(1, waited_s=waited_s, ran_s=ran_s)
    assert (machine.moves, machine.looks) == (moves, 2)


def test_a_neighbour_that_follows_cannot_keep_it_moving(monkeypatch):
    machine = Machine(monkeypatch, {0, 1})
    machine.run(30, waited_s=0.01)
    assert machine.moves == [1, 0, 1, 0]


def test_a_reading_that_fails_is_left_out(monkeypatch):
    machine = Machine(monkeypatch, {0, 1})
    machine.run(10)
    machine.fault = OSError()
    machine.run(1, waited_s=0.01)
    machine.fault = None
    machine.run(1, waited_s=0.01)
    assert machine.moves == [1]


def test_it_does_not_look_if_it_can_neither_move_nor_go_first(monkeypatch):
    machine = Machine(monkeypatch, {0})
    machine.run(1)
    assert (machine.now, machine.looks) == (math.inf, 0)


@linux_with_two_cores
def test_the_loop_leaves_a_core_that_a_busy_program_takes():
    script = """
        import asyncio, os, subprocess, sys
        from gateway.runtime import express, neighbours
        from gateway.runtime.one_core import settle_on_this_core

        async def main():
            cores = settle_on_this_core()
            first = os.sched_getaffinity(0)
            express.while_awake(neighbours.Neighbours(cores).mind)
            spin = "import time; end = time.time() + 30\\nwhile time.time() < end: pass"
            with subprocess.Popen([sys.executable, "-c", spin]) as busy:
                while os.sched_getaffinity(0) == first and busy.poll() is None:
                    await asyncio.sleep(0)
                busy.kill()
            assert os.sched_getaffinity(0) != first

        neighbours._IDLE, neighbours._LOOK_S = -1, 0.1  # Other tests may keep every core busy.
        asyncio.Runner(loop_factory=lambda: express.new_event_loop(lambda: None)).run(main())
    """
    assert outcome_of(script) == (0, "")


@linux_with_two_cores
def test_a_move_takes_the_crew_along_and_leaves_the_workers_their_cores():
    script = """
        import asyncio, os, sys, threading
        from gateway.runtime.one_core import move_to, settle_on_this_core

        async def main():
            cores = settle_on_this_core()
            await asyncio.to_thread(int)
            crew = threading.Thread(target=threading.Event().wait, daemon=True)
            crew.start()
            events = []
            sys.addaudithook(lambda event, _: events.append(event))
            move_to(core := min(cores - os.sched_getaffinity(0)))
            assert "open" not in events, "each file would wait for a reload to give up the GIL"
            assert os.sched_getaffinity(0) == os.sched_getaffinity(crew.native_id) == {core}
            assert await asyncio.to_thread(os.sched_getaffinity, 0) == cores

        asyncio.run(main())
    """
    assert outcome_of(script) == (0, "")
