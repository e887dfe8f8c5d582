import pytest

from hardware.parts import built_in_parts
from mappings.loader import load
from tests.support.cli import pixelgate


@pytest.fixture
def path(tmp_path):
    return tmp_path / "new.yaml"


@pytest.mark.parametrize("part", built_in_parts())
def test_what_it_writes_passes_check_for_every_part(path, part):
    assert pixelgate("init", path, "--part", part).exit_code == 0
    plan = load(path)
    assert (plan.strips["main"].part.name, plan.warnings) == (part, ())
    assert plan.segments["all"].patches[0].slots.shape[1] == plan.strips["main"].channels


@pytest.mark.parametrize(("protocol", "first"), [("sacn", 1), ("artnet", 0)])
def test_the_default_universe_is_the_protocols_first(path, protocol, first):
    pixelgate("init", path, "--protocol", protocol)
    assert load(path).universes(protocol) == [first]


def test_flags_reach_the_mapping(path):
    flags = ["--pixels", 200, "--output", "WS281X", "--protocol", "artnet", "--universe", "0:1:0"]
    pixelgate("init", path, *flags, "--max-current", "2,5 A", "--mqtt", "broker.lan")
    plan = load(path)
    assert (plan.strips["main"].output.type, plan.strips["main"].max_current_ma) == ("ws281x", 2500)
    assert (plan.universes("artnet"), plan.mapping.inputs.mqtt.host) == ([16, 17], "broker.lan")


@pytest.mark.parametrize("name", ["Café #1: {bar}", 'a "b" \\ 100%', "null", "*x", "😀", "010"])
def test_any_name_survives(path, name):
    pixelgate("init", path, "--name", name)
    assert load(path).mapping.name == name


def test_the_commented_lines_work_when_they_are_switched_on(path):
    pixelgate("init", path)
    text = path.read_text()
    for key in "osc", "mqtt", "max_current":
        text = text.replace(f"# {key}:", f"{key}:")
    path.write_text(text)
    plan = load(path)
    assert (plan.mapping.inputs.osc.port, plan.strips["main"].max_current_ma) == (9000, 4000)


def test_a_file_is_replaced_only_with_force_and_only_by_a_good_one(path):
    path.write_text("mine")
    assert pixelgate("init", path).exit_code == 1
    assert pixelgate("init", path, "--force", "--pixels", 0).exit_code == 2
    assert path.read_text() == "mine"
    assert pixelgate("init", path, "--force").exit_code == 0
    assert load(path).strips


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--part", "WS2182B"], 'Did you mean "WS2812B"?'),
        (["--protocol", "art-net"], 'Did you mean "artnet"?'),
        (["--part", "APA102", "--output", "ws281x"], "needs a clock line"),
        (["--max-current", "4"], "with its unit"),
        (["--name", "a\nb"], "control character"),
    ],
)
def test_a_bad_flag_is_explained_and_nothing_is_written(path, flags, said):
    result = pixelgate("init", path, *flags)
    assert (result.exit_code, path.exists()) == (2, False)
    assert said in result.stderr


def test_a_bad_answer_is_asked_again_and_a_flag_is_not_asked(path, monkeypatch):
    monkeypatch.setattr("gateway.cli.init._someone_can_answer", lambda: True)
    answers = ["APA120", "apa102", "many", "144", "", "", "ddp", ""]
    result = pixelgate("init", path, "--name", "Bar", typed="\n".join(answers) + "\n")
    plan = load(path)
    assert 'Did you mean "APA102"?' in result.stderr
    assert (plan.title, plan.strips["main"].pixels, len(plan.patches("ddp"))) == ("Bar", 144, 1)


def test_short_art_net_packets_keep_the_other_slots(path):
    pixelgate("init", path, "--protocol", "artnet")
    assert load(path).mapping.inputs.artnet.short_packets == "keep"
