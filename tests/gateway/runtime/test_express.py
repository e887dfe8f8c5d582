import asyncio
import socket
import threading
from contextlib import closing

from gateway.runtime import express
from gateway.runtime.garbage import dismantle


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
    with closing(ours), closing(theirs), asyncio.Runner(loop_factory=express.new_event_loop) as run:
        assert [type(error) for error in run.run(scenario(ours, theirs))] == [ZeroDivisionError]


def test_dismantling_frees_what_nobody_else_holds_and_leaves_the_rest_whole():
    freed, kept = [], {"levels": [1, 2, 3]}

    class Table:
        def __del__(self):
            freed.append(True)

    dismantle([{"tables": [Table(), Table()], "shared": kept}])
    assert (freed, kept) == ([True, True], {"levels": [1, 2, 3]})
