"""Exact bytes, written out from the datasheets."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hardware.colour.chip_frame import ChipFrame
from hardware.colour.quantiser import Quantiser
from hardware.encoders import encoder_for
from hardware.encoders.spi_code import pi_clocks_hz
from hardware.parts import built_in_parts
from hardware.simulator import chain_of
from tests.hardware.strips import SINGLE_WIRE, WHITE, encoded, filled, frame, make_strip

TWO = frame((0x11, 0x22, 0x33), (0xAA, 0xBB, 0xCC))


@pytest.mark.parametrize(
    ("part", "options", "expected"),
    [
        ("NOM61S41ICSV", {}, "00000000 ff332211 ffccbbaa 00"),
        ("LG-4516FRGB-T20A-A02", {}, "00000000 ff332211 ffccbbaa 00"),
        ("4516-TYPE102", {}, "00000000 ff332211 ffccbbaa ffffffff"),
        ("4516-TYPE102", {"end_frame": "zeros"}, "00000000 ff332211 ffccbbaa 00000000"),
        ("NOM61S41ICSV", {"order": "GRB"}, "00000000 ff221133 ffbbaacc 00"),
        ("SK9822", {}, "00000000 ff332211 ffccbbaa 00000000 00"),
        ("WS2801", {}, "112233 aabbcc"),
    ],
)
def test_clocked_frames(part, options, expected):
    assert encoded(make_strip(part, 2, **options), TWO) == bytes.fromhex(expected)


@pytest.mark.parametrize(
    ("part", "pixels", "tail"),
    [
        ("NOM61S41ICSV", 16, bytes(1)),
        ("NOM61S41ICSV", 17, bytes(2)),
        ("NOM61S41ICSV", 300, bytes(19)),
        ("4516-TYPE102", 64, b"\xff" * 4),
        ("4516-TYPE102", 300, b"\xff" * 4 + bytes(15)),
    ],
)
def test_the_end_frame_has_half_a_clock_for_each_pixel(part, pixels, tail):
    assert encoded(make_strip(part, pixels), filled(pixels, WHITE))[4 + 4 * pixels :] == tail


def test_sleep_and_wake_words_leave_no_trace_in_the_next_frame():
    encoder = encoder_for(make_strip(pixels=3))
    chip_frame = ChipFrame(frame((0, 0, 0), (1, 2, 3), (4, 5, 6)))
    asleep, waking = np.array([True, False, False]), np.array([False, True, False])
    assert (
        encoder.encode(chip_frame, asleep, waking)[4:16].hex(" ", 4) == "a0000000 e0000000 ff060504"
    )
    assert encoder.encode(chip_frame)[4:16].hex(" ", 4) == "ff000000 ff030201 ff060504"


def test_dimming_goes_into_the_five_bits_after_the_flag():
    data = encoder_for(make_strip(pixels=2)).encode(ChipFrame(TWO, np.array([1, 30], np.uint8)))
    assert data[4:12].hex(" ", 4) == "e1332211 feccbbaa"


@pytest.mark.parametrize(
    ("dimming", "header"), [(None, "ffff"), (np.array([0b10011], np.uint8), "ce73")]
)
def test_hd108_has_three_gains_and_sixteen_bit_colours(dimming, header):
    chip_frame = ChipFrame(np.array([[0x1234, 0x5678, 0x9ABC]], np.uint16), dimming)
    data = encoder_for(make_strip("HD108", 1)).encode(chip_frame)
    assert data == bytes(16) + bytes.fromhex(f"{header} 1234 5678 9abc 00")


@pytest.mark.parametrize("part", ["NOM50S20ICSV", SINGLE_WIRE])
def test_a_single_wire_frame_is_grb_between_two_resets(part):
    data = encoded(make_strip(part, 1), frame((0xFF, 0x80, 0x01)))
    assert data.strip(b"\0").hex(" ", 4) == "e8888888 eeeeeeee 8888888e"
    # 200 µs are 80 bytes at 3.2 MHz.
    assert data.startswith(bytes(81))
    assert data.endswith(bytes(81))


@pytest.mark.parametrize("part", built_in_parts())
@settings(max_examples=15, deadline=None, derandomize=True)
@given(data=st.data())
def test_any_frame_reaches_the_chips_at_any_pis_clock(part, data):
    order = "".join(data.draw(st.permutations(built_in_parts()[part].order)))
    strip = make_strip(part, data.draw(st.integers(1, 150)), order=order)
    wanted = data.draw(arrays(np.uint8, (strip.pixels, strip.channels)))
    encoder = encoder_for(strip)
    for clock_hz in (encoder.clock_hz, *pi_clocks_hz(encoder.clock_hz)):
        chain = chain_of(strip.part, strip.pixels, order)
        chain.asleep[:] = False
        chain.receive(bytes(encoder.encode(Quantiser(strip).quantise(wanted))), clock_hz, 0)
        assert not chain.complaints
        assert np.array_equal(chain.colours(), wanted)
