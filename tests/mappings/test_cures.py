"""One round of following every message gives a mapping with no message, and the meant one."""

import pytest

from tests.mappings.cures import apply, outcome, parsed

STRIP = "{part: WS2812B, pixels: 60, output: simulator}"


def segments(*entries, strip=STRIP):
    named = (f"{name}: {{strip: s, {entry}}}" for name, entry in zip("abcd", entries, strict=False))
    return f"{{version: 1, strips: {{s: {strip}}}, segments: {{{', '.join(named)}}}}}"


def strip(keys):
    return segments("", strip=f"{{{keys}}}")


def look(keys):
    return segments("")[:-1] + f", scenes: {{one: {{segments: {{a: {{{keys}}}}}}}}}}}"


def controller(*offsets, part="WS2812B"):
    strips = (
        f"s{n}: {{part: {part}, pixels: 50, output: {{type: ddp, host: 127.0.0.1, offset: {at}}}}}"
        for n, at in enumerate(offsets)
    )
    return f"{{version: 1, strips: {{{', '.join(strips)}}}, segments: {{a: {{strip: s0}}}}}}"


def same_segments(typed, meant, **more):
    return segments(*typed, **more), segments(*meant, **more)


LONG = "{part: WS2812B, pixels: 400, output: simulator}"
CHAIN = "count: 10, sacn: 1", "offset: 10, count: 10, repeat: 2, sacn: {follows: a}"
CASES = {
    "an offset from 1": same_segments(["offset: 1, count: 60"], ["offset: 0, count: 60"]),
    "all offsets from 1": same_segments(
        ["offset: 1, count: 30", "offset: 31, count: 30"], ["count: 30", "offset: 30, count: 30"]
    ),
    "the last offset from 1": same_segments(
        ["count: 30", "offset: 31, count: 30"], ["count: 30", "offset: 30, count: 30"]
    ),
    "copies from 1": same_segments(["offset: 1, count: 20, repeat: 3"], ["count: 20, repeat: 3"]),
    "a count that is too high": same_segments(
        ["count: 31", "offset: 31, count: 30"], ["count: 31", "offset: 31, count: 29"]
    ),
    "WLED's start and stop": same_segments(
        ["start: 0, stop: 30", "start: 30, stop: 50, rev: true"],
        ["count: 30", "offset: 30, count: 20, reverse: true"],
    ),
    "WLED's stop beside len": same_segments(
        ["start: 5, stop: 15, len: 10"], ["offset: 5, count: 10"]
    ),
    "ESPHome's from and to": same_segments(["from: 10, to: 19"], ["offset: 10, count: 10"]),
    "first and last": same_segments(["first: 10, last: 19"], ["offset: 10, count: 10"]),
    "counts with no offsets": same_segments(
        ["count: 10", "count: 20", "count: 30"],
        ["count: 10", "offset: 10, count: 20", "offset: 30, count: 30"],
    ),
    "the count of all copies": same_segments(["count: 60, repeat: 3"], ["count: 20, repeat: 3"]),
    "a key for a range": same_segments(["range: 0-29"], ["count: 30"]),
    "after": same_segments(
        ["count: 9, sacn: 1", "offset: 9, sacn: {after: a}"],
        ["count: 9, sacn: 1", "offset: 9, sacn: {follows: a}"],
    ),
    "a tunable mode": same_segments(["ddp: {mode: CCT}"], ["ddp: {mode: cw}"]),
    "a running address where no pixel fits": same_segments(
        ["sacn: {universe: 1, address: 1024}"], ["sacn: {universe: 3, address: 4}"]
    ),
    "a range": same_segments(
        ["pixels: 0-9", "pixels: 11-30"], ["count: 10", "offset: 10, count: 20"]
    ),
    "what needs no saying": same_segments(
        ["id: 0, name: Left, sacn: {universe: 1, universes: 2, mode: GRB}"], ["sacn: 1"]
    ),
    "E1.31": same_segments(
        ["e131: {universe: 2, start_channel: 4}"], ["sacn: {universe: 2, address: 4}"]
    ),
    "a zigzag": same_segments(
        ["matrix: {cols: 6, rows: 10, zigzag: true}"],
        ["matrix: {width: 6, height: 10, serpentine: true}"],
    ),
    "a running address": same_segments(
        ["sacn: {universe: 1, address: 541}"], ["sacn: {universe: 2, address: 29}"]
    ),
    "a running address in universes of 510": same_segments(
        ["artnet: {universe: 0, address: 1021, universe_size: 510}"],
        ["artnet: {universe: 2, universe_size: 510}"],
    ),
    "a running address after a segment": same_segments(
        ["count: 180, sacn: 1", "offset: 180, sacn: {universe: 1, address: 541}"],
        ["count: 180, sacn: 1", "offset: 180, sacn: {follows: a}"],
        strip=LONG,
    ),
    "addresses in pixels": same_segments(
        [f"offset: {n}, count: 20, sacn: {{universe: 1, address: {n + 1}}}" for n in (0, 20, 40)],
        [
            f"offset: {20 * n}, count: 20, sacn: {{{at}}}"
            for n, at in enumerate(("universe: 1", "follows: a", "follows: b"))
        ],
    ),
    "DDP patches in pixels": same_segments(
        [f"offset: {n}, count: 20, ddp: {{offset: {n}}}" for n in (0, 20, 40)],
        [f"offset: {n}, count: 20, ddp: {{offset: {3 * n}}}" for n in (0, 20, 40)],
    ),
    "an address among the copies": same_segments(
        ["count: 10, repeat: 3, sacn: 1", "offset: 30, sacn: {universe: 1, address: 31}"],
        ["count: 10, repeat: 3, sacn: 1", "offset: 30, sacn: {follows: a}"],
    ),
    "an address before what follows": same_segments(
        [*CHAIN, "offset: 30, sacn: {universe: 1, address: 11}"],
        [*CHAIN, "offset: 30, sacn: {follows: b}"],
    ),
    "following the first copy": same_segments(
        ["count: 5, ddp: {follows: b1}", "offset: 30, repeat: 3, ddp: 0"],
        ["count: 5, ddp: {follows: b}", "offset: 30, repeat: 3, ddp: 0"],
    ),
    "DDP copies in pixels": same_segments(
        [f"offset: {n}, count: 10, repeat: 2, ddp: {{offset: {n}}}" for n in (0, 20, 40)],
        [f"offset: {n}, count: 10, repeat: 2, ddp: {{offset: {3 * n}}}" for n in (0, 20, 40)],
    ),
    "DDP outputs in pixels": (controller(*range(0, 500, 50)), controller(*range(0, 1500, 150))),
    "RGBW outputs in pixels, with a gap": (
        controller(0, 60, part="WS2814"),
        controller(0, 240, part="WS2814"),
    ),
    "a DDP output one byte early": (controller(0, 149), controller(0, 150)),
    "DDP outputs with no offsets": (controller(0, 0, 0), controller(0, 150, 300)),
    "a level of 100": (look("brightness: 80"), look("brightness: 0.8")),
    "a byte": (look("brightness: 255"), look("brightness: 1")),
    "mireds": (look("kelvin: 250"), look("kelvin: 4000")),
    "a misspelt colour": (look("color: purpel"), look("color: purple")),
}
_STRIPS = {
    "part: SK6812, order: GRBW": "part: SK6812-RGBW, order: GRBW",
    "part: WS2812B, order: GRBW": "part: SK6812-RGBW, order: GRBW",
    "part: WS2811, order: RGBWC": "part: WS2805, order: RGBWC",
    "part: WS2815, order: GRBW": "part: WS2814, order: GRBW",
    "part: WS2811 GRB": "part: WS2811, order: GRB",
    "part: WS2182B": "part: WS2812B",
    "chipset: WS2811, rgb_order: BRG, fps: 40": "part: WS2811, order: BRG, max_fps: 40",
}
CASES |= {
    typed: tuple(strip(f"{keys}, pixels: 60, output: simulator") for keys in (typed, meant))
    for typed, meant in _STRIPS.items()
}
_PINS = {
    "part: WS2812B, pin: 18": "part: WS2812B, output: {type: ws281x, gpio: 18}",
    "part: WS2812B, output: GPIO12": "part: WS2812B, output: {type: ws281x, gpio: 12}",
    "part: WS2812B, pin: 10, output: spi": "part: WS2812B, output: spi",
    "part: WS2812B, gpio: 10": "part: WS2812B, output: spi",
    "part: WS2812B, pin: GPIO4": "part: WS2812B, output: {type: pio, gpio: 4}",
    "part: APA102, data_pin: 18, clock_pin: 11": "part: APA102, output: spi",
}
CASES |= {
    typed: (strip(f"{typed}, num_leds: 60"), strip(f"{meant}, pixels: 60"))
    for typed, meant in _PINS.items()
}


@pytest.mark.parametrize(("typed", "meant"), CASES.values(), ids=CASES)
def test_following_the_messages_gives_the_mapping_that_was_meant(tmp_path, typed, meant):
    path, data = tmp_path / "typed.yaml", parsed(typed)
    _, problems = outcome(path, data)
    assert problems
    for problem in sorted(problems, key=lambda each: len(each.key)):
        apply(problem, data)
    cured, left = outcome(path, data)
    assert not left
    assert cured.mapping.model_dump() == outcome(path, parsed(meant))[0].mapping.model_dump()


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("WS281x", "WS2812B (RGB, 5 V)"),
        ("WS281x", "WS2815 (RGB, 12 V)"),
        ("WS2816", "That is RGB, 12 V"),
        ("WS2812B 12V", "WS2815 (RGB, 12 V)"),
        ("WS2812 RGBW", "SK6812-RGBW (RGBW, 5 V)"),
        ("SK6812 12V", "SK6812-RGBW (RGBW, 5 V)"),
    ],
)
def test_a_suggested_part_comes_with_its_colours_and_volts(tmp_path, typed, said):
    data = parsed(strip(f"part: {typed}, pixels: 9, output: spi"))
    _, (problem,) = outcome(tmp_path / "typed.yaml", data)
    assert said in problem.cure


@pytest.mark.parametrize(
    "inputs", ["{mqtt: {host: %s}}", "{osc: {feedback: {host: %s, port: 9001}}}"]
)
@pytest.mark.parametrize("host", ["192.168.1.300", "127.0.0.l"])
def test_a_mistaken_host_is_a_warning(tmp_path, inputs, host):
    data = parsed(segments("")) | {"inputs": parsed(inputs % host)}
    plan, (warning,) = outcome(tmp_path / "typed.yaml", data)
    assert (bool(plan), warning.key[-1], host in warning.cause) == (True, "host", True)
