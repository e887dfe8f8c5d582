"""Values as people type them, read by the loader and accepted by the schema."""

import json

import pytest
from jsonschema import Draft202012Validator
from pydantic import ValidationError
from ruamel.yaml import YAML

from gateway.cli.schema import mapping_schema
from hardware.parts import built_in_parts, find_part
from mappings.loader import load
from mappings.model.looks import LookChange


@pytest.fixture(scope="module")
def editor():
    return Draft202012Validator(mapping_schema())


@pytest.fixture
def read(tmp_path, editor):
    def read(part="WS2812B", output="simulator", strip="", segment="", look="on: true", top=""):
        text = (
            f"version: 1\n{top}\n"
            f"strips: {{cove: {{part: {part}, pixels: 16, output: {output}, {strip}}}}}\n"
            f"segments: {{left: {{strip: cove, {segment}}}}}\n"
            f"scenes: {{one: {{segments: {{left: {{{look}}}}}}}}}\n"
        )
        (path := tmp_path / "typed.yaml").write_text(text, "utf-8")
        editor.validate(json.loads(json.dumps(YAML(typ="safe", pure=True).load(text))))
        return load(path)

    return read


def look_in(plan):
    return plan.mapping.scenes["one"].segments["left"]


# The levels of names and of hsl() are those of CSS Color 4.
@pytest.mark.parametrize(
    ("typed", "levels"),
    [
        ("red", (255, 0, 0, 0)),
        ("green", (0, 128, 0, 0)),
        ("Deep Sky-Blue", (0, 191, 255, 0)),
        ("CRGB::HotPink", (255, 105, 180, 0)),
        ('"#F80"', (255, 136, 0, 0)),
        ('"#f802"', (255, 136, 0, 34)),
        ("0xFF8800", (255, 136, 0, 0)),
        ("112233", (17, 34, 51, 0)),
        ('"rgb(255, 128, 0)"', (255, 128, 0, 0)),
        ('"rgb(1 1 1)"', (1, 1, 1, 0)),
        ('"rgba(100%, 20%, 0%, 1)"', (255, 51, 0, 0)),
        ('"rgbw(0, 0, 0, 255)"', (0, 0, 0, 255)),
        ('"hsl(120deg 100% 50%)"', (0, 255, 0, 0)),
        ('"hsv(0, 1, 0.2)"', (51, 0, 0, 0)),
        ('"rgb(1.0, 0.2, 0)"', (255, 51, 0, 0)),
        ("{R: 255, G: 10}", (255, 10, 0, 0)),
        ('"255, 128, 0"', (255, 128, 0, 0)),
        ("[255, 128, 0]", (255, 128, 0, 0)),
        ("[255, 1, 0, 9]", (255, 1, 0, 9)),
        ("{r: 255, b: 10}", (255, 0, 10, 0)),
        ("{red: 100%, green: 20%, blue: 0%}", (255, 51, 0, 0)),
        ("[1, 1, 1]", (255, 255, 255, 0)),
        ("[1, 0.2, 0]", (255, 51, 0, 0)),
        ("[100%, 20%, 1]", (255, 51, 255, 0)),
    ],
)
def test_a_colour(read, typed, levels):
    color = look_in(read(look=f"color: {typed}")).color
    assert [each * 255 for each in color] == pytest.approx(levels)


@pytest.mark.parametrize(
    "color",
    [
        *([255, 0.5, 0], [1.2, 0, 0], [256, 0, 0], [255, -1, 0], [255, None, 0], [10**400, 0, 0]),
        *("255", "bad", "rgb(300, 0, 0)", "rgb(nan, 0, 0)", "hsl(0, 200%, 50%)", "900K", "", {}),
    ],
)
def test_a_colour_with_no_plain_meaning_is_refused(color):
    with pytest.raises(ValidationError):
        LookChange(color=color)


@pytest.mark.parametrize("key", ["color", "kelvin"])
@pytest.mark.parametrize(
    "typed",
    [
        "2700",
        "2700.000",
        "2700K",
        "2700 kelvin",
        "2700°K",
        '"2,700 K"',
        "2.7K",
        "Warm_White",
        "warm",
    ],
)
def test_a_temperature(read, key, typed):
    look = look_in(read(look=f"{key}: {typed}"))
    assert (look.kelvin, look.color) == (2700, None)


@pytest.mark.parametrize(
    ("typed", "effect"),
    [
        ("Solid", "off"),
        ("none", "off"),
        ('"no"', "off"),
        ("Colour Loop", "colorloop"),
        ("Fire 2012", "fire"),
        ("addressable_scan", "scanner"),
    ],
)
def test_an_effect(read, typed, effect):
    assert look_in(read(look=f"effect: {typed}")).effect == effect


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("neopixel", "WS2812B"),
        ("Adafruit NeoPixel RGBW", "SK6812-RGBW"),
        ("SK6812 RGBW", "SK6812-RGBW"),
        ("sk6812_grbw", "SK6812-RGBW"),
        ("SK6812 (RGBWW)", "SK6812-RGBW"),
        ("WS 2812 B", "WS2812B"),
        ("WS2812B RGB 5V LED strip", "WS2812B"),
        ("WS2811 12V", "WS2811"),
        ("ws2812b v5", "WS2812B-V5"),
        ("apa-102", "APA102"),
        ("Neo Pixel", "WS2812B"),
        ("2812b", "WS2812B"),
        ("ws2812bgrb", "WS2812B"),
        ("WS2812B-ECO 60 LEDs/m IP65 5m", "WS2812B"),
        ("WS2815 12 volt", "WS2815"),
        ("RGBW NeoPixel", "SK6812-RGBW"),
        ("RGBW SK6812", "SK6812-RGBW"),
        ("SK6812 RGB+W", "SK6812-RGBW"),
        ("SK6812RGBNW", "SK6812-RGBW"),
        ("SK6812 RGBW warm white", "SK6812-RGBW"),
        ("WS2814 FCOB", "WS2814"),
        ("WS2805 RGB+CCT", "WS2805"),
        ("WS2805 RGBWW", "WS2805"),
        ("WS2811 tunable white", "WS2811-CCT"),
        ("WS2811 single colour", "WS2811-W"),
    ],
)
def test_a_part(read, typed, name):
    assert read(part=typed).strips["cove"].part.name == name


@pytest.mark.parametrize(
    "typed",
    ["WS2812B 12V", "WS2812B RGBW", "WS281x", "WS2815 5V", "LED", "SK6812 CCT", "WS2811 GRB"],
)
def test_a_name_with_other_colours_or_volts_is_not_taken_for_a_part(typed):
    assert find_part(typed) is None


def test_an_exact_name_wins_over_a_loose_one():
    ours = built_in_parts()
    own = {"SK6812 RGBW": ours["APA102"], "neopixel": ours["HD108"]}
    found = [find_part(each, own).name for each in ("SK6812-RGBW", "sk6812 rgbw", "NeoPixel")]
    assert found == ["SK6812-RGBW", "APA102", "HD108"]


@pytest.mark.parametrize(
    ("typed", "bus"),
    [
        ("SPI", "spi /dev/spidev0.0"),
        ("/dev/spidev1.2", "spi /dev/spidev1.2"),
        ("spi1", "spi /dev/spidev1.0"),
        ("ws281x", "ws281x GPIO 18"),
        ("{type: PWM, gpio: GPIO12}", "ws281x GPIO 12"),
        ("pio GPIO4", "pio GPIO 4"),
        ("pio4", "pio GPIO 4"),
        ('"ddp://127.0.0.1:4049"', "ddp 127.0.0.1:4049"),
    ],
)
def test_an_output(read, typed, bus):
    assert read(output=typed).strips["cove"].output.bus_name == bus


def test_patches_and_matrices_in_short(read):
    plan = read(segment='sacn: 3, artnet: "0:1:2", matrix: 8x2')
    assert (plan.universes("sacn"), plan.universes("artnet")) == ([3], [18])
    assert plan.segments["left"].settings.matrix.shape == (8, 2)


@pytest.mark.parametrize(("typed", "first"), [("true", 0), ("0", 0), ("30", 30)])
def test_a_ddp_patch_in_short(read, typed, first):
    assert read(segment=f"ddp: {typed}").patches("ddp")[0].first == first


@pytest.mark.parametrize("start", ["bottom right", "Bottom_Right", "lower-right", "right bottom"])
def test_a_matrixs_wiring(read, start):
    plan = read(segment=f"matrix: {{width: 8, height: 2, start: {start}, direction: Vertical}}")
    matrix = plan.segments["left"].settings.matrix
    assert (matrix.start, matrix.direction) == ("bottom-right", "columns")


@pytest.mark.parametrize(
    "typed",
    ['{map: ["1, , 2", "4, 3"]}', "{map: [1 . 2, 4 3 0]}", '{map: "1 - 2\\n4 3\\n"}', "star.csv"],
)
def test_a_map(read, tmp_path, typed):
    (tmp_path / "star.csv").write_text("1;;2\n4;3;-\n")
    matrix = read(segment=f"matrix: {typed}").segments["left"].settings.matrix
    assert matrix.map == ((1, 0, 2), (4, 3, 0))


def test_a_ledmap_that_was_edited_by_hand(read, tmp_path):
    text = '// the star\n{"n": "a//b,]", "map": [1, // top\n-1, 0,],}'
    (tmp_path / "ledmap.json").write_text(text)
    assert read(segment="matrix: ledmap.json").segments["left"].settings.matrix.map == ((2, 0, 1),)


@pytest.mark.parametrize(
    "typed",
    ["2700-6500", "2700K - 6500K", '"2,700 K to 6,500 K"', '"2700,6500"', "[cool white, warm]"],
)
def test_a_strips_whites(read, typed):
    plan = read(part="WS2811-CCT", strip=f"white_kelvin: {typed}")
    assert plan.strips["cove"].emitters.kelvin == (2700, 6500)


def test_an_order_may_leave_out_the_chips_unused_output(read):
    assert read(part="WS2811-CCT", strip="order: CW").strips["cove"].order == "CWX"


def test_an_effect_that_yaml_took_for_a_switch():
    assert LookChange(effect=False).effect == "off"


def test_units(read):
    strip = read(strip="max_fps: 40 fps, max_current: 2 amps, sleep_after: 1 min 30 seconds")
    strip = strip.strips["cove"]
    assert (strip.max_fps, strip.max_current_ma, strip.sleep_after_s) == (40, 2000, 90)


@pytest.mark.parametrize(
    ("typed", "meant"), [("Yes", True), ("enabled", True), ("1", True), ("OFF", False)]
)
def test_a_switch(read, typed, meant):
    plan = read(strip=f"dither: {typed}", look=f"on: {typed}")
    assert (plan.strips["cove"].dither, look_in(plan).on) == (meant, meant)


def test_the_schema_takes_choices_in_any_case_and_numbers_in_quotes(read):
    plan = read(
        segment='count: "8", on_loss: Hold',
        top="web: off\ninputs: {artnet: {rdm: true, merge: LTP}}",
    )
    assert (plan.segments["left"].size, plan.mapping.web) == (8, None)
