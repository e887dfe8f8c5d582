import asyncio
import threading
import time
from typing import Literal

import pytest

from gateway.output.strip_outputs import StripOutputs
from hardware.encoders.plain import PlainEncoder
from hardware.errors import HardwareError
from hardware.outputs import Output
from hardware.outputs.sync_group import SyncGroup, SyncGroupBus
from tests.hardware.strips import make_strip
from tests.support.waiting import eventually


class Recorder(SyncGroup):
    def __init__(self):
        self.rounds, self.staged, self.error = [], {}, None

    def send(self):
        staged, self.staged = self.staged, {}
        if self.error:
            raise self.error
        self.rounds.append(staged)


class Seat(SyncGroupBus):
    def __init__(self, sync_group, name):
        self.sync_group, self.name = sync_group, name

    def open(self):
        pass

    def write(self, data):
        self.sync_group.staged[self.name] = bytes(data)

    def close(self):
        self.sync_group.staged[self.name] = "closed"


class Bench:
    def __init__(self):
        self.sync_group = sync_group = Recorder()
        self.rig = StripOutputs()

        class Ganged(Output):
            type: Literal["ganged"] = "ganged"
            remote = True

            @property
            def bus_name(self):
                return "ganged"

            def wire(self, strip):
                return strip.name

            def encoder(self, strip):
                return PlainEncoder(strip)

            def bus(self, strip, encoder):
                return Seat(sync_group, strip.name)

            def problems(self, strip):
                return ()

        self.output = Ganged()

    def strip(self, name, pixels=1, **settings):
        return make_strip("WS2812B", pixels, self.output, name=name, **settings)

    def post(self, level, names=None, pause_s=0):
        async def turn():
            for name in names or self.rig.writers:
                writer = self.rig.writers[name]
                writer.post(bytes([level] * 3 * writer.strip.pixels))
                if pause_s:
                    time.sleep(pause_s)  # noqa: ASYNC251 (the sync group's thread gets its chance)

            await asyncio.sleep(0.02)  # for a roll call to end

        asyncio.run(turn())

    def round_with(self, name, data):
        eventually(lambda: any(each.get(name) == data for each in self.sync_group.rounds))
        return next(each for each in self.sync_group.rounds if each.get(name) == data)


@pytest.fixture
def bench():
    bench = Bench()
    yield bench
    bench.rig.close()


def test_512_strips_share_one_thread_and_one_round(bench):
    threads = threading.active_count()
    bench.rig.apply([bench.strip(str(number)) for number in range(512)])
    bench.post(7)
    assert len(bench.round_with("0", b"\7\7\7")) == 512
    assert threading.active_count() <= threads + 2  # and the one that keeps time


def test_a_frame_stays_whole_though_the_loop_is_interrupted_while_posting(bench):
    bench.rig.apply([bench.strip(name) for name in "abc"])
    bench.post(7, pause_s=0.01)
    assert bench.round_with("a", b"\7\7\7").keys() == set("abc")


def test_a_frame_that_arrives_over_several_turns_leaves_in_one_round(bench):
    bench.rig.apply([bench.strip(name) for name in "abc"])

    async def turns():
        for writer in bench.rig.writers.values():
            writer.post(b"\7\7\7")
            await asyncio.sleep(0)
        await asyncio.sleep(0)

    asyncio.run(turns())
    assert bench.round_with("a", b"\7\7\7").keys() == set("abc")


def test_a_silent_or_slower_strip_holds_up_nobody(bench):
    bench.rig.apply([bench.strip("a"), bench.strip("silent"), bench.strip("slow", max_fps=0.01)])
    bench.post(1)
    bench.round_with("slow", b"\1\1\1")
    bench.post(2, ["a", "slow"])
    assert "slow" not in bench.round_with("a", b"\2\2\2")


def test_strips_whose_pacers_are_out_of_step_still_leave_together(bench):
    bench.rig.apply([bench.strip(name, max_fps=5) for name in "ab"])
    bench.post(1, "a")
    bench.round_with("a", b"\1\1\1")
    bench.post(2)
    assert bench.round_with("b", b"\2\2\2")["a"] == b"\2\2\2"


def test_a_removed_strip_is_blanked_and_closed_and_a_shortened_one_keeps_its_light(bench):
    bench.rig.apply([bench.strip("a", 2), bench.strip("b")])
    bench.post(1)
    bench.round_with("b", b"\1\1\1")
    bench.rig.apply([bench.strip("a", 1)])
    bench.post(2)
    bench.round_with("a", b"\2\2\2")
    a, b = ([each[name] for each in bench.sync_group.rounds if name in each] for name in "ab")
    assert a[a.index("closed") - 1 :][:3] == [b"\1\1\1\0\0\0", "closed", b"\2\2\2"]
    assert b[-2:] == [bytes(3), "closed"]


def test_a_failed_send_is_a_fault_of_each_strip_in_it_until_one_works(bench):
    bench.rig.apply([bench.strip(name) for name in "ab"])
    bench.sync_group.error = HardwareError("unplugged")
    bench.post(1)

    def faults():
        return {writer.status().fault for writer in bench.rig.writers.values()}

    eventually(lambda: faults() == {"ganged: unplugged"})
    bench.sync_group.error = None
    eventually(lambda: faults() == {None})


def test_a_fault_that_a_bus_states_is_logged_once_and_stops_no_frame(bench, caplog, monkeypatch):
    bench.rig.apply([bench.strip("a")])
    writer = bench.rig.writers["a"]
    monkeypatch.setattr(Seat, "fault", "no answer")
    for level in range(1, 4):
        bench.post(level)
        bench.round_with("a", bytes([level] * 3))
    assert writer.status().fault == "ganged: no answer"
    assert caplog.text.count("no answer") == 1
    assert {"a": "closed"} not in bench.sync_group.rounds
    monkeypatch.setattr(Seat, "fault", None)
    bench.post(4)
    eventually(lambda: writer.status().fault is None)
