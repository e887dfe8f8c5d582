"""Where each GPIO is on a Raspberry Pi's 40-pin header."""

_IN_GPIO_ORDER = (
    *(27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33),
    *(8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13),
)
HEADER_PINS = dict(enumerate(_IN_GPIO_ORDER))
"""Each pin's place, from 1, by its GPIO. Higher GPIOs run the board, such as its SD card."""
