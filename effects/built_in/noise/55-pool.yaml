description: The net of bright lines that sunlight makes under water.
size: How wide the net is.
intensity: How thick the lines are.
palette: ice
let:
  scale: 0.8 / sqrt(max(width, height)) * 9 ** (0.5 - size)
  surface: noise(column * scale + t * 0.2, row * scale + t * 0.45)
  line: 1 - wave(surface * 1.5 + (column + row) * scale * 0.2 + frac(t / 5))
color: 0.2 + 0.75 * line / (line + (1 - line) * 8 * 25 ** (0.5 - intensity))
