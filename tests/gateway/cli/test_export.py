import re
import zipfile
from xml.etree import ElementTree

import pytest

from mappings.convert.exports import FORMATS
from tests.support.exports import export, read_mvr, rig

ONE = {"sacn": {"universe": 1}}
TWO_KINDS = {"cove": ONE, "bar": {"pixels": 3, "sacn": {"universe": 2}}}
HOSTILE = ["../../up", 'a"b<c>&amp;', "]]><!--", "C:\\aux", "舞台 💡", "舞台 🔦", "Cove", "cove"]


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir()}


def workspace(path, field):
    [file] = (path.parent / "qlcplus").glob("*.qxw")
    return [each.text for each in ElementTree.parse(file).findall(f".//{{*}}Fixture/{{*}}{field}")]


@pytest.mark.parametrize("to", FORMATS)
def test_a_second_export_is_the_same_in_a_folder_or_a_zip(tmp_path, to):
    path = rig(tmp_path, TWO_KINDS)
    listed = export(path, to).stdout.splitlines()
    first = contents(tmp_path / to)
    assert sorted(listed) == sorted(str(tmp_path / to / name) for name in first)
    export(path, to.upper(), output=tmp_path / to)
    assert contents(tmp_path / to) == first
    export(path, to, output=tmp_path / "all.zip")
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == first


def test_a_named_workspace_has_its_definitions_beside_it(tmp_path):
    export(rig(tmp_path, TWO_KINDS), "qlcplus", output=tmp_path / "new/show.qxw")
    names = {"show.qxw", "pixelgate-rgb-10px.qxf", "pixelgate-rgb-3px.qxf"}
    assert contents(tmp_path / "new").keys() == names


def test_one_gdtf_file_holds_one_kind(tmp_path):
    target = tmp_path / "cove.gdtf"
    result = export(rig(tmp_path, TWO_KINDS), "gdtf", output=target, code=2)
    assert "Name a folder or a .zip." in result.stderr
    export(rig(tmp_path, {"cove": ONE}), "gdtf", output=target)
    with zipfile.ZipFile(target) as archive:
        assert archive.namelist() == ["description.xml"]


def test_neither_a_show_nor_the_mapping_is_overwritten(tmp_path):
    path, show = rig(tmp_path, TWO_KINDS), tmp_path / "show.qxw"
    show.write_text("<Workspace>a week's work</Workspace>")
    before = contents(tmp_path)
    assert "may hold a show" in export(path, "qlcplus", output=show, code=1).stderr
    assert "Cannot write" in export(path, "mvr", output=path, code=1).stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("venue", ["../<b>\\", "舞台", "CON", "ﬃ" * 64])
def test_names_stay_text(tmp_path, venue):
    segments = {name: {"sacn": {"universe": at}} for at, name in enumerate(HOSTILE, 1)}
    path = rig(tmp_path, segments, name=venue)
    for to in FORMATS:
        export(path, to)
        for name in contents(tmp_path / to):
            assert re.fullmatch(r"[a-z0-9@]+(-[a-z0-9]+)+\.[a-z]+", name)
    assert workspace(path, "Name") == HOSTILE
    fixtures = read_mvr(path)
    assert list(fixtures) == HOSTILE
    assert len({each.uuid for each in fixtures.values()}) == len(HOSTILE)


SPLIT = {"universe": 1, "address": 511, "split_pixels": True}
NARROW = {"universe": 1, "universe_size": 24}
REFUSED = [
    *((to, {"cove": {"sacn": SPLIT}}, "straddle two universes") for to in FORMATS),
    ("gdtf", {"cove": {"sacn": SPLIT | {"mode": "solid"}}}, "Remove split_pixels."),
    *((to, {"cove": {"ddp": {}}}, "no segment has an sACN or Art-Net patch") for to in FORMATS),
    ("mvr", {"cove": ONE, "bar": {"artnet": {"universe": 0}}}, "both be MVR's universe 1"),
    ("gdtf", {"cove": {"pixels": 256, "sacn": {"universe": 1, "universe_size": 3}}}, "allows 255"),
    ("qlcplus", {"cove": ONE, "bar": {"sacn": {"universe": 1, "address": 4}}}, "shares slots"),
    ("qlcplus", {"cove": ONE, "bar": {"pixels": 9, "sacn": NARROW}}, "shares slots"),
    ("qlcplus", {"cove": {"sacn": NARROW}, "bar": {"pixels": 9} | ONE}, "shares slots"),
]


@pytest.mark.parametrize(("to", "segments", "reason"), REFUSED)
def test_what_a_format_cannot_express_is_refused_with_its_line(tmp_path, to, segments, reason):
    result = export(rig(tmp_path, segments), to, code=2)
    assert re.search(rf"mapping\.yaml:\d+: .*{re.escape(reason)}", result.stderr)
    assert not (tmp_path / to).exists()


def test_what_is_left_out_is_named(tmp_path):
    path = rig(tmp_path, {"twin": {"pixels": 2} | ONE, "cove": ONE, "screen": {"ddp": {}}})
    warnings = export(path, "qlcplus").stderr
    assert 'warning: segment "screen" is left out' in warnings
    assert 'warning: "twin" has no fixture of its own, since "cove" drives both' in warnings
    assert workspace(path, "Name") == ["cove"]


def outputs(path):
    tree = ElementTree.parse(path.parent / "qlcplus/foyer-rig.qxw")
    return [each.attrib | each[0].attrib for each in tree.findall(".//{*}Output")]


def test_a_workspace_warns_of_what_qlcplus_may_not_reach(tmp_path):
    path = rig(tmp_path, {"cove": {"sacn": {"universe": 300}}}, inputs={"sacn": {"port": 6000}})
    warnings = export(path, "qlcplus").stderr
    assert "above 255" in warnings
    assert "to port 5568, and not to 6000" in warnings
    assert outputs(path)[0]["mcastFullIP"] == "239.255.1.44"


def test_a_gateway_on_loopback_is_sent_unicast(tmp_path):
    path = rig(tmp_path, {"cove": ONE}, inputs={"sacn": {"bind": "127.0.0.1"}})
    export(path, "qlcplus")
    [output] = outputs(path)
    assert (output["UID"], output["multicast"], output["ucastIP"]) == (
        "127.0.0.1",
        "0",
        "127.0.0.1",
    )


@pytest.mark.parametrize(
    "flags", [("--pitch", "nan"), ("--pitch", "0"), ("--console", "desk"), ("--node", "nowhere")]
)
def test_a_bad_flag_is_refused(tmp_path, flags):
    assert flags[1] in export(rig(tmp_path, TWO_KINDS), "mvr", *flags, code=2).stderr
