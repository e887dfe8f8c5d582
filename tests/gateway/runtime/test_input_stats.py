import itertools
import time

from gateway.runtime.input_stats import InputStats
from gateway.runtime.logs import RateLimit


def test_a_cause_is_logged_once_and_shown_for_a_minute(caplog):
    stats = InputStats("OSC")
    for _ in range(3):
        stats.drop("rejected", "/nowhere")
    assert caplog.messages == ["OSC: dropped /nowhere"]
    assert stats.notices(time.monotonic()) == ["dropped /nowhere"]
    assert stats.notices(time.monotonic() + 61) == []


def test_a_flood_of_causes_shows_only_the_latest_and_one_of_each_subject():
    stats = InputStats("OSC")
    for number in range(1000):
        stats.drop("rejected", f"/{number}")
        stats.notice(f"{number} wait", about="cues")
    notices = stats.notices(time.monotonic())
    assert notices == ["999 wait", *(f"dropped /{number}" for number in range(993, 1000))]


def test_a_flood_hides_no_other_input_reason_or_kind_of_cause(caplog, monkeypatch):
    monkeypatch.setattr(caplog.handler, "filters", [RateLimit()])
    osc, mqtt = InputStats("OSC"), InputStats("MQTT")
    for number in range(1000):
        osc.drop("rejected", f"/fader{number}: no such address")
    mqtt.drop("rejected", "/fader1: no such address")
    osc.drop("malformed", "/fader-x: no such address")
    osc.drop("rejected", "/master: not a number")
    assert len(caplog.messages) == 10 + 3


def test_a_flood_in_ever_new_words_is_bounded_too(caplog):
    stats = InputStats("OSC")
    for letters in itertools.permutations("abcdef"):
        stats.drop("rejected", "".join(letters))
    assert len(caplog.messages) == 20


def test_a_cause_that_a_flood_kept_out_is_logged_when_it_comes_again(caplog, monkeypatch):
    stats = InputStats("OSC")
    for number in range(11):
        stats.drop("rejected", f"/{number}")
    later = time.monotonic() + 61
    monkeypatch.setattr(time, "monotonic", lambda: later)
    stats.drop("rejected", "/10")
    assert caplog.messages[10:] == ["OSC: dropped /10 (1 more left out)"]
