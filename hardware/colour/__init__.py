"""A pixel's LEDs, and the steps from a colour to the numbers that a chip takes."""
