"""Buttons and sensors on a show, with a clock that the test moves."""

import errno
import sys
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from ruamel.yaml import YAML

from gateway.inputs.gpio.watcher import LineWatcher
from gateway.runtime.faults import Reporter
from gateway.runtime.input_stats import InputStats
from mappings.loader import EXAMPLES
from mappings.model.commands import SetLook, SetMaster
from tests.support.bench import Bench, strip
from tests.support.gpio import Wires

RED, BLACK = (255, 0, 0), (0, 0, 0)
LIGHT = {"segment": "a", "on": True, "color": "red"}
TOGGLE = {"do": {"look": LIGHT | {"on": "toggle"}}}
NOON = datetime(2026, 6, 1, 12, tzinfo=UTC).timestamp()


class Site:
    """A show with its lines. It is as much of an event loop as a watcher uses."""

    def __init__(self, monkeypatch):
        self.wires = Wires(monkeypatch, self.time)
        self.reporter, self.stats, self.wall = Reporter(), InputStats("GPIO"), NOON
        clock = SimpleNamespace(time=lambda: self.wall)
        monkeypatch.setattr("gateway.inputs.gpio.watcher.time", clock)
        self.wakes, self._readers = 0, {}

    def start(self, *entries):
        """With these entries on GPIO 5."""
        self.run(
            {
                "location": {"latitude": 51.5, "longitude": 0, "timezone": "UTC"},
                "strips": {"s": strip(1)},
                "segments": {"a": {"strip": "s"}},
                "scenes": {
                    "passing": {"for": 60, "segments": {"a": {"color": "red"}}},
                    "bright": {"for": 60, "master": 1},
                },
                "controls": {"gpio": [{"gpio": 5} | each for each in entries]},
            }
        )
        (self.watcher,) = self.watchers

    def run(self, mapping):
        self.bench = Bench(mapping)
        self.watchers = [
            LineWatcher(line, self.bench.desk, self.stats, self.reporter, self)
            for line in self.bench.plan.gpio_lines
        ]

    def hold(self, high, seconds=0.1, gpio=5):
        self.wires.connect(gpio, high)
        if (request := self.wires.requests.get(gpio)) and request.has_edges:
            self._readers[request.fd]()
        self.bench.wait(seconds)

    def tap(self, high=True):
        self.hold(high)
        self.hold(None)

    @property
    def colour(self):
        return self.bench.shown()[0]

    def time(self):
        return self.bench.clock.now

    def call_at(self, *args):
        self.wakes += 1
        return self.bench.clock.call_at(*args)

    def add_reader(self, fd, callback, *args):
        self._readers[fd] = lambda: callback(*args)

    def remove_reader(self, fd):
        del self._readers[fd]


@pytest.fixture
def site(monkeypatch):
    site = Site(monkeypatch)
    yield site
    for watcher in site.watchers:
        watcher.close()
    assert (site.wires.requests, site.reporter.summary()) == ({}, "")


@pytest.mark.parametrize(
    ("wiring", "pressed"),
    [({}, True), ({"active_low": True}, False), ({"pull": "up"}, False), ({"pull": "down"}, True)],
)
def test_one_key_of_the_wiring_implies_the_other(site, wiring, pressed):
    site.start(TOGGLE | wiring)
    site.tap(not pressed)
    assert site.colour == BLACK
    site.tap(pressed)
    assert (site.colour, site.watcher.presses) == (RED, 1)


def test_a_line_at_rest_wakes_nothing(site):
    site.start(TOGGLE)
    site.tap()
    before = site.wakes
    site.bench.wait(100)
    assert site.wakes == before


def test_entries_share_a_line_and_its_wiring(site):
    site.start(TOGGLE, {"when": "long", "active_low": True, "do": {"master": 0.2}})
    site.tap(False)
    site.hold(False, 1)
    site.hold(None)
    assert site.colour == (51, 0, 0)


@pytest.mark.parametrize(
    ("wall", "colour"),
    [(NOON, BLACK), (NOON + 11 * 3600, RED), (NOON + 14 * 3600, RED), (43_200, RED)],
)
def test_between_acts_at_night_and_while_the_clock_is_not_set(site, wall, colour):
    site.start(TOGGLE | {"between": "sunset..sunrise"})
    site.wall = wall
    site.tap()
    assert site.colour == colour


@pytest.mark.parametrize(
    "entry",
    [
        {"do": {"look": LIGHT | {"for": 60}}},
        {"do": {"look": LIGHT}, "for": 60},
        {"do": {"overlay": LIGHT | {"for": 60}}},
        {"scene": "passing"},
    ],
)
def test_a_sensors_time_counts_from_the_end_of_the_motion(site, entry):
    site.start(entry)
    site.hold(True, 1)
    site.bench.history()
    site.bench.wait(199)
    site.hold(False, 59)
    assert [BLACK] not in site.bench.history()
    site.bench.wait(2)
    assert site.colour == BLACK


def test_a_sensor_holds_a_scenes_master_too(site):
    site.start({"scene": "bright"})
    site.bench.command(SetMaster(level=0.1))
    site.hold(True, 200)
    site.hold(False, 59)
    assert site.bench.desk.master == 1
    site.bench.wait(2)
    assert site.bench.desk.master == 0.1


def test_a_sensor_that_stays_high_does_not_undo_what_a_person_sets(site):
    site.start({"scene": "passing"})
    site.hold(True, 5)
    site.bench.command(SetLook(segment="a", color="blue"))
    site.bench.wait(100)
    site.hold(False, 100)
    assert site.colour == (0, 0, 255)


def test_a_stuck_button_acts_once_and_is_a_fault_until_it_is_freed(site):
    site.start(TOGGLE)
    site.hold(True, 640)
    assert site.colour == RED
    assert site.reporter.summary().startswith("GPIO 5: it stays active")
    site.hold(None)
    assert site.watcher.fault is None


@pytest.mark.parametrize("entry", [{"when": "release", "stop": True}, {"scene": "passing"}])
def test_a_switch_or_a_sensor_may_stay_active_for_longer(site, entry):
    site.start(entry)
    site.hold(True, 640)
    assert site.reporter.summary() == ""


def test_a_button_that_is_down_at_the_start_does_nothing_and_is_noticed(site):
    site.wires.connect(5, True)
    site.start(TOGGLE)
    site.bench.wait(1)
    assert (site.colour, site.watcher.is_active) == (BLACK, True)
    assert "active_low" in site.stats.notices(0)[0]


def test_chatter_is_a_fault_with_one_line_in_the_log_and_then_a_notice(site, caplog):
    site.start(TOGGLE)
    for _ in range(500):
        site.hold(True, 0.01)
        site.hold(False, 0.01)
    assert (site.colour, len(caplog.records)) == (BLACK, 1)
    assert site.reporter.summary().startswith("GPIO 5: it chatters")
    site.bench.wait(3)
    assert (site.reporter.summary(), "chattered" in site.stats.notices(0)[0]) == ("", True)


@pytest.mark.parametrize(
    ("number", "cure"),
    [(errno.EBUSY, "Another program"), (errno.EACCES, "gpio group"), (errno.ENOENT, "doctor")],
)
def test_a_line_that_cannot_be_had_is_a_fault_until_it_can(site, caplog, number, cure):
    site.wires.refusals[5] = number
    site.start(TOGGLE)
    site.bench.wait(10)
    assert (cure in site.reporter.summary(), len(caplog.records)) == (True, 1)
    assert site.watcher.is_active is None
    site.wires.refusals.clear()
    site.bench.wait(2)
    site.tap()
    assert (site.colour, site.reporter.summary()) == (RED, "")


def test_a_chip_that_is_unplugged_is_taken_up_again(site):
    site.start(TOGGLE)
    site.wires.refusals[5] = errno.ENODEV
    site.tap()
    assert "No such device" in site.reporter.summary()
    site.wires.refusals.clear()
    site.bench.wait(2)
    site.tap()
    assert site.colour == RED


def test_without_the_library_the_fault_says_how_to_install_it(site, monkeypatch):
    monkeypatch.setitem(sys.modules, "gpiod", None)
    site.start(TOGGLE)
    assert "pip install" in site.reporter.summary()


def test_a_scene_that_is_not_there_is_a_fault_and_spares_the_other_commands(site):
    site.start({"do": [{"scene": "deleted"}, {"look": LIGHT}]})
    site.tap()
    assert (site.colour, '"deleted"' in site.reporter.summary()) == (RED, True)


def test_the_museums_recipe_invites_tells_its_story_and_goes_back_to_rest(site):
    recipe = YAML(typ="safe").load(EXAMPLES / "museum.yaml")
    site.run(recipe | {"location": {"timezone": "UTC"}})

    def shown():
        pixels = site.bench.shown("case")
        return pixels[0], pixels[99], pixels[119]

    site.hold(False, 1)
    site.hold(None, 3)
    dim, _, ring = at_rest = shown()
    assert (0 < max(dim) < 10, ring) == (True, BLACK)
    site.hold(True, 45, gpio=6)
    assert shown() == (dim, dim, (0, 255, 255))
    site.tap(False)
    site.bench.wait(2)
    assert (shown()[0][0], shown()[1]) == (255, dim)
    site.hold(False, 32, gpio=6)
    assert shown() == at_rest
    site.wall += 8 * 3600
    site.hold(True, 2, gpio=6)
    assert shown() == at_rest
