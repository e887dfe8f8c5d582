"""What a state machine runs, and the words that it is fed. See the RP2040 datasheet, chapter 3.

A frame is a word that names the pins to drive, a count, and then a word for each LED bit, which
holds that bit of every strip. Between words the pins are low, so that is how they idle.
"""

from collections.abc import Mapping

import numpy as np

from hardware.outputs.pio.timing import LONGEST_STEP, Timing

_OUT_X, _OUT_Y, _OUT_ISR = 0x6020, 0x6040, 0x60C0  # 32 bits each
_PINS_FROM_X, _PINS_FROM_ISR, _PINS_LOW = 0xA001, 0xA006, 0xA003
_JUMP_WHILE_Y = 0x0080
_NEXT_BIT = 2
_JOIN_FIFOS, _SHIFT_RIGHT, _AUTOPULL = 1 << 30, 1 << 19, 1 << 17

_HEADER_WORDS = 2
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)).view(np.uint64)
_SPREAD = [_BITS << np.uint64(place) for place in range(8)]
"""For each place in a byte: a value's eight bits, highest first, at that place of eight bytes."""


def instructions(timing: Timing) -> list[int]:
    """The program for a timing.

    The firmware moves the jump to wherever it loads the program. Four copies fit its 32 places.
    """
    first_low = min(timing.low - 2, LONGEST_STEP)
    steps = (
        (_OUT_X, 1),
        (_OUT_Y, 1),
        (_OUT_ISR, 1),
        (_PINS_FROM_X, timing.high),
        (_PINS_FROM_ISR, timing.data),
        (_PINS_LOW, first_low),
        (_JUMP_WHILE_Y | _NEXT_BIT, timing.low - first_low - 1),
    )
    return [opcode | (ticks - 1) << 8 for opcode, ticks in steps]


def registers(timing: Timing, origin: int, span: range) -> tuple[int, int, int, int]:
    """The values of CLKDIV, EXECCTRL, SHIFTCTRL and PINCTRL."""
    last = origin + len(instructions(timing)) - 1
    return (
        timing.divider << 16,
        last << 12 | origin << 7,
        _JOIN_FIFOS | _SHIFT_RIGHT | _AUTOPULL,
        len(span) << 20 | span.start,
    )


def frame_bytes(strip_bytes: int) -> int:
    return 4 * (_HEADER_WORDS + 8 * strip_bytes)


def frame_of(strips: Mapping[int, bytes | bytearray], first_pin: int) -> bytearray:
    """Builds a frame from each pin's bytes. Zeros pad shorter strips, and run off their ends."""
    longest = max(map(len, strips.values()))
    planes = np.zeros((4, longest), np.uint64)  # one for each byte of a word
    for pin, data in strips.items():
        plane, place = divmod(pin - first_pin, 8)
        planes[plane, : len(data)] |= _SPREAD[place].take(np.frombuffer(data, np.uint8))
    frame = bytearray(frame_bytes(longest))
    pins = sum(1 << pin - first_pin for pin in strips)
    np.frombuffer(frame, "<u4")[:_HEADER_WORDS] = pins, 8 * longest - 1
    words = np.frombuffer(frame, np.uint8).reshape(-1, 4)[_HEADER_WORDS:]
    for plane, bits in enumerate(planes.view(np.uint8)):
        words[:, plane] = bits
    return frame
