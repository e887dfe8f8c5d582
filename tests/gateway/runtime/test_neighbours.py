import asyncio
import os
import subprocess
import sys
import textwrap

import pytest

from gateway.runtime import neighbours
from gateway.runtime.neighbours import Usage, best_core

linux_with_two_cores = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2,
    reason="needs Linux, with two cores",
)


def second(*, waited_s=0.013, ran_s=0.02):
    """Core 2 is busy."""
    return Usage(1, 0.04, ran_s, waited_s, [0.95, 0.95, 0.5])


@pytest.mark.parametrize(
    ("usage", "cores", "expected"),
    [
        pytest.param(second(), {0, 1, 2}, 1, id="a sender shares the core"),
        pytest.param(second(), {0, 2}, 0, id="the idle core is not allowed"),
        pytest.param(second(waited_s=0.003), {0, 1}, 0, id="the wait is short beside the work"),
        pytest.param(second(waited_s=0.001, ran_s=0.001), {0, 1}, 0, id="it has nothing to do"),
    ],
)
def test_it_moves_only_when_held_up_and_only_to_an_idle_core(usage, cores, expected):
    assert best_core(usage, 0, cores) == expected


@linux_with_two_cores
def test_a_reading_that_fails_is_left_out(monkeypatch):
    readings, moves = [Usage(0, 0, 0, 0, [0, 0, 0]), OSError(), second()], asyncio.Queue()

    def read():
        if isinstance(reading := readings.pop(0), OSError):
            raise reading
        return reading

    async def scenario():
        task = asyncio.create_task(neighbours.mind_the_neighbours({0, 1}))
        core = await asyncio.wait_for(moves.get(), 20)
        task.cancel()
        return core

    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0})
    monkeypatch.setattr(neighbours, "_LOOK_S", 0)
    monkeypatch.setattr(neighbours, "_usage", read)
    monkeypatch.setattr(neighbours, "may_go_first", lambda: False)
    monkeypatch.setattr(neighbours, "move_to", moves.put_nowait)
    assert asyncio.run(scenario()) == 1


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
    command = [sys.executable, "-c", textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
