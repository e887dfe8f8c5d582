"""New owners are taken up a group at a time, and live frames go on arriving meanwhile."""

from gateway.render import scheduler
from mappings.model.commands import SetLook
from tests.support.bench import Bench, strip


def test_a_frame_that_arrives_while_its_group_waits_for_its_turn_is_shown(monkeypatch):
    monkeypatch.setattr(scheduler, "_ADOPTING_S", 0)
    bench = Bench(
        {
            "strips": {"s": strip(1), "t": strip(1), "u": strip(1, max_fps=30)},
            "segments": {
                "a": {"strip": "s", "sacn": {"universe": 1}},
                "b": {"strip": "t", "loss_fade": 0},
                "c": {"strip": "u", "loss_fade": 0},
            },
        }
    )
    bench.sacn(1, [1, 1, 1])
    bench.wait(0.1)
    for name in "bc":
        bench.command(SetLook(segment=name, source="live"))
    bench.sacn(1, [9, 9, 9])
    bench.wait(0.1)
    assert bench.shown() == [(9, 9, 9)]
