"""A WLED backup, made into the running gateway's next mapping."""

import base64
import io
import json
import zipfile

import pytest

from mappings.editing import data_of
from tests.support import wled
from tests.support.editing import EDIT, editable

CONFIG = wled.config(wled.bus(20), live={"port": 5570})
PRESETS = wled.presets(wled.preset({"start": 0, "stop": 20, "n": "left"}, n="evening"))
PALETTE = {"palette": [0, "ff0000", 255, "0000ff"]}
OWNERS = """\
# The foyer
strips:
    cove: {part: WS2812B, pixels: 4, output: simulator}  # over the door

segments:
    left: {strip: cove}
scenes: {evening: {segments: {left: {color: red}}}}
schedule:
    - {at: "18:00", scene: evening}
location: {timezone: Europe/Paris}
"""


@pytest.fixture
async def site(start, tmp_path):
    site = await start(web=editable(tmp_path))
    settings = json.loads(site.path.read_text())
    kept = "".join(f"{key}: {json.dumps(settings[key])}\n" for key in ("version", "name", "web"))
    site.path.write_text(kept + OWNERS, newline="\r\n")
    return site


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(name, as_bytes(content))
    return buffer.getvalue()


def as_bytes(content):
    return content if isinstance(content, bytes) else json.dumps(content).encode()


async def upload(site, files=None, status=200, **fields):
    files = files or {"cfg.json": CONFIG, "presets.json": PRESETS}
    sent = [
        {"name": k, "content": base64.b64encode(as_bytes(v)).decode()} for k, v in files.items()
    ]
    before = site.path.read_bytes()
    response = await site.post("/api/setup/wled", {"files": sent, **fields}, headers=EDIT)
    assert response.status == status, await response.text()
    assert site.path.read_bytes() == before
    return await response.json()


async def test_beside_the_owners_strips_every_line_stays_and_taken_names_are_avoided(site):
    answer = await upload(site)
    assert answer["added"] == {"strips": ["out1"], "segments": ["left 2"], "scenes": ["evening 2"]}
    assert answer["removed"] == {}
    lines = iter(answer["text"].splitlines())
    assert all(each in lines for each in OWNERS.splitlines() if not each.startswith("scenes"))
    data = data_of(answer["text"])
    assert list(data["scenes"]["evening 2"]["segments"]) == ["left 2"]
    assert "inputs" not in data
    assert any("WLED's own port" in each for each in answer["lost"])


async def test_in_their_place_it_names_all_that_goes_and_keeps_the_gateways_settings(site):
    answer = await upload(site, replace=True)
    gone = {"strips": ["cove"], "segments": ["left"], "scenes": ["evening"], "schedule": []}
    assert answer["removed"] == gone
    before, data = data_of(site.path.read_text()), data_of(answer["text"])
    assert all(data[key] == before[key] for key in ("name", "web", "location"))
    assert (list(data["strips"]), list(data["scenes"])) == (["out1"], ["evening"])
    assert "schedule" not in data
    assert data["inputs"] == {"sacn": {"port": "5570"}}
    assert "# Guessed:" in answer["text"]


async def test_a_zipped_folder_gives_what_its_files_do(site):
    files = {"cfg.json": CONFIG, "presets.json": PRESETS, "palette0.json": PALETTE}
    others = {
        "__MACOSX/wled/._cfg.json": b"\0\5\26\7",
        "wled/bkp.cfg.json": wled.config(wled.bus(9)),
        "wled/wsec.json": b"{",
        "wled/version-info.json": {"version": "0.15"},
        "wled/logo.gif": b"GIF89a",
    }
    folder = {f"wled/{name}": each for name, each in files.items()} | others
    assert await upload(site, {"wled.zip": zipped(folder)}) == await upload(site, files)
    more = await upload(site, {"wled.zip": zipped(folder | {"ledmap1.json": {"map": [1, 0]}})})
    assert any("numbered ledmaps" in each for each in more["lost"])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b'{"hw":\n{', "file:2: this is not valid JSON"),
        (zipped({"cfg.json": CONFIG})[:-30], "cannot be opened"),
        (zipped({"cfg.json": CONFIG}, zipfile.ZIP_BZIP2), "cannot be opened"),
        (zipped({"mapping.yaml": b"version: 1"}), "holds none of WLED's files"),
        (zipped({"manifest.json": {"format": 1}}), "manifest.json: this is none of WLED's"),
        (zipped({"cfg.json": b" " * (5 << 20)}), "holds too much"),
        (zipped({"a.json": CONFIG, "b.json": wled.config(wled.bus(9))}), "a second cfg.json"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
async def test_a_file_that_cannot_be_used_is_named_with_the_cause(site, content, cause):
    assert cause in (await upload(site, {"file": content}, 422))["error"]


async def test_a_mistake_of_the_owners_is_told_and_not_mended(site):
    site.path.write_text(site.path.read_text().replace("strip: cove", "strip: cave"))
    assert 'there is no "cave"' in (await upload(site, status=422))["error"]
