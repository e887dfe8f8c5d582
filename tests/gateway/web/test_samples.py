"""The samples that the gateway paints for the dashboard's pickers."""

import numpy as np
import pytest

from effects import EFFECTS
from tests.gateway.web.conftest import SIMULATED

ASKED = {"target": "left", "property": "effect", "names": ["off"], "second": 3}


async def samples(site, **fields):
    """By name, frame, row, column and colour."""
    url = f"http://127.0.0.1:{site.port}/dashboard/samples"
    async with site.client.post(url, json=ASKED | fields) as response:
        body = await response.read()
    width, height, frames = body[:3]
    return np.frombuffer(body[3:], np.uint8).reshape(-1, frames, height, width, 4)[..., :3]


@pytest.mark.parametrize(("target", "shape"), [("both", (1, 36)), ("sign", (8, 16))])
async def test_every_effect_shows_something_within_three_seconds(start, target, shape):
    site = await start(
        strips={"cove": SIMULATED | {"pixels": 4}, "sign": SIMULATED | {"pixels": 128}},
        segments={"left": {"strip": "cove"}, "sign": {"strip": "sign", "matrix": "16x8"}},
        zones={"both": ["left", "sign"]},
        scenes={},
    )
    brightest = {}
    for names in list(EFFECTS)[::2], list(EFFECTS)[1::2]:
        seconds = [await samples(site, target=target, names=names, second=s) for s in range(3)]
        assert seconds[0].shape[2:4] == shape
        brightest |= zip(names, np.max(seconds, axis=(0, 2, 3, 4, 5)), strict=True)
    assert [name for name, level in brightest.items() if level < 60] == []


async def test_palettes_are_shown_in_the_looks_effect_and_colours(start):
    site = await start(palettes={"brand": ["blue", "lime"]})
    look = {"effect": "gradient", "color": "red", "color2": [0, 0, 0, 1], "direction": "backward"}
    await site.post("/api/look", {"segment": "left", **look})
    shown = await samples(site, property="palette", names=["colors", "brand"])
    ends = shown[:, 0, 0][:, [-1, 0]]
    assert ends.tolist() == [[[255, 0, 0], [255, 255, 255]], [[0, 0, 255], [0, 255, 0]]]


@pytest.mark.parametrize(
    ("fields", "status"),
    [({"target": "gone"}, 204), ({"names": ["gone"]}, 200), ({"names": ["off"] * 65}, 400)],
)
async def test_an_outdated_or_oversized_request_does_no_harm(site, fields, status):
    assert (await site.post("/dashboard/samples", ASKED | fields)).status == status
