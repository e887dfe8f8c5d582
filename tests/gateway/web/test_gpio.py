"""Buttons in a whole gateway: through its event loop, its reloads and its status."""

import errno

import pytest

from tests.gateway.web.conftest import FOYER
from tests.support.gpio import Wires

BUTTON = {"gpio": 5, "scene": "evening", "debounce": 0}


@pytest.fixture
def wires(monkeypatch):
    wires = Wires(monkeypatch)
    yield wires
    assert wires.requests == {}


async def reload(site, *entries):
    site.write(controls={"gpio": entries})
    assert await site.gateway.reload() is None


async def test_a_press_lights_the_strip_and_the_status_counts_it(wires, start):
    wires.refusals[6] = errno.EBUSY
    site = await start(controls={"gpio": [BUTTON, BUTTON | {"gpio": 6}]})
    wires.connect(5, True)
    await site.until_shown("bar", [[0, 0, 255]] * 2)
    status = await site.status()
    working, busy = status["gpio"]
    assert working == {"gpio": 5, "chip": None, "active": True, "presses": 1, "fault": None}
    assert (busy["active"], status["faults"]) == (None, {"gpio": f"GPIO 6: {busy['fault']}"})


async def test_a_reload_adds_keeps_rewires_and_frees_a_line(wires, start):
    site = await start()
    await reload(site, BUTTON)
    held = wires.requests[5]
    await reload(site, {"gpio": 5, "do": {"master": 0.5}}, BUTTON | {"gpio": 6})
    assert wires.requests[5] is held
    wires.connect(5, True)
    await site.until(lambda: site.gateway.desk.master == 0.5)
    await reload(site, BUTTON | {"active_low": True})
    assert wires.requests.keys() == {5}
    assert (await site.status())["gpio"][0]["active"] is False
    await reload(site)
    assert (wires.requests, (await site.status())["gpio"]) == ({}, [])


def with_a_relay(gpio):
    strips = FOYER["strips"] | {"cove": FOYER["strips"]["cove"] | {"supply": "psu"}}
    return {"strips": strips, "supplies": {"psu": {"relay": {"gpio": gpio}}}}


async def test_a_button_and_a_relay_swap_lines_in_one_reload(wires, start):
    site = await start(controls={"gpio": [BUTTON]}, **with_a_relay(6))
    site.write(controls={"gpio": [BUTTON | {"gpio": 6}]}, **with_a_relay(5))
    assert await site.gateway.reload() is None
    assert (await site.status())["faults"] == {}


async def test_a_reload_that_is_refused_gives_the_button_its_line_back(wires, start):
    site = await start(controls={"gpio": [BUTTON]})
    wires.refusals[17] = errno.EBUSY
    site.write(**with_a_relay(17))
    assert "GPIO 17" in await site.gateway.reload()
    wires.connect(5, True)
    await site.until_shown("bar", [[0, 0, 255]] * 2)
