"""Each example does what its comments say."""

import pytest

from mappings.loader import EXAMPLES, load


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.name)
def test_an_example_loads_without_a_warning(path):
    assert load(path).warnings == ()


def test_the_first_strip_takes_slots_1_to_180():
    for patch in load(EXAMPLES / "first-strip.yaml").segments["all"].patches:
        assert (patch.first, patch.last) == (0, 179)


def test_the_foyers_desk_is_out_of_the_consoles_reach():
    plan = load(EXAMPLES / "foyer.yaml")
    assert plan.universes("sacn") == [1, 2]
    assert plan.segments["desk"].patches == ()


def test_the_stages_wall_has_five_whole_rows_a_universe_and_its_fixtures_share_one():
    plan = load(EXAMPLES / "stage.yaml")
    assert plan.segments["wall"].patches[0].windows[11] == slice(0, 5 * 32 * 3)
    assert plan.universes("sacn") == [1, 11, 12, 13, 14]
    assert plan.segments["lower-steps"].size == 12


def test_each_of_the_venues_gateways_needs_only_its_own_universes():
    plan = load(EXAMPLES / "venue.yaml")
    shares = {node: plan.for_node(node).universes("sacn") for node in plan.nodes}
    assert shares == {"east": [1, 2], "west": [3, 4], "bar": [11, 12, 21]}


def test_the_kitchen_has_four_lights_in_under_15_lines():
    plan = load(path := EXAMPLES / "kitchen.yaml")
    assert len(path.read_text("utf-8").splitlines()) < 15
    assert plan.zones == {"kitchen": ("left", "right", "island")}
    whites = [(each.colours, each.emitters.kelvin) for each in plan.strips.values()]
    assert whites == [("RGBW", (3000,)), ("RGBW", (3000,)), ("WC", (2700, 6000))]
