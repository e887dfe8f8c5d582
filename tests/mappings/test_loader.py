import codecs
import json
import random
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

from mappings.describing.sheet import patch_sheet
from mappings.errors import MappingError
from mappings.loader import load

CLEAN = """\
version: 1
name: Café
inputs:
  sacn: {allow: [10.0.0.0/24]}
supplies:
  main: {max_current: 10A}
strips:
  cove:
    part: NOM61S41ICSV
    pixels: 300
    output: {type: spi, device: /dev/spidev0.0, clock_hz: 8000000}
    sleep_after: 0.5s
    max_current: 2.5A
    supply: main
segments:
  left:
    strip: cove
    count: 10
    reverse: true
    sacn: {universe: 1, mode: rgb}
    artnet: {universe: 291}
    on_loss: hold
scenes:
  evening: {fade: 2.5s, segments: {left: {color: "#ff8800", brightness: 0.4}}}
"""


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(content):
        path = tmp_path / "foyer.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path.relative_to(tmp_path))

    return read


@pytest.fixture
def refusal(read):
    def refusal(content):
        with pytest.raises(MappingError) as caught:
            read(content)
        return str(caught.value).splitlines()

    return refusal


def edited(*pairs):
    text = CLEAN
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def test_the_defaults_are_those_of_the_manual(read):
    plan = read(edited(("    sleep_after: 0.5s\n", ""), ("    on_loss: hold\n", "")))
    mapping = plan.mapping
    strip, segment = mapping.strips["cove"], mapping.segments["left"]
    assert (strip.sleep_after, strip.gamma, strip.look_gamma) == (30, 1, 2.2)
    assert plan.strips["cove"].max_fps == 120
    assert (segment.on_loss, segment.loss_hold, segment.loss_fade) == ("look", 0, 1)
    assert (str(mapping.web.bind), mapping.web.port) == ("127.0.0.1", 8080)
    assert (mapping.inputs.osc, mapping.inputs.mqtt) == (None, None)


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", " \t\n"),
        CLEAN.replace("  ", "\u00a0\u00a0"),
        CLEAN.replace("é", "e\u0301"),
        f"---\n{CLEAN}...\n",
        CLEAN.rstrip() + "\x1a",
    ],
    ids=range(14),
)
def test_a_file_reads_the_same_however_it_was_saved(read, saved):
    assert read(saved).mapping == read(CLEAN).mapping


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("pixels: 300", 'pixels: "300"'),
        ("pixels: 300", "pixels:\t300\t# five metres"),
        ("count: 10", "count: 010"),
        ("8000000", "8 MHz"),
        ("8000000", "8_000_000"),
        ("8000000", "8e6"),
        ("0.5s", "500ms"),
        ("0.5s", "0,5"),
        ("2.5A", "2,5 A"),
        ("2.5A", "2500 mA"),
        ("2.5s", "2,5 s"),
        ("{max_current: 10A}", "{max_current: 10,0 A}"),
        ("0.4", "40%"),
        ("type: spi", "type: SPI"),
        ("mode: rgb", "mode: RGB"),
        ("on_loss: hold", "on_loss: Hold"),
        ("reverse: true", "reverse: Yes"),
        ("291", "1:2:3"),
        ("[10.0.0.0/24]", "10.0.0.0/24"),
        ('"#ff8800"', "FF8800"),
        ("version: 1", 'version: "1"'),
    ],
)
def test_a_value_reads_the_same_however_it_was_typed(read, clean, typed):
    assert read(edited((clean, typed))).mapping == read(CLEAN).mapping


@pytest.mark.parametrize("name", ["nom61s41icsv", "N0M61S41ICSV"])
def test_part_names_match_in_any_case_and_with_a_zero(read, name):
    assert read(edited(("NOM61S41ICSV", name))).strips == read(CLEAN).strips


@pytest.mark.parametrize("name", ["on", "1", "010", "no", "1.10"])
def test_a_segment_may_have_a_name_that_yaml_would_take_for_something_else(read, name):
    plan = read(CLEAN.replace("left", name))
    assert list(plan.segments) == list(plan.mapping.scenes["evening"].segments) == [name]


def test_json_is_yaml_too_even_with_an_escaped_emoji(read):
    as_json = json.dumps(YAML(typ="safe").load(CLEAN) | {"name": "Bar \U0001f378"})
    assert read(as_json).mapping.name == "Bar \U0001f378"


@pytest.mark.parametrize("name", ["Bar \U0001f469\u200d\U0001f3a4", "\u0646\u200c\u0648", "[key]"])
def test_a_name_may_hold_joiners_or_look_like_pydantics_own(read, name):
    assert list(read(CLEAN.replace("left", f'"{name}"')).segments) == [name]


def test_one_stray_byte_does_not_garble_the_rest_of_a_utf_8_file(read):
    assert read(CLEAN.encode().replace(b"Caf", b"Zo\xeb Caf")).mapping.name == "Zoë Café"


def test_a_guessed_encoding_comes_with_a_warning(read):
    (warning,) = read(CLEAN.encode("cp1252")).warnings
    assert (warning.line, warning.cure) == (2, "Save it as UTF-8.")


def test_the_encoding_does_not_change_the_patch_sheet(read):
    assert patch_sheet(read(CLEAN.encode("cp1252"))) == patch_sheet(read(CLEAN))


def test_anchors_and_merge_keys_share_settings(read):
    second = "  wall: {<<: *usual, pixels: 5, output: {type: simulator}}\nsegments:"
    plan = read(edited(("  cove:", "  cove: &usual"), ("segments:", second)))
    assert (plan.strips["wall"].pixels, plan.strips["wall"].max_current_ma) == (5, 2500)


def test_switches_and_bare_keys(read):
    plan = read(edited(("inputs:", "web: false\ninputs:\n  osc:"), ("0.5s", "Never")))
    assert (plan.mapping.web, plan.mapping.inputs.osc.port) == (None, 9000)
    assert plan.strips["cove"].sleep_after_s is None


def test_state_dir_counts_from_the_mappings_folder(tmp_path):
    (tmp_path / "m.yaml").write_text(CLEAN + "state_dir: ./state\n")
    assert load(tmp_path / "m.yaml").state_dir == tmp_path / "state"


SECOND_STRIP = "  wall: {part: NOM61S41ICSV, pixels: 5, output: {type: spi}}\nsegments:"


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        (
            "count: 10",
            "count: 320",
            18,
            'ends at pixel 320, but strip "cove" has 300. Lower count to 300.',
        ),
        ("count: 10", "offset: 300", 18, "begins at pixel 301"),
        ("pixels:", "pixles:", 10, 'unknown key "pixles" in strips.cove. Did you mean "pixels"?'),
        ("clock_hz", "clock", 11, 'Did you mean "clock_hz"?'),
        ("strips:", "strip:", 7, 'Did you mean "strips"?'),
        ("reverse: true", "universe_size: 510", 19, "It belongs under sacn or artnet."),
        ("reverse: true", "count: 11", 19, '"count" is given twice, here and on line 18'),
        ("scenes:", "  right: {strip: cove, offset: 8}\nscenes:", 23, "pixels 9 to 10"),
        ("8000000", "20 MHz", 11, "15"),
        ("segments:", SECOND_STRIP, 15, "cove"),
        ("strip: cove", "strip: cave", 17, 'Did you mean "cove"?'),
        ("NOM61S41ICSV", "NOM61S41", 9, 'Did you mean "NOM61S41ICSV"?'),
        ("supply: main", "supply: mains", 14, 'Did you mean "main"?'),
        ("{left:", "{lift:", 24, 'Did you mean "left"?'),
        ("type: spi", "type: spy", 11, 'Did you mean "spi"?'),
        ("type: spi, ", "", 11, "type is missing"),
        ("    pixels: 300\n", "", 8, "strips.cove.pixels is missing"),
        ("pixels: 300", "pixels:", 10, "has no value"),
        ("pixels: 300", "pixels: lots", 10, 'cannot be "lots". Write a whole number.'),
        ("universe: 1,", "universe: 0,", 20, "Make it at least 1."),
        ("universe: 1,", "universe: 1, address: 511,", 20, "needs 3 slots from address 511"),
        ("291", "0:16:0", 21, "no Port-Address"),
        ("mode: rgb", "mode: hsv", 20, "Choose from rgb, rgbw"),
        ("2.5A", "2500", 13, "with its unit"),
        ("2.5A", "2,500 mA", 13, "two readings"),
        ("version: 1", "version: 2", 1, "upgrade pixelgate"),
        ("inputs:", '"[key]": 1\ninputs:', 3, 'unknown key "[key]"'),
        ("reverse: true", '"[key]": 1', 19, 'unknown key "[key]" in segments.left'),
        ("evening:", '"[key]": 1\n  evening:', 24, "scenes.[key] cannot be"),
        ("evening:", f"{'x' * 65}:", 24, "Use 1 to 64."),
        ("version: 1\n", "", 1, "version: 1"),
        ("reverse: true", "matrix: {width: 4, height: 4}", 19, "16 pixels"),
        ("reverse: true", "dark: [11]", 19, "pixel 11 cannot be dark"),
        ("reverse: true", "dark: [0]", 19, "Count from 1"),
        ("reverse: true", "spans: [{strip: cove}]", 18, "both spans and count"),
        ("supply: main", "extract_white: true", 14, "no white LEDs"),
        ("10.0.0.0/24", "10.0.0.300", 4, "no IPv4 network"),
        ("inputs:", "inputs:\n  osc: {port: 5568}", 4, "both listen on port 5568"),
        ("    pixels", "\tpixels", 10, "indented with a tab"),
        ('"#ff8800"', "#ff8800", 24, 'Write "#ff8800".'),
        ("mode: rgb}", "mode: rgb", 21, "from line 20 on"),
        ("Café", "*Café", 2, "refers to no finished anchor"),
        ("Café", "Caf\x07", 2, "control character"),
        ("Café", '"\\e[31m"', 2, "control character"),
        ("scenes:", "---\nscenes:", 23, "second YAML document"),
    ],
)
def test_one_mistake_gets_one_message_with_its_line(refusal, old, new, line, words):
    (message,) = refusal(edited((old, new)))
    assert message.startswith(f"foyer.yaml:{line}: ")
    assert words in message


def test_all_mistakes_are_reported_at_once(refusal):
    messages = refusal(
        edited(
            ("8000000", "20 MHz"),
            ("sleep_after", "sleep_aftr"),
            ("count: 10", "count: 10\n    count: 10"),
            ("mode: rgb", "mode: hsv"),
            (
                "scenes:",
                "  b: {strip: cove, offset: 5, count: 9}\n  c: {strip: cove, offset: 999}\nscenes:",
            ),
        )
    )
    assert [int(message.split(":")[1]) for message in messages] == [11, 12, 19, 21, 24, 25]


def test_a_patch_that_runs_into_another_is_a_warning(read):
    text = edited(
        ("count: 10", "count: 200"),
        ("scenes:", "  b: {strip: cove, offset: 200, sacn: {universe: 2}}\nscenes:"),
    )
    (warning,) = read(text).warnings
    assert "universe 2, address 90" in warning.cure


def test_an_inline_password_is_refused_without_being_repeated(refusal):
    for line in ("mqtt: {host: h, password: hunter2}", "mqtt: {host: h, password: 'hunter2}"):
        assert "hunter2" not in "".join(refusal(edited(("inputs:", f"inputs:\n  {line}"))))


def laughs():
    levels = (f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 12))
    return "a0: &a0 [x]\n" + "\n".join(levels)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (laughs(), "aliases"),
        ("a: &a [*a]", "no finished anchor"),
        ("a: " + "[" * 5000, "nests deeper"),
        (
            "a0: &a0 x\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 999)),
            "nests deeper",
        ),
        ("#" * (1 << 20) + "\n", "larger than 1 MiB"),
        (edited(("pixels: 300", "pixels: 999999999999")), "at most 100000"),
        ("a: [" + "1," * 200_001 + "]", "foyer.yaml: the file holds over 200000 values"),
        ("", "no mapping"),
        ("- a\n- b", "no mapping"),
        (random.Random(1).randbytes(2000), "foyer.yaml"),
    ],
    ids=range(10),
)
def test_a_file_past_a_limit_is_refused(refusal, content, words):
    assert words in refusal(content)[0]


def test_a_missing_file_is_explained(tmp_path):
    with pytest.raises(MappingError, match="No such file"):
        load(tmp_path / "nowhere.yaml")


def two_nodes():
    second = "  wall: {part: WS2812B, pixels: 5, node: b, output: {type: spi}}\nsegments:"
    wall = "  wall: {strip: wall, sacn: {universe: 9}}\nscenes:"
    return edited(("supply: main", "node: a"), ("segments:", second), ("scenes:", wall))


def test_each_node_gets_its_own_strips_and_universes(read):
    plan = read(two_nodes()).for_node("b")
    assert (list(plan.strips), list(plan.segments), plan.universes("sacn")) == (
        ["wall"],
        ["wall"],
        [9],
    )


@pytest.mark.parametrize(
    ("node", "words"), [(None, "--node: a, b"), ("c", 'no strip is on node "c"')]
)
def test_a_venue_needs_a_node_that_it_has(read, node, words):
    with pytest.raises(MappingError, match=words):
        read(two_nodes()).for_node(node)


def places(data, key=()):
    if key:
        yield key
    if isinstance(data, dict | list):
        for step in data if isinstance(data, dict) else range(len(data)):
            yield from places(data[step], (*key, step))


JUNK = st.recursive(
    st.sampled_from([None, True, -1, 0, 1e400, 2**70, "", "nan", "cove", "²", "1-2"])
    | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["type", "strip", "left", "universe", "", "<<"]), inner)
    ),
    max_leaves=4,
)


def loads_or_explains(path):
    with suppress(MappingError):
        plan = load(path)
        assert plan.strips.keys() == plan.mapping.strips.keys()
        assert plan.segments.keys() == plan.mapping.segments.keys()


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.data())
def test_any_value_in_any_place_is_loaded_or_explained(tmp_path_factory, data):
    mapping = YAML(typ="safe").load(CLEAN)
    *way, last = data.draw(st.sampled_from(list(places(mapping))))
    holder = mapping
    for step in way:
        holder = holder[step]
    holder[last] = data.draw(JUNK)
    path = tmp_path_factory.getbasetemp() / "junk.yaml"
    path.write_text(json.dumps(mapping))
    loads_or_explains(path)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.integers(0, len(CLEAN)),
    st.integers(0, 5),
    st.text("{}[]:,-&*!|>'\"%#?\\ \n\tU9", max_size=4),
)
def test_any_damage_to_the_text_is_loaded_or_explained(tmp_path_factory, at, cut, insert):
    path = tmp_path_factory.getbasetemp() / "damaged.yaml"
    path.write_text(CLEAN[:at] + insert + CLEAN[at + cut :], "utf-8")
    loads_or_explains(path)
