description: Mirrored shapes that open and close.
size: How large the shapes are.
intensity: How many colours show at once.
palette: neon
let:
  scale: 9 ** (0.5 - size) / sqrt(max(width, height)) / 3
  right: abs(column - (width - 1) / 2) * scale
  up: abs(row - (height - 1) / 2) * scale
  petals: wave(right - frac(t / 5)) + wave(up - frac(t / 5))
  shape: petals + 1.5 * wave((right + up) * 0.6 + frac(t / 7))
level: 0.25 + wave(shape * 0.6)
color: tri(shape * mix(0.05, 0.4, intensity) + frac(t / 15))
