"""Edges at given times, in milliseconds, and the gestures that they make."""

import math
import random

import pytest

from gateway.inputs.gpio.gestures import Contact

ALL = "press", "release", "long", "double"


def play(edges_ms, wanted, contact=None, until_ms=math.inf):
    """The line changes at each time. Gives the wanted gestures, each after its time."""
    contact, found = contact or Contact(0.03, wanted, is_active=False), []
    is_active = contact.level.is_active
    for at in [*(each / 1000 for each in edges_ms), None]:
        while (due := contact.due_at) < (until_ms / 1000 if at is None else at):
            found += [(round(due * 1000), each) for each in contact.advance(due) if each in wanted]
        if at is not None:
            assert contact.edge(is_active := not is_active, at) == []
    return found


@pytest.mark.parametrize(
    ("wanted", "edges", "gestures"),
    [
        (["press"], [0, 5000], [(30, "press")]),
        (["press"], [0, 100, 200, 300], [(30, "press"), (230, "press")]),
        (["press", "release"], [0, 900], [(30, "press"), (930, "release")]),
        (["press", "long"], [0, 100], [(130, "press")]),
        (["press", "long"], [0, 5000], [(630, "long")]),
        (["press", "double"], [0, 100], [(480, "press")]),
        (["press", "double"], [0, 100, 400, 500], [(430, "double")]),
        (["press", "double"], [0, 100, 500, 600], [(480, "press"), (980, "press")]),
        (["press", "double"], [0, 5000], [(630, "press")]),
        (["press", "double"], [0, 100, 200, 300, 400, 500], [(230, "double"), (880, "press")]),
        (ALL, [0, 100], [(480, "press"), (480, "release")]),
        (
            ALL,
            [0, 700, 800, 900],
            [(630, "long"), (730, "release"), (1280, "press"), (1280, "release")],
        ),
        (ALL, [0, 100, 200, 2000], [(230, "double"), (2030, "release")]),
    ],
)
def test_a_press_waits_only_while_it_could_become_another_gesture(wanted, edges, gestures):
    assert play(edges, wanted) == gestures


def test_a_bouncing_press_and_release_are_one_gesture_each():
    edges = [0, 3, 5, 9, 12, 300, 304, 306]
    assert play(edges, ["press", "release"]) == [(42, "press"), (336, "release")]


def test_a_spike_is_no_press_and_does_not_break_a_long_one():
    assert play([0, 10, 1000, 1300, 1310], ALL) == [(1630, "long")]


def test_a_contact_that_is_closed_from_the_start_has_not_been_pressed():
    contact = Contact(0.03, ALL, is_active=True)
    assert play([9000], ALL, contact) == [(9030, "release")]


def test_edges_that_are_read_late_keep_their_own_times():
    contact = Contact(0.03, ALL, is_active=False)
    found = [*contact.edge(True, 0), *contact.edge(False, 0.1), *contact.advance(60)]
    assert found == ["press", "release"]


def test_mains_hum_on_a_loose_wire_gives_nothing_and_is_called_chatter():
    contact = Contact(0.03, ALL, is_active=False)
    assert play(range(0, 10_000, 10), ALL, contact, until_ms=11_000) == []
    assert contact.level.is_chattering
    assert play([13_000, 13_100], ALL, contact) == [(13_480, "press"), (13_480, "release")]
    assert not contact.level.is_chattering


@pytest.mark.parametrize("edges", [2000, 2001])
def test_a_chattering_relay_is_cut_off_and_ends_at_its_true_level(edges):
    found = play(range(0, edges * 50, 50), ["press", "release"])
    assert len(found) < 60
    assert found[-1][1] == ("press" if edges % 2 else "release")


def test_two_presses_a_second_can_go_on_for_ever():
    assert len(play(range(0, 600_000, 250), ["press"])) == 1200


@pytest.mark.parametrize("seed", range(20))
def test_whatever_the_edges_every_press_gets_one_release(seed):
    chance, at, edges = random.Random(seed), 0, []
    for _ in range(200):
        edges.append(at := at + chance.choice([1, 20, 45, 100, 400, 700, 2500]))
    found = [gesture == "release" for _, gesture in play(edges, ALL)]
    assert found == [False, True] * (len(found) // 2) != []
