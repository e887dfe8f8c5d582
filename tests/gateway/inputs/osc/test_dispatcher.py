import math
import time

import pytest

from gateway.inputs.bindings.controls import Control, osc_bindings
from gateway.inputs.osc.backlog import MAX_PACKETS, Backlog
from gateway.inputs.osc.bundles import MAX_WAITING_BUNDLES, BundleQueue, LimitError
from gateway.inputs.osc.readings import reading_of
from gateway.protocols.osc import parse
from gateway.runtime.input_stats import InputStats
from tests.support.controls import foyer, plan_of
from tests.support.osc import Show
from tests.support.packets import Rgba, osc, osc_bundle


@pytest.mark.parametrize(
    ("address", "values", "field", "expected", "on"),
    [
        ("on", [1], "on", True, True),
        ("on", [True], "on", True, True),
        ("on", [0.0], "on", False, False),
        ("brightness", [1], "brightness", 1, True),
        ("brightness", [0.25], "brightness", 0.25, True),
        ("brightness", [0], "brightness", 0, False),
        ("speed", [0.75], "speed", 0.75, False),
        ("color", [1, 0.5, 0], "color", (1, 0.5, 0, 0), True),
        ("color", [0.0, 0.0, 0.0, 1.0], "color", (0, 0, 0, 1), True),
        ("color", [Rgba(255, 0, 51, 255)], "color", (1, 0, 0.2, 0), True),
        ("color", ["#ff0033"], "color", (1, 0, 0.2, 0), True),
        ("rgb", [255, 0, 51.0], "color", (1, 0, 0.2, 0), True),
        ("kelvin", [2700], "kelvin", 2700, True),
        ("effect", ["Fire"], "effect", "fire", True),
        ("source", ["live"], "source", "live", False),
    ],
)
def test_each_built_in_address_sets_the_look(show, address, values, field, expected, on):
    look = show.send(osc(f"/segment/left/{address}", *values))
    assert (getattr(look, field), look.on, show.dropped) == (expected, on, {})


def test_master_blackout_and_names_with_spaces(show):
    show.send(osc("/master", 0.5), osc("/blackout", 1.0), osc("/segment/bar_top/on", 1))
    assert (show.desk.master, show.desk.blackout) == (0.5, True)
    assert show.desk.looks["bar top"].on


@pytest.mark.parametrize(("values", "fires"), [((), 1), ((127,), 1), ((0.0,), 0), ((False,), 0)])
def test_a_scene_fires_on_a_press_and_not_on_a_release(show, values, fires):
    show.send(osc("/scene/late_night", *values))
    assert ([change.segments for change in show.changes], show.dropped) == (
        [{"left": 2}] * fires,
        {},
    )


@pytest.mark.parametrize(
    ("packet", "cause"),
    [
        (osc("/segment/left/brightness", math.nan), "finite"),
        (osc("/segment/left/brightness", 255), "from 0 to 1"),
        (osc("/segment/left/brightness", "full"), "takes a number"),
        (osc("/segment/left/brightness", 1.1), "from 0 to 1"),
        (osc("/segment/left/brightness", "nan"), "takes a finite number"),
        (osc("/segment/left/on", "maybe"), "0 or 1"),
        (osc("/segment/left/effect", "fier"), 'Did you mean "fire"'),
        (osc("/segment/left/effect", 3), "takes a name"),
        (osc("/segment/left/color", "orangey"), "no colour"),
        (osc("/segment/left/color", 1, 1), "three or four"),
        (osc("/segment/left/rgb", 300, 0, 0), "from 0 to 255"),
        (osc("/segment/left/kelvin", -100), "in kelvin or mireds"),
        (osc("/segment/left/fade", "soon"), "takes a number"),
        (osc("/segment/lift/on", 1), "no segment"),
        (osc("/scene/late_night", math.nan), "finite"),
        (osc("/scene/dawn"), "no such scene"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_message_changes_nothing_and_is_counted_and_logged_once(show, caplog, packet, cause):
    show.send(packet, packet)
    assert (show.changes, show.dropped) == ([], {"rejected": 2})
    assert [cause in message for message in caplog.messages] == [True]


def test_a_pattern_and_a_bundle_are_one_change_each(show):
    show.send(osc("/segment/*/on", 1))
    show.send(osc_bundle(osc("/master", 0), osc_bundle(osc("/segment/{left,right}/speed", 1))))
    touched = [(list(change.segments), change.master_changed) for change in show.changes]
    assert touched == [(["left", "right", "bar top"], False), (["left", "right"], True)]


@pytest.mark.parametrize("wait_s", [-1, 60])
@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (osc("/master", 7), "rejected"),
        (osc("/master", math.nan), "rejected"),
        (osc("/scene/dawn"), "rejected"),
        (osc("/segment/[left/on", 1), "malformed"),
        (b"/master\0,X\0\0", "malformed"),
    ],
)
def test_a_bad_message_is_refused_at_once_and_spares_its_bundle(show, wait_s, bad, reason):
    bad = osc_bundle(bad, at=time.time() + wait_s)
    show.send(osc_bundle(osc("/segment/left/fade", 9), bad, osc("/segment/left/on", 1)))
    assert [(change.segments, change.master_changed) for change in show.changes] == [
        ({"left": 9}, False)
    ]
    assert show.dropped == {reason: 1}


def test_another_devices_address_does_not_spoil_a_bundle(show):
    assert show.send(osc_bundle(osc("/1/fader1/z", 1), osc("/segment/left/on", 1))).on
    assert show.dropped == {"unpatched": 1}


def test_fade_applies_to_the_later_changes_of_its_segment(show):
    show.send(osc_bundle(osc("/segment/left/fade", 3), osc("/segment/left/on", 1)))
    show.send(osc("/segment/{left,right}/on", 0))
    assert [change.segments for change in show.changes] == [{"left": 3}, {"left": 3, "right": 0}]


def test_a_packet_that_asks_for_too_many_changes_is_refused(tmp_path):
    segments = {f"s{n}": {"strip": "cove", "offset": n, "count": 1} for n in range(8)}
    show = Show(plan_of(tmp_path, foyer(segments=segments | {"left": {"strip": "bar"}})))
    show.send(osc_bundle(*[osc("/segment/*/on", 1)] * 500))
    assert (show.changes, show.dropped) == ([], {"over_limit": 1})


@pytest.mark.parametrize(
    ("target", "ends", "sent", "expected", "told"),
    [
        ("brightness", None, [0.5], {"brightness": 0.5}, [0.5]),
        ("brightness", [0, 200], [50], {"brightness": 0.25}, [50]),
        ("brightness", [0, 100], [-3], {"brightness": 0}, [0]),
        ("speed", [100, 0], [25], {"speed": 0.75}, [25]),
        ("speed", [100, 0], [400], {"speed": 0}, [100]),
        ("on", [0, 127], [127], {"on": True}, [127]),
        ("on", [1, 0], [False], {"on": True}, [0]),
        ("kelvin", None, [3200], {"kelvin": 3200}, [3200]),
        ("kelvin", [0, 1], [1], {"kelvin": 10_000}, [1]),
        ("color", [0, 100], [100, 50, 0], {"color": (1, 0.5, 0, 0)}, [100, 50, 0]),
        ("green", [0, 255], [51], {"color": (1, 0.2, 1, 0)}, [51]),
        ("white", None, [1], {"color": (1, 1, 1, 1)}, [1]),
        ("effect", None, ["comet"], {"effect": "comet"}, ["comet"]),
        ("effect", [0, 11], [1], {"effect": "rainbow"}, [1]),
        ("source", [0, 1], [1], {"source": "look"}, [1]),
    ],
)
def test_a_binding_scales_there_and_back(bound, target, ends, sent, expected, told):
    show = bound({"address": "/x", "set": target} | ({"range": ends} if ends else {}))
    assert expected.items() <= dict(show.send(osc("/x", *sent))).items()
    ((_, control),) = osc_bindings(show.plan.mapping)
    assert list(reading_of(control, show.desk)) == pytest.approx(told)


def test_only_a_segment_with_white_leds_reports_four_numbers(show):
    assert reading_of(Control("color", "bar top"), show.desk) == (0, 0, 0, 1)


def test_channels_in_one_bundle_add_up(bound):
    show = bound(*({"address": f"/{name}", "set": name} for name in ("red", "green", "blue")))
    look = show.send(osc_bundle(osc("/red", 0.25), osc("/green", 0.5), osc("/blue", 0)))
    assert look.color == (0.25, 0.5, 0, 0)


def test_controls_reach_the_master_the_blackout_and_scenes(bound):
    show = bound(
        controls=[
            {"address": "/master", "set": "master", "range": [0, 200]},
            {"address": "/go", "set": "blackout"},
            {"address": "/go", "scene": "late night", "fade": "5s"},
        ]
    )
    show.send(osc("/master", 50), osc("/go", 1))
    assert (show.desk.master, show.desk.blackout) == (0.25, True)
    assert [change.segments for change in show.changes] == [{}, {"left": 5}]


def test_a_flash_button_blinks_on_its_press_alone(bound):
    show = bound({"address": "/x", "set": "flash", "range": [0, 127]})
    show.send(osc("/x", 0))
    assert show.changes == []
    assert not show.send(osc("/x", 127)).on
    assert show.commands[-1].flash == 1


@pytest.mark.parametrize(
    ("values", "run"),
    [
        (["#ff0000"], "ff000000 ff000000"),
        ([51], "33333300 33333300"),
        ([255, 0, 0, 0, 0, 255], "ff000000 0000ff00"),
        ([bytes([1, 2, 3, 4, 5, 6])], "01020300 04050600"),
    ],
)
def test_a_run_of_pixels_is_painted(bound, values, run):
    show = bound({"address": "/x", "pixels": "2-3", "range": [0, 255]})
    look = show.send(osc("/x", *values))
    assert look.canvas(4).tobytes().hex(" ", 4) == f"00000000 {run} 00000000"
    assert show.send(osc("/x", *["#ffffff"] * 3)) == look


def test_a_deadline_survives_a_jump_of_the_wall_clock_and_equal_tags_keep_their_order():
    bundle_queue = BundleQueue()
    for name, now, wall in ("/a", 50, 1000), ("/b", 50.1, 1000.101), ("/c", 51, 9000):
        at = 1002 if wall < 2000 else 9005
        due, later = bundle_queue.sort(parse(osc_bundle(osc(name), at=at)), now, wall)
        bundle_queue.add(later, 32, now, "desk")
        assert due == []
    assert (bundle_queue.pop_due(51.9), bundle_queue.waiting[0].deadline) == (None, 52)
    assert [bundle_queue.pop_due(now).messages[0].address for now in (52, 52, 56)] == [
        "/a",
        "/b",
        "/c",
    ]


def test_an_inner_bundle_is_never_due_before_the_outer_one():
    packet = osc_bundle(osc_bundle(osc("/a"), at=1001), osc_bundle(osc("/b"), at=1009), at=1005)
    assert list(BundleQueue().sort(parse(packet), 0, 1000)[1]) == [5, 9]


@pytest.mark.parametrize(("size", "fitting"), [(32, MAX_WAITING_BUNDLES), (65_536, 16)])
def test_the_bundle_queue_is_bounded_and_frees_what_is_due(size, fitting):
    bundle_queue, later = BundleQueue(), {1: parse(osc("/a"))}
    for _ in range(fitting):
        bundle_queue.add(later, size, 0, "desk")
    with pytest.raises(LimitError, match="too many"):
        bundle_queue.add(later, size, 0, "desk")
    bundle_queue.pop_due(1)
    bundle_queue.add(later, size, 0, "desk")


def test_a_tag_from_a_wrong_clock_is_reported(show, caplog):
    late = osc_bundle(osc("/master", 0), at=time.time() + 86_400)
    assert show.send(osc_bundle(late, osc("/segment/left/on", 1))).on
    assert show.dropped == {"over_limit": 1}
    assert "Check both clocks" in caplog.text


@pytest.mark.parametrize(
    ("late", "fresh", "lost"), [(0, MAX_PACKETS + 5, 5), (100, 100, 100), (3, 0, 0)]
)
async def test_only_a_flood_loses_packets_and_then_its_oldest(late, fresh, lost):
    stats, handled = InputStats("OSC"), []

    def handle(packet, *_):
        handled.append(packet)
        raise InterruptedError

    backlog = Backlog(stats, handle)
    for number in range(late + fresh):
        arrived_at = -math.inf if number < max(late, 1) else math.inf  # the first comes in no lull
        backlog.add(b"%d" % number, ("10.0.0.9", 1), arrived_at)
    with pytest.raises(InterruptedError):
        await backlog.run()
    assert (handled, stats.dropped["over_limit"]) == ([b"%d" % lost], lost)


def test_segments_under_one_pattern_keep_their_own_fades_and_other_channels(tmp_path):
    segments = foyer()["segments"]
    for name in "left", "right":
        segments[name] = segments[name] | {"osc": [{"address": f"/red/{name}", "set": "red"}]}
    show = Show(plan_of(tmp_path, foyer(segments=segments, inputs={"osc": {}})))
    show.send(osc("/segment/right/fade", 3), osc("/segment/*/color", 0.0, 1.0, 0.0))
    assert show.changes[-1].segments == {"left": 0, "right": 3, "bar top": 0}
    show.send(osc("/segment/right/fade", 0), osc("/segment/right/color", 0.0, 0.0, 1.0))
    assert show.send(osc("/red/*", 1.0)).color == (1, 1, 0, 0)
    assert show.desk.looks["right"].color == (1, 0, 1, 0)


def test_a_pattern_does_not_have_a_huge_text_read_for_each_segment(show):
    show.send(osc("/segment/*/on", "1 " * 30_000))
    assert (show.changes, show.dropped) == ([], {"over_limit": 1})
