import asyncio
import io
import json
import zipfile
from types import SimpleNamespace

import pytest

from gateway.web.routes import exports
from mappings.loader import load
from tests.support.api_client import api_client
from tests.support.exports import export, rig

SEGMENTS = {"cove": {"sacn": {"universe": 1}}, "bar": {"pixels": 3, "artnet": {"universe": 5}}}


@pytest.fixture
def plans(tmp_path):
    return SimpleNamespace(current=load(rig(tmp_path, SEGMENTS, name='Foyer"; x=/..')))


@pytest.fixture
async def client(plans):
    async with api_client(exports.routes, plans=plans) as client:
        yield client


@pytest.mark.parametrize(
    ("to", "query", "flags", "name"),
    [
        ("mvr", "pitch=50", ["--pitch", 50], "foyer-x-rig.mvr"),
        ("gdtf", "", [], "foyer-x-rig-gdtf.zip"),
        ("GDTF", "protocol=ArtNet", ["--protocol", "artnet"], "pixelgate@rgb-3px.gdtf"),
        ("qlcplus", "console=10.77.0.9", ["--console", "10.77.0.9"], "foyer-x-rig-qlcplus.zip"),
    ],
)
async def test_a_download_is_what_the_command_writes(client, plans, to, query, flags, name):
    response = await client.get(f"/api/export/{to}?{query}")
    assert response.headers["Content-Disposition"] == f'attachment; filename="{name}"'
    export(plans.current.path, to, *flags, output=(file := plans.current.path.with_name(name)))
    assert await response.read() == file.read_bytes()


async def test_warnings_come_in_a_header_of_bounded_size(client, plans, tmp_path):
    plans.current = load(rig(tmp_path, {f"舞台{at}": {} for at in range(99)} | SEGMENTS))
    header = (await client.get("/api/export/mvr")).headers["Export-Warnings"]
    first, second, *others, last = json.loads(header)
    assert "MVR counts universes from 1" in first
    assert 'segment "舞台0" is left out' in second
    assert f"lists {98 - len(others)} more" in last
    assert len(header) < 4000


async def test_downloads_follow_a_reload(client, plans, tmp_path):
    await client.get("/api/export/qlcplus")
    plans.current = load(rig(tmp_path, {"new": {"pixels": 7, "sacn": {"universe": 1}}}))
    for response in await asyncio.gather(*(client.get("/api/export/qlcplus") for _ in range(3))):
        names = zipfile.ZipFile(io.BytesIO(await response.read())).namelist()
        assert names == ["foyer-rig.qxw", "pixelgate-rgb-7px.qxf"]


@pytest.mark.parametrize(
    ("path", "status", "reason"),
    [
        ("gdft", 404, 'Did you mean "gdtf"?'),
        ("mvr?protocol=ddp", 400, "Choose sacn or artnet."),
        ("mvr?pitch=inf", 400, "is no pitch"),
        ("qlcplus?console=desk", 400, '"desk" is no IPv4 address. Give'),
        ("mvr", 422, "Remove split_pixels."),
    ],
)
async def test_a_refusal_gives_its_reason_and_no_path(
    client, plans, tmp_path, path, status, reason
):
    split = {"universe": 1, "address": 511, "split_pixels": True}
    plans.current = load(rig(tmp_path, {"cove": {"sacn": split}}))
    for _ in range(2):
        response = await client.get(f"/api/export/{path}")
        error = (await response.json())["error"]
        assert (response.status, reason in error, "mapping.yaml" in error) == (status, True, False)
