"""Whole years in many places: a gateway that starts shows what one that was never off would."""

import random
import time
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from astral import Observer
from astral.sun import elevation

from gateway.show.clips.info import ClipInfo
from gateway.show.desk import Desk
from gateway.show.looks.saved import SavedState
from gateway.show.schedule.catching_up import still_in_force
from gateway.show.schedule.runner import ScheduleRunner
from gateway.show.schedule.state import ScheduleState
from mappings.model.commands import Play, RecallScene, SetLook, Stop
from mappings.model.event_times import EventTimes
from mappings.model.times import DAY_S
from tests.support.bench import plan_of, strip

PLACES = {
    "Asia/Kolkata": (28.61, 77.22),  # sunrise crosses 00:00 UTC
    "America/Chicago": (41.88, -87.63),  # and here sunset does
    "Asia/Kathmandu": (27.72, 85.32),
    "Europe/Stockholm": (59.33, 18.07),
    "Atlantic/Reykjavik": (64.15, -21.94),  # sunset crosses midnight
    "Europe/Oslo": (69.65, 18.96),
    "Antarctica/McMurdo": (-77.85, 166.67),
    "America/Santiago": (-33.45, -70.67),  # summer time skips 00:00
    "Australia/Lord_Howe": (-31.55, 159.08),  # by half an hour
    "Pacific/Kiritimati": (1.87, -157.4),
    "Pacific/Fiji": (-16.8, 179.99),
    "Pacific/Pago_Pago": (-14.28, -170.7),
}
YEAR = [date(2027, 1, 1) + timedelta(days) for days in range(365)]
SCENES = {
    "a red": {"segments": {"a": {"color": "#ff0000", "brightness": 1}}},
    "a dim": {"segments": {"a": {"brightness": 0.2}}},
    "b blue": {"segments": {"b": {"color": "#0000ff"}}},
    "b green": {"segments": {"b": {"color": "#00ff00", "brightness": 0.5}}},
    "c slow": {"segments": {"c": {"speed": 0.1}}},
    "c fast": {"segments": {"c": {"speed": 0.9, "on": True}}},
    "dawn": {"fade": "3h", "segments": {"b": {"brightness": 1}}},
    "closed": {"segments": {"a": {"on": False}, "b": {"on": False}}},
}
STEPS = [{"scene": "c fast", "for": "1h"}, {"scene": "a dim", "for": "2h", "fade": "1h"}]
BUSY = [
    {"at": "sunset - 30min", "play": "show"},
    {"at": "sunset + 5h", "scene": "a dim", "days": "fri..sun"},
    {"at": "sunrise - 6h", "scene": "b green", "days": "wed"},
    {"at": "sunrise", "stop": True},
    {"at": "00:00", "scene": "a red"},
    {"at": "24:00", "scene": "closed", "days": "mon..fri"},
    {"at": "02:30", "scene": "b blue", "days": "sun"},
    {"at": "06:00", "scene": "dawn"},
    {"at": "12:00", "play": "lunch", "days": "tue"},
    {"at": "24:00", "scene": "c slow", "dates": ["03-31", "10-31"]},
]


def venue(schedule, zone="UTC"):
    latitude, longitude = PLACES.get(zone, (0, 0))
    return plan_of(
        {
            "strips": {"s": strip(3)},
            "segments": {n: {"strip": "s", "offset": i, "count": 1} for i, n in enumerate("abc")},
            "scenes": SCENES,
            "clips": {"show": {"file": "show.fseq", "loop": True, "segments": ["a", "c"]}},
            "playlists": {"lunch": {"steps": STEPS}},
            "location": {"latitude": latitude, "longitude": longitude, "timezone": zone},
            "schedule": schedule,
        }
    )


def stamp(text):
    return datetime.fromisoformat(text if "T" in text else f"2027-03-02T{text}Z").timestamp()


@pytest.fixture(autouse=True)
def still_clocks(monkeypatch):
    """Each gateway here has its own clocks. To the desk, the wall clock is the monotonic one."""
    for clock in "time", "monotonic":
        monkeypatch.setattr(time, clock, lambda: 0.0)


def new_desk(plan, now, saved=None):
    desk = Desk(plan, saved or SavedState(), now)
    desk.transport.info_cache[plan.resolve(Path("show.fseq"))] = ClipInfo(seconds=60)
    return desk


def shown(desk, now):
    desk.tick(now)
    rows = desk.animations.table[desk.animations.rows_of("abc")]
    levels = (rows["target"] - rows["slope"] * (rows["ends_at"] - now).clip(0))[:, -1]
    playing = desk.playing and (desk.playing.name, desk.playing.began_at)
    return dict(desk.looks), levels.round(3).tolist(), playing, desk.transport.covered


class Gateway:
    def __init__(self, plan, wall, before=None):
        self.now = self.wall = wall
        self.desk = new_desk(plan, wall, before and before.desk.saved())
        self.rules = ScheduleState(plan.mapping, before and before.rules.last_command_at)
        self.runner = ScheduleRunner(self.desk, self.rules)
        self.desk.changed.connect(self.runner.hear)
        self.runner.step(wall, wall)

    def run_to(self, wall):
        self.now += wall - self.wall
        self.set_clock(wall)

    def set_clock(self, wall):
        self.wall = wall
        self.runner.step(wall, self.now)

    def give(self, command):
        self.desk.apply([command], self.now)
        self.run_to(self.wall + 1)

    def colors(self):
        return [self.desk.looks[name].color[:3] for name in "ab"]


@pytest.mark.parametrize("zone", PLACES)
def test_the_sun_rises_and_sets_whenever_it_crosses_the_horizon(zone):
    """astral's elevation is the judge: it is computed for a moment, and knows no days."""
    mapping = venue([{"at": at, "stop": True} for at in ("sunrise", "sunset")], zone).mapping
    times, observer = EventTimes(mapping.schedule, mapping.location), Observer(*PLACES[zone])
    events = sorted(filter(None, (times.on(day, number) for day in YEAR for number in (0, 1))))

    def height(at):
        return elevation(observer, datetime.fromtimestamp(at, UTC), with_refraction=False) + 0.789

    for event, following in pairwise(events):
        assert abs(height(event.at)) < 0.03
        assert event.number != following.number
        assert (height((event.at + following.at) / 2) > 0) == (event.number == 0)
        noon = datetime(*event.day.timetuple()[:3], 12, tzinfo=ZoneInfo(zone)).timestamp()
        assert -2 < (event.at - noon) / 3600 * (1 if event.number else -1) < 14
    assert len(events) == 2 * len(YEAR) or abs(observer.latitude) > 66


def every_event(mapping, zone):
    """The model: each day's entries by their times, then by their days, then as they are listed."""
    times, events = EventTimes(mapping.schedule, mapping.location), []
    for day in [YEAR[0] - timedelta(days) for days in range(95, 0, -1)] + YEAR:
        midnight = datetime(day.year, day.month, day.day, tzinfo=ZoneInfo(zone))
        for number, entry in enumerate(mapping.schedule):
            if entry.at.since == "midnight":
                reading = midnight + timedelta(seconds=entry.at.seconds)
                at = reading.timestamp()
                while datetime.fromtimestamp(at - 60, reading.tzinfo) >= reading:  # it is skipped
                    at -= 60
            else:
                at = times.moment(entry.at, day)
            if at and entry.is_for(day):
                events.append((at, day, number, entry))
    return [(at, entry) for at, _, _, entry in sorted(events)]


@pytest.mark.parametrize("zone", PLACES)
def test_all_year_the_last_of_each_entry_is_caught_up_on_in_order(zone):
    entries = [each for each in BUSY if each.get("scene") != "dawn" and each.get("play") != "lunch"]
    mapping, dice = venue(entries, zone).mapping, random.Random(zone)
    times, events = EventTimes(mapping.schedule, mapping.location), every_event(mapping, zone)
    last, first = {}, stamp("2027-01-01T00:00Z")
    for (at, entry), (next_at, _) in pairwise(events[:-20]):
        last.pop(entry.scene or entry.play, None)
        last[entry.scene or entry.play] = at, entry
        if first < at < next_at and dice.random() < 0.05:
            found = still_in_force(times, mapping, events[0][0] - 1, dice.uniform(at, next_at))
            assert [(each.at, each.entry) for each in found] == list(last.values())


@pytest.mark.parametrize(("month", "zone"), list(enumerate(PLACES, 1)))
def test_a_gateway_that_starts_shows_what_one_that_was_never_off_does(month, zone):
    """Each place takes a week of another month, with fades, a clip and a playlist."""
    plan, dice = venue(BUSY, zone), random.Random(zone)
    first = stamp(f"2027-{month:02}-22T00:00Z")
    events = [
        (at, entry)
        for at, entry in every_event(plan.mapping, zone)
        if at < first + 7 * DAY_S
        and (at > first - 9 * DAY_S or entry.dates or abs(PLACES[zone][0]) > 66)
    ]
    model, running = new_desk(plan, events[0][0]), Gateway(plan, first)
    for (at, entry), (next_at, _) in pairwise(events):
        model.tick(at)
        recall = RecallScene(scene=entry.scene) if entry.scene else Stop()
        model.apply([Play(name=entry.play, began_at=at) if entry.play else recall], at)
        if at > first and next_at - at > 10 and dice.random() < 0.25:
            now = dice.uniform(at + 2, next_at - 2)
            running.run_to(now)
            expected = shown(model, now)
            assert shown(running.desk, now) == expected
            assert shown(Gateway(plan, now).desk, now) == expected
            if dice.random() < 0.5:
                running = Gateway(plan, now, before=running)


def test_delhis_show_stops_on_the_day_when_sunrise_crosses_midnight_utc():
    entries = [{"at": "sunset", "play": "show"}, {"at": "sunrise", "stop": True}]
    for day in range(14, 21):
        noon = stamp(f"2027-05-{day}T12:00+05:30")
        assert Gateway(venue(entries, "Asia/Kolkata"), noon).desk.playing is None


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("days", [{}, {"days": "mon, tue"}, {"dates": "03-01..03-02"}])
def test_a_show_from_0000_to_2400_plays_all_day(order, days):
    entries = [{"at": "00:00", "play": "show"} | days, {"at": "24:00", "stop": True} | days]
    gateway = Gateway(venue(entries[::order]), stamp("12:00"))
    assert gateway.desk.playing
    gateway.run_to(stamp("2027-03-03T12:00Z"))
    assert bool(gateway.desk.playing) == (not days)


RED, GREEN, BLUE = (1, 0, 0), (0, 1, 0), (0, 0, 1)
EVENING = [{"at": "17:00", "scene": "a red"}, {"at": "18:00", "scene": "b blue"}]


def test_each_segment_gets_its_own_entry():
    assert Gateway(venue(EVENING), stamp("19:00")).colors() == [RED, BLUE]


@pytest.mark.parametrize(("at", "level"), [("06:10", 1 / 3), ("12:00", 1)])
def test_a_fade_is_as_far_on_as_it_would_be(at, level):
    entries = [{"at": "22:00", "scene": "closed"}, {"at": "06:00", "scene": "dawn", "fade": 1800}]
    _, levels, *_ = shown(Gateway(venue(entries), stamp(at)).desk, stamp(at))
    assert levels[1] == pytest.approx(level, abs=0.001)
    stale = Gateway(venue(entries), stamp("06:01"))
    stale.set_clock(stamp(at))
    assert shown(stale.desk, stale.now)[1] == levels


def test_a_clips_fade_is_over_too():
    entries = [{"at": "06:00", "play": "show", "fade": "30min"}]
    assert Gateway(venue(entries), stamp("12:00")).desk.transport.busy[0].fades_s == (0, 0)


def test_a_later_entry_for_another_segment_leaves_a_clients_choice():
    gateway = Gateway(plan := venue(EVENING), stamp("17:30"))
    gateway.give(SetLook(segment="a", color="#00ff00"))
    gateway.give(SetLook(segment="b", color="#00ff00"))
    assert Gateway(plan, stamp("19:00"), gateway).colors() == [GREEN, BLUE]
    gateway.run_to(stamp("19:00"))
    assert Gateway(plan, stamp("19:01"), gateway).colors() == [GREEN, BLUE]
    gateway.set_clock(stamp("2027-03-03T01:00Z"))
    assert gateway.colors() == [GREEN, BLUE]


@pytest.mark.parametrize(
    "readings",
    [
        ["18:17", "18:20", "19:10"],
        ["16:00", "17:30", "18:20", "19:10", "18:30"],
        ["1970-01-01T00:00Z", "1970-01-02T01:00Z", "2027-02-28T12:00Z", "18:20", "19:10"],
    ],
)
def test_a_clients_choice_holds_through_a_stale_clock_and_restarts(readings):
    gateway = Gateway(plan := venue(EVENING), stamp("19:00"))
    gateway.give(SetLook(segment="b", color="#00ff00"))
    gateway = Gateway(plan, stamp(readings[0]), gateway)
    for reading in readings[1:]:
        gateway.set_clock(stamp(reading))
        assert gateway.colors() == Gateway(plan, stamp("19:15"), gateway).colors() == [RED, GREEN]
    gateway.run_to(stamp("2027-03-03T18:00Z"))
    assert gateway.colors() == [RED, BLUE]


def test_a_stale_clock_that_runs_past_an_overruled_entry_does_not_repeat_it():
    gateway = Gateway(plan := venue(EVENING), stamp("19:00"))
    gateway.give(SetLook(segment="b", color="#00ff00"))
    gateway = Gateway(plan, stamp("17:59"), gateway)
    gateway.run_to(stamp("18:01"))
    assert gateway.colors() == [RED, GREEN]


def test_missed_entries_go_under_what_a_client_set_before_the_clock_was_corrected():
    gateway = Gateway(venue([*EVENING, {"at": "09:00", "scene": "closed"}]), stamp("10:00"))
    gateway.give(SetLook(segment="b", brightness=0.3))
    gateway.give(SetLook(segment="a", color="#00ff00"))
    gateway.set_clock(stamp("19:00"))
    assert gateway.colors() == [GREEN, BLUE]
    assert gateway.desk.looks["b"].brightness == 0.3


def test_a_missing_scene_is_a_fault_only_until_the_next_entry():
    plan = venue([{"at": "17:30", "scene": "party"}, *EVENING])
    assert "17:30 did nothing" in Gateway(plan, stamp("17:45")).runner.fault
    assert not Gateway(plan, stamp("19:00")).runner.fault
