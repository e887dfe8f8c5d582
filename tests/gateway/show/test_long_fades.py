"""A fade goes on after a restart, against clocks that are moved by hand."""

import time

import pytest

from gateway.show.looks.saved import read_looks, read_state
from gateway.show.looks.saver import remember_looks
from gateway.state.saver import Saver
from mappings.model.commands import RecallScene, SetBlackout, SetLook, SetMaster, SetPixels
from tests.support.bench import Bench, strip

ROOM = {
    "strips": {"s": strip(1, max_fps=4)},
    "segments": {"a": {"strip": "s"}},
    "scenes": {"blue": {"fade": 100, "segments": {"a": {"color": "#0000c8"}}}},
}
RED = SetLook(segment="a", color="#c80000")
DIMMING = SetLook(segment="a", on=False, fade=100)
EVENING = 1_800_000_000


class Room:
    def __init__(self, path, monkeypatch):
        self.path, self.bench, self.wall_offset_s = path, None, 0
        monkeypatch.setattr(time, "monotonic", lambda: self.bench.clock.now if self.bench else 1000)
        monkeypatch.setattr(time, "time", lambda: time.monotonic() + self.wall_offset_s)

    def start(self, wall):
        self.bench, self.wall_offset_s, self.marks = None, wall - 1000, []
        self.bench = Bench(ROOM, read_state(self.path))
        self.saver = Saver(read_looks(self.path), lambda: True)
        self.saver.mark = lambda: self.marks.append(self.bench.clock.now)
        remember_looks(self.saver, self.bench.desk)

    async def begin(self, *commands):
        self.start(EVENING)
        self.bench.command(*commands)
        await self.saver.save()
        self.marks.clear()

    def shown(self, after_s=0.3):
        self.bench.wait(after_s)
        return pytest.approx(self.bench.shown()[0], abs=2)


@pytest.fixture
def room(tmp_path, monkeypatch):
    return Room(tmp_path / "looks.json", monkeypatch)


@pytest.mark.parametrize(
    ("commands", "quarter", "end"),
    [
        ([RED.model_copy(update={"fade": 100})], (50, 0, 0), (200, 0, 0)),
        ([RED, DIMMING], (150, 0, 0), (0, 0, 0)),
        ([RED, RecallScene(scene="blue")], (150, 0, 50), (0, 0, 200)),
        ([RED, SetMaster(level=0.2, fade=100)], (160, 0, 0), (40, 0, 0)),
        ([RED, SetBlackout(on=True, fade=100)], (150, 0, 0), (0, 0, 0)),
    ],
)
async def test_a_fade_goes_on_from_where_it_would_be_after_a_kill(room, commands, quarter, end):
    await room.begin(*commands)
    room.start(EVENING + 25)
    assert room.shown() == quarter
    assert room.shown(75) == end
    room.start(EVENING + 101)
    assert room.shown() == end


async def test_a_crossfade_goes_on_from_the_picture_that_it_left(room):
    await room.begin(SetPixels(segment="a", colors=["#00c800"]))
    room.bench.command(RecallScene(scene="blue"))
    await room.saver.save()
    never_off = room.shown(25.3).expected
    room.start(EVENING + 25)
    assert room.shown() == never_off
    assert never_off[1] > 150


async def test_a_fade_is_saved_as_it_begins_and_dropped_once_it_is_over(room):
    await room.begin(RED, DIMMING)
    room.bench.wait(99)
    assert not room.marks
    room.bench.wait(5)
    assert len(room.marks) == 1
    await room.saver.save()
    assert "fades" not in room.path.read_text()


async def test_a_clock_that_is_behind_neither_lengthens_a_fade_nor_loses_its_end(room):
    await room.begin(RED, DIMMING)
    room.start(0)
    assert room.shown(10) == (180, 0, 0)
    await room.saver.save()
    room.start(0)
    assert room.shown() == (180, 0, 0)
    room.wall_offset_s = EVENING + 75 - time.monotonic()
    assert room.shown(0.5) == (50, 0, 0)


async def test_a_corrected_clock_ends_a_resumed_fade_of_the_master(room):
    await room.begin(RED, SetMaster(level=0, fade=100))
    room.start(0)
    assert room.shown() == (200, 0, 0)
    room.wall_offset_s += 2 * EVENING
    assert room.shown(1) == (0, 0, 0)


async def test_a_fade_that_began_under_a_wrong_clock_is_dated_again(room):
    await room.begin(RED, DIMMING)
    room.wall_offset_s += 3600
    assert room.shown(10) == (180, 0, 0)
    assert room.marks
    await room.saver.save()
    room.start(EVENING + 3650)
    assert room.shown() == (100, 0, 0)
