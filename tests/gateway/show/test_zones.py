"""A zone is addressed like a segment, and shows what one segment of its size would."""

import json
import time

import numpy as np
import pytest

from gateway.render.canvas import Canvas
from gateway.render.light import Curve
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from gateway.show.looks.saved import SavedState
from mappings.model.commands import AdjustLook, RecallScene, SetLook, SetPixels, ShowPattern
from tests.support.bench import Bench, plan_of, strip
from tests.support.effects import SAMPLE

STEPS = ("step1", "step2", "step3")


def stairs(**sections):
    return plan_of(
        {
            "strips": {"stairs": strip(30), "twin": strip(30)},
            "segments": {
                "step": {"strip": "stairs", "count": 10, "repeat": 3},
                "twin": {"strip": "twin"},
            },
            "zones": {"top": ["step2", "step3"], "all": ["step", "twin"]},
        }
        | sections
    )


class Show:
    def __init__(self, plan, saved=None, now=0):
        self.desk = Desk(plan, saved or SavedState(), now)
        self._pixels = {name: np.arange(each.size) for name, each in plan.segments.items()}
        shown = {each: [self._pixels[name]] for name, each in plan.segments.items()}
        self._canvas = Canvas(
            shown, self.desk.animations, Curve(1.0, next(iter(plan.strips.values())).emitters)
        )
        for name in plan.segments:
            self._canvas.show(name, True)

    def set(self, now, *targets, **look):
        self.desk.apply([SetLook(segment=each, **look) for each in targets], now)

    def light(self, now, *segments):
        self._canvas.paint(now)
        cells = [self._canvas.cells_of(name, self._pixels[name]) for name in segments]
        return self._canvas.light[np.concatenate(cells)].astype(int)

    def is_one_picture(self, now, *segments):
        whole = self.light(now, "twin")
        return whole.any() and np.abs(self.light(now, *segments or STEPS) - whole).max() <= 2


@pytest.mark.parametrize("effect", SAMPLE)
def test_an_effect_crosses_a_zone_as_it_crosses_one_segment(effect):
    show = Show(stairs())
    show.set(1, "step2", effect="chase", speed=0.9)  # its clock runs ahead
    show.light(1.5, "step2")
    show.set(2, "step", "twin", effect=effect, speed=0.5)
    assert show.is_one_picture(3.1)
    show.set(4, "step", "twin", speed=0.7)
    assert show.is_one_picture(4.7)


def test_a_member_leaves_the_picture_with_an_effect_of_its_own_and_can_return():
    show = Show(stairs())
    show.set(0, "step", "twin", effect="rainbow")
    show.set(1, "step1", color="#ff0000")
    assert show.is_one_picture(2)
    show.set(2, "step2", effect="rainbow")
    whole = show.light(3, "twin")
    assert show.light(3, "step3") == pytest.approx(whole[20:], abs=2)
    assert show.light(3, "step2") == pytest.approx(whole[1::3], abs=4)
    show.set(4, "step", effect="rainbow", fade=1)
    assert not show.is_one_picture(4.2)
    assert show.is_one_picture(5.1)


def test_the_picture_survives_a_restart():
    show = Show(stairs())
    show.set(0, "step", "twin", effect="comet")
    saved = SavedState.model_validate_json(show.desk.saved().model_dump_json())
    assert Show(stairs(), saved, now=50).is_one_picture(51.3)


def test_a_look_outside_any_zone_is_saved_as_it_was_released():
    show = Show(stairs())
    show.set(0, "top", effect="comet")
    looks = json.loads(show.desk.saved().model_dump_json())["looks"]
    assert [name for name, look in looks.items() if "zone" in look] == ["step2", "step3"]


def test_a_reload_rearranges_the_picture():
    show = Show(stairs(zones={"up": list(STEPS)}))
    show.set(0, "up", "twin", effect="rainbow")
    assert show.is_one_picture(1)
    show.desk.configure(stairs(zones={"up": list(STEPS[::-1])}), 2)
    assert show.is_one_picture(3, *STEPS[::-1])
    show.desk.configure(stairs(), 4)
    assert (show.light(5, "step1") == show.light(5, "step2")).all()


def test_nodes_share_the_picture(monkeypatch):
    plan = stairs(
        strips={
            "a": strip(10, node="east"),
            "b": strip(20, node="west"),
            "twin": strip(15, node="west"),
            "tail": strip(15, node="east"),
        },
        segments={
            "low": {"strip": "a"},
            "high": {"strip": "b"},
            "twin": {"spans": [{"strip": "twin"}, {"strip": "tail"}]},
        },
        zones={"both": ["low", "high"]},
    )
    lights = []
    for node, member, booted_s in ("east", "low", 100), ("west", "high", 7777.7):
        monkeypatch.setattr(time, "time", lambda: 1_800_000_000.0)
        monkeypatch.setattr(time, "monotonic", lambda at=booted_s: at)
        show = Show(plan.for_node(node), now=booted_s)
        show.set(booted_s, "both", "twin", effect="rainbow")
        lights.append(show.light(booted_s + 2, member))
    assert np.concatenate(lights) == pytest.approx(show.light(booted_s + 2, "twin"), abs=8)


def test_a_zone_is_on_while_any_member_is_and_the_last_word_wins():
    show = Show(stairs())
    show.set(0, "all", brightness=0.5)
    show.set(1, "step", on=False)
    assert [show.desk.look(name).on for name in ("all", "step", "top")] == [True, False, False]
    show.set(2, "step3", brightness=0.2)
    assert (show.desk.look("top").on, show.desk.look("top").brightness) == (True, 0.2)


def test_pixels_count_through_the_members():
    show = Show(stairs())
    run = {"offset": 8, "count": 15, "colors": ["#ff0000", "#00ff00", "#0000ff"]}
    show.desk.apply([SetPixels(segment=name, **run) for name in ("step", "twin")], 0)
    assert show.is_one_picture(1)
    with pytest.raises(CommandError, match='"top" has 20 pixels'):
        show.desk.apply([SetPixels(segment="top", **run)], 1)


def test_a_test_pattern_runs_over_the_whole_zone():
    desk = Show(stairs()).desk
    desk.apply([ShowPattern(pattern="ends", segment="step")], 0)
    picture = np.concatenate([desk.patterns["segment", name].render(1, "RGB") for name in STEPS])
    assert np.flatnonzero(picture.any(axis=1)).tolist() == [0, 29]
    assert list(desk.active_patterns.as_asked()) == [("segment", "step")]
    desk.apply([ShowPattern(pattern="off", segment="all")], 1)
    assert not desk.patterns


def test_a_scene_may_overrule_its_own_zone_and_is_still_current():
    looks = {"step": {"effect": "comet"}, "step2": {"on": False}}
    plan = stairs(scenes={"night": {"segments": looks}})
    show = Show(plan)
    show.desk.apply([RecallScene(scene="night")], 0)
    assert [show.desk.looks[name].on for name in STEPS] == [True, False, True]
    assert Desk(plan, show.desk.saved(), 0).scene == "night"
    show.set(1, "step1", effect="comet")
    assert show.desk.scene is None


def test_on_at_brightness_0_gives_light():
    show = Show(stairs())
    show.set(0, "step", brightness=0)
    show.set(1, "step", on=True)
    assert show.light(1, *STEPS)[:, :3].all()


def test_an_adjustment_does_not_cut_a_fade_out_short():
    show = Show(stairs())
    show.set(0, "twin", on=True)
    show.set(1, "twin", on=False, fade=4)
    show.desk.apply([AdjustLook(segment="twin", kelvin=2700)], 2)
    assert show.light(3, "twin").any()
    assert not show.light(5.1, "twin").any()


def test_a_member_that_returns_to_the_zones_speed_falls_into_step_again():
    bench = Bench(
        {
            "strips": {"s": strip(4), "twin": strip(4)},
            "segments": {
                "step": {"strip": "s", "count": 2, "repeat": 2},
                "twin": {"strip": "twin"},
            },
        }
    )
    bench.command(*(SetLook(segment=name, effect="rainbow") for name in ("step", "twin")))
    for speed in 0.7, 0.5:
        bench.command(SetLook(segment="step1", speed=speed))
        bench.wait(0.4)
    assert bench.shown("s") == bench.shown("twin")


def test_a_client_is_given_no_cure_that_is_meant_for_a_mapping():
    with pytest.raises(CommandError, match=r'no scene "dusk"\. This gateway has no scenes\.$'):
        Desk(stairs(), SavedState(), 0).apply([RecallScene(scene="dusk")], 0)
