"""The warning of a scheduled start that its stop misses."""

import json
import time
from datetime import date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from astral import Observer
from astral.sun import sunset

from mappings.loader import load
from tests.support.bench import strip

STOCKHOLM = {"latitude": 59.33, "longitude": 18.07, "timezone": "Europe/Stockholm"}
TROMSO = {"latitude": 69.65, "longitude": 18.96, "timezone": "Europe/Oslo"}
VENUE = {
    "version": 1,
    "strips": {"s": strip(2)},
    "segments": {"a": {"strip": "s", "count": 1}, "b": {"strip": "s", "offset": 1}},
    "zones": {"both": ["a", "b"]},
    "scenes": {
        "lit": {"segments": {"a": {"on": True}}},
        "dark": {"segments": {"both": {"on": False}}},
        "b-dark": {"segments": {"b": {"on": False}}},
    },
}


@pytest.fixture(autouse=True)
def new_year(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(time, "time", datetime.fromisoformat("2027-01-01T12:00Z").timestamp)


def warnings(schedule, location=STOCKHOLM):
    """Each entry is a time, then `play`, `stop` or a scene, and perhaps days or dates."""
    entries = []
    for at, action, *limit in (each.split() for each in schedule.split(";")):
        does = {"play": {"play": "show"}, "stop": {"stop": True}}.get(action, {"scene": action})
        limits = {"dates" if each[0].isdigit() else "days": each for each in limit}
        entries.append({"at": at} | does | limits)
    path = Path("m.yaml")
    path.write_text(json.dumps(VENUE | {"location": location, "schedule": entries}))
    return [each.cause for each in load(path).warnings]


@pytest.mark.parametrize(
    "schedule",
    [
        "sunset play; 22:00 stop",
        "sunset play; 22:00 dark",
        "sunset lit; 22:00 dark",
        "sunset play; 22:00 stop; 12:00 play; 13:00 stop",
        "17:00 play; sunset play; 22:00 stop",
    ],
)
def test_the_first_day_is_named_on_which_the_sun_sets_after_the_stop(schedule):
    days = (date(2027, 4, 1) + timedelta(days) for days in range(90))
    place, zone = Observer(59.33, 18.07), ZoneInfo("Europe/Stockholm")
    first = next(day for day in days if sunset(place, day, zone).hour >= 22)
    [warning] = warnings(schedule)
    assert warning.startswith(f"on {first}, ")
    assert "after the stop at 22:00" in warning


@pytest.mark.parametrize(
    ("schedule", "location", "words"),
    [
        ("sunset play 06-15..06-30; 22:00 stop", STOCKHOLM, "2027-06-15"),
        ("sunset+2h play; 24:00 stop", STOCKHOLM, "2027-06-"),
        ("sunset play; 22:00 stop sun..thu; 23:30 stop fri,sat", STOCKHOLM, "2027-06-"),
        ("06:00 lit; sunrise dark; sunset lit; 23:00 dark", STOCKHOLM, "stop at sunrise (05:5"),
        ("18:00 play fri; 00:00 stop fri", STOCKHOLM, "2027-01-01"),
        ("20:00 play fri,sat; 01:00 stop fri,sat", STOCKHOLM, "2027-01-02"),
        ("sunset play 12-01..12-31; 02:00 stop 12-01..12-31", STOCKHOLM, "2027-12-31"),
        ("18:00 play; sunrise stop", TROMSO, "no sunrise"),
    ],
)
def test_other_starts_that_run_on(schedule, location, words):
    [warning] = warnings(schedule, location)
    assert words in warning


@pytest.mark.parametrize(
    "schedule",
    [
        "sunset play; 23:00 stop",
        "sunset play; 00:00 dark",
        "sunset play; sunrise stop",
        "sunrise lit; sunset dark",
        "22:00 play; 06:00 stop",
        "00:00 play weekend; 24:00 stop weekend",
        "04:00 stop; 04:01 play",
        "08:00 play mon; 18:00 stop fri",
        "18:00 play 12-01; 12:00 stop 01-06",
        "18:00 play fri; 01:00 stop sat",
        "sunset play 10-01..03-31; 22:00 stop",
        "sunset play; 22:00 stop; 01:00 stop",
        "sunset play; sunrise stop; 08:00 play; 14:00 stop",
        "sunset play; 22:00 stop 08-01..05-15; 23:30 stop 05-16..07-31",
        "sunset lit; 22:00 b-dark",
        "sunset play",
    ],
)
def test_an_ordinary_schedule_gets_no_warning(schedule):
    assert warnings(schedule) == []


def warnings_of_entries(*schedule, location=STOCKHOLM):
    (path := Path("m.yaml")).write_text(
        json.dumps(VENUE | {"location": location, "schedule": schedule})
    )
    return load(path).warnings


@pytest.mark.parametrize(
    ("start", "stop", "limits", "location"),
    [
        ("sunset", "22:00", {}, STOCKHOLM),
        ("20:00", "01:00", {"days": "fri"}, STOCKHOLM),
        ("18:00", "sunrise", {}, TROMSO),
    ],
)
def test_until_is_the_cure_and_ends_the_warning(start, stop, limits, location):
    entry = {"at": start, "do": {"look": {"segment": "a", "on": True}}} | limits
    [warning] = warnings_of_entries(
        entry, {"at": stop, "scene": "dark"} | limits, location=location
    )
    assert f"`until: {stop}`" in warning.cure
    assert warnings_of_entries(entry | {"until": stop}, location=location) == ()


def test_a_span_that_the_sun_always_skips_is_a_warning():
    [warning] = warnings_of_entries(
        {"at": "sunset", "until": "18:00", "dates": "06-01..06-30", "scene": "lit"}
    )
    assert "never applies" in warning.cause


def test_a_show_through_the_polar_night_is_meant():
    assert warnings("sunset play; sunrise stop", TROMSO) == []
