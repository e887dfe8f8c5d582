"""`until` and `do` in the schedule, against clocks that are moved by hand."""

import random
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from astral import Observer, sun
from pydantic import ValidationError

from gateway.show.schedule.listing import events_of_days, next_events
from mappings.model.commands import Play, RecallScene, SetLook, SetMaster
from mappings.model.local_clock import LocalClock
from mappings.model.times import DAY_S, parse_between, parse_time
from tests.gateway.show.schedule.test_whole_years import (
    BLUE,
    GREEN,
    PLACES,
    RED,
    Gateway,
    shown,
    stamp,
    still_clocks,  # noqa: F401
    venue,
)

STOCKHOLM, TROMSO = "Europe/Stockholm", "Europe/Oslo"
RED_EVENING = {"at": "18:00", "until": "22:00", "scene": "a red"}
SHOW = {"at": "18:00", "until": "22:00", "play": "show"}


def look(segment, color, at, until=None):
    return {"at": at, "until": until, "do": {"look": {"segment": segment, "color": color}}}


def lit(gateway, segment="a"):
    gateway.desk.tick(gateway.now)
    found = gateway.desk.looks[segment]
    return found.color[:3] if found.on else None


def playing(gateway):
    gateway.desk.tick(gateway.now)
    return gateway.desk.playing and gateway.desk.playing.name


def through(plan, times, observe):
    """What shows at each time, which is the same whether the gateway runs, restarts or is new."""
    running, seen = Gateway(plan, stamp("00:01")), []
    restarting = Gateway(plan, stamp("00:01"))
    for at in map(stamp, times):
        running.run_to(at)
        restarting = Gateway(plan, at, restarting)
        seen.append(observe(running))
        assert observe(restarting) == observe(Gateway(plan, at)) == seen[-1]
    return seen


def clock_of(zone):
    return LocalClock(venue([], zone).mapping.location)


def test_a_span_lights_its_scene_and_then_switches_it_off():
    assert through(venue([RED_EVENING]), ["17:59", "21:59", "22:00"], lit) == [None, RED, None]


def test_a_span_stops_its_clip():
    assert through(venue([SHOW]), ["17:59", "21:59", "22:00"], playing) == [None, "show", None]


def test_a_playlists_span_ends_the_scenes_that_it_left():
    plan = venue([{"at": "12:00", "until": "13:30", "play": "lunch"}])
    seen = through(plan, ["13:29", "13:31"], lambda each: [lit(each, n) is None for n in "ac"])
    assert seen == [[False, False], [True, True]]


@pytest.mark.parametrize("restarts", [False, True])
def test_what_a_client_has_changed_outlasts_the_span(restarts):
    plan = venue([look("b", "blue", "18:00", "22:00"), RED_EVENING])
    gateway = Gateway(plan, stamp("19:00"))
    gateway.give(SetLook(segment="a", color=GREEN))
    gateway.give(SetLook(segment="b", size=0.2))
    if restarts:
        gateway = Gateway(plan, stamp("22:01"), gateway)
    gateway.run_to(stamp("22:02"))
    assert (lit(gateway, "a"), lit(gateway, "b")) == (GREEN, None)
    assert gateway.desk.looks["b"].size == 0.2


def test_another_clip_that_a_client_started_plays_on():
    gateway = Gateway(venue([SHOW]), stamp("21:30"))
    gateway.give(Play(name="lunch"))
    gateway.run_to(stamp("22:01"))
    assert playing(gateway) == "lunch"


def test_the_end_of_a_scene_leaves_the_clip_that_covers_it():
    plan = venue([RED_EVENING, {"at": "20:00", "until": "23:00", "play": "show"}])
    assert through(plan, ["22:30"], lambda each: (lit(each), each.desk.transport.covered)) == [
        (None, {"a", "c"})
    ]


def test_a_look_with_for_runs_its_time_and_then_finds_the_span_over():
    gateway = Gateway(venue([RED_EVENING]), stamp("21:59"))
    gateway.give(SetLook(segment="a", color=BLUE, **{"for": 120}))
    gateway.run_to(stamp("22:00:30"))
    assert lit(gateway) == BLUE
    gateway.run_to(stamp("22:02"))
    assert lit(gateway) is None


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (look("a", "blue", "19:00", "20:00"), [RED, BLUE, RED, None, None]),
        (look("a", "blue", "19:00", "22:00"), [RED, BLUE, BLUE, None, None]),
        (look("a", "blue", "19:00", "23:00"), [RED, BLUE, BLUE, BLUE, None]),
        (look("a", "red", "19:00", "23:00"), [RED, RED, RED, RED, None]),
        (look("a", "blue", "22:00", "23:00"), [RED, RED, RED, BLUE, None]),
        (look("a", "blue", "09:00"), [RED, RED, RED, BLUE, BLUE]),
        (look("a", "blue", "19:00"), [RED, BLUE, BLUE, BLUE, BLUE]),
    ],
)
def test_what_else_the_schedule_has_holds_or_comes_back(other, expected, order):
    plan = venue([RED_EVENING, other][::order])
    assert through(plan, ["18:30", "19:30", "21:00", "22:30", "23:30"], lit) == expected


@pytest.mark.parametrize("inner", [{"play": "lunch"}, {"scene": "a red"}, {"scene": "closed"}])
def test_a_spans_clip_comes_back_in_step_after_a_span_within_it(inner):
    plan = venue([SHOW, {"at": "19:00", "until": "19:30"} | inner])
    [(*_, clip, covered)] = through(plan, ["20:00"], lambda each: shown(each.desk, each.now))
    assert (clip, covered) == (("show", stamp("18:00")), {"a", "c"})


def test_a_span_of_the_master_and_the_blackout():
    plan = venue(
        [
            {"at": "18:00", "until": "23:00", "do": {"master": "50%"}},
            {"at": "20:00", "until": "21:00", "do": [{"master": "10%"}, {"blackout": "on"}]},
        ]
    )
    seen = through(
        plan, ["19:00", "20:30", "22:00", "23:30"], lambda g: (g.desk.master, g.desk.blackout)
    )
    assert seen == [(0.5, False), (0.1, True), (0.5, False), (1, False)]
    gateway = Gateway(plan, stamp("22:00"))
    gateway.give(SetMaster(level=0.7))
    gateway.run_to(stamp("23:30"))
    assert gateway.desk.master == 0.7


def test_a_span_ends_its_overlay():
    entry = {"at": "18:00", "until": "19:00", "do": {"overlay": {"segment": "a", "color": "red"}}}
    seen = through(venue([entry]), ["18:30", "19:30"], lambda g: list(g.desk.overlays.showing()))
    assert seen == [["a"], []]


def test_the_end_fades_as_the_start_did_also_across_a_restart():
    plan = venue([RED_EVENING | {"fade": "20min"}])
    first, second = through(plan, ["18:05", "22:05"], lambda g: shown(g.desk, g.now)[1][0])
    assert first == pytest.approx(0.25, abs=0.001)
    assert second < 1


def test_a_span_past_midnight_belongs_to_the_day_on_which_it_begins():
    plan = venue([{"at": "20:00", "until": "02:00", "days": "tue", "scene": "a red"}])
    times = ["01:00", "21:00", "2027-03-03T01:59Z", "2027-03-03T02:00Z", "2027-03-03T21:00Z"]
    assert through(plan, times, lit) == [None, RED, RED, None, None]


@pytest.mark.parametrize(
    ("between", "day", "hours"),
    [
        ("22:00..06:00", date(2027, 3, 27), 7),
        ("22:00..06:00", date(2027, 10, 30), 9),
        ("01:00..02:30", date(2027, 3, 28), 1),
        ("02:10..02:50", date(2027, 3, 28), None),
        ("00:00..24:00", date(2027, 10, 31), 25),
        ("06:00..06:00", date(2027, 6, 1), 24),
    ],
)
def test_a_span_goes_by_the_clock_on_the_wall_as_summer_time_changes(between, day, hours):
    span = clock_of(STOCKHOLM).span(parse_between(between), day)
    assert (span and (span[1] - span[0]) / 3600) == hours


def test_a_span_is_skipped_on_the_days_when_the_sun_has_passed_its_end():
    clock, place, zone = clock_of(STOCKHOLM), Observer(*PLACES[STOCKHOLM]), ZoneInfo(STOCKHOLM)
    for day in (date(2027, 1, 1) + timedelta(days) for days in range(0, 365, 3)):
        sets, rises = sun.sunset(place, day, zone), sun.sunrise(place, day, zone)
        for between, is_due in (
            ("sunset..22:00", sets.hour < 22),
            ("6:00..sunrise", rises.hour >= 6),
        ):
            span = clock.span(parse_between(between), day)
            assert bool(span) == is_due
            assert not span or span[1] - span[0] < 8 * 3600
        for between in "sunset..01:00", "sunrise..02:00", "23:00..sunrise", "dusk..dawn":
            assert clock.local(clock.span(parse_between(between), day)[1]).date() > day


@pytest.mark.parametrize("zone", ["Asia/Kathmandu", "America/Chicago", STOCKHOLM])
@pytest.mark.parametrize("event", ["dawn", "dusk"])
def test_dawn_and_dusk_are_when_the_sun_is_six_degrees_down(zone, event):
    for month in range(1, 13):
        at = clock_of(zone).moment(parse_time(event), date(2027, month, 9))
        when, place = datetime.fromtimestamp(at, UTC), Observer(*PLACES[zone])
        assert sun.elevation(place, when, with_refraction=False) == pytest.approx(-6, abs=0.03)
        assert (sun.azimuth(place, when) < 180) == (event == "dawn")


@pytest.mark.parametrize("zone", PLACES)
def test_between_sunset_and_sunrise_is_whenever_the_sun_is_down(zone):
    clock, night, dice = clock_of(zone), parse_between("sunset..sunrise"), random.Random(zone)
    for _ in range(200):
        at = stamp("2027-01-01T00:00Z") + dice.uniform(0, 365 * DAY_S)
        when = datetime.fromtimestamp(at, UTC)
        height = sun.elevation(Observer(*PLACES[zone]), when, with_refraction=False) + 0.789
        assert abs(height) < 0.3 or clock.is_between(night, at) == (height < 0)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("22:00 to 6:00", "22:00..06:00"),
        ("10pm-6am", "22:00..06:00"),
        (["Dusk", "dawn"], "dusk..dawn"),
        ("sunset - 30min .. 23:00", "sunset - 30min..23:00"),
        ("sunset - 1h - sunrise + 1h", "sunset - 60min..sunrise + 60min"),
        ("22.30..6.15", "22:30..06:15"),
    ],
)
def test_a_pair_of_times_is_read_as_people_write_it(written, meant):
    assert str(parse_between(written)) == meant


@pytest.mark.parametrize(
    ("schedule", "expected"),
    [
        ([RED_EVENING | {"until": "23:00"}], RED),
        ([RED_EVENING | {"until": "19:00"}], None),
        ([look("a", "blue", "18:00", "22:00")], BLUE),
        ([], None),
    ],
)
def test_an_edit_starts_and_ends_spans_at_once(schedule, expected):
    gateway = Gateway(venue([RED_EVENING]), stamp("20:00"))
    gateway.runner.follow(venue(schedule).mapping)
    gateway.run_to(stamp("20:00:01"))
    assert lit(gateway) == expected


def test_a_missing_scene_spares_the_entrys_other_commands():
    plan = venue([{"at": "18:00", "do": [{"scene": "party"}, {"scene": "a red"}]}])
    gateway = Gateway(plan, stamp("19:00"))
    assert lit(gateway) == RED
    assert '18:00 left out scene party: there is no scene "party"' in gateway.runner.fault
    gateway.give(RecallScene(scene="closed"))
    assert not gateway.runner.fault


def test_a_clients_master_is_not_undone_when_a_corrected_clock_catches_up():
    plan = venue([{"at": "18:00", "do": {"master": 0.2}}, {"at": "06:00", "do": {"master": 1}}])
    gateway = Gateway(plan, stamp("12:00"))
    gateway.give(SetMaster(level=0.6))
    gateway.set_clock(stamp("19:00"))
    assert gateway.desk.master == 0.6


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"until": "23:00", "stop": True}, "nothing that until could end"),
        ({"do": {"blackout": "toggle"}}, "cannot toggle"),
        ({"do": "stop", "scene": "a red"}, "one thing"),
    ],
)
def test_an_entry_that_makes_no_sense_is_refused(entry, words):
    with pytest.raises(ValidationError, match=words):
        venue([{"at": "18:00"} | entry])


def test_the_listing_has_a_spans_end_and_the_week_has_whole_spans():
    night = {"at": "20:00", "until": "02:00", "days": "mon, fri", "play": "show"}
    mapping = venue([night, {"at": "07:00", "days": "tue", "do": [{"master": 1}, "stop"]}]).mapping
    assert [
        (e.at[5:16], e.action, e.does) for e in next_events(mapping, stamp("01:00")).events[:3]
    ] == [
        ("03-02T02:00", "end", "end of play show"),
        ("03-02T07:00", "do", "master 100%, stop"),
        ("03-05T20:00", "play", "play show"),
    ]
    week = events_of_days(mapping, stamp("12:00"), 7).events
    assert [(e.entry, e.at[5:16], e.until and e.until[5:16]) for e in week] == [
        (0, "03-01T20:00", "03-02T02:00"),
        (1, "03-02T07:00", None),
        (0, "03-05T20:00", "03-06T02:00"),
        (0, "03-08T20:00", "03-09T02:00"),
    ]
