"""The chip models against waveforms written by hand, so that they can judge the encoders."""

import pytest

from hardware.parts import find_part
from hardware.simulator import chain_of

START, SLEEP, WAKE, RED = "00000000", "a0000000", "e0000000", "ff0000ff"
RESET = "00" * 100


def send(chain, text, at=1.0, clock_hz=8e6):
    chain.receive(bytes.fromhex(text), clock_hz, at)
    return chain.colours().tolist()


def awake(pixels, part="NOM61S41ICSV"):
    chain = chain_of(find_part(part), pixels)
    send(chain, START + WAKE * pixels + "00" * (4 + pixels), at=0)
    assert not chain.violations
    return chain


def test_colours_are_blue_green_red_scaled_by_the_dimming():
    assert send(awake(2), f"{START} ff010203 e1ffff00 00") == [[3, 2, 1], [0, 8, 8]]


def test_the_last_pixels_stay_behind_without_their_trailing_clocks():
    chain = awake(200)
    shown = send(chain, START + RED * 200 + "00" * 4)
    assert shown[0] == [255, 0, 0]
    assert shown[-1] == [0, 0, 0]
    assert chain.violations == 1
    assert send(chain, START + RED * 200 + "00" * 13, at=2)[-1] == [255, 0, 0]
    assert chain.violations == 1


def test_a_sleeping_pixel_passes_data_on():
    chain = awake(3)
    assert send(chain, f"{START} {RED} {SLEEP} {RED} 00") == [[255, 0, 0], [0, 0, 0], [255, 0, 0]]
    assert chain.asleep.tolist() == [False, True, False]


def test_chips_start_asleep_and_lose_a_colour_sent_without_a_wake():
    chain = chain_of(find_part("NOM61S41ICSV"), 1)
    assert send(chain, f"{START} {RED} 00") == [[0, 0, 0]]
    assert "before it had woken" in chain.complaints[0]


@pytest.mark.parametrize(("after_s", "red"), [(0.001, 0), (0.00102, 255)])
def test_the_millisecond_counts_from_the_end_of_the_wake_frame(after_s, red):
    chain = chain_of(find_part("NOM61S41ICSV"), 1)
    send(chain, f"{START} {WAKE} 00", at=0)  # 9 µs long
    assert send(chain, f"{START} {RED} 00", at=after_s) == [[red, 0, 0]]
    assert chain.violations == (red == 0)


@pytest.mark.parametrize(
    ("part", "text", "clock_hz", "complaint"),
    [
        ("NOM61S41ICSV", f"{START} {RED} 00", 16e6, "above 15000000 Hz"),
        ("NOM61S41ICSV", f"000000 {RED} 00", 8e6, "start with 32 zeros"),
        ("NOM61S41ICSV", f"{START} a00000ff 00", 8e6, "unknown command"),
        ("APA102", f"{START} {SLEEP} {START} 00", 8e6, "unknown command"),
        ("SK9822", f"{START} {RED} ffffffff ff", 8e6, "end with 32 zeros"),
    ],
)
def test_a_clocked_violation_is_reported_and_not_shown(part, text, clock_hz, complaint):
    chain = awake(1, part)
    assert send(chain, text, clock_hz=clock_hz) == [[0, 0, 0]]
    assert complaint in chain.complaints[0]


def test_ws2801_needs_a_pause_between_frames():
    chain = chain_of(find_part("WS2801"), 1)
    assert send(chain, "010203", at=0) == [[1, 2, 3]]
    assert send(chain, "040506", at=0.0004) == [[1, 2, 3]]
    assert send(chain, "040506", at=0.001) == [[4, 5, 6]]
    assert chain.violations == 1


def test_single_wire_bits_are_green_red_blue():
    chain = chain_of(find_part("NOM68S53ICSV"), 1)
    assert send(chain, f"00 e8888888 eeeeeeee 8888888e {RESET}", clock_hz=3.2e6) == [[255, 128, 1]]


@pytest.mark.parametrize(
    ("text", "clock_hz", "complaint"),
    [
        (f"00 {'8e' * 12} {RESET}", 2.4e6, "T0H of 417 ns"),
        (f"00 {'ee' * 12} {RESET}", 2.9e6, "T1H of 1034 ns"),
        (f"00 {'8e' * 12} {RESET}", 3.5e6, "period of 1143 ns"),
        (f"00 {'88' * 6} {'00' * 9} {'8e' * 6} {RESET}", 3.2e6, "T0L"),
        (f"00 {'8e' * 12} {'00' * 79}", 3.2e6, "no reset"),
        (f"{'8e' * 12} {RESET}", 3.2e6, "begin and end low"),
        (f"00 {'8e' * 11} {RESET}", 3.2e6, "reached 0 of 1"),
    ],
)
def test_a_single_wire_violation_is_reported_and_not_shown(text, clock_hz, complaint):
    chain = chain_of(find_part("NOM68S53ICSV"), 1)
    assert send(chain, text, clock_hz=clock_hz) == [[0, 0, 0]]
    assert complaint in chain.complaints[0]
