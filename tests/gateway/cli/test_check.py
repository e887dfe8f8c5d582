import csv
import io
import json

import pytest
from rich.text import Text

from mappings.loader import EXAMPLES
from tests.support.cli import TERMINAL_80, mapping_file, pixelgate, strip

BAD = """\
version: 1
strips:
  cove: {part: APA102, pixels: 300, output: {type: simulator}, gama: 2}
segments:
  left: {strip: cove, offset: 170, count: 150}
"""


def rows(text):
    return [line.split() for line in text.splitlines()]


def test_the_sheet_has_a_row_for_each_universe_and_marks_assumed_currents():
    shown = rows(pixelgate("check", EXAMPLES / "venue.yaml").stdout)
    assert ["counter", "counter", "1-200", "sACN", "rgb", "11", "1-510", "1-170"] in shown
    assert ["12", "1-66", "171-192"] in shown
    assert [
        "east",
        "NOM61S41ICSV",
        "spi",
        "/dev/spidev0.0",
        "340",
        "120",
        "~20.91",
        "A",
        "12",
        "A",
    ] in shown


def test_a_node_gets_its_own_share():
    sheet = json.loads(
        pixelgate("check", EXAMPLES / "venue.yaml", "--node", "bar", "--json").stdout
    )
    assert (sheet["valid"], sheet["node"], sheet["nodes"]) == (True, "bar", ["east", "west", "bar"])
    assert [each["name"] for each in sheet["strips"]] == ["counter", "terrace"]


def test_a_misspelt_node_gets_a_suggestion():
    result = pixelgate("check", EXAMPLES / "venue.yaml", "--node", "wets")
    assert result.exit_code == 2
    assert 'Did you mean "west"?' in result.stderr


def test_each_mistake_has_one_unwrapped_line_on_stderr(tmp_path):
    (path := tmp_path / "bad.yaml").write_text(BAD)
    result = pixelgate("check", path, env=TERMINAL_80)
    assert (result.exit_code, result.stdout) == (2, "")
    first, second = result.stderr.splitlines()
    assert first.startswith(f"{path}:3: ")
    assert second == (
        f'{path}:5: segment "left" ends at pixel 320, but strip "cove" has 300. Lower count to 130.'
    )


def test_mistakes_come_as_json_without_the_path(tmp_path):
    (path := tmp_path / "bad.yaml").write_text(BAD)
    result = pixelgate("check", path, "--json")
    report = json.loads(result.stdout)
    assert (result.exit_code, report["valid"]) == (2, False)
    assert [each["line"] for each in report["problems"]] == [3, 5]
    assert report["problems"][1]["key"] == ["segments", "left", "count"]
    assert "bad.yaml" not in result.stdout


def test_a_missing_file_is_a_problem_in_json_too(tmp_path):
    result = pixelgate("check", tmp_path / "nothing.yaml", "--json")
    assert "cannot read" in json.loads(result.stdout)["problems"][0]["cause"]
    assert "nothing.yaml" not in result.stdout


def test_a_warning_goes_to_stderr_and_is_no_failure(tmp_path):
    result = pixelgate("check", mapping_file(tmp_path, strips={"a": strip()}), "--csv")
    assert result.exit_code == 0
    assert "warning: there are no segments" in result.stderr
    assert len(result.stdout.splitlines()) == 1


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("+A1", "'+A1"),
        ("-A1", "'-A1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("a;=A1", "a;'=A1"),
        ('top, "left"-1', 'top, "left"-1'),
    ],
)
def test_a_name_cannot_become_a_spreadsheet_formula(tmp_path, name, cell):
    segments = {name: {"strip": name, "sacn": {"universe": 3}}}
    path = mapping_file(tmp_path, strips={name: strip(node=name)}, segments=segments)
    _, row = csv.reader(io.StringIO(pixelgate("check", path, "--csv").stdout))
    assert row == [cell, cell, cell, "sacn", "rgb", "3", "1", "30", "1", "10"]


def test_long_names_fold_at_80_columns_and_stay_whole_in_a_pipe(tmp_path):
    name = "Q" * 64
    segments = {name: {"strip": name, "sacn": {"universe": 63_000}}}
    path = mapping_file(tmp_path, strips={name: strip(pixels=100_000)}, segments=segments)
    narrow = Text.from_ansi(pixelgate("check", path, env=TERMINAL_80).stdout).plain
    assert max(map(len, narrow.splitlines())) <= 80
    assert narrow.count("Q") == 3 * 64
    assert "99961-100000" in narrow
    assert pixelgate("check", path).stdout.count(name) == 3


def test_a_name_is_never_read_as_markup(tmp_path):
    name = "[red]a[/b] :smile:"
    path = mapping_file(
        tmp_path, name=name, strips={name: strip()}, segments={name: {"strip": name}}
    )
    assert pixelgate("check", path).stdout.count(name) == 4


def test_no_color_takes_the_colour_away():
    path, cyan = EXAMPLES / "demo.yaml", "36m"
    assert cyan in pixelgate("check", path, env=TERMINAL_80).stdout
    assert cyan not in pixelgate("check", path, env=TERMINAL_80 | {"NO_COLOR": "1"}).stdout


def test_the_sheet_tells_of_copies_zones_panels_and_maps():
    stairs, wall = (
        [" ".join(row) for row in rows(pixelgate("check", EXAMPLES / name).stdout)]
        for name in ("stairs.yaml", "wall.yaml")
    )
    assert "step9 stairs 161-180 sACN rgb 2 1-60 1-20" in stairs
    assert "step 16 step1 to step16, by repeat" in stairs
    assert "stairwell 17 step, rail" in stairs
    assert "3 513-768 16 16 16x16 180° bottom-right rows, serpentine" in wall
    assert "star star 1-13 as 5x5, by map, 12 holes sACN rgb 7 193-267 1-25" in wall
