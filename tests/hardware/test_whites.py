"""Parts of one to five colours. The expected bytes follow the sources that their profiles name."""

import numpy as np
import pytest
from pydantic import ValidationError

from hardware.checks import problems
from hardware.colour.chip_frame import ChipFrame
from hardware.colour.quantiser import Quantiser
from hardware.encoders import encoder_for
from hardware.parts import Part, find_part
from hardware.power.current import light_ma, worst_case_ma
from hardware.simulator import chain_of
from tests.hardware.strips import encoded, filled, frame, make_strip, ws281x

TIMING = find_part("SK6812").single_wire.model_dump()


def on_the_wire(part, *pixels):
    """The bytes that four SPI bits a pulse stand for: in the second, a 1 is still under way."""
    strip = make_strip(part, len(pixels))
    data = np.frombuffer(encoded(strip, frame(*pixels)), np.uint8)
    pulses = np.trim_zeros(data ^ data[0])
    return np.packbits(np.unpackbits(pulses)[1::4]).tobytes().hex(" ")


@pytest.mark.parametrize(
    ("part", "pixels", "wire"),
    [
        ("WS2814", [(1, 2, 3, 4)], "01 02 03 04"),
        ("WS2805", [(1, 2, 3, 4, 5), (6, 7, 8, 9, 10)], "01 02 03 04 05 06 07 08 09 0a"),
        # Warm is an SK6812's blue, cool its green and amber its red, and it reads GRB.
        ("SK6812-WWA", [(1, 2, 3)], "02 03 01"),
        ("WS2811-CCT", [(1, 2), (3, 4)], "01 02 00 03 04 00"),
        ("WS2811-W", [(1,), (2,), (3,), (4,)], "01 02 03 04 00 00"),
        # 20 mA are 27 steps of 0.5 mA above 6.5 mA.
        ("TM1814", [(1, 2, 3, 4)], "1b 1b 1b 1b e4 e4 e4 e4 04 01 02 03"),
    ],
)
def test_each_part_gets_its_own_bytes(part, pixels, wire):
    assert on_the_wire(part, *pixels) == wire


def test_a_tm1814s_line_rests_high_for_its_reset():
    strip = make_strip("TM1814", 1)
    data, clock_hz = encoded(strip, frame((0, 0, 0, 0))), encoder_for(strip).clock_hz
    assert (len(data) - len(data.rstrip(b"\xff"))) * 8 / clock_hz > 200e-6
    assert data.startswith(b"\xff" * 48)


def tm1814_hears(chain, text, at_s=0):
    bits = "".join("3" if bit == "1" else "7" for bit in f"{int('1' + text, 16):b}"[1:])
    chain.receive(bytes.fromhex("ff" + bits + "ff" * 80), 2.8e6, at_s)
    return chain.colours().tolist()


def test_the_tm1814_model_wants_currents_with_their_complement_and_steady_frames():
    chain = chain_of(find_part("TM1814"), 1)
    assert tm1814_hears(chain, "00013f1b00013f1b04010203") == [[0, 0, 0, 0]]
    assert "complement" in chain.complaints.pop()
    assert tm1814_hears(chain, "00013f1bfffec0e404010203", 0.4) == [[1, 2, 3, 4]]
    assert (chain.currents_ma, list(chain.complaints)) == ([6.5, 7, 38, 20], [])
    tm1814_hears(chain, "00013f1bfffec0e404010203", 0.9)
    assert "their own pattern" in chain.complaints.pop()


def test_a_ws2811_shows_nothing_of_a_word_that_is_cut_short():
    short = encoded(
        make_strip(Part(order="W", single_wire=TIMING | {"reset_us": 280}), 4), filled(4, [9])
    )
    chain = chain_of(Part(order="W", single_wire=TIMING | {"pixels_per_chip": 3}), 4)
    chain.receive(short, 3.2e6, 0)
    assert chain.colours().tolist() == [[9], [9], [9], [0]]


@pytest.mark.parametrize(("part", "leds"), [("WS2811-W", 1), ("WS2811-CCT", 2), ("WS2805", 5)])
def test_current_counts_the_leds_that_there_are(part, leds):
    strip = make_strip(part, 10)
    lit_ma = 10 * leds * strip.part.channel_ma
    assert light_ma(strip.part, ChipFrame(filled(10, [255] * leds))) == lit_ma
    assert worst_case_ma(strip) == pytest.approx(lit_ma + 10 * strip.part.idle_ma)


def test_white_balance_has_a_factor_for_each_colour():
    strip = make_strip("WS2811-CCT", 1, white_balance=(1, 0.5))
    assert Quantiser(strip).quantise(bytes([200, 200])).values.tolist() == [[200, 100]]


@pytest.mark.parametrize(
    ("part", "settings", "cure"),
    [
        ("SK6812", {"order": "GRBW"}, "write part: SK6812-RGBW"),
        ("SK6812", {"order": "WCA"}, "write part: SK6812-WWA"),
        ("WS2811", {"order": "W"}, "write part: WS2811-W."),
        ("WS2805", {"order": "RGBWA"}, "rearrange the letters of RGBWC"),
        ("SK6812-WWA", {"white_balance": (1, 1)}, "each of W, C, A"),
        ("WS2805", {"white_kelvin": (3000,)}, "like [3000, 6500]"),
        ("WS2814", {"white_kelvin": (3000, 6000)}, "like 4000"),
        ("WS2812B", {"white_kelvin": (3000,)}, "Remove it"),
        ("TM1814", {"output": ws281x(21)}, "Use GPIO 12, 13, 18 or 19"),
        ("WS2805", {"output": ws281x(), "pixels": 2161}, "Split the strip"),
    ],
)
def test_what_cannot_work_is_refused_with_a_cure(part, settings, cure):
    (problem,) = [each for each in problems([make_strip(part, **settings)]) if each.fatal]
    assert cure in problem.cure


@pytest.mark.parametrize("order", ["RG", "RW", "WW", "X", "", "RGBWCA", "RGBY", "WXXXXXXXX"])
def test_an_impossible_order_is_explained(order):
    with pytest.raises(ValidationError, match="not a colour order"):
        Part(order=order, single_wire=TIMING)


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"white_kelvin": 3000}, "one temperature for each"),
        ({"white_kelvin": [3000, "3000K"]}, "two whites have one temperature"),
        ({"single_wire": TIMING | {"preamble": "TM1814"}, "channel_ma": 40}, "6.5 to 38"),
    ],
)
def test_an_impossible_white_part_is_explained(fields, complaint):
    with pytest.raises(ValidationError, match=complaint):
        Part.model_validate({"order": "WC", "single_wire": TIMING} | fields)


def test_the_warmest_temperature_belongs_to_the_warm_white_however_they_are_listed():
    part = Part(order="CW", white_kelvin=["6000 K", "2400k"], single_wire=TIMING)
    emitters = make_strip(part).emitters
    assert (emitters.whites, emitters.kelvin) == ("WC", (2400, 6000))
