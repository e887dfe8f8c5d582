import asyncio
import math
import socket
import sys
import threading
from contextlib import closing

import pytest

from gateway.runtime import express
from gateway.runtime.garbage import dismantle


def runner(give_way=lambda: None):
    return asyncio.Runner(loop_factory=lambda: express.new_event_loop(give_way))


def test_what_an_express_reader_schedules_runs_and_its_failure_stops_nothing():
    async def scenario(ours, theirs):
        loop, errors = asyncio.get_running_loop(), []
        loop.set_exception_handler(lambda _, context: errors.append(context["exception"]))
        soon, later = loop.create_future(), loop.create_future()
        actions = {
            b"f": lambda: 1 / 0,
            b"s": lambda: soon.set_result(None),
            b"l": lambda: loop.call_later(0.01, later.set_result, None),
        }
        remove = express.add_reader(ours, lambda: actions[ours.recv(1)]())
        for message, outcome in ((b"fs", soon), (b"l", later)):
            threading.Timer(0.02, theirs.send, [message]).start()
            began_at = loop.time()
            await asyncio.wait_for(outcome, 20)
            assert loop.time() - began_at < 19, "only the time-out woke the loop"
        remove()
        return errors

    ours, theirs = socket.socketpair()
    with closing(ours), closing(theirs), runner() as run:
        assert [type(error) for error in run.run(scenario(ours, theirs))] == [ZeroDivisionError]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the loop is asyncio's own")
@pytest.mark.parametrize("load", ["packets", "callbacks"])
def test_a_loop_that_never_sleeps_gives_way(load, monkeypatch):
    monkeypatch.setattr(express, "_LEAST_SLEEP_S", 60)
    gave_way = asyncio.Event()

    async def scenario(ours, theirs):
        def spin():
            asyncio.get_running_loop().call_soon(spin)

        remove = express.add_reader(ours, lambda: None)  # It stays readable, as under a flood.
        theirs.send(b"x") if load == "packets" else spin()
        await asyncio.sleep(0)
        gave_way.clear()
        await asyncio.wait_for(gave_way.wait(), 20)
        remove()
        return gave_way.is_set()

    ours, theirs = socket.socketpair()
    with closing(ours), closing(theirs), runner(gave_way.set) as run:
        assert run.run(scenario(ours, theirs))


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the loop is asyncio's own")
def test_a_chore_is_done_when_it_is_due_and_never_wakes_the_loop():
    times = []

    async def scenario():
        express.while_awake(lambda now: times.append(now) or now + 0.01)
        await asyncio.sleep(0.3)
        await asyncio.sleep(0)
        return len(times)

    with runner() as run:
        assert 2 <= run.run(scenario()) < 6
    assert times[1] >= times[0] + 0.01


def test_a_loop_that_sleeps_need_not_give_way(monkeypatch):
    monkeypatch.setattr(express, "_SLEEPLESS_S", 0.3)
    calls = []
    with runner(lambda: calls.append(True)) as run:
        run.run(asyncio.sleep(0.4))
        assert not calls


@pytest.mark.parametrize("new_runner", [runner, asyncio.Runner])
def test_a_deadline_that_a_reader_sets_comes_without_another_packet(new_runner):
    async def scenario(ours, theirs):
        loop, asked = asyncio.get_running_loop(), []
        came = loop.create_future()
        deadline = express.Deadline(loop, lambda at: loop.call_at(at, came.set_result, at))

        def read():
            ours.recv(1)
            asked.append(loop.time() + 0.02)
            deadline.set(asked[0])

        remove = express.add_reader(ours, read)
        theirs.send(b"x")
        assert [await asyncio.wait_for(came, 20)] == asked
        assert asked[0] <= loop.time() < asked[0] + 19, "only the time-out woke the loop"
        remove()

    ours, theirs = socket.socketpair()
    with closing(ours), closing(theirs), new_runner() as run:
        run.run(scenario(ours, theirs))


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the loop is asyncio's own")
def test_a_deadline_that_is_lifted_in_time_starts_no_timer():
    timers = []
    with runner() as run:
        deadline = express.Deadline(run.get_loop(), timers.append)
        deadline.set(run.get_loop().time() + 0.001)
        deadline.set(math.inf)
        run.run(asyncio.sleep(0.02))
    assert not timers


def test_dismantling_frees_what_nobody_else_holds_and_leaves_the_rest_whole():
    freed, kept = [], {"levels": [1, 2, 3]}

    class Table:
        def __del__(self):
            freed.append(True)

    dismantle([{"tables": [Table(), Table()], "shared": kept}])
    assert (freed, kept) == ([True, True], {"levels": [1, 2, 3]})
