"""Whatever moves shows its last step, even if its time runs out while a frame is being made."""

import pytest

from mappings.model.commands import SetBlackout, SetLook, SetMaster, ShowPattern
from tests.gateway.render.streams import BLACK, RED
from tests.support.bench import Bench, strip


def look(**change):
    return SetLook(segment="a", **change)


MOVES = {
    "blackout": (lambda s: [SetBlackout(on=True, fade=s)], BLACK),
    "master": (lambda s: [SetMaster(level=0, fade=s)], BLACK),
    "master up": (lambda s: [SetMaster(level=0), SetMaster(level=1, fade=s)], RED),
    "fade": (lambda s: [look(on=False, fade=s)], BLACK),
    "colour": (lambda s: [look(color="#000000", fade=s)], BLACK),
    "effect": (lambda s: [look(effect="rainbow"), look(effect="off", fade=s)], RED),
    "crossfade": (lambda s: [look(source="live", fade=s)], BLACK),
    "flash": (lambda s: [look(flash=s)], RED),
    "pattern": (lambda s: [ShowPattern(pattern="identify", segment="a", seconds=s)], RED),
}


def slow_bench(cost_s):
    """Two red strips of different frame rates, on a clock that moves as each frame is posted."""
    strips = {"s": strip(1), "t": strip(1, max_fps=30)}
    segment = {"spans": [{"strip": "s"}, {"strip": "t"}], "sacn": {"universe": 1}}
    bench = Bench({"strips": strips, "segments": {"a": segment}})
    bench.command(look(color="#ff0000"))
    bench.wait(1.5)

    def slowly(post):
        def slow_post(frame):
            post(frame)
            bench.clock.now += cost_s

        return slow_post

    for writer in bench.writers.values():
        writer.post = slowly(writer.post)
    return bench


def assert_rests_at(bench, colour):
    bench.wait(0.5)
    assert bench.shown("s") == bench.shown("t") == [colour]
    count = len(bench.frames())
    bench.wait(0.5)
    assert len(bench.frames()) == count


@pytest.mark.parametrize("cost_s", [0.003, 0.02])
@pytest.mark.parametrize(("commands", "colour"), MOVES.values(), ids=MOVES)
def test_a_move_that_ends_during_a_tick_shows_its_end(commands, colour, cost_s):
    for ms in range(1, 60, 3):
        bench = slow_bench(cost_s)
        bench.command(*commands(ms / 1000))
        assert_rests_at(bench, colour)


@pytest.mark.parametrize(("commands", "colour"), MOVES.values(), ids=MOVES)
def test_a_move_that_ends_during_a_reload_shows_its_end(commands, colour):
    for ms in range(1, 60, 6):
        bench = slow_bench(0.02)
        bench.command(*commands(ms / 1000))
        bench.clock.turn(0)
        mapping = bench.plan.mapping.model_dump(exclude_unset=True, by_alias=True)
        mapping["strips"]["t"]["max_fps"] = 40
        bench.reload(mapping)
        assert_rests_at(bench, colour)
