"""The routes behind the set-up wizard, on a folder that stands in for a Raspberry Pi 4."""

import pytest

from gateway.web.routes import hardware
from mappings.errors import MappingError
from mappings.loader import load
from tests.hardware.machines import PI_4, Board
from tests.support.editing import EDIT, editable


@pytest.fixture
def pi(tmp_path, monkeypatch):
    board = Board(tmp_path / "pi", PI_4)
    monkeypatch.setattr(hardware, "Machine", lambda: board)
    return board


@pytest.fixture
async def fresh(start, tmp_path, pi):
    return await start(web=editable(tmp_path), strips={}, segments={}, scenes={})


async def answer(site, route, status=200, **query):
    response = await site.get(f"/api/setup/{route}", params=query, headers=EDIT)
    assert response.status == status
    return await response.json()


async def test_a_mapping_with_no_strips_runs_only_if_it_can_be_edited(fresh):
    status = await (await fresh.get("/api/status", headers=EDIT)).json()
    assert (status["strips"], status["faults"]) == ({}, {})
    assert "Set-up" in status["warnings"][0]
    fresh.write(strips={}, segments={}, scenes={})
    with pytest.raises(MappingError, match="there are no strips"):
        load(fresh.path)


async def test_an_output_comes_with_its_pins_on_the_header_and_its_settings(fresh):
    listed = await answer(fresh, "outputs", part="DotStar")
    assert listed["board"] == PI_4
    assert listed["outputs"][0] == {
        "name": "spi /dev/spidev0.0",
        "type": "spi",
        "settings": {"type": "spi", "device": "/dev/spidev0.0"},
        "pins": [{"gpio": 10, "pin": 19}, {"gpio": 11, "pin": 23}],
        "ready": False,
    }


async def test_the_doctor_examines_a_strip_that_is_not_in_the_mapping_yet(fresh):
    strip = {"part": "WS2812B", "output": "spi /dev/spidev0.0", "pixels": 600}
    findings = (await answer(fresh, "doctor", **strip))["findings"]
    cures = " ".join(line for each in findings for line in each["lines"])
    for setting in "dtparam=spi=on", "spidev.bufsiz=65536", "core_freq=500":
        assert setting in cures


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"part": "WS9999"}, "WS9999"),
        ({"output": "spi /dev/spidev9.0"}, "spidev9.0"),
        ({"pixels": "0"}, "pixels"),
        ({"pixels": "many"}, "pixels"),
    ],
)
async def test_the_doctor_refuses_a_strip_that_is_not_on_offer(fresh, query, cause):
    strip = {"part": "WS2812B", "output": "spi /dev/spidev0.0"} | query
    assert cause in (await answer(fresh, "doctor", 422, **strip))["error"]


async def test_the_choices_include_the_mappings_own_parts(start, tmp_path):
    own = {"order": "GRB", "idle_ma": 3, "clocked": {"max_clock_hz": "1MHz"}}
    site = await start(web=editable(tmp_path), parts={"ours": own})
    parts = {each["name"]: each for each in (await answer(site, "choices"))["parts"]}
    assert (parts["ours"]["idle_ma"], parts["ours"]["clocked"]) == (3, True)
    assert parts["SK6812-RGBW"]["colours"] == "RGBW"
