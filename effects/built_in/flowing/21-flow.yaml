description: The palette, streaming along.
size: How long the palette is.
palette: sunset
let:
  bend: 0.12 * wave(aside / length + t / 9) * (height > 1)
color: tri(across * length ** 0.2 / 3 * 16 ** (0.5 - size) + bend - frac(t / 7))
