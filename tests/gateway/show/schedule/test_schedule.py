"""The schedule's rules, against a clock that is moved by hand."""

import time
from datetime import datetime

import pytest

from gateway.cli.printing.state_folder import with_state_folder
from gateway.show.schedule.state import ScheduleState
from mappings.errors import MappingError
from mappings.loader import load
from mappings.model.commands import Stop
from mappings.model.event_times import EventTimes

BERLIN = "{latitude: 52.52, longitude: 13.405, timezone: Europe/Berlin}"
TROMSO = "{latitude: 69.65, longitude: 18.96, timezone: Europe/Oslo}"
SHOP = "{at: 18:30, play: show}", "{at: 00:00, scene: closed}"
RIG = """version: 1
state_dir: state
strips: {window: {part: APA102, pixels: 2, output: {type: simulator}}}
segments: {window: {strip: window}}
scenes: {closed: {segments: {window: {on: false}}}}
"""


def stamp(text):
    return datetime.fromisoformat(text).timestamp()


@pytest.fixture
def plan(tmp_path):
    def plan(*entries, location=BERLIN, more=""):
        lines = "".join(f"  - {each}\n" for each in entries)
        (path := tmp_path / "shop.yaml").write_text(
            f"{RIG}location: {location}\nschedule:\n{lines}{more}", "utf-8"
        )
        return load(path)

    return plan


@pytest.fixture
def shop(plan):
    return plan(*SHOP).mapping


@pytest.fixture
def event_times(plan):
    def event_times(*entries, **more):
        mapping = plan(*entries, **more).mapping
        return EventTimes(mapping.schedule, mapping.location)

    return event_times


def following(event_times, since, count):
    times = (event_times.local(each.at) for each in event_times.after(stamp(since), count))
    return [each.isoformat(timespec="minutes") for each in times]


class Clock:
    def __init__(self, mapping, wall, last_command_at=None):
        self.rules = ScheduleState(mapping, last_command_at)
        self.wall, self.now = stamp(wall), 100.0

    def run(self, minutes=0):
        """What falls due meanwhile."""
        due = self.rules.due(self.wall, self.now)
        for _ in range(minutes):
            self.wall, self.now = self.wall + 60, self.now + 60
            due += self.rules.due(self.wall, self.now)
        self.due, self.events = due, [each.event for each in due]
        return [each.entry.play or each.entry.scene if each else "client" for each in self.events]

    def set(self, wall):
        self.wall = stamp(wall)
        return self.run()

    def speak(self):
        self.rules.commands.add([Stop()], self.now)
        assert self.run(1) == []


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *((each, "18:30") for each in ("18:30", '"18:30"', "18.30", "6:30 PM", "18:30:00")),
        *((each, "00:00") for each in ("00:00", "0:00", "12am", "midnight")),
        ("7:05", "07:05"),
        ("Sunset-1h 15min", "sunset - 75min"),
        ("30 min after sunrise", "sunrise + 30min"),
    ],
)
def test_a_time_is_read_as_people_write_it(plan, written, meant):
    for entry in f"{{at: {written}, stop: true}}", f"at: {written}\n    stop: true":
        assert str(plan(entry).mapping.schedule[0].at) == meant


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("{at: 25:00, stop: true}", "like 18:30"),
        ("{at: 18, stop: true}", "like 18:30"),
        ("{at: sunset - 30, stop: true}", "no unit"),
        ("{at: 18:30, days: [fir], stop: true}", "no weekday"),
        ("{at: 18:30, dates: 24-12, stop: true}", "month and then the day"),
        ("{at: 18:30, dates: 2027-01-06..2026-12-01, stop: true}", "ends before"),
        ("{at: 18:30, dates: 01/06/2027, stop: true}", "month and then the day"),
        ("{at: 18:30, dates: 31 Feb, stop: true}", "no date"),
        ("{at: 18:30, days: null, stop: true}", "Fill it in"),
        ("{at: [10:00, 18:30], stop: true}", "an entry for each"),
        ("{at: 18:30}", "one thing"),
        ("{at: 18:30, play: a, scene: closed}", "one thing"),
        ("{at: sunset, stop: true}", "Add location"),
        ("{at: 18:30, until: dawn, scene: closed}", "Add location"),
        ("{at: 18:30, until: soon, scene: closed}", "like 18:30"),
        ("{at: 18:30, play: a, for: 1h}", "for means nothing for play"),
        ("{at: 18:30, do: {look: {segment: widow, on: true}}}", 'mean "window"'),
    ],
)
def test_a_mistake_is_reported_once_with_its_line(plan, entry, words):
    with pytest.raises(MappingError, match=words) as refusal:
        plan(entry, location="{timezone: UTC}")
    assert [each.line for each in refusal.value.problems] == [8]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *((f'dates: "{each}"', "dates: 12-24") for each in ("24 Dec", "December 24th", "24. dec.")),
        *(
            (f'dates: "{each}"', "dates: 2026-12-24")
            for each in ("2026/12/24", "24.12.2026", "24 Dec 2026", "Dec 24, 2026")
        ),
        ("dates: 1 Dec to 6 Jan", "dates: 12-01..01-06"),
        ('dates: "2026-12-24, 2026-12-31"', "dates: [2026-12-24, 2026-12-31]"),
        ("days: Sat & Sun", "days: weekend"),
        ("days: every day", "days: mon..sun"),
    ],
)
def test_days_are_read_as_people_write_them(plan, written, meant):
    one, other = plan(
        *(f"{{at: 18:30, {e}, stop: true}}" for e in (written, meant))
    ).mapping.schedule
    assert one == other


def test_a_place_is_read_as_maps_give_it(plan):
    place = plan(*SHOP, location="{latitude: 33.9° S, longitude: 70.7W}").mapping.location
    assert (place.latitude, place.longitude) == (-33.9, -70.7)
    with pytest.raises(MappingError, match="latitude"):
        plan(*SHOP, location="{latitude: 70.7W, longitude: 33.9°}")


@pytest.mark.parametrize(
    ("zone", "cure"),
    [
        ("Europe/Berln", 'mean "Europe/Berlin"'),
        ("new york", 'mean "America/New_York"'),
        ("UTC+1", "like Europe/Berlin"),
    ],
)
def test_a_wrong_zone_gets_a_suggestion(plan, zone, cure):
    with pytest.raises(MappingError, match=cure):
        plan(*SHOP, location=f"{{timezone: {zone}}}")


def test_a_name_that_is_nowhere_is_a_warning_with_a_suggestion(plan):
    more = "clips: {winter: winter.fseq}\n"
    more += "playlists: {p: {steps: [wintre, winter, {scene: closde}]}}"
    laid = with_state_folder(plan("{at: 18:30, play: wnter}", more=more))
    assert sorted((each.line, each.cure) for each in laid.warnings) == [
        (8, 'Did you mean "winter"?'),
        (10, 'Did you mean "closed"?'),
        (10, 'Did you mean "winter"?'),
    ]
    assert [each.play for each in laid.mapping.playlists["p"].steps] == ["winter"]


def test_weekdays_and_a_season_across_new_year(event_times):
    found = event_times("{at: 18:30, days: [fri, Saturday], dates: 12-26..01-01, stop: true}")
    days = [each[:10] for each in following(found, "2026-07-01T00:00Z", 2)]
    assert days == ["2026-12-26", "2027-01-01"]


def test_a_date_with_a_year_comes_once(event_times):
    found = event_times("{at: 24:00, dates: 2026-12-31, stop: true}")
    assert following(found, "2026-12-30T00:00Z", 2) == ["2027-01-01T00:00+01:00"]


@pytest.mark.parametrize(
    ("location", "at", "published"),
    [
        (BERLIN, "sunset", "2026-06-21T21:33+02:00"),
        (BERLIN, "sunrise", "2026-12-21T08:15+01:00"),
        (BERLIN, "sunset - 30min", "2026-12-21T15:24+01:00"),
        ("{latitude: -33.87, longitude: 151.21}", "sunrise", "2026-12-21T05:41+11:00"),
        ("{latitude: 34.05, longitude: -118.24}", "sunset", "2026-06-21T20:08-07:00"),
    ],
)
def test_the_sun_keeps_the_times_of_the_almanacs(event_times, location, at, published):
    [event] = event_times(f"{{at: {at}, stop: true}}", location=location).after(
        stamp(published) - 3600, 1
    )
    assert event.at == pytest.approx(stamp(published), abs=90)


@pytest.mark.parametrize(
    ("location", "expected"),
    [
        ("{latitude: 64.15, longitude: -21.94, timezone: Atlantic/Reykjavik}", "2026-06-20T00"),
        ("{latitude: 1.87, longitude: -157.4, timezone: Pacific/Kiritimati}", "2026-06-19T18"),
    ],
)
def test_fridays_sunset_is_fridays_after_midnight_and_at_the_date_line(
    event_times, location, expected
):
    found = event_times("{at: sunset, days: fri, stop: true}", location=location)
    assert following(found, "2026-06-17T00:00Z", 1)[0].startswith(expected)


def test_a_polar_day_has_no_sunset_and_the_other_entries_go_on(plan, event_times):
    found = plan("{at: sunset, play: show}", SHOP[1], location=TROMSO).mapping
    assert Clock(found, "2026-06-20T12:00Z").run(2 * 1440) == ["show", *["closed"] * 3]
    alone = event_times("{at: sunset, play: show}", location=TROMSO)
    assert following(alone, "2026-06-20T12:00Z", 1)[0].startswith("2026-07-2")


def test_a_time_that_summer_time_skips_applies_as_the_clock_jumps(plan):
    found = plan("{at: 03:00, scene: closed}", "{at: 02:30, play: show}").mapping
    clock = Clock(found, "2026-03-29T01:00+01:00")
    clock.run()
    assert clock.run(180) == ["show", "closed"]
    assert {each.at for each in clock.events} == {stamp("2026-03-29T03:00+02:00")}


@pytest.mark.parametrize("location", [BERLIN, "{}"], ids=["named", "the machine's"])
def test_a_time_that_comes_twice_applies_once(event_times, location, monkeypatch, request):
    request.addfinalizer(time.tzset)
    with monkeypatch.context() as machine:
        machine.setenv("TZ", "Europe/Berlin" if location == "{}" else "Asia/Tokyo")
        time.tzset()
        found = event_times("{at: 02:30, stop: true}", location=location)
        autumn = following(found, "2026-10-25T00:00+02:00", 2)
        spring = following(found, "2026-03-29T00:00+01:00", 1)
    assert autumn == ["2026-10-25T02:30+02:00", "2026-10-26T02:30+01:00"]
    assert spring == ["2026-03-29T03:00+02:00"]


def test_gateways_that_start_at_different_times_play_from_one_moment(shop):
    early, late = (Clock(shop, f"2026-12-01T{at}+01:00") for at in ("18:00", "21:17"))
    assert (early.run(60), late.run()) == (["show", "closed", "show"], ["closed", "show"])
    began = {each.due[-1].command.began_at for each in (early, late)}
    assert began == {stamp("2026-12-01T18:30+01:00")}


@pytest.mark.parametrize("wrong", ["1970-01-01T00:00Z", "2026-11-30T09:00Z", "2036-02-07T06:28Z"])
def test_a_corrected_clock_brings_only_the_last_of_each_entry(shop, wrong):
    clock = Clock(shop, wrong)
    clock.run(2)
    assert clock.set("2026-12-01T20:00+01:00") == ["closed", "show"]
    assert clock.run(300) == ["closed"]


@pytest.mark.parametrize("wrong", ["1970-01-01T00:00Z", "2036-02-07T06:28Z"])
def test_a_client_that_spoke_under_a_wrong_clock_is_not_overruled(shop, wrong):
    clock = Clock(shop, wrong)
    clock.run()
    clock.speak()
    assert clock.set("2026-12-01T20:00+01:00") == ["closed", "show", "client"]
    assert clock.rules.last_command_at == stamp("2026-12-01T19:59+01:00")
    assert clock.run(300) == ["closed"]


def test_a_clients_word_outlasts_a_restart_until_the_next_entry(shop):
    clock = Clock(shop, "2026-12-01T20:00+01:00")
    clock.run()
    clock.speak()
    saved = clock.rules.last_command_at
    clock.speak()
    assert clock.rules.last_command_at == saved  # so nothing more is written
    assert Clock(shop, "2026-12-01T23:00+01:00", saved).run() == []
    assert Clock(shop, "2026-12-02T01:00+01:00", saved).run() == ["closed"]
    unset = Clock(shop, "1970-01-01T00:00Z", saved)
    assert unset.run(2) + unset.set("2026-12-01T23:00+01:00") == []


def test_a_word_saved_by_a_clock_that_was_ahead_does_not_stop_the_schedule(shop):
    clock = Clock(shop, "2026-12-01T18:29+01:00", stamp("2036-02-07T06:28Z"))
    assert clock.run(5) == ["show"]
    assert clock.rules.last_command_at < stamp("2026-12-01T18:30+01:00")
    clock = Clock(shop, "2026-12-01T10:00+01:00", stamp("2036-02-07T06:28Z"))
    assert (clock.run(), clock.set("2026-12-01T20:00+01:00")) == ([], ["closed", "show"])


def test_a_small_step_of_the_clock_repeats_nothing_and_skips_nothing(shop):
    clock = Clock(shop, "2026-12-01T18:29:50+01:00")
    clock.run()
    assert clock.set("2026-12-01T18:30:10+01:00")[-1] == "show"
    assert clock.set("2026-12-01T18:29:55+01:00") + clock.run(5) == []
