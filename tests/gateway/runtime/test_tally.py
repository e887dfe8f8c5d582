import time

from gateway.runtime.tally import Tally


def test_a_cause_is_logged_once_and_shown_for_a_minute(caplog):
    tally = Tally("OSC")
    for _ in range(3):
        tally.drop("rejected", "/nowhere")
    assert caplog.messages == ["OSC: dropped /nowhere"]
    assert tally.notices(time.monotonic()) == ["dropped /nowhere"]
    assert tally.notices(time.monotonic() + 61) == []


def test_a_flood_of_causes_shows_only_the_latest_and_one_of_each_subject():
    tally = Tally("OSC")
    for number in range(1000):
        tally.drop("rejected", f"/{number}")
        tally.notice(f"{number} wait", about="cues")
    notices = tally.notices(time.monotonic())
    assert notices == ["999 wait", *(f"dropped /{number}" for number in range(993, 1000))]
