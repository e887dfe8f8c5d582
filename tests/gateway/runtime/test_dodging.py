import asyncio
import os
import subprocess
import sys
import textwrap

import pytest

from gateway.runtime import dodging
from gateway.runtime.dodging import Usage, idle_core, is_held_up

linux_with_two_cores = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2,
    reason="needs Linux, with two cores",
)


@pytest.mark.parametrize(
    ("ran_s", "waited_s", "expected"),
    [(0.02, 0.013, True), (0.04, 0.003, False), (0.001, 0.001, False), (0.001, 0.004, True)],
)
def test_only_a_wait_that_is_long_beside_the_work_holds_it_up(ran_s, waited_s, expected):
    assert is_held_up(Usage(7, 3), Usage(7 + ran_s, 3 + waited_s)) == expected


def test_it_goes_only_to_an_idle_core_that_it_may_use():
    assert idle_core([1, 0.85, 0.95, 0.1], {1, 2, 3}) == 2
    assert idle_core([1, 0.5, 1, 0.1], {1, 3}) is None
    assert idle_core([1], set()) is None


@linux_with_two_cores
def test_it_moves_when_it_is_held_up(monkeypatch):
    waits, moves = iter([0, 0, 0, 1]), asyncio.Queue()

    async def idle_shares():
        return [0.0] * 4096 + [1.0]

    async def scenario():
        task = asyncio.create_task(dodging.dodge_other_programs({0, 4096}))
        core = await asyncio.wait_for(moves.get(), 20)
        task.cancel()
        return core

    monkeypatch.setattr(dodging, "_LOOK_S", 0)
    monkeypatch.setattr(dodging, "_usage", lambda: Usage(0, next(waits)))
    monkeypatch.setattr(dodging, "_idle_shares", idle_shares)
    monkeypatch.setattr(dodging, "move_to", moves.put_nowait)
    assert asyncio.run(scenario()) == 4096
    assert not list(waits)


@linux_with_two_cores
def test_a_move_takes_the_crew_along_and_leaves_the_workers_their_cores():
    script = """
        import asyncio, os, threading
        from gateway.runtime.one_core import move_to, settle_on_this_core

        async def main():
            cores = settle_on_this_core()
            await asyncio.to_thread(int)
            crew = threading.Thread(target=threading.Event().wait, daemon=True)
            crew.start()
            move_to(core := min(cores - os.sched_getaffinity(0)))
            assert os.sched_getaffinity(0) == os.sched_getaffinity(crew.native_id) == {core}
            assert await asyncio.to_thread(os.sched_getaffinity, 0) == cores

        asyncio.run(main())
    """
    command = [sys.executable, "-c", textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
