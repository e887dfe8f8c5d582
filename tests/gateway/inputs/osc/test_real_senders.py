"""Packets as each program writes them, rebuilt from its manual or its source. None is a capture."""

import struct
import time

import pytest

from tests.support.packets import Rgba, osc, osc_bundle

CUE = "/eos/out/event/cue/1/12/fire"
LEFT = "/segment/left"
RED = {"color": (1, 0, 0, 0), "on": True}
HALF = {"brightness": 0.5}
FIRE = {"effect": "fire"}
ON = {"on": True}


def tagged(seconds, *elements):
    """A bundle whose time tag holds just these seconds."""
    return b"#bundle\0" + struct.pack("!II", seconds, 0) + osc_bundle(*elements)[16:]


SENDERS = {
    "Eos": [
        (osc(CUE), RED),
        *((osc(CUE, label), RED) for label in ("Sunset", "", "Off", "0")),
        (osc(CUE, "Cr?puscule").replace(b"?", b"\xe9"), RED),  # Latin-1
        (osc(f"{LEFT}/brightness", 0.5, 3.0, "text"), HALF),
    ],
    "QLab": [
        (osc("/scene/late_night/"), RED),
        (osc("/scene/late night"), RED),
        (b"/scene/late_night\0\0\0,I\0\0", RED),
        (osc(f"{LEFT}/brightness", "0,5"), HALF),  # a decimal comma that the locale did not read
        (osc(f"{LEFT}/brightness", 1.0000001), {"brightness": 1, "on": True}),
        (osc(f"{LEFT}/speed", -1e-7), {"speed": 0}),
        (osc(f"{LEFT}/rgb", 255.4, 0, 0), RED),
        (osc("/segment/*/on/", "true"), ON),
    ],
    "TouchOSC": [
        (osc_bundle(osc("/scene/late_night", 1.0), osc("/scene/late_night", 0.0)), RED),
        (osc_bundle(osc(f"{LEFT}/toggle", 1.0), osc(f"{LEFT}/toggle", 0.0)), ON),
        (osc(f"{LEFT}/brightness", 0.5, 0.25), HALF),  # an XY pad
        (osc(f"{LEFT}/brightness", "fader1", 0.5), HALF),
        (osc(f"{LEFT}/color", "FF0000"), RED),
    ],
    "Companion": [
        (osc(f"{LEFT}/brightness", "0.5"), HALF),
        (osc(f"{LEFT}/brightness", "50%"), HALF),
        (osc(f"{LEFT}/rgb", "red"), RED),
        (osc(f"{LEFT}/color", 255.4, 0, 0), RED),
        (osc(f"{LEFT}/on", "ON"), ON),
        (osc(f"{LEFT}/on", "toggle"), ON),
        (osc(f"{LEFT}/on", 127), ON),
        (osc(f"{LEFT}/rgb", "255 0 0"), RED),
        (osc(f"{LEFT}/color", "#f00"), RED),
        (osc(f"{LEFT}/effect ", "Fire", 1), FIRE),
        (osc(f"{LEFT}/effect", "Button 3", "fire"), FIRE),
        (osc(f"{LEFT}/kelvin", 1000), {"kelvin": 1500}),
        (osc(f"{LEFT}/kelvin", 12_000), {"kelvin": 10_000}),
    ],
    "Chataigne": [
        (osc(f"{LEFT}/color", Rgba(255, 0, 0, 255)), RED),
        (osc(f"{LEFT}/rgb", Rgba(255, 0, 0, 255)), RED),
        (osc(f"{LEFT}/rgb", 255, 0, 0, 255), RED),
        (osc(f"{LEFT}/color", 1.0, 0.0, 0.0, "Facade"), RED),
        (osc(f"{LEFT}/color", 1.0, 0.0, 0.0, 0.0, 2.5), RED),
        (osc(f"{LEFT}/color", "#ff0000", 1.0, "warm"), RED),
        *((osc(f"{LEFT}/on", on), ON) for on in (1, 1.0, True)),
    ],
    "another epoch": [
        (tagged(5, osc(f"{LEFT}/on", 1)), ON),  # since its own start
        (tagged(int(time.time()), osc(f"{LEFT}/on", 1)), ON),  # since 1970
        (tagged(int(time.time()) - 978_307_200, osc(f"{LEFT}/on", 1)), ON),  # 2001, as in VVOSC
    ],
}


@pytest.mark.parametrize(
    ("packet", "expected"),
    [pytest.param(*case, id=sender) for sender, cases in SENDERS.items() for case in cases],
)
def test_what_is_plain_is_obeyed(bound, packet, expected):
    show = bound(controls=[{"address": CUE, "scene": "late night"}])
    look = dict(show.send(packet))
    assert ({name: look[name] for name in expected}, show.dropped) == (expected, {})


def test_a_fade_may_name_its_unit(show):
    show.send(osc(f"{LEFT}/fade", "500ms"), osc(f"{LEFT}/on", 1))
    assert show.changes[0].segments == {"left": 0.5}


@pytest.mark.parametrize(
    ("values", "pixels"),
    [
        ([255, 0, 51], "ff003300" * 2),
        ([255, 0, 0, 1, 1, 1], "ff00000001010100"),
        (["20%"], "33333300" * 2),
    ],
)
def test_pixels_take_values_as_a_colour_does(bound, values, pixels):
    assert bound({"address": "/x", "pixels": "1-2"}).send(osc("/x", *values)).pixels[:16] == pixels


def test_a_labelled_release_is_still_a_release(show):
    show.send(osc("/scene/late_night", "push1", 0.0))
    assert (show.changes, show.dropped) == ([], {})


def test_a_binding_may_be_written_with_a_trailing_slash(bound):
    assert bound({"address": "/go/", "set": "on"}).send(osc("/go", 1)).on


def test_a_label_between_colours_is_refused_since_it_may_be_a_misspelt_one(bound):
    show = bound({"address": "/x", "pixels": "1-3"})
    assert not show.send(osc("/x", "#ff0000", "#00ff0", "#0000ff")).on
    assert show.send(osc("/x", "door", "#ff0000")).pixels.startswith("ff000000" * 3)
