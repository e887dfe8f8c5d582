"""The columns of a picture. It may stop after four or six, and those it leaves out are 0.

The first four are all that an RGB strip needs of a look. Each strip's `Curve` turns the columns
into its own LEDs.
"""

RED, GREEN, BLUE, WHITE = range(4)
TEMPERED = 4
"""How much of the red, green and blue is a colour temperature, which white LEDs should give."""
PLAIN = 5
"""How much of them stands for the strip's own white, whatever its temperature."""
WARM, COOL = 6, 7
"""A console's levels for two whites."""

RGBW_COLUMNS, LOOK_COLUMNS, ALL_COLUMNS = 4, 6, 8
