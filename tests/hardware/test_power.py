import pytest

from hardware.colour.chip_frame import ChipFrame
from hardware.power.current import dimmed, light_ma, standby_ma, worst_case_ma
from tests.hardware.strips import RED, WHITE, filled, make_strip

WS2815 = make_strip("WS2815", 300)


@pytest.mark.parametrize("colour", [RED, (255, 255, 0), WHITE])
def test_300_ws2815_draw_4_amps_in_any_full_colour(colour):
    # 4.04 A on an ammeter, in WLED issue 549.
    drawn_ma = standby_ma(WS2815) + light_ma(WS2815.part, ChipFrame(filled(300, colour)))
    assert drawn_ma == pytest.approx(4040, rel=0.01)
    assert worst_case_ma(WS2815) == pytest.approx(drawn_ma)


@pytest.mark.parametrize("scale", [0.002, 0.006, 0.03, 0.5])
def test_colours_in_series_are_dimmed_to_their_allowance(scale):
    frame = ChipFrame(filled(300, (255, 230, 170)))
    allowed_ma = light_ma(WS2815.part, frame) * scale
    drawn_ma = light_ma(WS2815.part, dimmed(frame, scale, in_series=True))
    assert 0.95 * allowed_ma <= drawn_ma <= allowed_ma + 1e-9
