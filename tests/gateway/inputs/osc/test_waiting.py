"""Bundles that wait for their time tag: what the operator sees, and what a reload leaves."""

import time

import pytest

from tests.support.packets import osc, osc_bundle
from tests.support.waiting import eventually

ON = osc("/segment/left/on", 1)


def notices(running):
    return " ".join(running.app.tallies["osc"].notices(time.monotonic()))


def test_the_status_shows_what_waits(stage):
    running = stage.start()
    stage.surface.sendto(osc_bundle(ON, at=time.time() + 120), stage.address)
    shown = eventually(lambda: notices(running))
    assert shown.startswith("/segment/left/on from 127.0.0.1 waits 1")
    assert "time_tags: ignore" in shown
    assert not running.look("left").on


@pytest.mark.parametrize("ahead_s", [120, 86_400])
def test_a_setting_ignores_tags(stage, ahead_s):
    running = stage.start(time_tags="ignore")
    stage.surface.sendto(osc_bundle(ON, at=time.time() + ahead_s), stage.address)
    running.wait_for_look("left", on=True)
