import pytest

from mappings.describing.sheet import patch_sheet
from mappings.loader import EXAMPLES, load
from tests.support.cli import mapping_file, strip


@pytest.mark.parametrize(
    ("patch", "blocks"),
    [
        ({"sacn": {"universe": 7}}, [(7, 1, 510, 1, 170), (8, 1, 90, 171, 200)]),
        (
            {"sacn": {"universe": 1, "address": 501}},
            [(1, 501, 512, 1, 4), (2, 1, 510, 5, 174), (3, 1, 78, 175, 200)],
        ),
        (
            {"sacn": {"universe": 1, "split_pixels": True}},
            [(1, 1, 512, 1, 171), (2, 1, 88, 171, 200)],
        ),
        ({"sacn": {"universe": 1, "mode": "rgbw"}}, [(1, 1, 512, 1, 128), (2, 1, 288, 129, 200)]),
        ({"sacn": {"universe": 1, "mode": "drgb"}}, [(1, 1, 511, 1, 170), (2, 1, 90, 171, 200)]),
        ({"artnet": {"universe": "1:0:2", "address": 9, "mode": "solid"}}, [(258, 9, 11, 1, 200)]),
        ({"sacn": {"universe": 1, "mode": "fixture"}}, [(1, 1, 8, 1, 200)]),
        ({"ddp": {"offset": 30}}, [(None, 30, 629, 1, 200)]),
    ],
)
def test_a_patch_is_broken_down_by_universe(tmp_path, patch, blocks):
    segments = {"all": {"strip": "a", **patch}}
    sheet = patch_sheet(
        load(mapping_file(tmp_path, strips={"a": strip(pixels=200)}, segments=segments))
    )
    assert [tuple(b.model_dump().values()) for b in sheet.segments[0].patches[0].blocks] == blocks


def test_currents_follow_the_datasheets_and_say_what_is_assumed(tmp_path):
    strips = {
        "stated": strip("NOM68S53ICSV", 1024, supply="psu", max_current="10A"),
        "assumed": strip("NOM61S41ICSV", 100, supply="psu"),
    }
    sheet = patch_sheet(load(mapping_file(tmp_path, strips=strips, supplies={"psu": {}})))
    stated, assumed = sheet.strips
    assert (stated.worst_case_ma, stated.current_assumed) == (1024 * (3 * 12 + 0.25), False)
    assert (assumed.worst_case_ma, assumed.current_assumed) == (100 * (3 * 20 + 1.5), True)
    assert 30 <= stated.highest_fps < 1 / (1024 * 24 * 1.2e-6)
    assert sheet.supplies[0].worst_case_ma == 10_000 + 6150


def test_the_sheet_holds_no_path_and_no_secret():
    text = patch_sheet(load(EXAMPLES / "foyer.yaml")).model_dump_json()
    assert "left" in text
    assert not [word for word in ("foyer.yaml", str(EXAMPLES), "password") if word in text]
