import pytest

from hardware.encoders import encoder_for
from hardware.outputs import capacity
from hardware.power.current import worst_case_ma
from tests.hardware.strips import SINGLE_WIRE, make_strip, spi


def test_the_wire_allows_the_30_fps_that_the_datasheet_promises_for_1024_pixels():
    strip = make_strip(SINGLE_WIRE, 1024, spi())
    assert capacity.highest_fps(strip) * 3.125 / 3.2 > 30  # at the slowest clock that a Pi gives
    assert capacity.highest_fps(strip) < 800_000 / 24 / 1024
    assert encoder_for(strip).one_write
    assert encoder_for(strip).size > 1024 * 12 + 80


def test_the_figures_of_a_clocked_strip():
    strip = make_strip(pixels=300, output=spi())
    assert capacity.wire_fps(strip) == pytest.approx(8e6 / (32 + 300 * 32 + 152))
    assert capacity.highest_fps(strip) == 120
    assert worst_case_ma(strip) == 300 * 61.5
    assert (encoder_for(strip).clock_hz, encoder_for(strip).one_write) == (8_000_000, False)
    assert strip.output.bus_name == "spi /dev/spidev0.0"
