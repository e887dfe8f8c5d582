"""Frames that are painted several at a time are those that each tick would have painted."""

import numpy as np
import pytest

from effects import EFFECTS
from gateway.render import batch_painter
from mappings.model.commands import SetLook, SetMaster
from tests.support.bench import Bench, strip

RIG = {
    "strips": {"s": strip(40, look_gamma=2.2, sleep_after="never")},
    "segments": {
        "line": {"strip": "s", "count": 7},
        "placed": {"strip": "s", "offset": 7, "count": 9, "position": [[0, 0], [2, 0], [2, 1]]},
        "panel": {"strip": "s", "offset": 16, "matrix": {"width": 6, "height": 4}},
    },
}


def frames_of(play):
    bench = Bench(RIG)
    bench.history()
    play(bench)
    return np.array(bench.history())


def assert_same_either_way(play, monkeypatch):
    ahead = frames_of(play)
    monkeypatch.setattr(batch_painter, "_MOST_FRAMES", 1)
    singly = frames_of(play)
    assert ahead.shape == singly.shape
    assert np.abs(ahead - singly).max() <= 1


@pytest.mark.parametrize("name", [name for name, each in EFFECTS.items() if not each.is_still])
def test_every_effect(name, monkeypatch):
    def play(bench):
        look = {"effect": name, "color": "orange", "text": "Hello"}
        bench.command(*(SetLook(segment=each, **look) for each in RIG["segments"]))
        bench.wait(0.35)

    assert_same_either_way(play, monkeypatch)


def test_fades_flashes_dim_light_and_commands_in_between(monkeypatch):
    commands = [
        SetLook(segment="line", color="red", fade=0.43),
        SetLook(segment="panel", effect="comet", size=0.9, brightness=0.05, fade=0.5),
        SetLook(segment="panel", effect="rainbow", fade=0.7),
        SetMaster(level=0.1),
        SetLook(segment="placed", flash=1),
        SetLook(segment="panel", speed=0.8),
        SetLook(segment="line", on=False, fade=0.61),
    ]

    def play(bench):
        for command in commands:
            bench.command(command)
            bench.wait(0.37)
        bench.wait(0.5)

    assert_same_either_way(play, monkeypatch)
