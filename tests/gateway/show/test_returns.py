"""`for`: what was there comes back."""

import time

import pytest

from mappings.model.commands import RecallScene, SetLook
from tests.support.bench import strip
from tests.support.restarts import EVENING, Restartable

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
HALL = {
    "strips": {"s": strip(4, max_fps=10)},
    "segments": {"a": {"strip": "s"}},
    "scenes": {
        "red": {"segments": {"a": {"color": RED}}},
        "visit": {"for": "1min", "segments": {"a": {"color": BLUE}}},
    },
}


class Hall(Restartable):
    mapping = HALL

    def look(self, for_s=None, **fields):
        self.bench.command(SetLook(segment="a", **fields, **{"for": for_s}))

    def first_pixel(self, after_s=0.2):
        self.bench.wait(after_s)
        return self.bench.shown()[0]


@pytest.fixture
def hall(tmp_path, monkeypatch):
    return Hall(tmp_path / "looks.json", monkeypatch)


def test_another_command_restarts_the_time_and_returns_to_the_first_look(hall):
    hall.look(color=RED)
    hall.look(10, color=GREEN)
    assert hall.first_pixel(8) == GREEN
    hall.look(10, color=BLUE)
    assert hall.first_pixel(9.9) == BLUE
    assert hall.first_pixel() == RED


def test_a_command_without_for_cancels_the_return_but_a_flash_does_not(hall):
    hall.look(5, color=GREEN)
    hall.look(flash=1)
    assert hall.first_pixel(6) == BLACK
    hall.look(5, color=GREEN)
    hall.look(brightness=1)
    assert hall.first_pixel(6) == GREEN


def test_it_returns_in_the_same_style(hall):
    hall.look(10, color=RED, fade=4, style="wipe")
    hall.bench.wait(12.2)
    assert hall.bench.shown()[:2] == [BLACK, BLACK]
    assert hall.bench.shown()[3] == RED


def test_a_light_fades_out_in_the_colour_that_it_had(hall):
    hall.look(10, color=RED, fade=4)
    assert hall.first_pixel(12) == pytest.approx((128, 0, 0), abs=8)
    assert hall.first_pixel(3) == BLACK
    assert not hall.bench.desk.looks["a"].has_color


def test_the_earlier_scene_is_current_again(hall):
    hall.bench.command(RecallScene(scene="red"))
    hall.bench.command(RecallScene(scene="visit"))
    assert (hall.first_pixel(59), hall.bench.desk.scene) == (BLUE, "visit")
    assert (hall.first_pixel(2), hall.bench.desk.scene) == (RED, "red")


@pytest.mark.parametrize(("wall", "left_s"), [(EVENING + 40, 20), (0, 60)])
async def test_it_outlives_a_kill_even_with_the_clock_behind(hall, wall, left_s):
    hall.look(color=RED)
    hall.look(60, color=BLUE)
    await hall.saver.save()
    hall.start(wall)
    assert hall.first_pixel(left_s - 1) == BLUE
    assert hall.first_pixel(2) == RED
    await hall.saver.save()
    assert "returns" not in hall.path.read_text()


async def test_a_time_that_ran_out_while_it_was_off_shows_nothing_of_itself(hall):
    hall.look(60, color=BLUE, fade=2, style="wipe")
    await hall.saver.save()
    hall.start(EVENING + 100)
    assert all(frame == [BLACK] * 4 for frame in hall.bench.history())


async def test_it_returns_once_a_clock_that_was_behind_is_set(hall):
    hall.look(60, color=BLUE)
    await hall.saver.save()
    hall.start(0)
    hall.wall_offset_s += EVENING + 100
    assert hall.first_pixel(0.5) == BLACK


async def test_a_busy_sensor_causes_few_writes_and_a_kill_never_shortens_the_time(hall):
    files = set()
    for _ in range(60):
        hall.bench.wait(2)
        hall.look(60, on=True, fade=3, style="wipe")
        await hall.saver.save()
        files.add(hall.path.read_text())
    assert len(files) <= 9
    hall.start(time.time())
    assert hall.first_pixel(59) != BLACK
    assert hall.first_pixel(35) == BLACK


async def test_a_long_wipe_goes_on_after_a_kill(hall):
    hall.look(color=RED)
    hall.look(color=BLUE, fade=100, style="wipe")
    await hall.saver.save()
    hall.start(EVENING + 50)
    assert hall.bench.shown() == [pytest.approx(each, abs=2) for each in (BLUE, BLUE, RED, RED)]
