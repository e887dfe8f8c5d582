"""Which sender's pixel each LED shows. A sender's pixel n has the level n in all its slots."""

import pytest

from mappings.addresses import SLOTS, feed_address
from tests.support.bench import Bench, plan_of, strip


def wiring(leds, **settings):
    segment = {"strip": "s", "sacn": {"universe": 1}} | settings
    bench = Bench({"strips": {"s": strip(leds)}, "segments": {"a": segment}})
    bench.sacn(1, [pixel for pixel in range(1, 171) for _ in "rgb"])
    return [pixel[0] for pixel in bench.shown()]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, [1, 2, 3, 4, 5]),
        ({"offset": 1, "count": 3}, [0, 1, 2, 3, 0]),
        ({"reverse": True}, [5, 4, 3, 2, 1]),
        ({"mirror": True}, [1, 2, 3, 2, 1]),
        ({"mirror": True}, [1, 2, 2, 1]),
        ({"group": 2}, [1, 1, 2, 2, 3]),
        ({"group": 2, "reverse": True}, [3, 2, 2, 1, 1]),
        ({"group": 2, "mirror": True}, [1, 1, 2, 2, 2, 2, 1, 1]),
        ({"dark": [1, "3-4"]}, [0, 1, 0, 0, 2, 3]),
        ({"dark": 2, "offset": 1, "reverse": True}, [0, 3, 0, 2, 1]),
    ],
)
def test_a_line_of_leds(settings, expected):
    assert wiring(len(expected), **settings) == expected


# The sender sees   1 2 3
#                   4 5 6
@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ({}, [1, 2, 3, 4, 5, 6]),
        ({"serpentine": True}, [1, 2, 3, 6, 5, 4]),
        ({"start": "top-right"}, [3, 2, 1, 6, 5, 4]),
        ({"start": "bottom-left", "serpentine": True}, [4, 5, 6, 3, 2, 1]),
        ({"start": "bottom-right"}, [6, 5, 4, 3, 2, 1]),
        ({"direction": "columns"}, [1, 4, 2, 5, 3, 6]),
        ({"direction": "columns", "serpentine": True}, [1, 4, 5, 2, 3, 6]),
        ({"direction": "columns", "serpentine": True, "start": "bottom-right"}, [6, 3, 2, 5, 4, 1]),
    ],
)
def test_a_matrix(matrix, expected):
    assert wiring(6, matrix={"width": 3, "height": 2} | matrix) == expected


def test_a_mirrored_matrix_folds_left_onto_right():
    assert wiring(8, matrix={"width": 4, "height": 2}, mirror=True) == [1, 2, 2, 1, 3, 4, 4, 3]


def test_one_segment_runs_over_spans_of_several_strips():
    spans = [
        {"strip": "t", "reverse": True},
        {"strip": "s", "offset": 2},
        {"strip": "s", "count": 1},
    ]
    segments = {"a": {"spans": spans, "ddp": {"offset": 3}}}
    bench = Bench({"strips": {"s": strip(4), "t": strip(2)}, "segments": segments})
    bench.ddp([pixel for pixel in range(6) for _ in "rgb"])
    assert [[pixel[0] for pixel in bench.shown(name)] for name in "st"] == [[5, 0, 3, 4], [2, 1]]


def addresses(pixel, **patch):
    """The universe and the DMX address of each slot of a pixel, counted from 1."""
    segment = {"strip": "s", "sacn": {"universe": 1} | patch}
    plan = plan_of({"strips": {"s": strip(400)}, "segments": {"a": segment}})
    slots = plan.segments["a"].patches[0].slots[pixel - 1] - feed_address("sacn")
    return [(slot // SLOTS, slot % SLOTS + 1) for slot in slots.tolist()]


@pytest.mark.parametrize(
    ("patch", "pixel", "first", "last"),
    [
        ({}, 170, (1, 508), (1, 510)),
        ({}, 171, (2, 1), (2, 3)),
        ({}, 341, (3, 1), (3, 3)),
        ({"address": 508}, 2, (2, 1), (2, 3)),
        ({"address": 3}, 170, (1, 510), (1, 512)),
        ({"split_pixels": True}, 171, (1, 511), (2, 1)),
        ({"split_pixels": True, "address": 512}, 1, (1, 512), (2, 2)),
        ({"universe_size": 300}, 101, (2, 1), (2, 3)),
        ({"universe_size": 500, "split_pixels": True}, 167, (1, 499), (2, 1)),
        ({"mode": "rgbw"}, 128, (1, 509), (1, 512)),
        ({"mode": "rgb16"}, 86, (2, 1), (2, 6)),
        ({"mode": "drgb"}, 170, (1, 509), (1, 511)),
        ({"mode": "drgb"}, 171, (2, 1), (2, 3)),
        ({"mode": "solid", "address": 510}, 400, (1, 510), (1, 512)),
    ],
)
def test_a_long_segment_runs_on_into_the_next_universes(patch, pixel, first, last):
    slots = addresses(pixel, **patch)
    assert (slots[0], slots[-1]) == (first, last)
