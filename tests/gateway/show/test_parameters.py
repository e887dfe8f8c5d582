"""A look's palette, further colours, numbers, direction and text, and its effect's beginning."""

import time

import pytest

from effects import EFFECTS
from effects.grid import Grid
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from gateway.show.looks.animations import EffectBatch
from gateway.show.looks.saved import SavedState
from mappings.errors import MappingError
from mappings.loader import load
from mappings.model.commands import RecallScene, SetLook
from tests.support.bench import plan_of, strip
from tests.support.cli import mapping_file

RIG = {"strips": {"s": strip(5)}, "segments": {"a": {"strip": "s"}}}


@pytest.fixture
def told(monkeypatch):
    """What the effect `comet` is given at a moment."""
    calls = []

    def paint(grid, look):
        calls.append((grid, look))
        return look.color

    monkeypatch.setattr(EFFECTS["comet"], "paint", paint)
    monkeypatch.setattr(EFFECTS["comet"], "uses", {"text": ""})

    def at(desk, now):
        ((key, _),) = desk.animations.alike(rows := desk.animations.rows_of(["a"]), now)
        EffectBatch(desk.animations, key, rows, Grid.whole((5, 1))).play(now)
        return calls[-1]

    return at


def desk_with(now=0, saved=None, **look):
    desk = Desk(plan_of(RIG), saved or SavedState(), now)
    if look:
        desk.apply([SetLook(segment="a", **look)], now)
    return desk


def test_numbers_and_further_colours_fade(told):
    desk = desk_with(effect="comet")
    desk.apply([SetLook(segment="a", size=1, color2="blue", value=0, fade=4)], 10)
    _, look = told(desk, 11)
    assert (look.size[0], look.value[0], look.intensity[0]) == pytest.approx((0.625, 0.75, 0.5))
    assert look.color2[0, :4].tolist() == pytest.approx([0, 0, 0.25, 0])


@pytest.mark.parametrize(
    ("direction", "places"),
    [
        ("forward", [0, 0.25, 0.5, 0.75, 1]),
        ("backward", [1, 0.75, 0.5, 0.25, 0]),
        ("outward", [1, 0.5, 0, 0.5, 1]),
        ("inward", [0, 0.5, 1, 0.5, 0]),
        ("down", [1, 0.75, 0.5, 0.25, 0]),
    ],
)
def test_the_direction_orders_a_strips_pixels(told, direction, places):
    grid, _ = told(desk_with(effect="comet", direction=direction), 1)
    assert grid.p.tolist() == places


@pytest.mark.parametrize(
    ("direction", "first", "last"),
    [("up", 6, 0), ("down", 0, 6), ("outward", 4, 0), ("around", 1, 0)],
)
def test_the_direction_orders_a_matrix(direction, first, last):
    along = Grid.whole((3, 3)).towards(direction).along
    assert (along[first], along[last]) == (along.min(), along.max())


def test_still_holds_the_effect_where_it_is_and_needs_no_ticks(told):
    desk = desk_with(effect="comet")
    desk.apply([SetLook(segment="a", direction="still")], 3)
    assert told(desk, 9)[1].t[0] == 3
    assert desk.animations.table["moves_until"].max() <= 3


def test_a_text_has_the_time_filled_in(told):
    before = time.strftime("%H:%M")
    (text,) = told(desk_with(effect="comet", text="It is {time} {x}"), 1)[1].texts
    assert text in (f"It is {each} {{x}}" for each in (before, time.strftime("%H:%M")))


def test_an_effect_begins_when_it_is_chosen_and_a_loop_is_not_restarted(told):
    desk = desk_with(now=100, effect="fire")
    desk.apply([SetLook(segment="a", effect="comet")], 500)
    desk.apply([SetLook(segment="a", effect="comet", brightness=0.5)], 501)
    assert told(desk, 502)[1].t[0] == 2


def test_an_effect_with_a_beginning_starts_over_and_outlives_a_restart(told, monkeypatch):
    monkeypatch.setattr(EFFECTS["comet"], "has_beginning", True)
    now = time.monotonic()
    desk = desk_with(now - 90, effect="comet")
    desk.apply([SetLook(segment="a", on=False)], now - 80)
    desk.apply([SetLook(segment="a", on=True)], now - 60)
    saved = SavedState.model_validate_json(desk.saved().model_dump_json())
    for each in desk, desk_with(now, saved):
        assert told(each, now)[1].t[0] == pytest.approx(60, abs=0.1)


def test_a_plain_look_is_saved_with_the_released_keys_alone():
    saved = desk_with(color="red").saved().model_dump()["looks"]["a"]
    assert set(saved) == {
        "on",
        "color",
        "kelvin",
        "brightness",
        "effect",
        "speed",
        "source",
        "pixels",
    }


def test_names_are_read_in_any_spelling_and_a_wrong_one_gets_a_cure(told, tmp_path):
    scenes = {"one": {"segments": {"a": {"effect": "Meteor", "palette": "Colours"}}}}
    desk = Desk(plan_of(RIG | {"scenes": scenes}), SavedState(), 0)
    desk.apply([RecallScene(scene="one")], 0)
    assert told(desk, 1)[1].palette.name == "colors"
    with pytest.raises(CommandError, match=r'no palette "rianbow". Did you mean "rainbow"'):
        desk.apply([SetLook(segment="a", palette="rianbow")], 1)
    mistaken = {"one": {"segments": {"a": {"effect": "comit"}}}}
    with pytest.raises(
        MappingError, match=r'yaml:\d+: there is no effect "comit". Did you mean "comet"'
    ):
        load(mapping_file(tmp_path, **RIG, scenes=mistaken))
