"""Toggles, and bindings that leave a dark look dark."""

import pytest

from tests.support.controls import DeskOnly, foyer, plan_of
from tests.support.packets import osc, osc_bundle


@pytest.mark.parametrize("packet", [osc("/segment/*/toggle"), osc("/segment/*/on", "Toggle")])
def test_each_segment_toggles_from_its_own_state(show, packet):
    show.send(osc("/segment/left/on", 1), packet)
    assert [look.on for look in show.desk.looks.values()] == [False, True, True]


@pytest.mark.parametrize(
    "before", [osc("/segment/left/toggle"), osc("/scene/late_night"), osc("/segment/left/on", 1)]
)
def test_a_toggle_follows_what_comes_before_it_in_its_bundle(show, before):
    assert not show.send(osc_bundle(before, osc("/segment/left/toggle"))).on


@pytest.mark.parametrize("packet", [osc("/blackout/toggle"), osc("/blackout", "toggle"), osc("/b")])
def test_the_blackout_toggles(bound, packet):
    show = bound(controls=[{"address": "/b", "set": "blackout_toggle"}])
    for expected in True, False:
        show.send(packet)
        assert show.desk.blackout == expected


def test_a_wildcard_reaches_no_toggle(show):
    show.send(osc("/segment/left/*"), osc("/*/t*"))
    assert show.changes == []


@pytest.mark.parametrize("on", [False, True])
@pytest.mark.parametrize(
    ("target", "value", "expected"),
    [
        ("color", "#ff0000", {"color": (1, 0, 0, 0)}),
        ("green", 0, {"color": (1, 0, 1, 0)}),
        ("kelvin", 2700, {"kelvin": 2700}),
        ("brightness", 0.5, {"brightness": 0.5}),
        ("effect", "fire", {"effect": "fire"}),
    ],
)
def test_a_binding_can_leave_the_switch_alone(bound, target, value, expected, on):
    show = bound({"address": "/x", "set": target, "switch_on": False})
    look = show.send(osc("/segment/left/on", on), osc("/x", value))
    assert (expected | {"on": on}).items() <= dict(look).items()


def test_such_a_binding_does_not_undo_a_scene_in_its_bundle(bound):
    show = bound({"address": "/x", "set": "kelvin", "switch_on": False})
    assert show.send(osc_bundle(osc("/scene/late_night"), osc("/x", 2700))).on


def test_mqtt_bindings_do_the_same(tmp_path):
    bindings = [
        {"topic": "sun", "set": "kelvin", "switch_on": False},
        {"topic": "button", "set": "toggle"},
        {"topic": "wall", "set": "on"},
    ]
    show = DeskOnly(plan_of(tmp_path, foyer(left={"mqtt": bindings}, inputs={"mqtt": {}})))
    router, seen = show.router("p"), []
    for topic, payload in ("sun", b"1000"), ("button", b"single"), ("wall", b"TOGGLE"):
        router.receive(topic, payload, retained=False)
        seen.append((show.desk.looks["left"].kelvin, show.desk.looks["left"].on))
    assert seen == [(1500, False), (1500, True), (1500, False)]
