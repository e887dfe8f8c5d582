"""The command as a whole, `parts` and `schema`."""

import json
import re
import subprocess
import sys
from importlib.metadata import version

import pytest
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

from hardware.parts import built_in_parts
from mappings.loader import EXAMPLES, load
from tests.support.cli import mapping_file, pixelgate, strip


def test_version():
    assert pixelgate("--version").stdout == f"pixelgate {version('pixelgate')}\n"


@pytest.mark.parametrize(
    ("args", "unwanted"),
    [
        (["--version"], {"aiohttp", "numpy", "pydantic"}),
        (["check", str(EXAMPLES / "foyer.yaml")], {"aiohttp", "aiomqtt", "sacn", "gateway.app"}),
        (
            ["run", "--help"],
            {"sacn", "gateway.cli.doctor", "gateway.cli.check", "gateway.cli.monitor"},
        ),
    ],
)
def test_a_command_imports_only_what_it_needs(args, unwanted):
    script = (
        "import sys; from gateway.cli import app; app(standalone_mode=False); print(*sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", script, *args], text=True)
    modules = set(output.splitlines()[-1].split())
    assert "typer" in modules
    assert not modules & unwanted


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("ch", ["check"]),
        ("check --j", ["--json"]),
        ("parts NOM6", ["NOM61S41ICSV", "NOM68S53ICSV"]),
    ],
)
def test_the_shell_completes_commands_flags_and_parts(words, offered):
    env = {"COMP_WORDS": f"pixelgate {words}", "COMP_CWORD": str(len(words.split()))}
    assert pixelgate(env=env | {"_PIXELGATE_COMPLETE": "complete_bash"}).stdout.split() == offered


def test_every_part_is_listed_and_described_with_its_source():
    listing = pixelgate("parts").stdout
    for name, part in built_in_parts().items():
        described = pixelgate("parts", name.lower()).stdout
        assert f"\n{name} " in listing
        assert part.source in described
        assert ("assumed" in described.replace(part.source, "")) == bool(part.assumed)


@pytest.mark.parametrize(
    ("name", "margins"),
    [
        ("N0M50S20ICSV", ["+90", "+90", "+105", "+102"]),
        ("NOM68S53ICSV", ["+40", "+40", "+55", "+52"]),
    ],
)
def test_the_spi_code_comes_with_its_margin_on_each_pi(name, margins):
    """A bit lasts 320 ns at cores of 200 and 250 MHz, 315 ns at 400 and 316 ns at 500."""
    text = pixelgate("parts", name).stdout
    assert "0 is 1000 and 1 is 1110, at 3.2 MHz" in text
    assert re.findall(r" ([-+]\d+) ", text) == margins


def test_a_mappings_own_parts_are_included(tmp_path):
    own = {"Mine": {"order": "RGB", "clocked": {"max_clock_hz": "2 MHz"}}}
    path = mapping_file(tmp_path, parts=own, strips={"a": strip("Mine")})
    assert "\nMine " in pixelgate("parts", "--file", path).stdout
    assert "20 mA (assumed)" in pixelgate("parts", "mine", "--file", path).stdout


def test_a_family_of_parts_is_listed_with_colours_and_volts():
    assert "WS2812B (RGB, 5 V)" in pixelgate("parts", "WS281x").stderr


def test_an_unknown_part_gets_a_suggestion():
    result = pixelgate("parts", "APA120")
    assert (result.exit_code, result.stderr) == (
        2,
        'There is no part "APA120". Did you mean "APA102"?\n',
    )


@pytest.fixture(scope="module")
def editor():
    schema = json.loads(pixelgate("schema").stdout)
    Draft202012Validator.check_schema(schema)
    validator = Draft202012Validator(schema)

    def complaints(text):
        document = json.loads(json.dumps(YAML(typ="safe", pure=True).load(text)))
        return [error.message for error in validator.iter_errors(document)]

    return complaints


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.name)
def test_the_schema_accepts_an_example(editor, path):
    assert editor(path.read_text("utf-8")) == []


def test_the_schema_accepts_what_init_writes(editor, tmp_path):
    pixelgate("init", tmp_path / "new.yaml", "--mqtt", "broker", "--max-current", "2A")
    assert editor((tmp_path / "new.yaml").read_text("utf-8")) == []


def test_the_schema_accepts_the_loaders_short_forms(editor, tmp_path):
    (path := tmp_path / "short.yaml").write_text("""
version: 1
name: 2027
web: false
inputs:
  sacn:
  osc: {allow: 10.0.0.0/8, feedback: {host: desk, port: 9001}}
  mqtt: {tls: true}
strips:
  1: {part: apa102, pixels: 10, output: {type: spi}, sleep_after: never, max_current: 500mA}
segments:
  a: {strip: 1, dark: 3, artnet: {universe: "0:0:1"}}
scenes:
  dim: {segments: {a: {color: [1, 0.5, 0], brightness: 40%, effect: off}}}
""")
    assert load(path).strips
    assert editor(path.read_text()) == []


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("segments:", "segmants:"),
        ("pixels: 512", "pixel: 512"),
        ("pixels: 512", "pixels: many"),
        ("type: spi", "type: sip"),
        ("clock_hz", "clock"),
        ("mode: solid", "mode: soild"),
        ("serpentine", "serpantine"),
        ("universe: 11", "universe: 64000"),
        ("version: 1", "version: 2"),
    ],
)
def test_the_schema_rejects_a_typo(editor, right, wrong):
    assert editor((EXAMPLES / "stage.yaml").read_text("utf-8").replace(right, wrong))
