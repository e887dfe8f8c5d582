"""The manual's links lead somewhere, its tables are current, and its mappings load."""

import re

import pytest

from docs.generate import PAGES, ROOT, refreshed
from gateway.inputs.osc.addresses import controls_by_address
from mappings.loader import load
from mappings.model.mapping import Mapping
from mappings.model.topics import Topics
from mappings.reading.document import read_document
from tests.support.cli import mapping_file, strip

CODE = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def prose(page):
    return CODE.sub("", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def yaml_blocks():
    for page in PAGES:
        blocks = [text for kind, text in CODE.findall(page.read_text("utf-8")) if kind == "yaml"]
        for number, text in enumerate(blocks, 1):
            if Mapping.model_fields.keys() & (read_document(text).data or {}):
                yield pytest.param(text, id=f"{page.name}-{number}")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_leads_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_leads_to_every_page():
    paths = (page.relative_to(ROOT).as_posix() for page in PAGES[1:])
    assert [path for path in paths if f"({path}" not in prose(PAGES[0])] == []


def test_the_manual_names_every_key_of_the_mapping():
    schema = Mapping.model_json_schema()
    blocks = [schema, *schema["$defs"].values()]
    keys = {key for block in blocks for key in block.get("properties", ())}
    quoted = " ".join(re.findall(r"`[^`]+`", "".join(map(prose, PAGES))))
    assert "sleep_after" in keys
    assert keys - set(re.findall(r"\w+", quoted)) == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_generated_tables_are_current(page):
    text = page.read_text("utf-8")
    assert text == refreshed(text), "Run `make docs` (python -m docs.generate), and commit."


def test_the_manual_has_every_osc_address(tmp_path):
    mapping = mapping_file(
        tmp_path,
        strips={"cove": strip("APA102", 1, {"type": "simulator"})},
        segments={"NAME": {"strip": "cove"}},
        scenes={"NAME": {"segments": {"NAME": {"on": True}}}},
        clips={"NAME": "show.fseq"},
    )
    manual = prose(ROOT / "docs/osc.md")
    assert [each for each in controls_by_address(load(mapping)) if f"`{each}`" not in manual] == []


def test_the_manual_has_every_mqtt_command_topic():
    stems = (each.removeprefix("/").removesuffix("/set") for each in Topics("").command_filters())
    manual = re.sub("SEGMENT|SCENE|PLAYER|COMMAND", "+", prose(ROOT / "docs/mqtt.md"))
    assert [stem for stem in stems if f"| `{stem}` |" not in manual] == []


def surroundings(excerpt):
    """What the manual's excerpts refer to without showing it."""
    shown = excerpt.get("segments", {})
    looks = [name for scene in excerpt.get("scenes", {}).values() for name in scene["segments"]]
    usual = ["cove"] if "strips" in excerpt else ["cove", "bar", "left", "right"]
    around = {
        "inputs": {"osc": {}, "mqtt": {}},
        "strips": {
            name: strip("APA102", 256, {"type": "simulator"})
            for name in ("cove", "bar", "stage", "left", "right", "panel")
        },
        "segments": {name: {"strip": name} for name in looks or usual},
    }
    if shown:
        around["scenes"] = {"evening": {"segments": {next(iter(shown)): {"on": True}}}}
    return around


@pytest.mark.parametrize("text", list(yaml_blocks()))
def test_every_mapping_and_excerpt_loads_without_warnings(tmp_path, text):
    data = read_document(text).data
    (tmp_path / "mqtt-password").write_text("a password")
    if "version" in data:
        (path := tmp_path / "mapping.yaml").write_text(text, "utf-8")
    else:
        path = mapping_file(tmp_path, **surroundings(data) | data)
    assert load(path).warnings == ()
