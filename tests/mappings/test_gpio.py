"""`controls.gpio`, as `check` reads and lists it."""

import json

import pytest

from gateway.services import wanted_services
from mappings.errors import MappingError
from mappings.loader import load
from tests.support.cli import mapping_file, pixelgate, strip

STOP = {"gpio": 5, "stop": True}


@pytest.fixture
def write(tmp_path):
    def write(*entries, **sections):
        usual = {
            "supplies": {"psu": {"relay": {"gpio": 17}}},
            "strips": {
                "cove": strip("WS2812B", output="pio 4", supply="psu"),
                "bar": strip(output="spi"),
            },
            "segments": {"cove": {"strip": "cove"}},
            "controls": {"gpio": entries},
        }
        return mapping_file(tmp_path, **usual | sections)

    return write


@pytest.mark.parametrize(
    ("entries", "said"),
    [
        ([STOP | {"gpio": 4}], 'is on GPIO 4, which strip "cove" uses'),
        ([STOP | {"gpio": 10}], 'is on GPIO 10, which strip "bar" uses'),
        ([STOP | {"gpio": 17, "chip": "gpiochip0"}], 'which the relay of supply "psu" uses'),
        ([STOP | {"pull": "up"}, STOP | {"pull": "off"}], "gives GPIO 5 another pull"),
        ([STOP | {"debounce": 1}, STOP, STOP | {"debounce": 2}], "another debounce"),
        ([STOP | {"debounce": 50}], "at most 10"),
        ([STOP | {"between": "dusk..dawn"}], "Add location"),
        ([STOP | {"node": "foyer"}], "Remove node"),
        ([STOP | {"when": "lnog"}], "long or double"),
        ([{"gpio": 5}], "must do one thing"),
        ([{"gpio": 5, "do": {"look": {"segment": "cave", "on": True}}}], 'Did you mean "cove"?'),
    ],
)
def test_a_mistake_is_one_error_at_its_entry(write, entries, said):
    with pytest.raises(MappingError) as raised:
        load(write(*entries))
    (problem,) = (each for each in raised.value.problems if each.fatal)
    assert (problem.key[:3], bool(problem.line)) == (("controls", "gpio", len(entries) - 1), True)
    assert said in problem.describe("")


@pytest.mark.parametrize(
    ("wiring", "said"),
    [
        ({"gpio": 29}, "not a pin's place"),
        ({"gpio": 3}, "active_low: true"),
        ({"gpio": 8}, "both take GPIO 8"),
        ({"gpio": 3, "active_low": True}, None),
        ({"gpio": 4, "chip": "mcp23017"}, None),
        ({"gpio": "GPIO5", "when": "Long", "pull": "None"}, None),
    ],
)
def test_what_depends_on_the_board_is_a_warning(write, wiring, said):
    warnings = [each.describe("") for each in load(write(STOP | wiring)).warnings]
    assert [said in each for each in warnings] == ([True] if said else [])


def test_each_node_has_its_own_lines_and_warnings(write):
    strips = {"cove": strip("WS2812B", output="pio 4", node="a"), "bar": strip(node="b")}
    plan = load(
        write(
            STOP, STOP | {"gpio": 4, "node": "b"}, STOP | {"gpio": 29, "node": "b"}, strips=strips
        )
    )
    shares = [plan.share_of(node) for node in "ab"]
    assert [[line.pin.gpio for line in each.gpio_lines] for each in shares] == [[5], [5, 4, 29]]
    assert [len(each.warnings) for each in shares] == [0, 1]


def test_a_simulation_leaves_the_lines_to_the_real_gateway(write):
    plan = load(write(STOP))
    assert ["gpio" in wanted_services(each) for each in (plan, plan.simulated())] == [True, False]


def test_check_lists_each_entry_with_its_lines_wiring(write):
    path = write(
        STOP,
        {"gpio": 5, "when": "long", "pull": "up", "between": "22:00..6:00", "do": {"master": 0.5}},
    )
    rows = [line.split() for line in pixelgate("check", path).stdout.splitlines()]
    assert ["5", "low", "up", "press", "stop"] in rows
    assert ["5", "low", "up", "long,", "22:00..06:00", "master", "50%"] in rows
    assert json.loads(pixelgate("check", path, "--json").stdout)["gpio"][1]["when"] == "long"
