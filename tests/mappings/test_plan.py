import pytest

from mappings.loader import load
from tests.support.cli import mapping_file, strip


def across_two_nodes(folder, **segment):
    strips = {"left": strip(pixels=200, node="a"), "right": strip(pixels=400, node="b")}
    wall = {"spans": [{"strip": "left"}, {"strip": "right"}], **segment}
    return load(mapping_file(folder, strips=strips, segments={"wall": wall}))


# A universe holds 170 pixels, so node a ends in the second universe and node b in the fourth.
@pytest.mark.parametrize(
    ("protocol", "patch", "on_a", "on_b"),
    [
        ("sacn", {"universe": 5}, [5, 6], [6, 7, 8]),
        ("artnet", {"universe": 0}, [0, 1], [1, 2, 3]),
        ("sacn", {"universe": 5, "mode": "drgb"}, [5, 6], [5, 6, 7, 8]),
        ("sacn", {"universe": 5, "mode": "solid"}, [5], [5]),
        ("ddp", {}, [0], [0]),
    ],
)
def test_a_node_needs_the_universes_of_its_pixels_and_their_dimmer(
    tmp_path, protocol, patch, on_a, on_b
):
    plan = across_two_nodes(tmp_path, **{protocol: patch})
    assert plan.universes(protocol) == sorted({*on_a, *on_b})
    assert [plan.for_node(node).universes(protocol) for node in "ab"] == [on_a, on_b]


def test_universes_and_patches_are_worked_out_once(tmp_path):
    plan = across_two_nodes(tmp_path, sacn={"universe": 1})
    assert plan.universes("sacn") is plan.universes("sacn")
    assert plan.patches("sacn") is plan.patches("sacn")
    assert plan.universes("artnet") == plan.patches("artnet") == []


def test_a_strip_may_state_the_temperature_of_its_whites(tmp_path):
    strips = {"s": strip("WS2805", white_kelvin=["2700K", 6000])}
    plan = load(mapping_file(tmp_path, strips=strips))
    assert plan.strips["s"].white_kelvin == (2700, 6000)
