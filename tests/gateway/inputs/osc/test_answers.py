import pytest

from gateway.inputs.osc.answers import BURST
from tests.support.packets import length_prefixed, osc, osc_bundle, slip
from tests.support.waiting import PATIENCE_S


@pytest.mark.parametrize(
    ("address", "values"),
    [
        ("/master", [0.5]),
        ("/blackout", [1]),
        ("/segment/left/on", [1]),
        ("/segment/left/color", [1.0, 0.5, 0.0]),
        ("/segment/left/rgb", [255, 0, 51]),
        ("/segment/left/kelvin", [2700.0]),
        ("/segment/left/effect", ["fire"]),
        ("/segment/left/fade", [3.0]),
        ("/fader", [50.0]),
    ],
)
def test_a_property_with_no_value_is_answered_and_left_alone(bound, address, values):
    show = bound({"address": "/fader", "set": "brightness", "range": [0, 200]})
    show.send(osc(address, *values))
    show.changes.clear()
    show.send(osc(address))
    assert (show.answers, show.changes, show.dropped) == ([osc(address, *values)], [], {})


def test_a_pattern_is_answered_for_each_address_after_its_bundles_commands(show):
    show.send(osc_bundle(osc("/segment/{left,right}/on"), osc("/segment/left/on", 1)))
    assert show.answers == [osc("/segment/left/on", 1), osc("/segment/right/on", 0)]


def test_triggers_with_no_value_fire_and_are_not_answered(bound):
    show = bound({"address": "/x", "set": "flash"})
    show.send(osc("/x"), osc("/scene/late_night"), osc("/segment/right/toggle"))
    assert (len(show.changes), show.answers) == (3, [])


def test_white_on_a_strip_with_no_white_led_is_reported_as_it_shows(bound):
    show = bound({"address": "/green", "set": "green"})
    show.send(osc("/segment/*/color", 1, 0, 0, 1))
    show.send(osc("/segment/{left,bar_top}/color"), osc("/segment/left/rgb"), osc("/green"))
    assert show.answers == [
        osc("/segment/left/color", 1.0, 1.0, 1.0),
        osc("/segment/bar_top/color", 1.0, 0.0, 0.0, 1.0),
        osc("/segment/left/rgb", 255, 255, 255),
        osc("/green", 1.0),
    ]


def test_too_many_questions_go_unanswered_and_commands_still_run(show):
    assert show.send(*[osc("/master")] * 2 * BURST, osc("/segment/left/on", 1)).on
    assert len(show.answers) + show.dropped["over_limit"] == 2 * BURST
    assert BURST <= len(show.answers) < 2 * BURST


def test_the_answer_goes_to_the_askers_own_port(on_sockets):
    on_sockets.start()
    on_sockets.surface.sendto(osc("/master/"), on_sockets.address)
    on_sockets.surface.settimeout(PATIENCE_S)
    assert on_sockets.surface.recvfrom(1024) == (osc("/master", 1.0), on_sockets.address)


@pytest.mark.parametrize("frame", [slip, length_prefixed, bytes])
def test_an_answer_over_tcp_has_the_askers_framing(on_sockets, frame):
    on_sockets.start()
    asker = on_sockets.tcp()
    asker.sendall(frame(osc("/master")))
    assert asker.recv(1024) == frame(osc("/master", 1.0))
